//! A panel's preferences and their values.

use std::collections::BTreeMap;

use super::preference::{Preference, Purpose};
use super::prompt::Value;
use crate::display::board::{find_name, same_name};
use crate::errors::RequestError;

/// Values by their preferences' names in lower case, including those that the configuration no longer has or allows.
pub type StoredValues = BTreeMap<String, serde_json::Value>;
/// What is to change among the `StoredValues`. `None` removes a value.
pub type StoredChanges = BTreeMap<String, Option<serde_json::Value>>;

/// The entry for the child lock. It is in capitals, so that it clashes with no preference's name.
const LOCKED: &str = "LOCKED";

#[derive(Default)]
pub struct Preferences {
    /// Each preference with its current position, in the order of the configuration.
    entries: Vec<(Preference, i64)>,
    stored: StoredValues,
    unsaved: StoredChanges,
    /// A warning for each stored value that does not fit, by the same names as `stored`.
    misfits: BTreeMap<String, String>,
    changes: Vec<(String, Value)>,
}

impl Preferences {
    /// The values take effect at the next `configure`. Returns false if they are the same as before.
    pub fn load(&mut self, stored: StoredValues) -> bool {
        std::mem::replace(&mut self.stored, stored) != self.stored
    }

    /// Any value that the new `preferences` change is reported by `take_changes`.
    pub fn configure(&mut self, preferences: &[Preference]) {
        let before = self.values();
        let mut misfits = BTreeMap::new();
        let entry = |preference @ Preference { name, .. }: &Preference| {
            let position = self.stored_position(preference).unwrap_or_else(|error| {
                let warning =
                    format!("preference {name} has its default, as its saved value no longer fits: {error}");
                misfits.insert(name.to_lowercase(), warning);
                None
            });
            (preference.clone(), position.unwrap_or(preference.default))
        };
        self.entries = preferences.iter().map(entry).collect();
        self.misfits = misfits;
        let has_changed = |(name, value): &(String, Value)| {
            before
                .iter()
                .any(|(old_name, old)| same_name(old_name, name) && old.to_string() != value.to_string())
        };
        self.changes.extend(self.values().into_iter().filter(has_changed));
    }

    /// A sentence for each stored value that does not fit.
    pub fn misfits(&self) -> impl Iterator<Item = String> {
        self.misfits.values().cloned()
    }

    pub fn entries(&self) -> &[(Preference, i64)] {
        &self.entries
    }

    pub fn values(&self) -> Vec<(String, Value)> {
        let value = |(preference, position): &(Preference, i64)| {
            (preference.name.clone(), preference.prompt.value_kind.value_at(*position))
        };
        self.entries.iter().map(value).collect()
    }

    /// The position of the preference that has this purpose, if the panel has such a preference.
    pub fn position_for(&self, purpose: Purpose) -> Option<i64> {
        self.entries
            .iter()
            .find(|(preference, _)| preference.purpose == purpose)
            .map(|(_, position)| *position)
    }

    /// Sets all of the `values`, or none.
    pub fn set(&mut self, values: &[(String, Value)]) -> Result<(), RequestError> {
        let mut positions = BTreeMap::new();
        for (name, value) in values {
            let names = self.entries.iter().map(|(preference, _)| preference.name.as_str());
            let index = find_name("preference", name, names)?;
            let Preference { name, prompt, .. } = &self.entries[index].0;
            if positions.insert(index, prompt.value_kind.position_of(name, value)?).is_some() {
                return Err(RequestError::InvalidArgument(format!("{name} is given twice; give it once")));
            }
        }
        positions.into_iter().for_each(|(index, position)| self.set_position(index, position));
        Ok(())
    }

    /// Stores even a value that equals the default, so that the choice outlasts a change of the default.
    pub fn set_position(&mut self, index: usize, position: i64) {
        let Preference { name, prompt, .. } = &self.entries[index].0;
        self.store(name.to_lowercase(), Some(serde_json::json!(prompt.value_kind.value_at(position))));
        self.move_to(index, position);
    }

    pub fn reset(&mut self) {
        for index in 0..self.entries.len() {
            self.store(self.entries[index].0.name.to_lowercase(), None);
            self.move_to(index, self.entries[index].0.default);
        }
    }

    pub fn is_lock_stored(&self) -> bool {
        self.stored.get(LOCKED) == Some(&true.into())
    }

    pub fn store_lock(&mut self, is_locked: bool) {
        self.store(LOCKED.to_owned(), is_locked.then(|| true.into()));
    }

    /// Whether the preference with this purpose has been set since the last `take_unsaved`, even to the same value.
    pub fn is_newly_set(&self, purpose: Purpose) -> bool {
        let mut own = self.entries.iter().filter(|(preference, _)| preference.purpose == purpose);
        own.any(|(preference, _)| self.unsaved.contains_key(&preference.name.to_lowercase()))
    }

    pub fn take_unsaved(&mut self) -> StoredChanges {
        std::mem::take(&mut self.unsaved)
    }

    /// The values that have changed since the last call, oldest first.
    pub fn take_changes(&mut self) -> Vec<(String, Value)> {
        std::mem::take(&mut self.changes)
    }

    fn store(&mut self, name: String, value: Option<serde_json::Value>) {
        self.misfits.remove(&name);
        self.unsaved.insert(name, value);
        apply_changes(&mut self.stored, &self.unsaved);
    }

    fn move_to(&mut self, index: usize, position: i64) {
        let (preference, current) = &mut self.entries[index];
        if std::mem::replace(current, position) != position {
            self.changes.push((preference.name.clone(), preference.prompt.value_kind.value_at(position)));
        }
    }

    fn stored_position(
        &self,
        Preference { name, prompt, .. }: &Preference,
    ) -> Result<Option<i64>, RequestError> {
        let as_text = |stored: &serde_json::Value| {
            Value::Text(stored.as_str().map_or_else(|| stored.to_string(), str::to_owned))
        };
        self.stored
            .get(&name.to_lowercase())
            .map(|stored| prompt.value_kind.position_of(name, &as_text(stored)))
            .transpose()
    }
}

pub fn apply_changes(values: &mut StoredValues, changes: &StoredChanges) {
    for (name, value) in changes {
        match value {
            Some(value) => values.insert(name.clone(), value.clone()),
            None => values.remove(name),
        };
    }
}
