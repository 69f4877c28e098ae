//! A panel's keys at run time: chords, waking, key beeps, and who gets each event.

mod chords;
mod router;
mod simulated_presses;

#[cfg(test)]
mod tests;

use std::time::Duration;

use chords::{ChordEvent, Chords};
use router::KeyRouter;
pub use router::{KeyEvent, KeyRecipient, RoutedKeyEvent};
pub use simulated_presses::{KEY_REPORT_TIMEOUT, PressId, PressOutcome, PressableKeys, SimulatedPresses};

use crate::clock::Now;
use crate::config::{ChordConfig, PanelConfig};
use crate::display::board::KeyPins;
use crate::display::panel::{IdleState, Panel, WriteTarget};
use crate::hardware::keypad::KeyAction;

#[derive(Default)]
pub struct PanelKeys {
    pub router: KeyRouter,
    chords: Chords,
    key_beep: Duration,
    /// Keys that are found down in one scan are one touch.
    time_of_waking_touch: Option<Duration>,
    routed_events: Vec<RoutedKeyEvent>,
}

impl PanelKeys {
    pub fn configure(&mut self, config: &PanelConfig) {
        self.chords.configure(&config.chords, config.modules[0].part.key_timing);
        self.key_beep = config.key_beep;
    }

    pub fn chord(&self, key: &KeyPins) -> Option<&ChordConfig> {
        self.chords.config(key)
    }

    /// When `advance` has something to do even without events.
    pub fn deadline(&self) -> Option<Duration> {
        self.chords.deadline()
    }

    /// Takes the parts' `events`, oldest first, and gives them with the chords' own.
    pub fn advance(&mut self, events: Vec<KeyEvent>, panel: &mut Panel, now: &Now) -> Vec<RoutedKeyEvent> {
        let has_gone = |_: &KeyPins, recipient: &KeyRecipient| match recipient {
            KeyRecipient::Layer { id, .. } => panel.layer(WriteTarget::Layer(*id)).is_none(),
            KeyRecipient::Panel | KeyRecipient::Nobody => false,
        };
        self.router.release_early(has_gone, now.real, &mut self.routed_events);
        for event in events {
            let due_before = self.chords.advance(event.time);
            self.follow_chords(due_before, panel, now);
            let wakes = event.action == KeyAction::Pressed
                && (panel.idle_state(now) == IdleState::Asleep
                    || self.time_of_waking_touch == Some(event.time));
            if wakes {
                self.time_of_waking_touch = Some(event.time);
                self.route(event, KeyRecipient::Nobody, panel, now);
            } else {
                let caused = self.chords.take(&event);
                self.route_to_grabber(event, panel, now);
                self.follow_chords(caused, panel, now);
            }
        }
        let due = self.chords.advance(now.real);
        self.follow_chords(due, panel, now);
        std::mem::take(&mut self.routed_events)
    }

    fn follow_chords(&mut self, events: Vec<ChordEvent>, panel: &mut Panel, now: &Now) {
        for event in events {
            match event {
                ChordEvent::Key(event) => self.route_to_grabber(event, panel, now),
                ChordEvent::TakesGestures(key) => self.router.drop_gestures(&key),
            }
        }
    }

    fn route_to_grabber(&mut self, event: KeyEvent, panel: &mut Panel, now: &Now) {
        let recipient_of_press = match panel.grabber(&event.key) {
            Some(layer) => KeyRecipient::Layer { id: layer.id, owner: layer.owner.clone() },
            None => KeyRecipient::Panel,
        };
        self.route(event, recipient_of_press, panel, now);
    }

    fn route(&mut self, event: KeyEvent, recipient_of_press: KeyRecipient, panel: &mut Panel, now: &Now) {
        // A gesture is no activity, or a door contact that stays closed would keep the panel awake.
        if !matches!(event.action, KeyAction::Gesture(_)) {
            panel.wake(now);
        }
        if event.action == KeyAction::Pressed {
            panel.beep_for_key(self.key_beep, now);
        }
        self.router.route(event, recipient_of_press, &mut self.routed_events);
    }
}
