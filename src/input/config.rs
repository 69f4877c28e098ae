//! What a panel's input has to know of its configuration.

use std::collections::BTreeMap;

use super::chords::Chord;
use super::gesture::GestureTiming;

#[derive(Clone, Debug, Default)]
pub struct InputConfig {
    /// Every key, chords too. One that a knob presses has no gestures.
    pub keys: BTreeMap<String, Option<GestureTiming>>,
    pub chords: Vec<Chord>,
    pub switches: Vec<String>,
    pub lock: LockKeys,
    pub preferences_key: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct LockKeys {
    /// The key that locks and unlocks. Without one, only clients do.
    pub key: Option<String>,
    pub allow: Vec<String>,
}

impl InputConfig {
    pub fn chord(&self, name: &str) -> Option<&Chord> {
        self.chords.iter().find(|chord| chord.name == name)
    }

    /// Empty for a key that is no chord.
    pub fn keys_of_chord(&self, name: &str) -> &[String] {
        self.chord(name).map_or(&[], |chord| &chord.keys)
    }
}

impl LockKeys {
    pub fn is_toggled_by(&self, key: &str) -> bool {
        self.key.as_deref() == Some(key)
    }

    /// Whether this key works while the panel is locked.
    pub fn allows(&self, key: &str) -> bool {
        self.is_toggled_by(key) || self.allow.iter().any(|allowed| allowed == key)
    }
}
