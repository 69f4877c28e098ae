//! A panel's `modules`. A panel that lists none is one module, unless it has nothing but its own lines.

use std::time::Duration;

use super::board::ChipBoard;
use super::connection::{self, Connection};
use super::part::{PartConfig, PartKind};
use super::setting::Setting;
use super::table::Table;
use super::timing::{KEY_TIMING_KEYS, read_gesture_timing, read_interval, read_key_timing};
use super::{Error, fields, join, layout, names, own_lines};
use crate::display::board::{Board, Key, KeyPins};
use crate::hardware::chip::{ChipModel, Contact};
use crate::limits::CHIPS;

/// These settings name things on one module, so they are no defaults for other modules.
const NAMING_KEYS: &[&str] = &["keys", "switches", "indicators", "fields", "key_names", "indicator_names"];

const LIST_FORM: &str = "a list with a table for each module, such as [{ stb = 17 }, { stb = 5 }]";

/// Heals a chip within a second, with time to spare for a slow bus.
const REFRESH: Duration = Duration::from_millis(800);

/// A board with its chip, or a chain of them, and where that is plugged in.
#[derive(Clone, Debug)]
pub struct ModuleConfig {
    pub part: PartConfig,
    pub board_name: String,
    pub chip: &'static ChipModel,
    pub chain: usize,
    /// How many grids must be scanned to reach every LED.
    pub grids: usize,
    pub connection: Connection,
    pub refresh: Duration,
}

/// The keys of a module's table. A panel's table takes them too.
pub fn keys() -> Vec<&'static str> {
    [&inherited_keys(), NAMING_KEYS].concat()
}

fn inherited_keys() -> Vec<&'static str> {
    [layout::KEYS, &connection::keys(), KEY_TIMING_KEYS, &["refresh_ms"]].concat()
}

/// Returns the modules from the left, and their boards joined into one.
pub fn read_all(panel: &Table<'_>, boards: &[Setting<'_>]) -> Result<(Vec<ModuleConfig>, Board), Error> {
    let has_own_lines = own_lines::has_any(panel)?;
    if has_own_lines && !speaks_of_a_chip(panel)? {
        return Ok((Vec::new(), Board::default()));
    }
    let defaults = panel.only(&inherited_keys());
    // The own lines take `gpiochip`, even if no module does.
    let (without_shared, shared) = defaults.split(if has_own_lines { &["gpiochip"] } else { &[] });
    let Some(list) = panel.get("modules") else {
        return read_tables(panel, &[without_shared.with_defaults(&shared)], boards);
    };
    let mut tables = Vec::new();
    for (number, entry) in (1..).zip(list.list(1..=usize::MAX).map_err(|_| list.refuse(LIST_FORM))?) {
        let entry = entry.for_module(Some(number));
        if number > CHIPS {
            return Err(entry.error(format!("the limit for a panel is {CHIPS} chips")).over_limit());
        }
        tables.push(Table::new(&entry, &keys())?.with_defaults(&defaults));
    }
    let modules_and_board = read_tables(panel, &tables, boards)?;
    match without_shared.unused_by(&tables) {
        Some(unused) => Err(unused.error("none of the modules takes this default; remove this key")),
        None => Ok(modules_and_board),
    }
}

fn speaks_of_a_chip(panel: &Table<'_>) -> Result<bool, Error> {
    let needs_a_chip = |key: &&str| *key != "gpiochip" && !KEY_TIMING_KEYS.contains(key);
    let mut keys = inherited_keys().into_iter().filter(needs_a_chip).chain(["modules"]);
    let mut has_pins_of_a_chip = false;
    for key in ["keys", "switches", "indicators"] {
        has_pins_of_a_chip |= !own_lines::entries_on_chip(panel, key)?.is_empty();
    }
    Ok(has_pins_of_a_chip || keys.any(|key| panel.get(key).is_some()))
}

fn read_tables(
    panel: &Table<'_>,
    tables: &[Table<'_>],
    boards: &[Setting<'_>],
) -> Result<(Vec<ModuleConfig>, Board), Error> {
    let mut modules = Vec::new();
    let mut joined = Board::default();
    for (number, table) in (1..).zip(tables) {
        let mut chip_board = layout::read(table, boards)?;
        layout::add_indicators_and_inputs(&mut chip_board, |key| table.entries_of(key))?;
        if number == 1 {
            layout::add_indicators_and_inputs(&mut chip_board, |key| own_lines::entries_on_chip(panel, key))?;
            joined.name.clone_from(&chip_board.board.name);
        }
        names::rename_keys_and_indicators(table, &mut chip_board.board)?;
        fields::add(table, &mut chip_board.board)?;

        let label = (tables.len() > 1).then(|| format!("module {number}"));
        let part = PartConfig {
            name: PartConfig::name_in(panel.whole.name, label.as_deref()),
            label,
            kind: PartKind::Module { chip: chip_board.chip.name },
            addresses: joined.ram_bytes..joined.ram_bytes + chip_board.board.ram_bytes,
            max_brightness: chip_board.chip.max_brightness(),
            contacts: contacts_of(&chip_board, number),
            key_timing: read_key_timing(table, &chip_board.chip.family.scan_timing)?,
            gesture_timing: read_gesture_timing(table)?,
            diodes: chip_board.diodes,
        };
        modules.push(ModuleConfig::read(table, part, &chip_board)?);
        join::append(&mut joined, chip_board.board, &name_suffix(number), &table.whole)?;
    }
    Ok((modules, joined))
}

/// What the names of the module with this number end in.
pub fn name_suffix(number: usize) -> String {
    if number == 1 { String::new() } else { format!("_{number}") }
}

fn contacts_of(ChipBoard { board, chip, .. }: &ChipBoard, number: usize) -> Vec<(Contact, KeyPins)> {
    let key = |key: &Key| {
        Some((chip.contact_named(key.pins.as_str())?, key.pins.with_suffix(&name_suffix(number))))
    };
    board.keys_and_switches().filter_map(key).collect()
}

impl ModuleConfig {
    fn read(table: &Table<'_>, part: PartConfig, chip_board: &ChipBoard) -> Result<Self, Error> {
        let ChipBoard { board, chip, address, .. } = chip_board;
        Ok(Self {
            part,
            board_name: board.name.clone(),
            chip,
            chain: board.led_drivers.len(),
            grids: chip.grids_for(board.leds().bits()),
            refresh: read_interval(table, "refresh_ms", 10, REFRESH)?,
            connection: Connection::read(table, chip, *address)?,
        })
    }

    /// The chip, the board and the length of a chain.
    pub fn describe(&self) -> String {
        let chain = if self.chain > 1 { format!(" x {}", self.chain) } else { String::new() };
        format!("{}, {}{chain}", self.chip.name, self.board_name)
    }
}
