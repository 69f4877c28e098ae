//! What of a panel's input is kept through a crash. It is part of the saved state since version 4.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Input;
use super::reservations::Reservations;
use crate::display::panel::{KeyGrab, Layer, LayerRank, Panel};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SavedInput {
    locked: bool,
    grabs: Vec<StoredGrab>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct StoredGrab {
    priority: i32,
    acquired_at: Duration,
    /// `None` is every key.
    keys: Option<Vec<String>>,
}

impl Input {
    pub fn save(&self, panel: &Panel) -> SavedInput {
        let reserved = self.reservations.grabs.iter().map(|(rank, grab)| (*rank, grab));
        let grabs = panel.client_layers().map(|layer| (layer.rank, &layer.grab)).chain(reserved);
        let store = |(LayerRank { priority, acquired_at }, grab): (LayerRank, &KeyGrab)| StoredGrab {
            priority,
            acquired_at,
            keys: grab.names(),
        };
        SavedInput {
            locked: self.is_locked,
            grabs: grabs.filter(|(_, grab)| **grab != KeyGrab::NONE).map(store).collect(),
        }
    }

    /// Keeps the keys of these `layers`, which are about to go and to be made again.
    pub fn reserve<'a>(&mut self, layers: impl Iterator<Item = &'a Layer>, now: Duration) {
        let grabs =
            layers.map(|layer| (layer.rank, layer.grab.clone())).filter(|(_, grab)| *grab != KeyGrab::NONE);
        self.reservations = Reservations::new(grabs.collect(), now);
    }

    /// For a daemon that has had no input yet.
    pub fn restore(&mut self, saved: SavedInput, now: Duration) {
        let load = |StoredGrab { priority, acquired_at, keys }| {
            (LayerRank { priority, acquired_at }, KeyGrab::from_names(keys))
        };
        self.reservations = Reservations::new(saved.grabs.into_iter().map(load).collect(), now);
        self.is_locked = saved.locked && !self.config.keys.is_empty();
    }
}
