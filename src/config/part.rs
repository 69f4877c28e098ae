//! A panel is a list of parts. Each has a worker, a health, and its share of the LEDs and keys.

use std::ops::Range;

use crate::display::board::KeyId;
use crate::hardware::chip::Switch;
use crate::hardware::keypad::KeyTiming;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartConfig {
    /// Unique among all panels' parts: `front`, or `front module 2`.
    pub name: String,
    /// What tells it from its panel's other parts, such as `module 2`. A lone module needs none.
    pub label: Option<String>,
    pub kind: PartKind,
    /// Where its LEDs are among the panel's.
    pub addresses: Range<usize>,
    pub max_brightness: u8,
    pub keys: Vec<(Switch, KeyId)>,
    pub key_timing: KeyTiming,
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

    pub fn switch_of(&self, key: &KeyId) -> Option<Switch> {
        self.keys.iter().find(|(_, id)| id == key).map(|(switch, _)| *switch)
    }

    pub fn key_at(&self, switch: Switch) -> Option<&KeyId> {
        self.keys.iter().find(|(own, _)| *own == switch).map(|(_, id)| id)
    }
}
