//! What a listener knows of the preferences, so that it hears each change once.

use std::collections::{BTreeMap, BTreeSet};

use crate::question::Value;

/// Must be given replies and signals in the order that the daemon sent them.
#[derive(Default)]
pub struct KnownPreferences {
    values: BTreeMap<String, Value>,
    /// The preferences whose last change was found by reading. That change's signal may yet come, as it waits
    /// for the disk.
    caught_up: BTreeSet<String>,
}

impl KnownPreferences {
    /// Returns the changes whose signals were lost when a daemon went.
    pub fn catch_up(&mut self, mut values: Vec<(String, Value)>) -> Vec<(String, Value)> {
        values.retain(|(name, value)| {
            self.values.insert(name.clone(), value.clone()).is_some_and(|known| known != *value)
        });
        self.caught_up.extend(values.iter().map(|(name, _)| name.clone()));
        values
    }

    /// Returns true unless `catch_up` has reported this change already.
    pub fn note_signal(&mut self, name: &str, value: &Value) -> bool {
        let known = self.values.insert(name.to_owned(), value.clone());
        !(self.caught_up.remove(name) && known.as_ref() == Some(value))
    }
}
