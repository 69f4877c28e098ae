//! The board as a panel has it fitted: chosen, shortened, reordered, turned, added to and renamed.

use super::chip_name::read_chip;
use super::face::BitAllocator;
use super::names::new_name;
use super::setting::{Setting, Table};
use super::{Error, board, fields};
use crate::display::board::{Board, Cells, DisplayFace, PLAIN, Region, same_name};
use crate::errors::unknown;

pub const KEYS: &[&str] = &[
    "chip",
    "board",
    "digits",
    "digit_order",
    "common_anode",
    "rotate",
    "diodes",
    "keys",
    "indicators",
    "fields",
    "key_names",
    "indicator_names",
];

/// Gives the board, and its keys' names from before any renaming.
pub fn read(table: &Table<'_>, boards: &[Setting<'_>]) -> Result<(Board, Vec<String>), Error> {
    let mut board = choose(table, boards)?;
    fit_digits(table, &mut board.face)?;
    if let Some(setting) = table.get("rotate") {
        rotate(setting, &mut board)?;
    }
    // A field of the board's that is no longer on the display goes, as a colon does.
    let cells = board.face.cells.count();
    board.fields.retain(|field| !matches!(&field.region, Region::Cells(range) if range.end > cells));
    let mut wiring = BitAllocator::beside(&board);
    board::add_indicators(table, &mut board, &mut wiring)?;
    board::add_keys(table, &mut board)?;
    board.diodes = table.read("diodes", Setting::boolean)?.unwrap_or(board.diodes);
    let printed_names = board.keys.iter().map(|key| key.name.clone()).collect();
    rename("key", &table.entries_of("key_names")?, board.keys.iter_mut().map(|key| &mut key.name).collect())?;
    let indicator_names = board.indicators.iter_mut().map(|indicator| &mut indicator.name).collect();
    rename("indicator", &table.entries_of("indicator_names")?, indicator_names)?;
    fields::add(table, &mut board)?;
    Ok((board, printed_names))
}

fn rotate(setting: &Setting<'_>, board: &mut Board) -> Result<(), Error> {
    let is_matrix = matches!(board.face.cells, Cells::Columns(_));
    let quarter_turns = match setting.as_integer() {
        Some(degrees @ (0 | 180)) => degrees as usize / 90,
        Some(degrees @ (90 | 270)) if is_matrix => degrees as usize / 90,
        _ => return Err(setting.refuse("0 or 180, or on a matrix also 90 or 270")),
    };
    board.face.rotate(quarter_turns);
    // Upside down, a row of LEDs fills from its other end, as bars do.
    for named in &mut board.fields {
        if let (2, Region::Indicators(indicators)) = (quarter_turns, &mut named.region) {
            indicators.reverse();
        }
    }
    Ok(())
}

fn choose(table: &Table<'_>, boards: &[Setting<'_>]) -> Result<Board, Error> {
    let chip = table.read("chip", read_chip)?;
    let common_anode = table.read("common_anode", Setting::boolean)?;
    let choices: Vec<_> =
        boards.iter().map(|board| (board.name, Some(board))).chain([(PLAIN, None)]).collect();
    if let Some(setting) = table.get("board")
        && let Some(description) = setting.choice("board", &choices)?
    {
        // The board has passed by itself, so a failure is this panel's doing.
        let culprit = table.get("common_anode").or(table.get("chip")).unwrap_or(setting);
        return board::read(description, chip, common_anode).map_err(|error| {
            culprit.error(format!("this does not suit board {}: {}", description.name, error.problem))
        });
    }
    let chip = chip.ok_or_else(|| {
        table.whole.error("`board` or `chip` is missing; add for example board = \"led-and-key\"")
    })?;
    if let Some(setting) = table.get("common_anode").filter(|_| common_anode == Some(true) && chip.grids < 7)
    {
        let problem = format!(
            "a {} has too few grids to carry segments, and drives common-anode digits as they are",
            chip.name
        );
        return Err(setting.error(format!("{problem}; remove this key")));
    }
    Ok(board::plain(chip, common_anode.unwrap_or(false)))
}

fn fit_digits(table: &Table<'_>, face: &mut DisplayFace) -> Result<(), Error> {
    let digits = match &mut face.cells {
        Cells::Digits(digits) if !digits.is_empty() => digits,
        _ => return table.forbid(&["digits", "digit_order"], "this board has no digits"),
    };
    let fitted = table.read("digits", |setting| setting.integer(1..=digits.len()))?.unwrap_or(digits.len());
    if let Some(setting) = table.get("digit_order") {
        let mut order = Vec::new();
        for item in setting.list(fitted..=fitted)? {
            let digit = item.integer(0..=digits.len() - 1)?;
            if order.contains(&digit) {
                return Err(item.error(format!(
                    "digit {digit} is listed twice; use each of 0 to {} once",
                    digits.len() - 1
                )));
            }
            order.push(digit);
        }
        *digits = order.into_iter().map(|digit| digits[digit].clone()).collect();
    }
    digits.truncate(fitted);
    face.colons.retain(|colon| colon.digits_before < fitted);
    Ok(())
}

/// Renames all at once, so that two names can be swapped.
fn rename(kind: &str, renames: &[Setting<'_>], mut names: Vec<&mut String>) -> Result<(), Error> {
    let mut changes: Vec<(usize, &Setting<'_>)> = Vec::new();
    for entry in renames {
        let index = names.iter().position(|name| same_name(name, entry.name));
        let index = index
            .ok_or_else(|| entry.error(unknown(kind, entry.name, names.iter().map(|name| name.as_str()))))?;
        if let Some((_, first)) = changes.iter().find(|(renamed, _)| *renamed == index) {
            return Err(entry.error(format!("this repeats {}; keep one", first.path)));
        }
        changes.push((index, entry));
    }
    changes.iter().for_each(|&(index, _)| names[index].clear());
    for (index, entry) in changes {
        *names[index] = new_name(entry, entry.string()?.trim(), names.iter().map(|name| &**name))?;
    }
    Ok(())
}
