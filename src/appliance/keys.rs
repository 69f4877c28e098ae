//! The changes of contacts, and what comes of them.

use std::time::Duration;

use super::{Appliance, Event, Urgency};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::display::panel::{LockOverlay, Owner, Source, WriteTarget};
use crate::input::{Effect, Gesture, Input, InputEvent, KeyAction, KeyEvent, PanelView, Recipient};

impl Appliance {
    /// Takes the `events`, oldest first, and fires the gestures and chords that are due. Scans confirm the held
    /// keys only up to `scanned_until`.
    pub fn take_contacts(&mut self, events: Vec<InputEvent>, scanned_until: Duration, now: &Now) {
        let mut has_acted = false;
        for event in events.into_iter().map(Some).chain([None]) {
            let time = event.as_ref().map_or(now.system_monotonic, |event| event.time);
            while self.run_input(now, |input, view| input.fire_due(view, time, scanned_until)) {
                has_acted = true;
            }
            has_acted |=
                event.is_some_and(|event| self.run_input(now, |input, view| input.take(event, view)));
        }
        if has_acted {
            self.finish_input();
        }
    }

    /// When `take_contacts` has something to do even without events, on the clock of `Now::system_monotonic`.
    pub fn keys_deadline(&self) -> Option<Duration> {
        self.input.deadline()
    }

    pub(super) fn set_locked(&mut self, is_locked: bool, now: &Now) {
        let effects = self.input.set_locked(is_locked, now.system_monotonic);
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
                Effect::Acknowledge { key } => self.panel.acknowledge(key, now),
                Effect::Stop => {
                    self.questions.stop(&mut self.panel, now);
                    self.close_menu(now);
                    // Hide the lock's text, which would suggest that the stop had been refused.
                    self.show_lock();
                    self.events.push(Event::SaveState(Urgency::AtOnce));
                }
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
                Effect::Unheard { key, reason } => self.events.push(Event::Unheard {
                    key,
                    reason,
                    is_secret: self.questions.may_be_secret(),
                }),
                Effect::Switch(event) => self.events.push(Event::Switch(event)),
                Effect::GrabLost(lost) => self.events.push(Event::GrabLost(lost)),
            }
            self.collect_events();
        }
    }

    pub(super) fn show_lock(&mut self) {
        let indicator =
            if self.input.is_locked() { self.config.lock_feedback.indicator } else { Leds::default() };
        self.panel.lock_overlay = LockOverlay::lighting(indicator);
    }

    /// Renders after `act`, so that the next press is routed by the new picture. Returns true if `act` had any effect.
    fn run_input(&mut self, now: &Now, act: impl FnOnce(&mut Input, PanelView<'_>) -> Vec<Effect>) -> bool {
        let effects = act(&mut self.input, PanelView { panel: &self.panel, shown: &self.shown });
        if effects.is_empty() {
            return false;
        }
        self.apply(effects, now);
        self.show_anew(now);
        true
    }

    fn deliver(&mut self, event: KeyEvent, now: &Now) {
        // Even the number of steps between two presses of `ok` would tell a digit.
        let is_secret = !event.is_stop && self.questions.may_be_secret();
        let Recipient::Question { layer, owner } = &event.recipient else {
            return self.events.push(Event::Key { event, is_secret });
        };
        // The question may have been covered while the key was held.
        let is_seen = self.shown.is_seen(Source::Question(*layer));
        match event.action {
            KeyAction::Gesture(Gesture::Click | Gesture::DoubleClick) => return,
            KeyAction::Gesture(_) if !is_seen => return,
            _ => self.events.push(Event::Key { event: event.clone(), is_secret }),
        }
        match owner {
            _ if !is_seen => {}
            Owner::Daemon => self.give_key_to_menu(&event, now),
            Owner::Client(_) => {
                self.questions.take_key(WriteTarget::Layer(*layer), &event, &mut self.panel, now)
            }
        }
    }
}
