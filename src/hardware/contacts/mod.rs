//! Scans and edges in, debounced changes out. Times are offsets from any fixed moment.

mod knob;

#[cfg(test)]
mod tests;

use std::time::Duration;

pub use knob::{KnobDecoder, Turn};

use crate::hardware::chip::{ClosedContacts, Contact, ScanTiming};

/// The shortest tap that wakes a sleeping panel is 70 ms. This leaves 4 ms for a scan that is late.
const WAKING_TAP: Duration = Duration::from_millis(66);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyTiming {
    pub poll: Duration,
    /// How long after its first sighting a change must still be there.
    pub debounce: Duration,
    /// How much of a tap the chip may miss.
    pub latch: Duration,
}

impl KeyTiming {
    /// The defaults for a chip that is scanned at `scan_timing`.
    pub fn at(scan_timing: &ScanTiming) -> Self {
        Self { poll: scan_timing.poll, debounce: scan_timing.debounce, latch: scan_timing.latch }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContactChange {
    Down,
    Up,
    /// The contact was down, and can no longer be read.
    Lost,
    /// A knob has turned by one step.
    Detent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContactEvent {
    pub contact: Contact,
    pub change: ContactChange,
    pub time: Duration,
}

struct KeyState {
    contact: Contact,
    /// When scans began to disagree with `Debouncer::down`.
    changing_since: Option<Duration>,
}

pub struct Debouncer {
    keys: Vec<KeyState>,
    down: ClosedContacts,
    first_scan: Option<Duration>,
    /// Whether `down` comes from scans, and is no longer just its initial value.
    is_known: bool,
    diodes: bool,
    timing: KeyTiming,
}

impl Debouncer {
    pub fn new(contacts: &[Contact], diodes: bool, timing: KeyTiming) -> Self {
        let key = |&contact| KeyState { contact, changing_since: None };
        Self {
            keys: contacts.iter().map(key).collect(),
            down: ClosedContacts::default(),
            first_scan: None,
            is_known: false,
            diodes,
            timing,
        }
    }

    pub fn scanned(&mut self, scan: ClosedContacts, now: Duration, events: &mut Vec<ContactEvent>) {
        let scan = if self.diodes { scan } else { scan.without_phantoms(&self.down) };
        let debounce = self.debounce();
        self.is_known |= now >= *self.first_scan.get_or_insert(now) + debounce;
        for key in &mut self.keys {
            let contact = key.contact;
            let closed = scan.contains(contact);
            let changing = closed != self.down.contains(contact);
            key.changing_since = changing.then(|| key.changing_since.unwrap_or(now));
            if key.changing_since.is_some_and(|since| now >= since + debounce) {
                key.changing_since = None;
                self.down.set(contact, closed);
                let change = if closed { ContactChange::Down } else { ContactChange::Up };
                events.push(ContactEvent { contact, change, time: now });
            }
        }
    }

    /// A scan was unusable, so it confirms nothing.
    pub fn scan_rejected(&mut self) {
        self.keys.iter_mut().for_each(|key| key.changing_since = None);
    }

    /// The contacts can no longer be read.
    pub fn lose_all(&mut self, now: Duration, events: &mut Vec<ContactEvent>) {
        for key in &mut self.keys {
            key.changing_since = None;
            if self.down.contains(key.contact) {
                events.push(ContactEvent { contact: key.contact, change: ContactChange::Lost, time: now });
            }
        }
        self.down = ClosedContacts::default();
        self.is_known = true;
    }

    /// The contacts that are down, once that is known.
    pub fn closed(&self) -> Option<ClosedContacts> {
        self.is_known.then_some(self.down)
    }

    /// The contacts whose change has been seen, and has yet to be confirmed.
    pub fn changing(&self) -> impl Iterator<Item = Contact> {
        self.keys.iter().filter(|key| key.changing_since.is_some()).map(|key| key.contact)
    }

    /// When a change that has been seen once can be confirmed.
    pub fn next_confirmation(&self) -> Option<Duration> {
        let changes = self.keys.iter().filter_map(|key| key.changing_since);
        Some(changes.chain(self.first_scan.filter(|_| !self.is_known)).min()? + self.debounce())
    }

    /// When to scan again, after a scan at `last`.
    pub fn next_scan(&self, last: Duration, is_asleep: bool) -> Duration {
        let KeyTiming { poll, debounce, latch } = self.timing;
        let poll = if is_asleep { poll.max(WAKING_TAP.saturating_sub(latch + debounce)) } else { poll };
        self.next_confirmation().unwrap_or(Duration::MAX).min(last + poll)
    }

    /// The daemon's start waits for the first reading, so a long debounce does not apply to the first reading.
    fn debounce(&self) -> Duration {
        if self.is_known {
            self.timing.debounce
        } else {
            self.timing.debounce.min(ScanTiming::USUAL.debounce)
        }
    }
}
