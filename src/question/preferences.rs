//! A panel's preferences and their values.

use std::collections::BTreeMap;

use super::preference::{Preference, Purpose};
use super::prompt::Value;
use crate::display::board::{find_name, same_name};
use crate::errors::RequestError;

/// By their names in lower case. It keeps what the configuration no longer has, or no longer allows.
pub type StoredValues = BTreeMap<String, serde_json::Value>;

#[derive(Default)]
pub struct Preferences {
    /// In the order of the file, each with its position.
    entries: Vec<(Preference, i64)>,
    stored: StoredValues,
    changes: Vec<(String, Value)>,
}

impl Preferences {
    pub fn new(stored: StoredValues) -> Self {
        Self { stored, ..Self::default() }
    }

    /// Gives a warning for each stored value that does not fit. A value that this changes counts as a change.
    pub fn configure(&mut self, preferences: &[Preference]) -> Vec<String> {
        let (before, mut warnings) = (self.values(), Vec::new());
        let entry = |preference: &Preference| {
            let position = self.stored_position(preference).unwrap_or_else(|error| {
                warnings.push(format!(
                    "preference {} has its default, as its saved value no longer fits: {error}",
                    preference.name
                ));
                None
            });
            (preference.clone(), position.unwrap_or(preference.default))
        };
        self.entries = preferences.iter().map(entry).collect();
        let has_changed = |(name, value): &(String, Value)| {
            before
                .iter()
                .any(|(old_name, old)| same_name(old_name, name) && old.to_string() != value.to_string())
        };
        self.changes.extend(self.values().into_iter().filter(has_changed));
        warnings
    }

    pub fn entries(&self) -> &[(Preference, i64)] {
        &self.entries
    }

    pub fn values(&self) -> Vec<(String, Value)> {
        let value = |(preference, position): &(Preference, i64)| {
            (preference.name.clone(), preference.prompt.subject.value_at(*position))
        };
        self.entries.iter().map(value).collect()
    }

    /// The position of the one that has this purpose, if the panel has it.
    pub fn position_for(&self, purpose: Purpose) -> Option<i64> {
        self.entries
            .iter()
            .find(|(preference, _)| preference.purpose == purpose)
            .map(|(_, position)| *position)
    }

    /// Gives its purpose.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<Purpose, RequestError> {
        let index = find_name(
            "preference",
            name,
            self.entries.iter().map(|(preference, _)| preference.name.as_str()),
        )?;
        let Preference { name, prompt, purpose, .. } = &self.entries[index].0;
        let (position, purpose) = (prompt.subject.position_of(name, value)?, *purpose);
        self.set_position(index, position);
        Ok(purpose)
    }

    pub fn set_position(&mut self, index: usize, position: i64) {
        let (preference, current) = &self.entries[index];
        if position != *current || self.stored_position(preference).is_err() {
            let value = preference.prompt.subject.value_at(position);
            self.stored.insert(preference.name.to_lowercase(), serde_json::json!(value));
        }
        self.move_to(index, position);
    }

    pub fn reset(&mut self) {
        for index in 0..self.entries.len() {
            let preference = &self.entries[index].0;
            self.stored.remove(&preference.name.to_lowercase());
            self.move_to(index, preference.default);
        }
    }

    pub fn stored(&self) -> &StoredValues {
        &self.stored
    }

    pub fn has_changes(&self) -> bool {
        !self.changes.is_empty()
    }

    /// The values that have changed since the last call, oldest first.
    pub fn take_changes(&mut self) -> Vec<(String, Value)> {
        std::mem::take(&mut self.changes)
    }

    fn move_to(&mut self, index: usize, position: i64) {
        let (preference, current) = &mut self.entries[index];
        if std::mem::replace(current, position) != position {
            self.changes.push((preference.name.clone(), preference.prompt.subject.value_at(position)));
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
            .map(|stored| prompt.subject.position_of(name, &as_text(stored)))
            .transpose()
    }
}
