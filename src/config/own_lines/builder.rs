//! What a kind of device needs in order to be read, and what it can add to a panel.

use super::line::WrittenLine;
use crate::config::Error;
use crate::config::names::new_input_name;
use crate::config::setting::Setting;
use crate::display::board::{Board, Key, KeyPins};
use crate::hardware::chip::Contact;
use crate::hardware::contacts::KeyTiming;
use crate::hardware::own_lines::{Device, DeviceKind, Line, OwnLines};
use crate::limits::OWN_LINES;

pub type KindAndLines = (DeviceKind, Vec<Line<WrittenLine>>);

pub struct DeviceReader {
    /// The key in the panel's table that holds this kind of device.
    pub key: &'static str,
    /// Splits the setting at `key` into a setting for each device.
    pub entries: for<'a> fn(&Setting<'a>) -> Result<Vec<Setting<'a>>, Error>,
    /// Reads one device, and adds its keys and LEDs to the builder.
    pub read: fn(&Setting<'_>, &mut Builder<'_>) -> Result<KindAndLines, Error>,
}

pub struct Builder<'a> {
    pub board: &'a mut Board,
    /// The panel's timing of keys.
    pub key_timing: KeyTiming,
    lines: OwnLines<WrittenLine>,
    contacts: Vec<(Contact, KeyPins)>,
}

impl<'a> Builder<'a> {
    pub fn new(board: &'a mut Board, key_timing: KeyTiming) -> Self {
        Self { board, key_timing, lines: OwnLines { devices: Vec::new() }, contacts: Vec::new() }
    }

    pub fn read(&mut self, reader: &DeviceReader, entry: &Setting<'_>) -> Result<(), Error> {
        let first_key = self.contacts.len();
        let (kind, lines) = (reader.read)(entry, self)?;
        self.lines.devices.push(Device { kind, lines, first_key });
        match self.lines.lines().count() {
            0..=OWN_LINES => Ok(()),
            _ => Err(entry.error(format!("a panel may have {OWN_LINES} lines of its own")).over_limit()),
        }
    }

    /// Returns the device's next key, for the board's `keys` or `switches`.
    pub fn new_key(&mut self, culprit: &Setting<'_>, name: &str, pins: &str) -> Result<Key, Error> {
        let pins = KeyPins::new(pins);
        self.contacts.push((Contact::numbered(self.contacts.len()), pins.clone()));
        Ok(Key { name: new_input_name(culprit, name, self.board)?, pins })
    }

    /// How many of the earlier devices are of such a kind.
    pub fn count(&self, is_of_kind: fn(&DeviceKind) -> bool) -> usize {
        self.lines.devices.iter().filter(|device| is_of_kind(&device.kind)).count()
    }

    pub fn finish(self) -> (OwnLines<WrittenLine>, Vec<(Contact, KeyPins)>) {
        (self.lines, self.contacts)
    }
}
