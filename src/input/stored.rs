//! The part of a panel's input that outlasts a crash. It has been in the saved state since version 4.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Input;
use super::claim::{Claim, claims_of};
use super::reservations::Reservations;
use crate::display::panel::{KeySet, LayerRank, Panel};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SavedInput {
    locked: bool,
    /// Whether the lock had a key. Version 4 lacks this field.
    #[serde(default)]
    has_lock_key: bool,
    grabs: Vec<StoredGrab>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct StoredGrab {
    priority: i32,
    acquired_at: Duration,
    /// `None` is every key.
    keys: Option<Vec<String>>,
    /// Version 4 lacks this field, and stores a question as a grab of every key.
    #[serde(default)]
    is_question: bool,
}

impl Input {
    pub fn save(&self, panel: &Panel) -> SavedInput {
        let reserved = self.reservations.claims.iter().map(|(claim, keys)| (*claim, keys));
        let claims = panel.client_layers().flat_map(claims_of).chain(reserved);
        let store = |(Claim { rank, is_question }, keys): (Claim, &KeySet)| StoredGrab {
            priority: rank.priority,
            acquired_at: rank.acquired_at,
            keys: keys.names(),
            is_question,
        };
        SavedInput {
            locked: self.is_locked,
            has_lock_key: self.config.lock.key.is_some(),
            grabs: claims.map(store).collect(),
        }
    }

    /// Call this before any input has been taken.
    pub fn restore(&mut self, saved: SavedInput, now: Duration) {
        let load = |StoredGrab { priority, acquired_at, keys, is_question }| {
            (Claim { rank: LayerRank { priority, acquired_at }, is_question }, KeySet::from_names(keys))
        };
        self.reservations = Reservations::new(saved.grabs.into_iter().map(load).collect(), now);
        self.is_locked = saved.locked && self.config.can_stay_locked(saved.has_lock_key);
    }
}
