//! All that is decided about a panel's input: switches, waking, the lock, chords, gestures, and who gets
//! each key. It does no I/O, reads no clock and changes no panel: events go in, and effects come out.

mod chords;
mod config;
mod event;
mod gesture;
mod reservations;
mod route;
mod stored;
mod touch;

#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

pub use chords::Chord;
use chords::Chords;
pub use config::{InputConfig, LockKeys};
pub use event::{Effect, InputEvent, KeyAction, KeyEvent, LostGrab, Recipient, SwitchEvent, Unheard};
pub use gesture::{Gesture, GestureTiming};
use reservations::Reservations;
pub use stored::SavedInput;
use touch::{Route, Touch};

use crate::clock::Now;
use crate::display::board::same_name;
use crate::display::panel::{IdleState, Layer, Panel, WriteTarget};
use crate::hardware::keypad::ContactChange;

#[derive(Default)]
pub struct Input {
    config: InputConfig,
    switches_on: BTreeSet<String>,
    is_locked: bool,
    chords: Chords,
    /// At most one for each key, oldest first.
    touches: Vec<Touch>,
    reservations: Reservations,
    /// How often each knob's key has been turned to.
    detents: BTreeMap<String, u64>,
    /// Whether the panel was asleep when `update` began, and nothing has woken it since.
    is_asleep: bool,
    /// The same for a notification that waits for a key.
    is_ringing: bool,
    effects: Vec<Effect>,
}

impl Input {
    pub fn new(config: &InputConfig) -> Self {
        Self {
            config: config.clone(),
            chords: Chords::default().reconfigured(&config.chords),
            ..Self::default()
        }
    }

    /// A key or a switch is known by its name. One that is no longer there is released, or goes off.
    pub fn reconfigure(&mut self, config: &InputConfig, panel: &Panel, now: Duration) -> Vec<Effect> {
        let old = std::mem::replace(&mut self.config, config.clone());
        let has_gone = |Touch { key, .. }: &mut Touch| {
            !config.keys.contains_key(key) || config.keys_of_chord(key) != old.keys_of_chord(key)
        };
        for mut touch in self.touches.extract_if(.., has_gone) {
            touch.cut_off(Route::Dropped, now, &mut self.effects);
        }
        for name in old.switches.iter().filter(|name| !config.switches.contains(name)) {
            self.set_switch(name, false, now);
        }
        let is_lost = |key: &&String| !config.keys.keys().any(|new| same_name(new, key));
        let lost: Vec<&String> = old.keys.keys().filter(is_lost).collect();
        self.effects.extend(panel.layers().filter_map(|layer| lost_grab(layer, &lost)));
        self.detents.retain(|key, _| config.keys.contains_key(key));
        self.chords = self.chords.reconfigured(&config.chords);
        // Nobody could unlock a panel that has no keys.
        self.set_locked(self.is_locked && !config.keys.is_empty(), now)
    }

    pub fn set_locked(&mut self, is_locked: bool, now: Duration) -> Vec<Effect> {
        self.change_lock(is_locked, now);
        std::mem::take(&mut self.effects)
    }

    /// When `update` has something to do even without events.
    pub fn deadline(&self) -> Option<Duration> {
        let gestures = self.touches.iter().filter_map(Touch::deadline);
        gestures.chain(self.chords.deadline()).chain(self.reservations.deadline()).min()
    }

    /// Takes the parts' `events`, oldest first, and lets the time pass. No gesture or chord that is due after
    /// `now` fires, even before a later event.
    pub fn update(&mut self, events: Vec<InputEvent>, panel: &Panel, now: &Now) -> Vec<Effect> {
        self.is_asleep = panel.idle_state(now) == IdleState::Asleep;
        self.is_ringing = panel.waits_for_key();
        self.follow_layers(panel, events.first().map_or(now.real, |event| event.time));
        for InputEvent { name, change, time } in events {
            self.run_until(time.min(now.real), panel);
            match change {
                _ if self.config.switches.contains(&name) => {
                    self.set_switch(&name, change == ContactChange::Down, time)
                }
                ContactChange::Down => self.key_down(&name, panel, time),
                ContactChange::Up => self.key_up(&name, time),
                ContactChange::Lost => self.key_lost(&name, time),
                ContactChange::Detent => self.detent(&name, panel, time),
            }
        }
        self.run_until(now.real, panel);
        std::mem::take(&mut self.effects)
    }

    pub fn is_locked(&self) -> bool {
        self.is_locked
    }

    pub fn switches_on(&self) -> &BTreeSet<String> {
        &self.switches_on
    }

    /// Whether the key is down, grabbed or not.
    pub fn is_down(&self, key: &str) -> bool {
        self.held(key).is_some()
    }

    pub fn is_down_on_panel(&self, key: &str) -> bool {
        self.held(key).is_some_and(|touch| touch.route == Route::To(Recipient::Panel))
    }

    /// The keys that are down, grabbed or not, without the chords that they make.
    pub fn keys_down(&self) -> impl Iterator<Item = &String> {
        let down = self.touches.iter().filter(|touch| touch.is_down());
        down.map(|touch| &touch.key).filter(|key| self.config.chord(key).is_none())
    }

    /// How many detents a knob has turned towards this key, whoever got them.
    pub fn detents(&self, key: &str) -> u64 {
        self.detents.get(key).copied().unwrap_or(0)
    }

    fn held(&self, key: &str) -> Option<&Touch> {
        self.touches.iter().find(|touch| touch.key == key && touch.is_down())
    }

    /// Ends the touches of layers that have gone, and presses the keys that were kept for one that is back.
    fn follow_layers(&mut self, panel: &Panel, time: Duration) {
        self.reservations.update(panel, time);
        for index in 0..self.touches.len() {
            let touch = &self.touches[index];
            match touch.route {
                Route::To(Recipient::Layer { id, .. }) if panel.layer(WriteTarget::Layer(id)).is_none() => {
                    self.touches[index].cut_off(Route::Dropped, time, &mut self.effects);
                }
                Route::Withheld if touch.is_down() => {
                    let route = self.route(&touch.key, panel);
                    if route.0 != Route::Withheld {
                        let timing = self.gesture_timing(&touch.key).filter(|_| touch.has_gestures());
                        self.touches[index] =
                            Touch::begin(&touch.key, route, timing, None, time, &mut self.effects);
                    }
                }
                _ => {}
            }
        }
    }

    /// Fires the chords and the gestures that are due.
    fn run_until(&mut self, time: Duration, panel: &Panel) {
        for chord in self.chords.take_due(time) {
            self.drop_gestures(&chord.keys);
            self.press(&chord.name, false, panel, time);
        }
        self.touches.iter_mut().for_each(|touch| touch.send_due_gestures(time, &mut self.effects));
        self.touches.retain(|touch| !touch.is_over());
    }

    fn set_switch(&mut self, name: &String, is_on: bool, time: Duration) {
        let has_changed =
            if is_on { self.switches_on.insert(name.clone()) } else { self.switches_on.remove(name) };
        if has_changed {
            self.wake();
            self.effects.push(Effect::Switch(SwitchEvent { name: name.clone(), is_on, time }));
        }
    }

    fn key_down(&mut self, key: &String, panel: &Panel, time: Duration) {
        // If it is down already, its release has been lost on the way.
        self.key_lost(key, time);
        self.press(key, self.would_only_wake(time), panel, time);
        let is_down = |key: &str| self.touches.iter().any(|touch| touch.key == key && touch.is_down());
        let combined = self.chords.key_pressed(key, is_down, time);
        self.drop_gestures(&combined);
    }

    fn key_up(&mut self, key: &String, time: Duration) {
        self.release(key, time);
        self.chords.interrupt(key).iter().for_each(|chord| self.release(chord, time));
    }

    /// Nobody let go of the key, so neither it nor its chords have a gesture.
    fn key_lost(&mut self, key: &String, time: Duration) {
        for name in [key.clone()].into_iter().chain(self.chords.interrupt(key)) {
            if self.is_down(&name) {
                self.drop_gestures(std::slice::from_ref(&name));
                self.release(&name, time);
            }
        }
    }

    fn detent(&mut self, knob_key: &String, panel: &Panel, time: Duration) {
        *self.detents.entry(knob_key.clone()).or_default() += 1;
        let chord = self.chords.turned(knob_key, |key| self.is_down(key));
        if let Some(Chord { keys, .. }) = &chord {
            // Whoever pushes and turns means neither a click nor a hold.
            self.drop_gestures(keys);
            keys.iter().for_each(|key| _ = self.chords.interrupt(key));
        }
        let key = chord.as_ref().map_or(knob_key, |chord| &chord.name);
        self.press(key, self.would_only_wake(time), panel, time);
        self.release(key, time);
    }

    fn press(&mut self, key: &str, only_wakes: bool, panel: &Panel, time: Duration) {
        let acknowledges = self.acknowledges(key);
        if acknowledges {
            self.is_ringing = false;
            self.effects.push(Effect::Acknowledge);
        }
        let (route, rank) =
            if only_wakes || acknowledges { (Route::Waking, None) } else { self.route(key, panel) };
        let is_for_question = self.is_for_question(key, panel);
        self.wake();
        if !self.is_locked || self.config.lock.allows(key) {
            self.effects.push(Effect::KeyBeep);
        }
        let unheard = match route {
            Route::Waking => Some(if acknowledges { Unheard::Acknowledged } else { Unheard::Woke }),
            Route::Refused => Some(Unheard::Refused),
            Route::Dropped => Some(Unheard::Dropped),
            Route::To(_) | Route::Withheld => None,
        };
        self.effects.extend(unheard.map(|reason| Effect::Unheard { key: key.to_owned(), reason }));
        match route {
            Route::Waking => {}
            Route::Refused => self.effects.push(Effect::Refusal),
            _ if self.config.lock.is_toggled_by(key) => self.change_lock(!self.is_locked, time),
            _ if self.config.preferences_key.as_deref() == Some(key) && !is_for_question => {
                self.effects.push(Effect::OpenPreferences);
            }
            _ => {}
        }
        let previous = self.touches.extract_if(.., |touch| touch.key == key).next();
        let mut touch =
            Touch::begin(key, (route, rank), self.gesture_timing(key), previous, time, &mut self.effects);
        touch.is_for_question = is_for_question;
        self.touches.push(touch);
    }

    fn release(&mut self, key: &str, time: Duration) {
        if let Some(touch) = self.touches.iter_mut().find(|touch| touch.key == key && touch.is_down()) {
            touch.release(time, &mut self.effects);
            self.wake();
        }
    }

    /// The keys that the lock stops are released first, so that nothing of them comes while it is on.
    fn change_lock(&mut self, is_locked: bool, time: Duration) {
        let is_stopped = |touch: &&mut Touch| {
            is_locked && touch.route != Route::Waking && !self.config.lock.allows(&touch.key)
        };
        for touch in self.touches.iter_mut().filter(is_stopped) {
            touch.cut_off(Route::Refused, time, &mut self.effects);
        }
        if std::mem::replace(&mut self.is_locked, is_locked) != is_locked {
            self.effects.push(Effect::LockChanged);
        }
    }

    fn gesture_timing(&self, key: &str) -> Option<GestureTiming> {
        self.config.keys.get(key).copied().flatten()
    }

    fn drop_gestures(&mut self, keys: &[String]) {
        self.touches.iter_mut().filter(|touch| keys.contains(&touch.key)).for_each(Touch::drop_gestures);
    }

    /// A gesture is no activity, or a key that is stuck would keep the panel awake.
    fn wake(&mut self) {
        self.is_asleep = false;
        self.effects.push(Effect::Wake);
    }
}

/// A layer that has grabbed every key loses none.
fn lost_grab(layer: &Layer, lost_keys: &[&String]) -> Option<Effect> {
    let mut keys = layer.grab.names()?;
    keys.retain(|key| lost_keys.iter().any(|lost| same_name(lost, key)));
    let (layer, client) = (layer.id, layer.owner.client()?.to_owned());
    (!keys.is_empty()).then_some(Effect::GrabLost(LostGrab { layer, client, keys }))
}
