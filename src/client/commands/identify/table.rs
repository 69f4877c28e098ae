//! A board as a `[boards.NAME]` table.

use crate::display::board::{Board, Cells, Indicator};
use crate::hardware::ram::Bit;

pub fn table(board: &Board) -> String {
    let Board { name, chip, face, indicators, keys, .. } = board;
    let mut text = format!("[boards.{name}]\nchip = \"{}\"\n", chip.name);
    let (key, rows): (_, Vec<String>) = match &face.cells {
        Cells::Digits(digits) => {
            ("digits", digits.iter().map(|digit| list(digit.leds().map(|leds| leds.bits().next()))).collect())
        }
        Cells::Columns(columns) => {
            ("pixels", (0..columns[0].len()).map(|y| list(columns.iter().map(|column| column[y]))).collect())
        }
    };
    if !rows.is_empty() {
        text += &format!("{key} = [\n    {},\n]\n", rows.join(",\n    "));
    }
    if !face.bars.is_empty() {
        text += &format!("bars = {}\n", list(face.bars.iter().copied().map(Some)));
    }
    let colon = |indicator: &Indicator| face.colons.iter().find(|colon| colon.bits == indicator.bits);
    let sections: [(&str, Vec<(&String, String)>); 3] = [
        (
            "indicators",
            indicators.iter().map(|led| (&led.name, list(led.bits.iter().copied().map(Some)))).collect(),
        ),
        (
            "colons",
            indicators
                .iter()
                .filter_map(|led| Some((&led.name, colon(led)?.digits_before.to_string())))
                .collect(),
        ),
        (
            "keys",
            keys.iter().map(|key| (&key.name, format!("\"{}\"", chip.switch_name(key.switch)))).collect(),
        ),
    ];
    for (section, entries) in sections.iter().filter(|(_, entries)| !entries.is_empty()) {
        text += &format!("\n[boards.{name}.{section}]\n");
        text.extend(entries.iter().map(|(key, value)| format!("{} = {value}\n", toml_key(key))));
    }
    text
}

fn list(bits: impl Iterator<Item = Option<Bit>>) -> String {
    let quoted = |bit: Option<Bit>| {
        bit.map_or("\"\"".into(), |bit| format!("\"{}.{}\"", bit.address(), bit.position()))
    };
    format!("[{}]", bits.map(quoted).collect::<Vec<_>>().join(", "))
}

/// Names hold no control characters, so two escapes are enough.
fn toml_key(name: &str) -> String {
    match name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c)) {
        true => name.to_owned(),
        false => format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")),
    }
}
