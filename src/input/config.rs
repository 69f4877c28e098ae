//! What a panel's input has to know of its configuration.

use std::collections::BTreeMap;

use super::chords::Chord;
use super::gesture::GestureTiming;

#[derive(Clone, Debug, Default)]
pub struct InputConfig {
    /// Every key and chord, with its timing. A knob's key has no gestures, and so no timing.
    pub keys: BTreeMap<String, Option<GestureTiming>>,
    pub chords: Vec<Chord>,
    pub switches: Vec<String>,
    pub stop_keys: Vec<String>,
    pub lock: LockKeys,
    pub preferences_key: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct LockKeys {
    /// The key that locks and unlocks. Without such a key, only clients can lock and unlock.
    pub key: Option<String>,
    pub allow: Vec<String>,
    /// Whether the lock outlasts a restart and a power cut.
    pub is_kept: bool,
}

impl InputConfig {
    pub fn chord(&self, name: &str) -> Option<&Chord> {
        self.chords.iter().find(|chord| chord.name == name)
    }

    pub fn is_stop_key(&self, key: &str) -> bool {
        self.stop_keys.iter().any(|stop_key| stop_key == key)
    }

    /// A panel that has lost its keys, or the key of its lock, must not be left locked.
    pub fn can_stay_locked(&self, had_lock_key: bool) -> bool {
        !self.keys.is_empty() && (self.lock.key.is_some() || !had_lock_key)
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
