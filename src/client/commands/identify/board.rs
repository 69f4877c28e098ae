//! The board that has the known wiring.

use std::collections::BTreeMap;

use super::known_wiring::KnownWiring;
use super::led_role::{Cell, CellKind, LedRole};
use crate::display::board::{Board, Cells, Colon, Digit, DisplayFace, Indicator, NamedField, Region};
use crate::display::render::DigitKind;
use crate::hardware::ram::Bit;

/// The bits of each thing that lit.
type BitsByRole<'a> = BTreeMap<&'a LedRole, Vec<Bit>>;

pub fn board(known_wiring: &KnownWiring, name: &str) -> Board {
    let mut bits_by_role = BitsByRole::new();
    for (junction, led) in known_wiring.leds() {
        bits_by_role.entry(led).or_default().extend(known_wiring.chip.bit(junction));
    }
    bits_by_role.values_mut().for_each(|bits| bits.sort());
    let mut board = Board {
        name: name.to_owned(),
        face: DisplayFace { cells: cells(&bits_by_role), colons: Vec::new(), bars: Vec::new() },
        keys: known_wiring.keys.clone(),
        ..Board::default()
    };
    let mut colors: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (led, bits) in bits_by_role {
        match led {
            LedRole::Cell(_) | LedRole::Indicator(_) => {}
            LedRole::Bar(_) => board.face.bars.extend(&bits),
            &LedRole::Colon { digits_before } => add_colon(&mut board, digits_before, &bits),
            LedRole::ColoredBar { color, .. } => {
                colors.entry(color).or_default().push(board.indicators.len())
            }
        }
        board.indicators.extend(led.name().map(|name| Indicator { name, bits }));
    }
    for (color, steps) in colors {
        board.fields.push(NamedField { name: color.to_owned(), region: Region::Indicators(steps) });
    }
    board
}

fn cells(bits_by_role: &BitsByRole<'_>) -> Cells {
    let known: Vec<Cell> = bits_by_role.keys().filter_map(|led| led.cell()).collect();
    let Some(&Cell { kind, .. }) = known.first() else { return Cells::Digits(Vec::new()) };
    let width = known.iter().map(|cell| cell.across + 1).max().unwrap_or(0);
    let height = known.iter().map(|cell| cell.within + 1).max().unwrap_or(0);
    let at = |across, within| {
        bits_by_role.get(&LedRole::Cell(Cell { kind, across, within })).cloned().unwrap_or_default()
    };
    if kind == CellKind::Pixel {
        let column = |x| (0..height).map(|y| at(x, y).first().copied()).collect();
        return Cells::Columns((0..width).map(column).collect());
    }
    let seven = DigitKind::Seven.segments();
    let fourteen = DigitKind::Fourteen.segments();
    let digit = |across| {
        let is_wide = (seven..fourteen).any(|segment| !at(across, segment).is_empty());
        let segments = (0..if is_wide { fourteen } else { seven }).map(|segment| at(across, segment));
        Digit { segments: segments.collect(), point: at(across, fourteen) }
    };
    Cells::Digits((0..width).map(digit).collect())
}

/// Colons sort before the other indicators, so every indicator that has been added so far is a colon.
fn add_colon(board: &mut Board, digits_before: usize, bits: &[Bit]) {
    if matches!(&board.face.cells, Cells::Digits(digits) if digits_before < digits.len()) {
        board.face.colons.push(Colon { digits_before, bits: bits.to_vec() });
    }
    let name = match board.indicators.len() {
        0 => "colon".to_owned(),
        earlier => format!("colon{}", earlier + 1),
    };
    board.indicators.push(Indicator { name, bits: bits.to_vec() });
}
