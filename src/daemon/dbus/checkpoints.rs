//! When to send a layer's client the checkpoint from which a later daemon can make that layer again.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::clock::monotonic;
use crate::daemon::storage::SAVE_DELAY;
use crate::display::panel::WriteTarget;

/// For each layer that has changed, when its next checkpoint is due.
#[derive(Default)]
pub struct CheckpointSchedule(BTreeMap<WriteTarget, Duration>);

impl CheckpointSchedule {
    /// Ordinary changes gather before a checkpoint, as the client can repeat those calls itself.
    pub fn note_change(&mut self, layer: WriteTarget) {
        self.0.entry(layer).or_insert_with(|| monotonic() + SAVE_DELAY);
    }

    pub fn make_due(&mut self, layer: WriteTarget) {
        self.0.insert(layer, Duration::ZERO);
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.0.values().min().copied()
    }

    pub fn take_due(&mut self) -> Vec<WriteTarget> {
        let Some(now) = (!self.0.is_empty()).then(monotonic) else { return Vec::new() };
        let due: Vec<WriteTarget> =
            self.0.iter().filter(|(_, due)| **due <= now).map(|(&layer, _)| layer).collect();
        self.0.retain(|_, due| *due > now);
        due
    }
}
