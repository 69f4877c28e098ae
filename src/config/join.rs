//! Boards side by side, as one board.

use super::names::{new_input_name, new_name};
use super::setting::Setting;
use super::{Error, fields};
use crate::display::board::{Board, Cells, Colon, Indicator, Key, LedDriver, NamedField, Region};
use crate::hardware::ram::Bit;
use crate::limits::{CELLS, CHIPS};

/// Puts `right` on the right of `board`, with `suffix` on its names. Errors point at `culprit`.
pub fn append(board: &mut Board, mut right: Board, suffix: &str, culprit: &Setting<'_>) -> Result<(), Error> {
    check_limits(board, &right, culprit)?;
    let (first_cell, first_indicator) = (board.face.cells.count(), board.indicators.len());
    let distance = 8 * board.ram_bytes;
    move_leds(&mut right, |bit| bit + distance);
    for LedDriver { bits, .. } in &mut right.led_drivers {
        *bits = bits.start + distance..bits.end + distance;
    }
    board.ram_bytes += right.ram_bytes;
    board.led_drivers.extend(right.led_drivers);

    append_cells(&mut board.face.cells, right.face.cells).map_err(|problem| culprit.error(problem))?;
    board.face.bars.extend(right.face.bars);
    for Colon { digits_before, bits } in right.face.colons {
        board.face.colons.push(Colon { digits_before: first_cell + digits_before, bits });
    }
    for Indicator { name, bits } in right.indicators {
        let name = new_name(culprit, &(name + suffix), board.indicators.iter().map(|other| &other.name))?;
        board.indicators.push(Indicator { name, bits });
    }
    let with_suffix = |Key { name, pins }, board: &Board| {
        Ok(Key { name: new_input_name(culprit, &(name + suffix), board)?, pins: pins.with_suffix(suffix) })
    };
    for key in right.keys {
        board.keys.push(with_suffix(key, board)?);
    }
    for switch in right.switches {
        board.switches.push(with_suffix(switch, board)?);
    }
    for NamedField { name, region } in right.fields {
        let name = new_name(culprit, &(name + suffix), board.fields.iter().map(|other| &other.name))?;
        let region = match region {
            Region::Cells(cells) => Region::Cells(first_cell + cells.start..first_cell + cells.end),
            Region::Hidden(_) => region,
            Region::Indicators(steps) => {
                Region::Indicators(steps.iter().map(|step| first_indicator + step).collect())
            }
        };
        board.fields.push(NamedField { name, region });
    }
    Ok(())
}

fn check_limits(left: &Board, right: &Board, culprit: &Setting<'_>) -> Result<(), Error> {
    for (count, limit, what) in [
        (left.led_drivers.len() + right.led_drivers.len(), CHIPS, "chips"),
        (left.face.cells.count() + right.face.cells.count(), CELLS, "digits or columns"),
    ] {
        if count > limit {
            let problem = format!("this makes {count} {what}; the limit for a panel is {limit}");
            return Err(culprit.error(problem).over_limit());
        }
    }
    fields::check_count(culprit, left.fields.len() + right.fields.len())
}

fn append_cells(left: &mut Cells, right: Cells) -> Result<(), String> {
    match (left, right) {
        (_, right) if right.count() == 0 => {}
        (left, right) if left.count() == 0 => *left = right,
        (Cells::Digits(left), Cells::Digits(right)) => left.extend(right),
        (Cells::Columns(left), Cells::Columns(right)) => {
            let (height, right_height) = (left[0].len(), right[0].len());
            if height != right_height {
                return Err(format!(
                    "this matrix has {right_height} rows, and the one on its left {height}; they must have the same height"
                ));
            }
            left.extend(right);
        }
        _ => return Err("digits and a matrix cannot be one display; give each a panel of its own".into()),
    }
    Ok(())
}

/// Renumbers each LED's bit by `new_number`. The limit on chips keeps every bit in range.
pub fn move_leds(board: &mut Board, new_number: impl Fn(usize) -> usize) {
    let face = &mut board.face;
    let in_cells: Vec<&mut Bit> = match &mut face.cells {
        Cells::Digits(digits) => digits
            .iter_mut()
            .flat_map(|digit| digit.segments.iter_mut().chain([&mut digit.point]))
            .flatten()
            .collect(),
        Cells::Columns(columns) => columns.iter_mut().flatten().flatten().collect(),
    };
    let in_colons = face.colons.iter_mut().flat_map(|colon| &mut colon.bits);
    let in_indicators = board.indicators.iter_mut().flat_map(|indicator| &mut indicator.bits);
    for bit in in_cells.into_iter().chain(in_colons).chain(in_indicators).chain(&mut face.bars) {
        *bit = Bit::from_number(new_number(bit.number())).unwrap_or(*bit);
    }
}
