//! What is brought back after a crash. The daemon keeps a panel's saved state, and each layer's client keeps that
//! layer's checkpoint.

use std::time::Duration;

use super::{Appliance, Checkpoint, Event, Urgency};
use crate::clock::Now;
use crate::display::panel::{ContentEvent, SavedPanel, WriteTarget};
use crate::input::SavedInput;

pub struct SavedAppliance {
    pub panel: SavedPanel,
    pub input: SavedInput,
    /// When a stop key was last pressed, on the monotonic clock.
    pub last_stop: Option<Duration>,
    pub has_asked_for_secret: bool,
}

impl Appliance {
    pub fn save(&self) -> SavedAppliance {
        SavedAppliance {
            panel: self.panel.save(),
            input: self.input.save(&self.panel),
            last_stop: self.questions.last_stop,
            has_asked_for_secret: self.questions.has_asked_for_secret,
        }
    }

    /// Call this before the appliance has had any input.
    pub fn restore(&mut self, saved: SavedAppliance, now: &Now) {
        let SavedAppliance { panel, input, last_stop, has_asked_for_secret } = saved;
        self.input.restore(input, now.system_monotonic);
        self.questions.last_stop = last_stop;
        self.questions.has_asked_for_secret = has_asked_for_secret;
        self.show_lock();
        self.panel.wake(now);
        let losses = self.panel.restore(panel, now);
        self.panel.aim_countdowns(now);
        self.events.extend(losses.into_iter().map(|loss| Event::Warning(format!("saved state: {loss}"))));
        // What a new configuration has taken away must not come back at the next crash.
        self.events.push(Event::SaveState(Urgency::AtOnce));
        self.settle(now);
    }

    /// `None` unless there is such a layer, and its client keeps checkpoints. A layer that is standing in has
    /// no checkpoint, since its content may have ended without its client being told.
    pub fn checkpoint(&self, target: WriteTarget) -> Option<Checkpoint> {
        self.panel.layer(target).filter(|layer| layer.keeps_checkpoints && layer.leaves_at.is_none())?;
        Some(Checkpoint { layer: self.panel.save_layer(target)?, question: self.questions.save(target) })
    }

    /// Records that clients are about to be told of `event`. An end that was never signalled is reported again
    /// after a crash.
    pub fn note_signalled(&mut self, event: &ContentEvent) {
        if event.target == WriteTarget::Base {
            self.panel.note_signalled(event);
            self.events.push(Event::SaveState(Urgency::AtOnce));
        }
    }

    pub(super) fn save_input_if_changed(&mut self) {
        let input = self.input.save(&self.panel);
        if input != self.saved_input {
            self.saved_input = input;
            self.events.push(Event::SaveState(Urgency::AtOnce));
        }
    }
}
