//! Which RAM bit is which segment, pixel or indicator, and which switch is which key.

mod face;
mod field;
mod leds;

pub use face::{Cells, Colon, Digit, DisplayFace, MOST_CELLS};
pub use field::{NamedField, Region, is_range};
pub use leds::Leds;

use crate::errors::RequestError;
use crate::hardware::chip::{ChipModel, Switch};
use crate::hardware::ram::Bit;

/// The boards that can be bought, in the format that users write their own in.
pub const PRESETS: &str = include_str!("presets.toml");

/// The name of a chip's own layout: a digit on each grid, and every key.
pub const PLAIN: &str = "plain";

pub const NAME_CHARS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Board {
    pub name: String,
    pub chip: &'static ChipModel,
    pub face: DisplayFace,
    pub indicators: Vec<Indicator>,
    pub fields: Vec<NamedField>,
    pub keys: Vec<Key>,
    /// Without a diode on each key, three keys can fake a fourth.
    pub diodes: bool,
}

/// A single LED, or an icon made of several.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indicator {
    pub name: String,
    pub bits: Vec<Bit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key {
    pub name: String,
    pub switch: Switch,
}

impl Indicator {
    pub fn leds(&self) -> Leds {
        Leds::from(&self.bits[..])
    }
}

impl Board {
    pub fn indicator(&self, name: &str) -> Result<usize, RequestError> {
        find_name("indicator", name, self.indicators.iter().map(|indicator| indicator.name.as_str()))
    }

    pub fn key(&self, name: &str) -> Result<usize, RequestError> {
        find_name("key", name, self.keys.iter().map(|key| key.name.as_str()))
    }

    /// Every LED that has a use.
    pub fn leds(&self) -> Leds {
        self.face.leds() | self.indicators.iter().map(Indicator::leds).collect()
    }

    /// How many grids must be scanned to reach every LED.
    pub fn grids_in_use(&self) -> usize {
        self.leds().bits().map(|bit| self.chip.junction(bit).grid + 1).max().unwrap_or(1)
    }
}

/// Whether a key, an indicator or a field may be called this.
pub fn is_name(name: &str) -> bool {
    (1..=NAME_CHARS).contains(&name.chars().count()) && !name.chars().any(char::is_control)
}

/// Names are matched in any letter case.
pub fn same_name(a: &str, b: &str) -> bool {
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}

pub fn find_name<'a>(
    kind: &str,
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, RequestError> {
    names
        .clone()
        .position(|known| same_name(known, name))
        .ok_or_else(|| RequestError::unknown(kind, name, names))
}
