//! The checkpoint from which a later daemon can make a layer again, and when to send its owner one.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::daemon::state_file::SAVE_DELAY;
use crate::display::panel::{SavedLayer, WriteTarget};
use crate::question::SavedQuestion;

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    #[serde(flatten)]
    pub layer: SavedLayer,
    #[serde(default)]
    pub question: Option<SavedQuestion>,
}

#[derive(Default)]
pub struct CheckpointSchedule {
    /// The layers whose owners want checkpoints.
    subscribed: BTreeSet<WriteTarget>,
    /// When the next is due, for those that have changed.
    due: BTreeMap<WriteTarget, Duration>,
}

impl CheckpointSchedule {
    pub fn subscribe(&mut self, layer: WriteTarget, exists: impl Fn(WriteTarget) -> bool) {
        self.subscribed.retain(|&older| exists(older));
        self.subscribed.insert(layer);
        self.make_due(layer);
    }

    pub fn is_subscribed(&self, layer: WriteTarget) -> bool {
        self.subscribed.contains(&layer)
    }

    /// Ordinary changes gather, as the owner can repeat those itself.
    pub fn note_change(&mut self, target: WriteTarget, now: Duration) {
        if self.is_subscribed(target) {
            self.due.entry(target).or_insert(now + SAVE_DELAY);
        }
    }

    pub fn make_due(&mut self, target: WriteTarget) {
        if self.is_subscribed(target) {
            self.due.insert(target, Duration::ZERO);
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.due.values().min().copied()
    }

    pub fn take_due(&mut self, now: Duration) -> Vec<WriteTarget> {
        let due: Vec<WriteTarget> =
            self.due.iter().filter(|(_, due)| **due <= now).map(|(&layer, _)| layer).collect();
        due.iter().for_each(|layer| _ = self.due.remove(layer));
        due
    }
}
