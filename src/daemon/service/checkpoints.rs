//! When to send each layer's owner a checkpoint, from which a later daemon can make the layer again.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::daemon::state_file::SAVE_DELAY;
use crate::display::panel::WriteTarget;

/// For each layer whose owner wants checkpoints, when the next is due.
#[derive(Default)]
pub struct CheckpointSchedule(BTreeMap<WriteTarget, Option<Duration>>);

impl CheckpointSchedule {
    pub fn subscribe(&mut self, layer: WriteTarget) {
        self.0.insert(layer, Some(Duration::ZERO));
    }

    /// Ordinary changes gather, as the owner can repeat those itself.
    pub fn note_change(&mut self, target: WriteTarget, now: Duration) {
        if let Some(due) = self.0.get_mut(&target) {
            due.get_or_insert(now + SAVE_DELAY);
        }
    }

    pub fn make_due(&mut self, is_chosen: impl Fn(WriteTarget) -> bool) {
        for (_, due) in self.0.iter_mut().filter(|(layer, _)| is_chosen(**layer)) {
            *due = Some(Duration::ZERO);
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.0.values().flatten().min().copied()
    }

    /// Also forgets the layers that no longer exist.
    pub fn take_due(&mut self, exists: impl Fn(WriteTarget) -> bool, now: Duration) -> Vec<WriteTarget> {
        self.0.retain(|&layer, _| exists(layer));
        self.0.iter_mut().filter_map(|(&layer, due)| due.take_if(|due| *due <= now).map(|_| layer)).collect()
    }
}
