//! All that is decided about a panel's input: switches, waking, the lock, chords, gestures, and who gets
//! each key. It does no I/O, reads no clock and changes no panel: events go in, and effects come out.

mod chords;
mod claim;
mod config;
mod event;
mod gesture;
mod keystroke;
mod reservations;
mod route;
mod stored;

#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

pub use chords::Chord;
use chords::Chords;
pub use config::{InputConfig, LockKeys};
pub use event::{Effect, InputEvent, KeyAction, KeyEvent, LostGrab, Recipient, SwitchEvent, Unheard};
pub use gesture::{Gesture, GestureTiming};
use keystroke::{Keystroke, Route};
pub use reservations::REBUILD_TIME;
use reservations::Reservations;
use route::Decision;
pub use route::PanelView;
pub use stored::SavedInput;

use crate::display::board::same_name;
use crate::display::panel::{Layer, Panel};
use crate::hardware::contacts::ContactChange;

#[derive(Default)]
pub struct Input {
    config: InputConfig,
    switches_on: BTreeSet<String>,
    is_locked: bool,
    chords: Chords,
    /// At most one for each key, oldest first.
    keystrokes: Vec<Keystroke>,
    reservations: Reservations,
    /// The count of detents for each knob's key.
    detents: BTreeMap<String, u64>,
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

    /// Keys and switches are matched by name. A key that `config` lacks is released, and such a switch goes off.
    pub fn reconfigure(&mut self, config: &InputConfig, panel: &Panel, now: Duration) -> Vec<Effect> {
        let old = std::mem::replace(&mut self.config, config.clone());
        let has_gone = |Keystroke { key, .. }: &mut Keystroke| {
            !config.keys.contains_key(key) || config.keys_of_chord(key) != old.keys_of_chord(key)
        };
        for mut keystroke in self.keystrokes.extract_if(.., has_gone) {
            keystroke.cut_off(Route::Dropped, now, &mut self.effects);
        }
        for name in old.switches.iter().filter(|name| !config.switches.contains(name)) {
            self.set_switch(name, false, now);
        }
        let is_lost = |key: &&String| !config.keys.keys().any(|new| same_name(new, key));
        let lost: Vec<&String> = old.keys.keys().filter(is_lost).collect();
        self.effects.extend(panel.layers().filter_map(|layer| lost_grab(layer, &lost)));
        self.detents.retain(|key, _| config.keys.contains_key(key));
        self.chords = self.chords.reconfigured(&config.chords);
        self.set_locked(self.is_locked && config.can_stay_locked(old.lock.key.is_some()), now)
    }

    pub fn set_locked(&mut self, is_locked: bool, now: Duration) -> Vec<Effect> {
        self.change_lock(is_locked, now);
        std::mem::take(&mut self.effects)
    }

    /// When `fire_due` has something to do.
    pub fn deadline(&self) -> Option<Duration> {
        let gestures = self.keystrokes.iter().filter_map(Keystroke::deadline);
        gestures.chain(self.chords.deadline()).chain(self.reservations.deadline()).min()
    }

    /// The caller must carry out the effects, and render `view` again, before the next event.
    pub fn take(
        &mut self,
        InputEvent { name, change, time }: InputEvent,
        view: PanelView<'_>,
    ) -> Vec<Effect> {
        match change {
            _ if self.config.switches.contains(&name) => {
                self.set_switch(&name, change == ContactChange::Down, time)
            }
            ContactChange::Down => self.key_down(&name, view, time),
            ContactChange::Up => self.key_up(&name, time),
            ContactChange::Lost => self.key_lost(&name, time),
            ContactChange::Detent => self.detent(&name, view, time),
        }
        std::mem::take(&mut self.effects)
    }

    /// Fires one chord that is due by `time`, or else the gestures. Call it until it gives no effects.
    ///
    /// A late scan may hide a release, so what is due after `scanned_until` waits. A stop does not, since a stop too
    /// many is safer than one too few.
    pub fn fire_due(&mut self, view: PanelView<'_>, time: Duration, scanned_until: Duration) -> Vec<Effect> {
        let (config, known_time) = (&self.config, time.min(scanned_until));
        let time_for = |chord: &Chord| if config.is_stop_key(&chord.name) { time } else { known_time };
        if let Some(chord) = self.chords.take_due(time_for) {
            let time = time_for(&chord);
            self.drop_gestures(&chord.keys);
            self.press(&chord.name, view, time);
        } else {
            self.keystrokes
                .iter_mut()
                .for_each(|keystroke| keystroke.send_due_gestures(known_time, &mut self.effects));
            self.keystrokes.retain(|keystroke| !keystroke.is_over());
        }
        self.follow_layers(view.panel, time)
    }

    /// Ends the keystrokes of layers and questions that have gone, and presses held keys whose reservation is over.
    pub fn follow_layers(&mut self, panel: &Panel, time: Duration) -> Vec<Effect> {
        self.reservations.update(panel, time);
        let has_gone = |recipient: &Recipient| match recipient {
            Recipient::Panel => false,
            Recipient::Layer { .. } => panel.layer(recipient.target()).is_none(),
            Recipient::Question { .. } => !panel.layer(recipient.target()).is_some_and(Layer::is_asking),
        };
        for index in 0..self.keystrokes.len() {
            self.keystrokes[index].drop_recipients(has_gone, time, &mut self.effects);
            if self.keystrokes[index].route == Route::Withheld && self.keystrokes[index].is_down() {
                self.press_withheld(index, panel, time);
            }
        }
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
        self.held(key).is_some_and(|keystroke| keystroke.route.recipients().contains(&Recipient::Panel))
    }

    /// The keys that are down, grabbed or not, without the chords that they make.
    pub fn keys_down(&self) -> impl Iterator<Item = &String> {
        let down = self.keystrokes.iter().filter(|keystroke| keystroke.is_down());
        down.map(|keystroke| &keystroke.key).filter(|key| self.config.chord(key).is_none())
    }

    /// How many detents a knob has turned towards this key, grabbed or not.
    pub fn detents(&self, key: &str) -> u64 {
        self.detents.get(key).copied().unwrap_or(0)
    }

    fn held(&self, key: &str) -> Option<&Keystroke> {
        self.keystrokes.iter().find(|keystroke| keystroke.key == key && keystroke.is_down())
    }

    fn press_withheld(&mut self, index: usize, panel: &Panel, time: Duration) {
        let keystroke = &self.keystrokes[index];
        let (route, claim) = match self.route_by_claim(&keystroke.key, panel, true) {
            (Route::Withheld, _) => return,
            // The key went down when no question could be seen, or before a reload made it a stop key.
            (Route::To(Recipient::Question { .. }), claim) => (Route::Unseen, claim),
            _ if self.config.is_stop_key(&keystroke.key) => (Route::Dropped, None),
            decided => decided,
        };
        let timing = self.gesture_timing(&keystroke.key).filter(|_| keystroke.has_gestures());
        self.keystrokes[index] =
            Keystroke::begin(&keystroke.key, (route, claim), timing, None, time, &mut self.effects);
    }

    fn set_switch(&mut self, name: &String, is_on: bool, time: Duration) {
        let has_changed =
            if is_on { self.switches_on.insert(name.clone()) } else { self.switches_on.remove(name) };
        if has_changed {
            self.wake();
            self.effects.push(Effect::Switch(SwitchEvent { name: name.clone(), is_on, time }));
        }
    }

    fn key_down(&mut self, key: &String, view: PanelView<'_>, time: Duration) {
        // If the key is down already, its release was lost on the way.
        self.key_lost(key, time);
        self.press(key, view, time);
        let is_down =
            |key: &str| self.keystrokes.iter().any(|keystroke| keystroke.key == key && keystroke.is_down());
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

    fn detent(&mut self, knob_key: &String, view: PanelView<'_>, time: Duration) {
        *self.detents.entry(knob_key.clone()).or_default() += 1;
        let chord = self.chords.for_detent(knob_key, |key| self.is_down(key));
        if let Some(Chord { keys, .. }) = &chord {
            // Someone who pushes and turns a knob intends neither a click nor a long press.
            self.drop_gestures(keys);
            keys.iter().for_each(|key| _ = self.chords.interrupt(key));
        }
        let key = chord.as_ref().map_or(knob_key, |chord| &chord.name);
        self.press(key, view, time);
        self.release(key, time);
    }

    fn press(&mut self, key: &str, view: PanelView<'_>, time: Duration) {
        let Decision { route, claim, ends_alarm } = self.decide(key, view, time);
        let is_stop = matches!(route, Route::Stop(_));
        if ends_alarm {
            self.effects.push(Effect::Acknowledge { key: (route != Route::Waking).then(|| key.to_owned()) });
        }
        self.wake();
        let is_lock_key = self.config.lock.is_toggled_by(key);
        let passes_lock = is_stop || !self.is_locked || self.config.lock.allows(key);
        if passes_lock && (route != Route::Unseen || is_lock_key) {
            self.effects.push(Effect::KeyBeep);
        }
        let unheard = match route {
            Route::Waking => Some(if ends_alarm { Unheard::Acknowledged } else { Unheard::Woke }),
            Route::Refused => Some(Unheard::Refused),
            Route::Unseen => Some(Unheard::Unseen),
            Route::Dropped => Some(Unheard::Dropped),
            Route::To(_) | Route::Stop(_) | Route::Withheld => None,
        };
        self.effects.extend(unheard.map(|reason| Effect::Unheard { key: key.to_owned(), reason }));
        // On a display that is off, the menu would only take the keys from the program that could turn the display on.
        let opens_menu = self.config.preferences_key.as_deref() == Some(key)
            && !matches!(route, Route::Waking | Route::Refused)
            && view.shown.enabled
            && !ends_alarm
            && !self.is_for_question(key, claim);
        match route {
            Route::Waking => {}
            Route::Refused => self.effects.push(Effect::Refusal),
            _ if is_lock_key => self.change_lock(!self.is_locked, time),
            _ => {}
        }
        let previous = self.keystrokes.extract_if(.., |keystroke| keystroke.key == key).next();
        let keystroke = Keystroke::begin(
            key,
            (route, claim),
            self.gesture_timing(key),
            previous,
            time,
            &mut self.effects,
        );
        self.keystrokes.push(keystroke);
        if is_stop {
            self.effects.push(Effect::Stop);
        } else if opens_menu {
            self.effects.push(Effect::OpenPreferences);
        }
    }

    fn release(&mut self, key: &str, time: Duration) {
        if let Some(keystroke) =
            self.keystrokes.iter_mut().find(|keystroke| keystroke.key == key && keystroke.is_down())
        {
            keystroke.release(time, &mut self.effects);
            self.wake();
        }
    }

    /// Releases the keys that the lock refuses first, so that they send no events while the panel is locked.
    fn change_lock(&mut self, is_locked: bool, time: Duration) {
        let is_refused = |keystroke: &&mut Keystroke| {
            is_locked
                && !matches!(keystroke.route, Route::Waking | Route::Stop(_))
                && !self.config.lock.allows(&keystroke.key)
        };
        for keystroke in self.keystrokes.iter_mut().filter(is_refused) {
            keystroke.cut_off(Route::Refused, time, &mut self.effects);
        }
        if std::mem::replace(&mut self.is_locked, is_locked) != is_locked {
            self.effects.push(Effect::LockChanged);
        }
    }

    fn gesture_timing(&self, key: &str) -> Option<GestureTiming> {
        self.config.keys.get(key).copied().flatten()
    }

    fn drop_gestures(&mut self, keys: &[String]) {
        self.keystrokes
            .iter_mut()
            .filter(|keystroke| keys.contains(&keystroke.key))
            .for_each(Keystroke::drop_gestures);
    }

    /// Gestures do not call this, or a stuck key would keep the panel awake.
    fn wake(&mut self) {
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
