//! The board as a module has it fitted: chosen, chained, shortened, reordered, turned and added to.

use super::board::{self, ChipBoard};
use super::chip_name::read_chip;
use super::face::LedAssignments;
use super::setting::Setting;
use super::table::Table;
use super::{Error, join};
use crate::display::board::{Board, Cells, DisplayFace, PLAIN, Region};
use crate::display::render::Geometry;
use crate::limits::ROWS;

pub const KEYS: &[&str] = &[
    "chip",
    "board",
    "chain",
    "reverse_chain",
    "block_rotate",
    "digits",
    "digit_order",
    "common_anode",
    "rotate",
    "mirror",
    "diodes",
];

/// For a chain, returns the boards of all its chips, joined.
pub fn read(table: &Table<'_>, boards: &[Setting<'_>]) -> Result<ChipBoard, Error> {
    let mut chip_board = choose(table, boards)?;
    rotate_block(table, &mut chip_board)?;
    chain(table, &mut chip_board)?;
    let board = &mut chip_board.board;
    fit_digits(table, &mut board.face)?;
    if let Some(setting) = table.get("rotate") {
        rotate(setting, board)?;
    }
    match (&mut board.face.cells, table.read("mirror", Setting::boolean)?) {
        (Cells::Columns(columns), Some(true)) => columns.reverse(),
        (Cells::Columns(_), _) => {}
        _ => table.forbid(&["mirror"], "only a matrix can be mirrored, and `digit_order` reverses digits")?,
    }
    // Drop a board's field that is no longer on the display, as colons are dropped.
    let cells = board.face.cells.count();
    board.fields.retain(|field| !matches!(&field.region, Region::Cells(range) if range.end > cells));
    chip_board.diodes = table.read("diodes", Setting::boolean)?.unwrap_or(chip_board.diodes);
    Ok(chip_board)
}

/// Adds what `entries_of` gives for `indicators`, `keys` and `switches`. In a chain, they are on the chip farthest
/// from the Pi.
pub fn add_indicators_and_inputs<'a>(
    chip_board: &mut ChipBoard,
    entries_of: impl Fn(&str) -> Result<Vec<Setting<'a>>, Error>,
) -> Result<(), Error> {
    let mut assignments = LedAssignments::beside(&chip_board.board, chip_board.chip);
    board::add_indicators(&entries_of("indicators")?, &mut chip_board.board, &mut assignments)?;
    board::add_keys_and_switches(
        &entries_of("keys")?,
        &entries_of("switches")?,
        &mut chip_board.board,
        chip_board.chip,
    )
}

fn chain(table: &Table<'_>, chip_board: &mut ChipBoard) -> Result<(), Error> {
    let chip = chip_board.chip;
    if chip.longest_chain == 1 {
        return table.forbid(
            &["chain", "reverse_chain"],
            format!("a {} cannot be chained, so list each in `modules`", chip.name),
        );
    }
    let is_reversed = table.read("reverse_chain", Setting::boolean)? == Some(true);
    let Some(setting) = table.get("chain") else { return Ok(()) };
    let one = chip_board.board.clone();
    for number in 2..=setting.integer(1..=chip.longest_chain)? {
        join::append(&mut chip_board.board, one.clone(), &format!("-{number}"), setting)?;
    }
    if is_reversed {
        // The RAM stays in the order of the wire, with the farthest chip first.
        let (size, count) = (8 * one.ram_bytes, chip_board.board.led_drivers.len());
        join::move_leds(&mut chip_board.board, |bit| (count - 1 - bit / size) * size + bit % size);
    }
    Ok(())
}

fn rotate_block(table: &Table<'_>, ChipBoard { board, chip, .. }: &mut ChipBoard) -> Result<(), Error> {
    if chip.longest_chain == 1 || board.face.geometry() != (Geometry::Matrix { width: 8, height: 8 }) {
        return table
            .forbid(&["block_rotate"], "this is no chain of 8 x 8 matrices, and `rotate` turns one board");
    }
    let quarter_turns = |setting: &Setting<'_>| match setting.as_integer() {
        Some(degrees @ (0 | 90 | 180 | 270)) => Ok(degrees as usize / 90),
        _ => Err(setting.refuse("0, 90, 180 or 270")),
    };
    board.face.rotate(table.read("block_rotate", quarter_turns)?.unwrap_or(0));
    Ok(())
}

fn rotate(setting: &Setting<'_>, board: &mut Board) -> Result<(), Error> {
    let can_be_sideways = matches!(board.face.cells, Cells::Columns(_))
        // A module without a display may inherit a default that is meant for the other modules.
        || (board.face.cells.count() == 0 && setting.module.is_some());
    let quarter_turns = match setting.as_integer() {
        Some(degrees @ (0 | 180)) => degrees as usize / 90,
        Some(degrees @ (90 | 270)) if can_be_sideways => degrees as usize / 90,
        _ => return Err(setting.refuse("0 or 180, or on a matrix also 90 or 270")),
    };
    let height = board.face.cells.count();
    if quarter_turns % 2 == 1 && height > ROWS {
        return Err(setting
            .error(format!("this would make {height} rows; the limit is {ROWS}"))
            .over_limit());
    }
    board.face.rotate(quarter_turns);
    // Upside down, a row of LEDs fills from its other end, as bars do.
    for named in &mut board.fields {
        if let (2, Region::Indicators(indicators)) = (quarter_turns, &mut named.region) {
            indicators.reverse();
        }
    }
    Ok(())
}

fn choose(table: &Table<'_>, boards: &[Setting<'_>]) -> Result<ChipBoard, Error> {
    let chip = table.read("chip", read_chip)?;
    let common_anode = table.read("common_anode", Setting::boolean)?;
    let choices: Vec<_> =
        boards.iter().map(|board| (board.name, Some(board))).chain([(PLAIN, None)]).collect();
    if let Some(setting) = table.get("board")
        && let Some(description) = setting.choice("board", &choices)?
    {
        // The board has passed its own check, so a failure comes from this module's settings.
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
    if table.get("digits").is_some_and(|digits| digits.as_integer() == Some(0)) {
        (face.cells, face.colons) = Default::default();
        return table.forbid(&["digit_order"], "`digits` is 0");
    }
    let digits = match &mut face.cells {
        Cells::Digits(digits) if !digits.is_empty() => digits,
        _ => return table.forbid(&["digits", "digit_order"], "this board has no digits"),
    };
    let read_count = |setting: &Setting<'_>| {
        let allowed = format!("1 to {}, or 0 for only the keys", digits.len());
        setting.integer(1..=digits.len()).map_err(|_| setting.refuse(allowed))
    };
    let fitted = table.read("digits", read_count)?.unwrap_or(digits.len());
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
