//! What must be so once the core has dealt with an input.

use anyhow::{Result, bail, ensure};

use super::model::{Hearer, MENU, Model, Presence, Source};
use crate::appliance::Appliance;
use crate::display::panel::{IdleState, RenderedPanel};
use crate::question::Value;

/// The letter with which each slot's layer fills its field.
pub const LAYER_LETTERS: [char; 4] = ['b', 'C', 'd', 'E'];

/// The usual shapes of seven segments, with a in bit 0.
#[rustfmt::skip]
const SHAPES: [(u8, char); 23] = [
    (0x00, ' '), (0x40, '-'), (0x3F, '0'), (0x06, '1'), (0x5B, '2'), (0x4F, '3'), (0x66, '4'), (0x6D, '5'),
    (0x7D, '6'), (0x07, '7'), (0x7F, '8'), (0x6F, '9'), (0x77, 'A'), (0x7C, 'b'), (0x39, 'C'), (0x5E, 'd'),
    (0x79, 'E'), (0x71, 'F'), (0x76, 'H'), (0x38, 'L'), (0x54, 'n'), (0x73, 'P'), (0x3E, 'U'),
];

pub fn read_shape(segments: u8) -> char {
    SHAPES.iter().find(|(bits, _)| *bits == segments).map_or('?', |(_, letter)| *letter)
}

impl Model {
    pub fn check(&mut self, appliance: &Appliance) -> Result<()> {
        let shown = appliance.shown();
        (self.is_enabled, self.is_asleep) = (shown.enabled, shown.idle_state == IdleState::Asleep);
        self.check_debts()?;
        self.check_nothing_is_overdue()?;
        self.check_keys_down()?;
        self.check_picture(shown)?;
        self.check_buzzer(shown)?;
        ensure!(appliance.is_locked() == self.is_locked, "guarantee 8: the lock is wrong");
        let is_shut = self.is_door_shut && self.setup.has_door;
        let is_door_right = self.is_door_heard_shut == is_shut && appliance.is_switch_on("door") == is_shut;
        ensure!(is_door_right, "guarantee 8: the switch is wrong");
        for (_, value) in appliance.preferences().into_iter().filter(|(name, _)| name == "target") {
            ensure!(
                value == Value::Whole(self.target),
                "guarantee 6: the target is {value}, not {}",
                self.target
            );
        }
        Ok(())
    }

    fn check_debts(&mut self) -> Result<()> {
        let input = std::mem::take(&mut self.input);
        let was_stop = input.presses.iter().any(|key| self.is_stop(key));
        if let Some((hearer, key)) = input.owed_presses.first() {
            bail!("guarantee {}: {hearer:?} did not get {key}", if self.is_stop(key) { 1 } else { 7 });
        }
        if let Some(id) = input.owed_by_press {
            bail!("guarantee {}: the press did not end {id}", if was_stop { 1 } else { 4 });
        }
        ensure!(input.owed_ends.is_empty(), "guarantee 5: nobody heard the end of {:?}", input.owed_ends);
        ensure!(!(was_stop && self.is_asleep), "guarantee 1: a stop left the panel asleep");
        ensure!(self.alarms.is_empty() || !self.is_asleep, "guarantee 4: the panel sleeps through an alarm");
        Ok(())
    }

    fn check_nothing_is_overdue(&self) -> Result<()> {
        for question in self.present_layers().iter().filter_map(|(_, layer)| layer.question.as_ref()) {
            ensure!(!question.is_stopped, "guarantee 1: {} outlasted a stop", question.id);
            let is_overdue = question.timeout_ms.is_some_and(|ms| question.last_key_event + ms <= self.now);
            ensure!(!is_overdue, "guarantee 7: {} outlasted its timeout", question.id);
        }
        for (id, (slot, end)) in &self.timers {
            let can_be_heard = slot.is_none_or(|slot| self.layers[&slot].presence == Presence::Here);
            ensure!(!can_be_heard || self.now < *end, "guarantee 5: {id} did not end");
        }
        for notification in self.notice.iter().chain(self.alarms.front()) {
            let is_overdue = notification.ends_at().is_some_and(|end| end <= self.now);
            ensure!(!is_overdue, "guarantee 4: {} outlasted its duration", notification.id);
        }
        Ok(())
    }

    fn check_keys_down(&self) -> Result<()> {
        for ((hearer, key), was_stop) in &self.heard_down {
            let is_there = match *hearer {
                Hearer::Panel => true,
                Hearer::Layer(id) | Hearer::Question(id) => self.slot_of(id).is_some(),
            };
            ensure!(
                is_there && self.down.contains(key.as_str()),
                "guarantee 5: {hearer:?} got no release of {key}"
            );
            let may_be_down = *was_stop || !self.is_locked || self.setup.passes_lock(key);
            ensure!(may_be_down, "guarantee 8: the lock has left {key} down");
        }
        Ok(())
    }

    /// Reads the LEDs as a person would. Each source has letters of its own, and only questions have numerals.
    fn check_picture(&mut self, shown: &RenderedPanel) -> Result<()> {
        let ram: Vec<u8> = (shown.scene.lit | shown.scene.blinking).bytes(0..16).collect();
        let text: String =
            self.setup.digit_addresses.iter().map(|&address| read_shape(ram[address])).collect();
        let stack = self.stack();
        for (digit, letter) in text.chars().enumerate() {
            let (top, _) = stack.iter().find(|(_, digits)| digits >> digit & 1 == 1).unwrap();
            let is_right = match *top {
                Source::LockText => "L ".contains(letter),
                Source::Notice => letter == 'n',
                Source::Alarm => letter == self.alarms[0].letter,
                Source::Question(slot) => "0123456789- ".contains(letter) || (slot, letter) == (MENU, 'U'),
                Source::Layer(slot) => letter == LAYER_LETTERS[slot],
                Source::Base => letter == 'P',
            };
            let guarantee = if *top == Source::Alarm { 4 } else { 7 };
            ensure!(is_right, "guarantee {guarantee}: digit {digit} of {text:?} should be that of {top:?}");
        }
        for (source, digits) in stack {
            if let Source::Question(slot) = source
                && self.is_seen(source)
                && let Some(question) = self.question_mut(slot)
            {
                let own = text.chars().enumerate().filter(|(digit, _)| digits >> digit & 1 == 1);
                let reading = own.map(|(_, letter)| letter).collect::<String>().trim().to_owned();
                let before = question.last_seen.replace(reading.clone()).unwrap_or_else(|| reading.clone());
                ensure!(
                    before == reading,
                    "guarantee 2: {} went from {before:?} to {reading:?} unseen",
                    question.id
                );
            }
        }
        Ok(())
    }
}
