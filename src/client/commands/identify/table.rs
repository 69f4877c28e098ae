//! A board as a `[boards.NAME]` table.

use crate::config::is_bare_key;
use crate::display::board::{Board, Cells, Region};
use crate::hardware::chip::ChipModel;
use crate::hardware::ram::Bit;

pub fn table(board: &Board, chip: &ChipModel) -> String {
    let mut text = format!("[boards.{}]\nchip = \"{}\"\n", board.name, chip.name);
    match &board.face.cells {
        Cells::Digits(digits) if digits.is_empty() => {}
        Cells::Digits(digits) => {
            text += &rows("digits", digits.iter().map(|digit| list(digit.leds().map(leds))))
        }
        Cells::Columns(columns) => {
            let row = |y: usize| list(columns.iter().map(|column| leds(column[y].as_slice())));
            text += &rows("pixels", (0..columns[0].len()).map(row));
        }
    }
    if !board.face.bars.is_empty() {
        text += &format!("bars = {}\n", bits(&board.face.bars));
    }
    let indicators = board.indicators.iter().map(|indicator| (&indicator.name, bits(&indicator.bits)));
    let keys = board.keys.iter().map(|key| (&key.name, string(key.pins.as_str())));
    text += &section(board, "indicators", indicators);
    text += &section(board, "colons", colons(board));
    text += &section(board, "fields", fields(board));
    text += &section(board, "keys", keys);
    text
}

fn colons(board: &Board) -> impl Iterator<Item = (&String, String)> {
    board.indicators.iter().filter_map(|indicator| {
        let colon = board.face.colons.iter().find(|colon| colon.bits == indicator.bits)?;
        Some((&indicator.name, colon.digits_before.to_string()))
    })
}

fn fields(board: &Board) -> impl Iterator<Item = (&String, String)> {
    board.fields.iter().filter_map(|field| {
        let Region::Indicators(steps) = &field.region else { return None };
        Some((&field.name, list(steps.iter().map(|&step| string(&board.indicators[step].name)))))
    })
}

/// Empty if there are no entries.
fn section<'a>(board: &Board, name: &str, entries: impl Iterator<Item = (&'a String, String)>) -> String {
    let lines: String = entries.map(|(name, value)| format!("{} = {value}\n", key(name))).collect();
    if lines.is_empty() { lines } else { format!("\n[boards.{}.{name}]\n{lines}", board.name) }
}

fn rows(name: &str, rows: impl Iterator<Item = String>) -> String {
    let lines: String = rows.map(|row| format!("    {row},\n")).collect();
    format!("{name} = [\n{lines}]\n")
}

/// A segment or a pixel: no LED, one, or a list of several.
fn leds(leds: &[Bit]) -> String {
    match *leds {
        [] => string(""),
        [only] => bit(only),
        ref several => bits(several),
    }
}

fn bits(bits: &[Bit]) -> String {
    list(bits.iter().copied().map(bit))
}

fn bit(bit: Bit) -> String {
    format!("\"{}.{}\"", bit.address(), bit.position())
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn key(name: &str) -> String {
    if is_bare_key(name) { name.to_owned() } else { string(name) }
}

/// Names hold no control characters, so two escapes are enough.
fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
