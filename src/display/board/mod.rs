//! Which RAM bit is which segment, pixel or indicator, and what the keys and switches are called.

mod face;
mod field;
mod leds;

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

pub use face::{CellLed, Cells, Colon, Digit, DisplayFace};
pub use field::{NamedField, Region, is_range};
pub use leds::Leds;

use crate::errors::{RequestError, quoted};
use crate::hardware::pitch::Pitch;
use crate::hardware::ram::Bit;

/// The boards that can be bought, in the format that users write their own in.
pub const PRESETS: &str = include_str!("presets.toml");

/// The name of a chip's own layout: a digit on each grid, and every key.
pub const PLAIN: &str = "plain";

pub const NAME_CHARS: usize = 64;

/// All of a panel's LEDs, keys and switches.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Board {
    pub name: String,
    pub face: DisplayFace,
    pub indicators: Vec<Indicator>,
    pub fields: Vec<NamedField>,
    pub keys: Vec<Key>,
    pub switches: Vec<Key>,
    /// The two keys of each knob: anticlockwise, then clockwise.
    pub knobs: Vec<[KeyPins; 2]>,
    /// The keys of a matrix keypad, row by row.
    pub keypad: Vec<Vec<KeyPins>>,
    pub buzzer: Option<BuzzerKind>,
    /// How much RAM clients can read and write.
    pub ram_bytes: usize,
    pub led_drivers: Vec<LedDriver>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuzzerKind {
    /// The buzzer makes a pitch of its own.
    Active,
    /// The buzzer sounds the pitch that it is given. `beep` is the pitch of a plain beep.
    Passive { beep: Pitch },
}

impl BuzzerKind {
    pub fn beep_pitch(self) -> Pitch {
        if let Self::Passive { beep } = self { beep } else { Pitch::USUAL }
    }
}

/// What drives a run of LEDs. A bit is the same LED on two boards only if its driver is the same on both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LedDriver {
    pub name: String,
    pub bits: Range<usize>,
}

/// A single LED, or an icon made of several.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indicator {
    pub name: String,
    pub bits: Vec<Bit>,
}

/// A key or a switch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key {
    pub name: String,
    pub pins: KeyPins,
}

/// Where a key or a switch is wired, such as `K3-KS1` or `GPIO6`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyPins(Arc<str>);

impl KeyPins {
    pub fn new(pins: &str) -> Self {
        Self(pins.into())
    }

    pub fn of_chord(keys: &[Key], hold: Duration) -> Self {
        let pins: Vec<&str> = keys.iter().map(|key| key.pins.as_str()).collect();
        Self::new(&format!("{} for {} ms", pins.join(" + "), hold.as_millis()))
    }

    /// The reverse of `of_chord`.
    pub fn chord_parts(&self) -> Option<(Vec<Self>, Duration)> {
        let (pins, hold_ms) = self.0.strip_suffix(" ms")?.rsplit_once(" for ")?;
        Some((pins.split(" + ").map(Self::new).collect(), Duration::from_millis(hold_ms.parse().ok()?)))
    }

    pub fn is_chord(&self) -> bool {
        self.0.contains(" for ") && self.0.ends_with(" ms")
    }

    pub fn with_suffix(&self, suffix: &str) -> Self {
        Self::new(&format!("{}{suffix}", self.0))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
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

    pub fn key(&self, name: &str) -> Result<&Key, RequestError> {
        if self.switch(name).is_ok() {
            return Err(RequestError::InvalidArgument(format!("{} is a switch, not a key", quoted(name))));
        }
        Ok(&self.keys[find_name("key", name, self.keys.iter().map(|key| key.name.as_str()))?])
    }

    pub fn switch(&self, name: &str) -> Result<&Key, RequestError> {
        Ok(&self.switches
            [find_name("switch", name, self.switches.iter().map(|switch| switch.name.as_str()))?])
    }

    /// No key has the name of a switch, as their events share the field `key`.
    pub fn keys_and_switches(&self) -> impl Iterator<Item = &Key> {
        self.keys.iter().chain(&self.switches)
    }

    pub fn name_at(&self, pins: &KeyPins) -> Option<&str> {
        self.keys_and_switches().find(|key| key.pins == *pins).map(|key| key.name.as_str())
    }

    pub fn is_knob_key(&self, key: &KeyPins) -> bool {
        self.knobs.as_flattened().contains(key)
    }

    /// The row and the column, if this is a key of the keypad.
    pub fn place_on_keypad(&self, key: &KeyPins) -> Option<(usize, usize)> {
        self.keypad
            .iter()
            .enumerate()
            .find_map(|(row, keys)| Some((row, keys.iter().position(|it| it == key)?)))
    }

    /// Whether the board has digits or a matrix.
    pub fn has_display(&self) -> bool {
        self.face.cells.count() > 0
    }

    /// Every LED that has a use.
    pub fn leds(&self) -> Leds {
        self.face.leds() | self.indicators.iter().map(Indicator::leds).collect()
    }

    /// The LEDs that are the same here as on a board with the `other` drivers.
    pub fn leds_shared_with(&self, other: &[LedDriver]) -> Leds {
        let shared = self.led_drivers.iter().filter(|driver| other.contains(driver));
        shared.flat_map(|driver| driver.bits.clone()).filter_map(Bit::from_number).collect()
    }
}

/// Whether `name` is allowed for a key, a switch, an indicator or a field.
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
