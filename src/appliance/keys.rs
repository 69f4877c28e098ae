//! The changes of contacts, and what comes of them.

use std::time::Duration;

use super::{Appliance, Event};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::display::panel::{LockOverlay, Owner, WriteTarget};
use crate::input::{Effect, InputEvent, KeyEvent, Recipient};

impl Appliance {
    /// Takes the `events`, oldest first, and fires the gestures and chords that are due. A late scan may hide a
    /// release, so none fires that is due after `scanned_until`.
    pub fn take_contacts(&mut self, events: Vec<InputEvent>, scanned_until: Duration, now: &Now) {
        let effects = self.input.update(events, &self.panel, &Now { real: scanned_until, ..*now });
        if !effects.is_empty() {
            self.apply(effects, now);
            self.settle(now);
        }
    }

    /// When `take_contacts` has something to do even without events. It is on the clock of `Now::real`.
    pub fn keys_deadline(&self) -> Option<Duration> {
        self.input.deadline()
    }

    pub(super) fn set_locked(&mut self, is_locked: bool, now: &Now) {
        let effects = self.input.set_locked(is_locked, now.real);
        self.apply(effects, now);
    }

    pub(super) fn apply(&mut self, effects: Vec<Effect>, now: &Now) {
        for effect in effects {
            match effect {
                Effect::Wake => self.panel.wake(now),
                Effect::KeyBeep if self.allows_key_beep() => {
                    self.panel.beep_for_key(self.config.key_beep, now)
                }
                Effect::KeyBeep => {}
                Effect::Acknowledge => self.panel.acknowledge(now),
                Effect::OpenPreferences => {
                    if let Err(error) = self.open_menu(now) {
                        self.events
                            .push(Event::Warning(format!("cannot open the menu of preferences: {error}")));
                    }
                }
                Effect::LockChanged => {
                    self.show_lock();
                    self.events.push(Event::Lock { is_locked: self.input.is_locked() });
                }
                Effect::Refusal => {
                    if let Some(text) = &self.config.lock_feedback.text {
                        self.panel.lock_overlay.show_text(text.clone(), now);
                    }
                }
                Effect::Key(event) => self.deliver(event, now),
                Effect::Unheard { .. } if self.questions.may_be_secret(WriteTarget::Base) => {}
                Effect::Unheard { key, reason } => self.events.push(Event::Unheard { key, reason }),
                Effect::Switch(event) => self.events.push(Event::Switch(event)),
                Effect::GrabLost(lost) => self.events.push(Event::GrabLost(lost)),
            }
        }
    }

    pub(super) fn show_lock(&mut self) {
        let indicator =
            if self.input.is_locked() { self.config.lock_feedback.indicator } else { Leds::default() };
        self.panel.lock_overlay = LockOverlay::lighting(indicator);
    }

    fn deliver(&mut self, mut event: KeyEvent, now: &Now) {
        // Even the number of steps between two presses of `ok` would tell a digit.
        let is_secret = self.questions.may_be_secret(event.recipient.target());
        if let Recipient::Layer { id, owner } = event.recipient.clone()
            && self.panel.layer(WriteTarget::Layer(id)).is_some_and(|layer| layer.is_asking)
        {
            event.recipient = Recipient::Question { layer: id, owner };
        }
        self.events.push(Event::Key { event: event.clone(), is_secret });
        match event.recipient {
            Recipient::Question { owner: Owner::Daemon, .. } => self.give_key_to_menu(&event, now),
            Recipient::Question { layer, .. } => {
                self.questions.take_key(WriteTarget::Layer(layer), &event, &mut self.panel, now)
            }
            Recipient::Panel | Recipient::Layer { .. } => {}
        }
    }
}
