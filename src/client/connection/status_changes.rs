//! What a listener knows of the panel's status, so that it hears each change once.

use std::collections::BTreeMap;

use super::Status;
use crate::question::Value;

pub struct KnownStatus(BTreeMap<String, Value>);

impl KnownStatus {
    /// Trouble that is there already counts as a change, since a listener must not miss it.
    pub fn new(status: &Status) -> Self {
        Self(values_of(&Status { problem: String::new(), ..status.clone() }).into())
    }

    /// Returns true if `value` differs from the known value.
    pub fn note(&mut self, name: &str, value: &Value) -> bool {
        self.0.insert(name.to_owned(), value.clone()).as_ref() != Some(value)
    }
}

pub fn values_of(status: &Status) -> [(String, Value); 4] {
    [
        ("problem", Value::Text(status.problem.clone())),
        ("locked", Value::Flag(status.locked)),
        ("idle", Value::Text(status.idle.clone())),
        ("available", Value::Flag(true)),
    ]
    .map(|(name, value)| (name.to_owned(), value))
}
