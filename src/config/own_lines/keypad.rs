//! A panel's `keypad`.

use super::builder::{Builder, DeviceReader, KindAndLines};
use super::line::WrittenLine;
use crate::config::Error;
use crate::config::setting::Setting;
use crate::config::table::Table;
use crate::hardware::own_lines::{DeviceKind, Line, LineFunction, Pull};
use crate::limits::KEYPAD_SIDE;

pub const KEYPAD: DeviceReader =
    DeviceReader { key: "keypad", entries: |setting| Ok(vec![setting.clone()]), read };

/// A keypad with three columns lacks the letters.
const USUAL_LEGEND: [&str; 4] = ["123A", "456B", "789C", "*0#D"];

/// The keys' names, row by row.
type Legend = Vec<Vec<String>>;

fn read(entry: &Setting<'_>, builder: &mut Builder<'_>) -> Result<KindAndLines, Error> {
    let table = Table::new(entry, &["rows", "columns", "keys", "diodes"])?;
    let rows = read_lines(&table, "rows", "row", LineFunction::OpenDrain)?;
    let columns = read_lines(&table, "columns", "column", LineFunction::Input(Pull::Up))?;
    let legend = match table.get("keys") {
        Some(keys) => read_legend(keys, rows.len(), columns.len())?,
        None => usual_legend(rows.len(), columns.len()),
    };
    for (row, names) in rows.iter().zip(legend) {
        let mut pins_in_row = Vec::new();
        for (column, name) in columns.iter().zip(names) {
            let pins = format!("{}-{}", row.address.name(), column.address.name());
            let key = builder.new_key(table.get("keys").unwrap_or(entry), &name, &pins)?;
            pins_in_row.push(key.pins.clone());
            builder.board.keys.push(key);
        }
        builder.board.keypad.push(pins_in_row);
    }
    let kind = DeviceKind::Keypad {
        rows: rows.len(),
        columns: columns.len(),
        diodes: table.read("diodes", Setting::boolean)? == Some(true),
        timing: builder.key_timing,
    };
    Ok((kind, [rows, columns].concat()))
}

fn read_lines(
    table: &Table<'_>,
    key: &str,
    noun: &str,
    function: LineFunction,
) -> Result<Vec<Line<WrittenLine>>, Error> {
    let missing = || table.whole.error(format!("`{key}` is missing; list the line of each {noun}"));
    let line = |(number, setting): (usize, &Setting<'_>)| {
        let address =
            WrittenLine::read(setting, format!("keypad {noun} {number}"), |_, _| "with no resistor".into())?;
        Ok(Line { address, function, is_active_high: false })
    };
    (1..).zip(&table.get(key).ok_or_else(missing)?.list(1..=KEYPAD_SIDE)?).map(line).collect()
}

fn usual_legend(rows: usize, columns: usize) -> Legend {
    match (rows, columns) {
        (4, 3 | 4) => {
            USUAL_LEGEND.iter().map(|row| row.chars().take(columns).map(String::from).collect()).collect()
        }
        _ => (1..=rows).map(|row| (1..=columns).map(|column| format!("R{row}C{column}")).collect()).collect(),
    }
}

/// Each row is a text with a character for each key, or a list of names.
fn read_legend(keys: &Setting<'_>, rows: usize, columns: usize) -> Result<Legend, Error> {
    let read_row = |row: &Setting<'_>| {
        let names: Vec<String> = match row.as_str() {
            Some(characters) => {
                characters.chars().filter(|it| !it.is_whitespace()).map(String::from).collect()
            }
            None if row.is_list() => row
                .list(0..=usize::MAX)?
                .iter()
                .map(|name| Ok(name.as_written()?.trim().into()))
                .collect::<Result<_, _>>()?,
            None => return Err(row.refuse("a character for each key, such as \"123\", or a list of names")),
        };
        match names.len() {
            count if count == columns => Ok(names),
            count => {
                Err(row
                    .error(format!("this row names {count} key(s), and the keypad has {columns} column(s)")))
            }
        }
    };
    let allowed = format!("a list with a legend for each of the keypad's {rows} row(s)");
    keys.list(rows..=rows).map_err(|_| keys.refuse(allowed))?.iter().map(read_row).collect()
}
