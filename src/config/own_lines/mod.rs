//! The devices on a panel's own lines. Each kind has a file here that reads its settings, and a row in `READERS`.

mod builder;
mod button;
mod buzzer;
mod keypad;
mod knob;
mod lamp;
mod line;

use builder::{Builder, DeviceReader};
pub use line::{WrittenAddress, WrittenLine, is_own_line};

use super::Error;
use super::connection::read_gpiochip;
use super::part::{PartConfig, PartKind};
use super::setting::Setting;
use super::table::Table;
use super::timing::{read_gesture_timing, read_key_timing};
use crate::display::board::Board;
use crate::hardware::chip::ScanTiming;
use crate::hardware::linux::ChipRef;
use crate::hardware::own_lines::OwnLines;
use crate::hardware::ram::LAMP_ADDRESSES;

/// This order is also that of the devices' keys, and of the wiring list.
const READERS: &[DeviceReader] =
    &[keypad::KEYPAD, button::KEYS, button::SWITCHES, knob::KNOBS, lamp::LAMPS, buzzer::BUZZER];

pub const LABEL: &str = "lines";

#[derive(Clone, Debug)]
pub struct OwnLinesConfig {
    pub part: PartConfig,
    pub gpiochip: ChipRef,
    pub lines: OwnLines<WrittenLine>,
}

/// The keys of a panel's table that can have devices.
pub fn keys() -> impl Iterator<Item = &'static str> {
    READERS.iter().map(|reader| reader.key)
}

pub fn has_any(panel: &Table<'_>) -> Result<bool, Error> {
    Ok(!entries(panel)?.is_empty())
}

/// The entries of the panel's `keys`, `switches` or `indicators` that are no devices.
pub fn entries_on_chip<'a>(panel: &Table<'a>, key: &str) -> Result<Vec<Setting<'a>>, Error> {
    let entries: Vec<_> = panel.entries_of(key)?.into_iter().filter(|entry| !is_own_line(entry)).collect();
    match entries.iter().find_map(|entry| Some((entry, entry.as_integer()?))) {
        Some((entry, line)) => Err(entry.refuse(format!("\"GPIO{line}\" for that line, or a chip's pins"))),
        None => Ok(entries),
    }
}

/// Adds the devices' keys, switches and indicators to `board`.
pub fn read(panel: &Table<'_>, board: &mut Board) -> Result<Option<OwnLinesConfig>, Error> {
    let entries = entries(panel)?;
    if entries.is_empty() {
        return Ok(None);
    }
    let key_timing = read_key_timing(panel, &ScanTiming::USUAL)?;
    let mut builder = Builder::new(board, key_timing);
    for (reader, entry) in &entries {
        builder.read(reader, entry)?;
    }
    let (lines, contacts) = builder.finish();
    let part = PartConfig {
        name: PartConfig::name_in(panel.whole.name, Some(LABEL)),
        label: Some(LABEL.into()),
        kind: PartKind::OwnLines,
        addresses: LAMP_ADDRESSES,
        max_brightness: 0,
        contacts,
        key_timing,
        gesture_timing: read_gesture_timing(panel)?,
        diodes: true,
    };
    Ok(Some(OwnLinesConfig { part, gpiochip: read_gpiochip(panel)?, lines }))
}

/// An entry for each device, with its reader.
fn entries<'a>(panel: &Table<'a>) -> Result<Vec<(&'static DeviceReader, Setting<'a>)>, Error> {
    let mut all = Vec::new();
    for reader in READERS {
        let entries = panel.read(reader.key, reader.entries)?.unwrap_or_default();
        all.extend(entries.into_iter().map(|entry| (reader, entry)));
    }
    Ok(all)
}
