//! Someone at the panel.

use anyhow::Result;

use super::setups::{KNOB, Key};
use super::world::World;
use crate::hardware::contacts::ContactChange;
use crate::input::InputEvent;

impl World {
    pub fn buttons_down(&self) -> Vec<Key> {
        self.model.setup.buttons.iter().copied().filter(|key| self.model.down.contains(key)).collect()
    }

    pub fn hold(&mut self, key: Key) -> Result<()> {
        let model = &mut self.model;
        if !model.setup.buttons.contains(&key) || !model.down.insert(key) {
            return Ok(());
        }
        model.expect_press(key, model.down.len() == 1);
        for chord in model.setup.chords {
            if chord.keys.contains(&key) && chord.keys.iter().all(|key| model.down.contains(key)) {
                self.holds.push((*chord, model.system_now + chord.hold_ms));
            }
        }
        self.press_held_chords();
        self.report(key, ContactChange::Down)
    }

    pub fn let_go(&mut self, key: Key) -> Result<()> {
        self.lift(key, ContactChange::Up)
    }

    pub fn lose(&mut self, key: Key) -> Result<()> {
        self.lift(key, ContactChange::Lost)
    }

    pub fn turn(&mut self, knob_key: Key) -> Result<()> {
        let model = &mut self.model;
        let is_down = |key: &Key| *key == knob_key || model.down.contains(key);
        let chord = model
            .setup
            .chords
            .iter()
            .find(|chord| chord.keys.contains(&knob_key) && chord.keys.iter().all(is_down));
        // Someone who pushes and turns a knob intends no hold.
        let pushed = chord.map_or(&[][..], |chord| chord.keys).iter().filter(|key| !KNOB.contains(key));
        pushed.for_each(|key| self.holds.retain(|(held, _)| !held.keys.contains(key)));
        model.expect_press(chord.map_or(knob_key, |chord| chord.name), model.down.is_empty());
        self.report(knob_key, ContactChange::Detent)
    }

    pub fn read_door(&mut self) -> Result<()> {
        match (self.model.setup.has_door, self.model.is_door_shut) {
            (true, true) => self.report("door", ContactChange::Down),
            (true, false) => self.report("door", ContactChange::Up),
            (false, _) => self.settle(),
        }
    }

    pub fn press_held_chords(&mut self) {
        let now = self.model.system_now;
        for (chord, _) in self.holds.extract_if(.., |(_, time)| *time <= now) {
            self.model.down.insert(chord.name);
            self.model.expect_press(chord.name, false);
        }
    }

    fn lift(&mut self, key: Key, change: ContactChange) -> Result<()> {
        if !self.model.setup.buttons.contains(&key) || !self.model.down.remove(key) {
            return Ok(());
        }
        self.model.input.is_tap_of_ok =
            (key, change) == ("ok", ContactChange::Up) && !self.model.down.contains("back");
        for chord in self.model.setup.chords.iter().filter(|chord| chord.keys.contains(&key)) {
            self.model.down.remove(chord.name);
            self.holds.retain(|(held, _)| held != chord);
        }
        self.report(key, change)
    }

    fn report(&mut self, name: Key, change: ContactChange) -> Result<()> {
        let now = self.now();
        let event = InputEvent { name: name.to_owned(), change, time: now.system_monotonic };
        self.appliance.take_contacts(vec![event], now.system_monotonic, &now);
        self.settle()
    }
}
