//! `[boards.NAME]` tables, and the plain layout.

use std::collections::BTreeMap;

use super::chip_name::read_chip;
use super::face::{self, BitAllocator};
use super::names::{check_table_name, new_name};
use super::setting::{Setting, Table};
use super::{Error, fields};
use crate::display::board::{Board, Cells, Colon, DisplayFace, Indicator, Key, PLAIN};
use crate::errors::quoted;
use crate::hardware::chip::{ChipModel, Switch};

const KEYS: &[&str] = &[
    "chip",
    "common_anode",
    "digits",
    "segments",
    "rows",
    "columns",
    "pixels",
    "bars",
    "indicators",
    "colons",
    "fields",
    "keys",
    "diodes",
];

/// Checks a user's board whether or not a panel uses it.
pub fn check(setting: &Setting<'_>) -> Result<(), Error> {
    check_table_name(setting)?;
    read(setting, None, None).map(drop)
}

/// A panel can put the board on another `chip`, or change its `common_anode`.
pub fn read(
    setting: &Setting<'_>,
    chip: Option<&'static ChipModel>,
    common_anode: Option<bool>,
) -> Result<Board, Error> {
    let table = setting.table(KEYS)?;
    let chip = chip.or(table.read("chip", read_chip)?);
    let chip = chip.ok_or_else(|| setting.error("`chip` is missing; add for example chip = \"vk1638\""))?;
    let own_anode = table.read("common_anode", Setting::boolean)?.unwrap_or(false);
    let mut wiring = BitAllocator::new(chip, common_anode.unwrap_or(own_anode));

    let cells = face::read_cells(&table, &mut wiring)?;
    if wiring.common_anode != own_anode && !wiring.has_swapped_pins {
        return Err(setting.error("it lists no digits or matrix by pin, so common_anode has nothing to swap"));
    }
    let bars = table.read("bars", |bars| wiring.claim_list(bars))?.unwrap_or_default();
    let mut board = Board {
        name: setting.name.to_owned(),
        chip,
        face: DisplayFace { cells, colons: Vec::new(), bars },
        indicators: Vec::new(),
        fields: Vec::new(),
        keys: Vec::new(),
        diodes: table.read("diodes", Setting::boolean)?.unwrap_or(false),
    };
    add_indicators(&table, &mut board, &mut wiring)?;
    add_keys(&table, &mut board)?;
    fields::add(&table, &mut board)?;
    for entry in table.entries_of("colons")? {
        let colon = read_colon(&entry, &board)?;
        board.face.colons.push(colon);
    }
    Ok(board)
}

pub fn plain(chip: &'static ChipModel, common_anode: bool) -> Board {
    let digits = BitAllocator::new(chip, common_anode).plain_digits();
    Board {
        name: PLAIN.to_owned(),
        chip,
        face: DisplayFace { cells: Cells::Digits(digits), colons: Vec::new(), bars: Vec::new() },
        indicators: Vec::new(),
        fields: Vec::new(),
        keys: chip.switches().map(|switch| Key { name: chip.switch_name(switch), switch }).collect(),
        diodes: false,
    }
}

fn read_colon(entry: &Setting<'_>, board: &Board) -> Result<Colon, Error> {
    let indicator = board.indicator(entry.name).map_err(|error| entry.error(error.to_string()))?;
    let digits = match &board.face.cells {
        Cells::Digits(digits) if digits.len() > 1 => digits,
        _ => return Err(entry.error("a colon stands between two digits; add `digits` or remove this key")),
    };
    Ok(Colon {
        digits_before: entry.integer(1..=digits.len() - 1)?,
        bits: board.indicators[indicator].bits.clone(),
    })
}

pub fn add_indicators(table: &Table<'_>, board: &mut Board, wiring: &mut BitAllocator) -> Result<(), Error> {
    for entry in table.entries_of("indicators")? {
        let name = new_name(&entry, entry.name, board.indicators.iter().map(|other| &other.name))?;
        board.indicators.push(Indicator { name, bits: wiring.claim_one_or_more(&entry)? });
    }
    Ok(())
}

/// The plain layout already has every key, so there a key gets the new name.
pub fn add_keys(table: &Table<'_>, board: &mut Board) -> Result<(), Error> {
    let chip = board.chip;
    let mut users: BTreeMap<Switch, String> = BTreeMap::new();
    for key in board.keys.iter().filter(|key| key.name != chip.switch_name(key.switch)) {
        users.insert(key.switch, format!("key {} of board {}", quoted(&key.name), board.name));
    }
    for entry in table.entries_of("keys")? {
        let switch = read_switch(&entry, chip)?;
        if let Some(first) = users.insert(switch, entry.path.clone()) {
            let pins = chip.switch_name(switch);
            return Err(entry.error(format!("{pins} is used twice: by {first} and by {}", entry.path)));
        }
        let others = board.keys.iter().filter(|key| key.switch != switch);
        let name = new_name(&entry, entry.name, others.map(|other| &other.name))?;
        match board.keys.iter_mut().find(|key| key.switch == switch) {
            Some(unnamed) => unnamed.name = name,
            None => board.keys.push(Key { name, switch }),
        }
    }
    Ok(())
}

fn read_switch(setting: &Setting<'_>, chip: &ChipModel) -> Result<Switch, Error> {
    let names: Vec<(String, Switch)> =
        chip.switches().map(|switch| (chip.switch_name(switch), switch)).collect();
    let choices: Vec<(&str, Switch)> = names.iter().map(|(name, switch)| (name.as_str(), *switch)).collect();
    match choices.is_empty() {
        true => Err(setting.error(format!("a {} scans no keys; use a chip that does", chip.name))),
        false => setting.choice(&format!("{} key", chip.name), &choices),
    }
}
