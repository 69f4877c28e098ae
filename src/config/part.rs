//! A panel is a list of parts. Each has a worker, a health, and its share of the LEDs and keys.

use std::ops::Range;

use crate::display::board::KeyPins;
use crate::hardware::chip::Contact;
use crate::hardware::contacts::KeyTiming;
use crate::input::GestureTiming;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartConfig {
    /// Unique among all panels' parts: `front`, or `front module 2`.
    pub name: String,
    /// What tells the part from its panel's other parts, such as `module 2`. A lone module needs no label.
    pub label: Option<String>,
    pub kind: PartKind,
    /// Where the part's LEDs are among the panel's.
    pub addresses: Range<usize>,
    pub max_brightness: u8,
    pub contacts: Vec<(Contact, KeyPins)>,
    pub key_timing: KeyTiming,
    pub gesture_timing: GestureTiming,
    /// Without a diode on each key, three keys can fake a fourth.
    pub diodes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartKind {
    Module { chip: &'static str },
    OwnLines,
}

impl PartConfig {
    pub fn name_in(panel: &str, label: Option<&str>) -> String {
        label.map_or(panel.to_owned(), |label| format!("{panel} {label}"))
    }

    pub fn contact_of(&self, wanted: &KeyPins) -> Option<Contact> {
        self.contacts.iter().find(|(_, pins)| pins == wanted).map(|(contact, _)| *contact)
    }

    pub fn pins_at(&self, contact: Contact) -> Option<&KeyPins> {
        self.contacts.iter().find(|(own, _)| *own == contact).map(|(_, pins)| pins)
    }
}
