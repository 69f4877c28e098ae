//! A board's LEDs, sorted into digits, a matrix, bars and lamps.

use super::colors::{self, Rgb};
use crate::display::board::{Board, Cells, Digit, Leds, NamedField, Region};
use crate::display::render::DigitKind;
use crate::hardware::ram::Bit;

/// A field of more indicators is drawn as a bar.
const MOST_LAMPS_OF_A_FIELD: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Led {
    Absent,
    Dark,
    Lit,
}

#[derive(Clone, Default, PartialEq)]
pub struct Face {
    pub digits: Vec<DigitLeds>,
    /// A matrix's columns, each from the top.
    pub columns: Vec<Vec<Led>>,
    pub bars: Vec<Bar>,
    /// The indicators that are drawn neither as colons nor as bars.
    pub lamps: Vec<(String, Led)>,
}

#[derive(Clone, PartialEq)]
pub struct DigitLeds {
    pub kind: DigitKind,
    /// The point comes last.
    pub segments: Vec<Led>,
    /// The colon after the digit.
    pub colon: Led,
}

#[derive(Clone, PartialEq)]
pub struct Bar {
    /// The name of the bar's field. The board's own bar has no name.
    pub name: Option<String>,
    /// A field that is named for a colour has that colour, which sets the halves of a two-colour bar apart.
    pub color: Option<Rgb>,
    pub steps: Vec<Led>,
}

impl Face {
    pub fn new(board: &Board, lit: &Leds) -> Self {
        let led = |bits: &[Bit]| match lit.contains_any(bits) {
            true => Led::Lit,
            false if bits.is_empty() => Led::Absent,
            false => Led::Dark,
        };
        let mut face = Self::default();
        let digit = |(digits_so_far, digit): (usize, &Digit)| {
            let colons = board.face.colons.iter().filter(|colon| colon.digits_before == digits_so_far);
            let colon = colons.map(|colon| led(&colon.bits)).max().unwrap_or(Led::Absent);
            DigitLeds { kind: digit.kind(), segments: digit.leds().map(led).collect(), colon }
        };
        let column = |column: &Vec<Option<Bit>>| column.iter().map(|bit| led(bit.as_slice())).collect();
        match &board.face.cells {
            Cells::Digits(digits) => face.digits = (1..).zip(digits).map(digit).collect(),
            Cells::Columns(columns) => face.columns = columns.iter().map(column).collect(),
        }

        let mut in_bars: Vec<usize> = Vec::new();
        for NamedField { name, region } in &board.fields {
            if let Region::Indicators(indicators) = region
                && indicators.len() > MOST_LAMPS_OF_A_FIELD
            {
                in_bars.extend(indicators);
                let steps = indicators.iter().map(|&index| led(&board.indicators[index].bits)).collect();
                face.bars.push(Bar { name: Some(name.clone()), color: colors::named(name), steps });
            }
        }
        if !board.face.bars.is_empty() {
            let steps = board.face.bars.iter().map(|&bit| led(&[bit])).collect();
            face.bars.push(Bar { name: None, color: None, steps });
        }
        for (index, indicator) in board.indicators.iter().enumerate() {
            let is_colon = board.face.colons.iter().any(|colon| colon.bits == indicator.bits);
            if !is_colon && !in_bars.contains(&index) {
                face.lamps.push((indicator.name.clone(), led(&indicator.bits)));
            }
        }
        face
    }
}
