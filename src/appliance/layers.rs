//! What becomes of layers when their clients leave, or make them again.

use super::{Appliance, Checkpoint, Event};
use crate::clock::Now;
use crate::display::panel::{Layer, WriteTarget};
use crate::errors::RequestError;
use crate::input::REBUILD_TIME;

impl Appliance {
    /// Removes the layers of the clients for which `has_left` is true.
    pub fn drop_clients(&mut self, has_left: impl Fn(&str) -> bool, now: &Now) {
        let is_lost = |layer: &Layer| layer.owner.client().is_some_and(&has_left);
        for layer in self.panel.layers().filter(|layer| is_lost(layer)) {
            self.events.push(Event::LayerLost { layer: layer.id, client: layer.owner.to_string() });
        }
        if self.panel.remove_layers(is_lost, now) {
            self.settle(now);
        }
    }

    /// The daemon has a new connection, which clients take for a restart. Clients that keep checkpoints will
    /// make their layers again. Until then the old layers stand in, so that nothing changes on the panel.
    pub fn note_reconnection(&mut self, now: &Now) {
        self.panel.await_rebuilds(now.monotonic + REBUILD_TIME);
    }

    pub(super) fn retire_overdue_layers(&mut self, now: &Now) {
        let is_overdue = |layer: &&Layer| layer.leaves_at.is_some_and(|time| time <= now.monotonic);
        let overdue: Vec<WriteTarget> = self.panel.layers().filter(is_overdue).map(Layer::target).collect();
        overdue.into_iter().for_each(|layer| self.retire(layer, None, now));
    }

    pub(super) fn resume(
        &mut self,
        client: &str,
        target: WriteTarget,
        checkpoint: Option<Checkpoint>,
        now: &Now,
    ) -> Result<Vec<String>, RequestError> {
        let mut losses = Vec::new();
        if let Some(Checkpoint { layer, question }) = checkpoint {
            losses = self.panel.restore_layer(target, layer, now)?;
            self.panel.aim_countdowns(now);
            if let Some(saved) = question {
                self.questions.restore(client, target, saved, &mut self.panel, now);
            }
            if let Some(stand_in) = self.stand_in_for(target) {
                self.retire(stand_in, Some(target), now);
            }
        }
        self.panel.keep_checkpoints(target);
        Ok(losses)
    }

    /// Finds the old layer that `target` replaces. A checkpoint keeps its layer's rank, so the two have the same rank.
    fn stand_in_for(&self, target: WriteTarget) -> Option<WriteTarget> {
        let new = self.panel.layer(target)?;
        let mut standing_in = self.panel.layers().filter(|old| old.leaves_at.is_some() && old.id != new.id);
        standing_in.find(|old| (&old.owner, old.rank) == (&new.owner, new.rank)).map(Layer::target)
    }

    fn retire(&mut self, stand_in: WriteTarget, successor: Option<WriteTarget>, now: &Now) {
        self.questions.hand_over(stand_in, successor);
        self.panel.retire_layer(stand_in, successor, now);
    }
}
