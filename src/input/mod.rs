//! All that is decided about a panel's input: waking, chords, gestures, and who gets each key. It does no
//! I/O, reads no clock and changes no panel: events go in, and effects come out.

mod chords;
mod event;
mod gesture;
mod touch;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::Duration;

pub use chords::Chord;
use chords::Chords;
pub use event::{Effect, InputEvent, KeyAction, KeyEvent, Recipient};
pub use gesture::{Gesture, GestureTiming};
use touch::{Route, Touch};

use crate::clock::Now;
use crate::display::panel::{IdleState, Panel, WriteTarget};
use crate::hardware::keypad::ContactChange;

#[derive(Clone, Debug, Default)]
pub struct InputConfig {
    /// Every key, chords too. A knob's keys have no gestures.
    pub keys: BTreeMap<String, Option<GestureTiming>>,
    pub chords: Vec<Chord>,
}

#[derive(Default)]
pub struct Input {
    config: InputConfig,
    chords: Chords,
    /// At most one for each key, oldest first.
    touches: Vec<Touch>,
    /// How often each knob's key has been turned to.
    detents: BTreeMap<String, u64>,
    /// Whether the panel was asleep when `update` began, and nothing has woken it since.
    is_asleep: bool,
    effects: Vec<Effect>,
}

impl Input {
    /// A press and its release must have one name, so a key that is no longer there is released now.
    pub fn configure(&mut self, config: &InputConfig, now: Duration) -> Vec<Effect> {
        let keys_of = |config: &InputConfig, name: &str| config.chord(name).map(|chord| chord.keys.clone());
        let has_gone = |touch: &mut Touch| {
            !config.keys.contains_key(&touch.key)
                || keys_of(config, &touch.key) != keys_of(&self.config, &touch.key)
        };
        for mut touch in self.touches.extract_if(.., has_gone) {
            touch.cut_off(Route::Dropped, now, &mut self.effects);
        }
        self.detents.retain(|key, _| config.keys.contains_key(key));
        self.chords.configure(&config.chords);
        self.config = config.clone();
        std::mem::take(&mut self.effects)
    }

    /// When `update` has something to do even without events.
    pub fn deadline(&self) -> Option<Duration> {
        self.touches.iter().filter_map(Touch::deadline).chain(self.chords.deadline()).min()
    }

    /// Takes the parts' `events`, oldest first, and lets the time pass.
    pub fn update(&mut self, events: Vec<InputEvent>, panel: &Panel, now: &Now) -> Vec<Effect> {
        self.is_asleep = panel.idle_state(now) == IdleState::Asleep;
        self.follow_layers(panel, now.real);
        for InputEvent { name, change, time } in events {
            self.run_until(time, panel);
            match change {
                ContactChange::Down => self.key_down(&name, panel, time),
                ContactChange::Up => self.key_up(&name, time),
                ContactChange::Lost => self.key_lost(&name, time),
                ContactChange::Detent => self.detent(&name, panel, time),
            }
        }
        self.run_until(now.real, panel);
        std::mem::take(&mut self.effects)
    }

    /// Whether the key is down, grabbed or not.
    pub fn is_down(&self, key: &str) -> bool {
        self.held(key).is_some()
    }

    pub fn is_down_on_panel(&self, key: &str) -> bool {
        self.held(key).is_some_and(|touch| touch.route == Route::To(Recipient::Panel))
    }

    /// How many detents a knob has turned towards this key, whoever got them.
    pub fn detents(&self, key: &str) -> u64 {
        self.detents.get(key).copied().unwrap_or(0)
    }

    fn held(&self, key: &str) -> Option<&Touch> {
        self.touches.iter().find(|touch| touch.key == key && touch.is_down())
    }

    fn follow_layers(&mut self, panel: &Panel, now: Duration) {
        for touch in &mut self.touches {
            if let Route::To(Recipient::Layer { id, .. }) = touch.route
                && panel.layer(WriteTarget::Layer(id)).is_none()
            {
                touch.cut_off(Route::Dropped, now, &mut self.effects);
            }
        }
    }

    /// Fires the chords and the gestures that are due.
    fn run_until(&mut self, time: Duration, panel: &Panel) {
        for chord in self.chords.take_due(time) {
            self.drop_gestures(&chord.keys);
            self.press(&chord.name, route_to_grabber(&chord.name, panel), time);
        }
        self.touches.iter_mut().for_each(|touch| touch.send_due_gestures(time, &mut self.effects));
        self.touches.retain(|touch| !touch.is_over());
    }

    fn key_down(&mut self, key: &String, panel: &Panel, time: Duration) {
        // Its release has been lost on the way.
        self.key_lost(key, time);
        // Keys that are found down in one scan wake the panel together.
        let is_waking = |touch: &Touch| touch.route == Route::Waking && touch.down_since == Some(time);
        if self.is_asleep || self.touches.iter().any(is_waking) {
            return self.press(key, Route::Waking, time);
        }
        self.press(key, route_to_grabber(key, panel), time);
        let is_down = |key: &str| {
            self.touches.iter().any(|it| it.key == key && it.is_down() && it.route != Route::Waking)
        };
        let combined = self.chords.key_pressed(key, is_down, time);
        self.drop_gestures(&combined);
    }

    fn key_up(&mut self, key: &String, time: Duration) {
        self.release(key, time);
        self.chords.interrupt(key).iter().for_each(|chord| self.release(chord, time));
    }

    /// Nobody let go of the key, so it has no gesture.
    fn key_lost(&mut self, key: &String, time: Duration) {
        if self.is_down(key) {
            self.drop_gestures(std::slice::from_ref(key));
            self.key_up(key, time);
        }
    }

    fn detent(&mut self, key: &String, panel: &Panel, time: Duration) {
        *self.detents.entry(key.clone()).or_default() += 1;
        self.key_down(key, panel, time);
        self.key_up(key, time);
    }

    fn press(&mut self, key: &str, route: Route, time: Duration) {
        self.wake();
        self.effects.push(Effect::KeyBeep);
        let tap = self.touches.extract_if(.., |touch| touch.key == key).next();
        let timing = self.config.keys.get(key).copied().flatten();
        self.touches.push(Touch::begin(key, route, timing, tap, time, &mut self.effects));
    }

    fn release(&mut self, key: &str, time: Duration) {
        if let Some(touch) = self.touches.iter_mut().find(|touch| touch.key == key && touch.is_down()) {
            touch.release(time, &mut self.effects);
            self.wake();
        }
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

impl InputConfig {
    pub fn chord(&self, name: &str) -> Option<&Chord> {
        self.chords.iter().find(|chord| chord.name == name)
    }
}

fn route_to_grabber(key: &str, panel: &Panel) -> Route {
    Route::To(match panel.board().key(key).ok().and_then(|key| panel.grabber(&key.pins)) {
        Some(layer) => Recipient::Layer { id: layer.id, owner: layer.owner.clone() },
        None => Recipient::Panel,
    })
}
