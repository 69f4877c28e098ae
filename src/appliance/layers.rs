//! What becomes of layers when their clients leave, or make them again.

use super::{Appliance, Checkpoint, Event};
use crate::clock::Now;
use crate::display::panel::{Layer, WriteTarget};
use crate::errors::RequestError;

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

    /// The daemon has a new connection, which clients take for a restart. Those that keep checkpoints will make
    /// their layers again, so these go without a word. The other layers stay.
    pub fn note_reconnection(&mut self, now: &Now) {
        self.input.reserve(self.panel.layers().filter(|layer| layer.keeps_checkpoints), now.real);
        self.panel.remove_layers(|layer| layer.keeps_checkpoints, now);
        self.panel.take_events();
        self.settle(now);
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
            if let Some(saved) = question {
                self.questions.restore(client, target, saved, &mut self.panel);
            }
        }
        self.panel.keep_checkpoints(target);
        Ok(losses)
    }
}
