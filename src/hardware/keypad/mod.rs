//! Scans and times in, events out. Times are offsets from any fixed moment.

mod gesture;
mod knob;

#[cfg(test)]
mod tests;

use std::time::Duration;

pub use gesture::{Gesture, GestureState};
pub use knob::{KnobDecoder, Turn};

use crate::hardware::chip::{ClosedContacts, Contact, ScanTiming};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyTiming {
    pub poll: Duration,
    /// How long after its first sighting a change must still be there.
    pub debounce: Duration,
    pub long_press: Duration,
    /// The longest time from a release to the next press. Zero turns double-clicks off, so clicks come at once.
    pub double_click: Duration,
    /// The time between repeats, which follow a long press. Zero turns them off.
    pub repeat: Duration,
}

impl KeyTiming {
    /// The defaults for a chip that is scanned at `scan_timing`.
    pub fn at(scan_timing: &ScanTiming) -> Self {
        Self {
            poll: scan_timing.poll,
            debounce: scan_timing.debounce,
            long_press: Duration::from_millis(800),
            double_click: Duration::from_millis(300),
            repeat: Duration::from_millis(200),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyAction {
    Pressed,
    Released,
    Gesture(Gesture),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContactEvent {
    pub contact: Contact,
    pub action: KeyAction,
    pub time: Duration,
}

struct KeyState {
    contact: Contact,
    /// When scans began to disagree with `Keypad::down`.
    changing_since: Option<Duration>,
    gesture_state: GestureState,
}

pub struct Keypad {
    keys: Vec<KeyState>,
    down: ClosedContacts,
    diodes: bool,
    timing: KeyTiming,
}

impl Keypad {
    pub fn new(contacts: &[Contact], diodes: bool, timing: KeyTiming) -> Self {
        let key = |&contact| KeyState { contact, changing_since: None, gesture_state: GestureState::Idle };
        Self { keys: contacts.iter().map(key).collect(), down: ClosedContacts::default(), diodes, timing }
    }

    pub fn scanned(&mut self, scan: ClosedContacts, now: Duration, events: &mut Vec<ContactEvent>) {
        let scan = if self.diodes { scan } else { scan.without_phantoms(&self.down) };
        for key in &mut self.keys {
            let contact = key.contact;
            let mut emit = |action| events.push(ContactEvent { contact, action, time: now });
            let closed = scan.contains(contact);
            let changing = closed != self.down.contains(contact);
            key.changing_since = changing.then(|| key.changing_since.unwrap_or(now));
            if key.changing_since.is_some_and(|since| now >= since + self.timing.debounce) {
                key.changing_since = None;
                self.down.set(contact, closed);
                emit(if closed { KeyAction::Pressed } else { KeyAction::Released });
            }
            let down = self.down.contains(contact);
            key.gesture_state.advance(down, now, &self.timing, |gesture| emit(KeyAction::Gesture(gesture)));
        }
    }

    /// A scan was unusable, so it confirms nothing.
    pub fn scan_rejected(&mut self) {
        self.keys.iter_mut().for_each(|key| key.changing_since = None);
    }

    /// The keys can no longer be read. Nobody let go of them, so no gesture follows.
    pub fn release_all(&mut self, now: Duration, events: &mut Vec<ContactEvent>) {
        for key in &mut self.keys {
            key.changing_since = None;
            key.gesture_state = GestureState::Idle;
            if self.down.contains(key.contact) {
                events.push(ContactEvent { contact: key.contact, action: KeyAction::Released, time: now });
            }
        }
        self.down = ClosedContacts::default();
    }

    /// When a change that has been seen once can be confirmed.
    fn next_confirmation(&self) -> Option<Duration> {
        Some(self.keys.iter().filter_map(|key| key.changing_since).min()? + self.timing.debounce)
    }

    /// For keys that are not polled: when a scan is needed even if none of them moves.
    pub fn deadline(&self) -> Option<Duration> {
        let gestures = self.keys.iter().filter_map(|key| key.gesture_state.deadline(&self.timing));
        gestures.chain(self.next_confirmation()).min()
    }

    /// When to scan again, after a scan at `last`.
    pub fn next_scan(&self, last: Duration) -> Duration {
        self.next_confirmation().unwrap_or(Duration::MAX).min(last + self.timing.poll)
    }
}
