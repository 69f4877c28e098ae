//! A board as it travels over the bus.

use zbus::{DeserializeDict, SerializeDict, Type};

use crate::display::board::{
    Board, BuzzerKind, Cells, Colon, Digit, DisplayFace, Indicator, Key, KeyPins, NamedField, Region,
};
use crate::display::render::DigitKind;
use crate::hardware::ram::Bit;

/// A board as `Panel.GetLayout` gives it. A RAM bit is `8 * address + bit`, and -1 is no LED.
#[derive(Debug, Default, SerializeDict, DeserializeDict, Type)]
#[zbus(signature = "a{sv}")]
pub struct Layout {
    digits: Vec<Vec<i32>>,
    columns: Vec<Vec<i32>>,
    colons: Vec<(u32, Vec<i32>)>,
    bars: Vec<i32>,
    indicators: Vec<(String, Vec<i32>)>,
    keys: Vec<(String, String)>,
    /// This and `fields` are missing from a daemon older than 0.2.
    segments: Option<Vec<Vec<Vec<i32>>>>,
    fields: Option<Vec<LayoutField>>,
    /// Each knob, by its keys' pins. This and `buzzer` are missing from a daemon older than 0.3.
    knobs: Option<Vec<(String, String)>>,
    buzzer: Option<bool>,
    /// Missing from a daemon older than 0.4.
    switches: Option<Vec<(String, String)>>,
    /// The keypad's keys by their pins, row by row. Missing from a daemon older than 0.5.
    keypad: Option<Vec<Vec<String>>>,
}

/// A name, the first cell and the number of cells, and the names of the indicators.
type LayoutField = (String, u32, u32, Vec<String>);

impl Layout {
    pub fn of(board: &Board) -> Self {
        let face = &board.face;
        let mut layout = Self { bars: numbers(face.bars.iter().copied()), ..Self::default() };
        let mut segments = Vec::new();
        match &face.cells {
            Cells::Digits(digits) => {
                for digit in digits {
                    layout.digits.push(as_seven_segments(digit));
                    segments.push(digit.leds().map(|bits| numbers(bits.iter().copied())).collect());
                }
            }
            Cells::Columns(columns) => {
                layout.columns =
                    columns.iter().map(|column| column.iter().copied().map(number).collect()).collect();
            }
        }
        for colon in &face.colons {
            layout.colons.push((colon.digits_before as u32, numbers(colon.bits.iter().copied())));
        }
        for indicator in &board.indicators {
            layout.indicators.push((indicator.name.clone(), numbers(indicator.bits.iter().copied())));
        }
        let with_pins = |key: &Key| (key.name.clone(), key.pins.as_str().to_owned());
        layout.keys = board.keys.iter().map(with_pins).collect();
        layout.switches = Some(board.switches.iter().map(with_pins).collect());
        let knob = |keys: &[KeyPins; 2]| keys.each_ref().map(|key| key.as_str().to_owned()).into();
        layout.knobs = Some(board.knobs.iter().map(knob).collect());
        layout.buzzer = Some(board.buzzer.is_some());
        let row = |keys: &Vec<KeyPins>| keys.iter().map(|key| key.as_str().to_owned()).collect();
        layout.keypad = Some(board.keypad.iter().map(row).collect());
        layout.segments = Some(segments);
        layout.fields = Some(board.fields.iter().map(|field| layout_field(field, board)).collect());
        layout
    }

    /// The board again, as far as a client can know it. A buzzer's kind is not told.
    pub fn into_board(self, name: String, ram_bytes: usize) -> Board {
        let colon = |(before, numbers): &(u32, Vec<i32>)| Colon {
            digits_before: *before as usize,
            bits: bits(numbers),
        };
        let face = DisplayFace {
            cells: self.cells(),
            colons: self.colons.iter().map(colon).collect(),
            bars: bits(&self.bars),
        };
        let indicator = |(name, numbers): (String, Vec<i32>)| Indicator { name, bits: bits(&numbers) };
        let key = |(name, pins): (String, String)| Key { name, pins: KeyPins::new(&pins) };
        let mut board = Board {
            name,
            face,
            indicators: self.indicators.into_iter().map(indicator).collect(),
            fields: Vec::new(),
            keys: self.keys.into_iter().map(key).collect(),
            switches: self.switches.into_iter().flatten().map(key).collect(),
            knobs: self
                .knobs
                .iter()
                .flatten()
                .map(|(back, forth)| [KeyPins::new(back), KeyPins::new(forth)])
                .collect(),
            keypad: self
                .keypad
                .iter()
                .flatten()
                .map(|row| row.iter().map(|key| KeyPins::new(key)).collect())
                .collect(),
            buzzer: (self.buzzer == Some(true)).then_some(BuzzerKind::Active),
            ram_bytes,
            led_drivers: Vec::new(),
        };
        for (name, first, count, indicators) in self.fields.unwrap_or_default() {
            let region = match count {
                0 => Region::Indicators(
                    indicators.iter().filter_map(|name| board.indicator(name).ok()).collect(),
                ),
                _ => Region::Cells(first as usize..first.saturating_add(count) as usize),
            };
            board.fields.push(NamedField { name, region });
        }
        board
    }

    fn cells(&self) -> Cells {
        if !self.columns.is_empty() {
            return Cells::Columns(
                self.columns.iter().map(|column| column.iter().map(bit).collect()).collect(),
            );
        }
        let digit = |segments: &Vec<Vec<i32>>| Digit::new(segments.iter().map(|leds| bits(leds)));
        let plain_digit = |segments: &Vec<i32>| Digit::new(segments.iter().map(bit).map(Vec::from_iter));
        Cells::Digits(match &self.segments {
            Some(digits) => digits.iter().map(digit).collect(),
            None => self.digits.iter().map(plain_digit).collect(),
        })
    }
}

/// One bit each for a to g and the point. The left half of a split middle stands for g.
fn as_seven_segments(digit: &Digit) -> Vec<i32> {
    let segments = digit.segments[..DigitKind::Seven.segments()].iter();
    segments.chain([&digit.point]).map(|leds| number(leds.iter().min().copied())).collect()
}

fn layout_field(field: &NamedField, board: &Board) -> LayoutField {
    let name = field.name.clone();
    match &field.region {
        Region::Cells(cells) => (name, cells.start as u32, cells.len() as u32, Vec::new()),
        Region::Hidden(_) => (name, 0, 0, Vec::new()),
        Region::Indicators(indicators) => {
            (name, 0, 0, indicators.iter().map(|&index| board.indicators[index].name.clone()).collect())
        }
    }
}

fn number(bit: Option<Bit>) -> i32 {
    bit.map_or(-1, |bit| bit.number() as i32)
}

fn numbers(bits: impl Iterator<Item = Bit>) -> Vec<i32> {
    bits.map(Some).map(number).collect()
}

fn bit(number: &i32) -> Option<Bit> {
    Bit::from_number(usize::try_from(*number).ok()?)
}

fn bits(numbers: &[i32]) -> Vec<Bit> {
    numbers.iter().filter_map(bit).collect()
}
