//! `[boards.NAME]` tables, and the plain layout.

use std::collections::BTreeMap;

use super::chip_name::read_chip;
use super::connection::read_address;
use super::face::{self, LedAssignments};
use super::names::{check_table_name, new_name};
use super::own_lines::is_own_line;
use super::setting::Setting;
use super::table::Table;
use super::{Error, fields};
use crate::display::board::{Board, Cells, Colon, DisplayFace, Indicator, Key, KeyPins, LedDriver, PLAIN};
use crate::errors::quoted;
use crate::hardware::chip::ChipModel;

const KEYS: &[&str] = &[
    "chip",
    "address",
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
    "switches",
    "diodes",
];

/// A board with the chip that is on it.
pub struct ChipBoard {
    pub board: Board,
    pub chip: &'static ChipModel,
    /// The I2C address, if it is not the chip's default.
    pub address: Option<u8>,
    pub diodes: bool,
}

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
) -> Result<ChipBoard, Error> {
    let table = Table::new(setting, KEYS)?;
    let chip = chip.or(table.read("chip", read_chip)?);
    let chip = chip.ok_or_else(|| setting.error("`chip` is missing; add for example chip = \"vk1638\""))?;
    let own_anode = table.read("common_anode", Setting::boolean)?.unwrap_or(false);
    let mut assignments = LedAssignments::new(chip, common_anode.unwrap_or(own_anode));

    let cells = face::read_cells(&table, &mut assignments)?;
    if assignments.common_anode != own_anode && !assignments.has_swapped_pins {
        return Err(setting.error("it lists no digits or matrix by pin, so common_anode has nothing to swap"));
    }
    let bars = table.read("bars", |bars| assignments.claim_list(bars))?.unwrap_or_default();
    let mut board = new_board(setting.name, chip, DisplayFace { cells, colons: Vec::new(), bars });
    add_indicators(&table.entries_of("indicators")?, &mut board, &mut assignments)?;
    add_keys_and_switches(&table.entries_of("keys")?, &table.entries_of("switches")?, &mut board, chip)?;
    fields::add(&table, &mut board)?;
    for entry in table.entries_of("colons")? {
        let colon = read_colon(&entry, &board)?;
        board.face.colons.push(colon);
    }
    let address = table.read("address", |address| read_address(address, chip))?;
    Ok(ChipBoard { board, chip, address, diodes: table.read("diodes", Setting::boolean)?.unwrap_or(false) })
}

pub fn plain(chip: &'static ChipModel, common_anode: bool) -> ChipBoard {
    let cells = Cells::Digits(LedAssignments::new(chip, common_anode).plain_digits());
    let key = |name: String| Key { pins: KeyPins::new(&name), name };
    let board = Board {
        keys: chip.contacts().map(|contact| key(chip.contact_name(contact))).collect(),
        ..new_board(PLAIN, chip, DisplayFace { cells, ..DisplayFace::default() })
    };
    ChipBoard { board, chip, address: None, diodes: false }
}

fn new_board(name: &str, chip: &ChipModel, face: DisplayFace) -> Board {
    let ram_bytes = chip.ram_bytes();
    let led_drivers = vec![LedDriver { name: chip.name.to_owned(), bits: 0..8 * ram_bytes }];
    Board { name: name.to_owned(), face, ram_bytes, led_drivers, ..Board::default() }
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

pub fn add_indicators(
    entries: &[Setting<'_>],
    board: &mut Board,
    assignments: &mut LedAssignments,
) -> Result<(), Error> {
    for entry in entries {
        refuse_own_line(entry)?;
        let name = new_name(entry, entry.name, board.indicators.iter().map(|other| &other.name))?;
        board.indicators.push(Indicator { name, bits: assignments.claim_one_or_more(entry)? });
    }
    Ok(())
}

/// The plain layout already has every key. So in that layout, a key is renamed, and a switch takes a key's place.
pub fn add_keys_and_switches(
    keys: &[Setting<'_>],
    switches: &[Setting<'_>],
    board: &mut Board,
    chip: &ChipModel,
) -> Result<(), Error> {
    let mut users: BTreeMap<KeyPins, String> = BTreeMap::new();
    let named_keys = board.keys.iter().filter(|key| key.name != key.pins.as_str()).map(|key| ("key", key));
    for (kind, key) in named_keys.chain(board.switches.iter().map(|switch| ("switch", switch))) {
        users.insert(key.pins.clone(), format!("{kind} {} of board {}", quoted(&key.name), board.name));
    }
    let mut read = |entry: &Setting<'_>, board: &Board| {
        refuse_own_line(entry)?;
        let pins = read_key_pins(entry, chip)?;
        if let Some(first) = users.insert(pins.clone(), entry.path.clone()) {
            let pins = pins.as_str();
            return Err(entry.error(format!("{pins} is used twice: by {first} and by {}", entry.path)));
        }
        let others = board.keys_and_switches().filter(|key| key.pins != pins);
        Ok(Key { name: new_name(entry, entry.name, others.map(|other| &other.name))?, pins })
    };
    for entry in keys {
        let key = read(entry, board)?;
        match board.keys.iter_mut().find(|unnamed| unnamed.pins == key.pins) {
            Some(unnamed) => *unnamed = key,
            None => board.keys.push(key),
        }
    }
    for entry in switches {
        let switch = read(entry, board)?;
        board.keys.retain(|unnamed| unnamed.pins != switch.pins);
        board.switches.push(switch);
    }
    Ok(())
}

fn refuse_own_line(entry: &Setting<'_>) -> Result<(), Error> {
    match is_own_line(entry) {
        true => {
            Err(entry.error("a GPIO line belongs to no board or module; put this in the panel's own table"))
        }
        false => Ok(()),
    }
}

fn read_key_pins(setting: &Setting<'_>, chip: &ChipModel) -> Result<KeyPins, Error> {
    let names: Vec<String> = chip.contacts().map(|contact| chip.contact_name(contact)).collect();
    let choices: Vec<(&str, &str)> = names.iter().map(|name| (name.as_str(), name.as_str())).collect();
    match choices.is_empty() {
        true => Err(setting.error(format!("a {} scans no keys; use a chip that does", chip.name))),
        false => setting.choice(&format!("{} key", chip.name), &choices).map(KeyPins::new),
    }
}
