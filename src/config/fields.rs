//! The `fields` of a board or a panel.

use super::Error;
use super::names::new_name;
use super::setting::Setting;
use super::table::Table;
use crate::display::board::{Board, NamedField, Region, is_range, same_name};
use crate::errors::quoted;
use crate::hardware::ram::Bit;
use crate::limits::NAMED_FIELDS;

/// Adds the table's fields to the board's. A field replaces a board's field of the same name.
pub fn add(table: &Table<'_>, board: &mut Board) -> Result<(), Error> {
    let entries = table.entries_of("fields")?;
    board.fields.retain(|field| !entries.iter().any(|entry| same_name(entry.name, &field.name)));
    for entry in &entries {
        check_count(entry, board.fields.len() + 1)?;
        let name = new_name(entry, entry.name, board.fields.iter().map(|field| &field.name))?;
        if is_range(&name) {
            return Err(entry.error("this name would be read as a range; use one with a letter"));
        }
        let region = read_region(entry, board)?;
        if let Some(other) = board.fields.iter().find(|other| other.region.overlaps(&region)) {
            let problem = format!("field {} overlaps field {}", quoted(&name), quoted(&other.name));
            return Err(entry.error(format!("{problem}; give each its own part of the display")));
        }
        board.fields.push(NamedField { name, region });
    }
    Ok(())
}

pub fn check_count(culprit: &Setting<'_>, count: usize) -> Result<(), Error> {
    match count {
        0..=NAMED_FIELDS => Ok(()),
        _ => {
            Err(culprit.error(format!("there are too many fields; the limit is {NAMED_FIELDS}")).over_limit())
        }
    }
}

fn read_region(entry: &Setting<'_>, board: &Board) -> Result<Region, Error> {
    if entry.is_list() {
        return read_indicators(entry, board);
    }
    let range = entry.as_str().map(str::to_owned).or_else(|| entry.as_integer().map(|cell| cell.to_string()));
    let range = range.ok_or_else(|| entry.refuse("a range such as \"0-3\", or a list of indicators"))?;
    board.range(&range).map(Region::Cells).map_err(|error| entry.error(error.to_string()))
}

fn read_indicators(entry: &Setting<'_>, board: &Board) -> Result<Region, Error> {
    let mut indicators = Vec::new();
    for item in entry.list(1..=Bit::COUNT)? {
        let name = item.string()?.trim();
        let indicator = board.indicator(name).map_err(|error| item.error(error.to_string()))?;
        if indicators.contains(&indicator) {
            return Err(item.error(format!("indicator {} is listed twice; keep one", quoted(name))));
        }
        indicators.push(indicator);
    }
    Ok(Region::Indicators(indicators))
}
