//! Gives names to the contacts that a running panel's parts have read, for the core.

use std::time::Duration;

use super::{PanelParts, Part};
use crate::appliance::Appliance;
use crate::display::board::KeyPins;
use crate::hardware::chip::Contact;
use crate::hardware::contacts::{ContactChange, ContactEvent};
use crate::input::InputEvent;

/// How much later than planned a scan may be, before the keys that it last saw down are in doubt.
const LATE_SCAN: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
pub struct NamedContacts<'a> {
    pub appliance: &'a Appliance,
    pub parts: &'a PanelParts,
}

impl NamedContacts<'_> {
    /// Returns the `reported` events in order of time, and then events that bring the core into line with the
    /// contacts' current state. So a switch is right even where events were dropped, or its worker was
    /// replaced.
    pub fn events(self, reported: Vec<(KeyPins, ContactEvent)>, now: Duration) -> Vec<InputEvent> {
        let board = &self.appliance.config().board;
        let named = |(pins, ContactEvent { change, time, .. })| {
            let name = board.name_at(&pins)?;
            // A reload that replaces a worker must not make a switch, such as a door's, seem to open.
            let is_switch_lost = change == ContactChange::Lost && board.switch(name).is_ok();
            (!is_switch_lost).then(|| InputEvent { name: name.to_owned(), change, time })
        };
        let mut events: Vec<InputEvent> = reported.into_iter().filter_map(named).collect();
        events.sort_by_key(|event| event.time);

        let switches = board.switches.iter().map(|switch| &switch.name);
        for name in
            switches.chain(self.appliance.keys_down().filter(|key| self.is_closed(key) == Some(false)))
        {
            let Some(is_closed) = self.is_closed(name) else { continue };
            let change = if is_closed { ContactChange::Down } else { ContactChange::Lost };
            events.push(InputEvent { name: name.clone(), change, time: now });
        }
        events
    }

    /// `None` until the contact's worker has read it, and for a chord.
    pub fn is_closed(self, name: &str) -> Option<bool> {
        let (part, contact) = self.find(name)?;
        Some(part.connection.closed()?.contains(contact))
    }

    pub fn are_switches_read(self) -> bool {
        self.appliance.config().board.switches.iter().all(|switch| self.is_closed(&switch.name).is_some())
    }

    /// The time up to which scans confirm the keys that are down. A bus that hangs must not turn a tap into a
    /// long press.
    pub fn scanned_until(self, now: Duration) -> Duration {
        let parts = self.appliance.keys_down().filter_map(|key| self.find(key));
        let until = |(part, _): (&Part, _)| {
            Some(part.connection.scanned_at()? + part.config.key_timing.poll + LATE_SCAN)
        };
        parts.filter_map(until).fold(now, Duration::min)
    }

    pub fn simulate(self, name: &str, is_closed: bool) {
        if let Some((part, contact)) = self.find(name) {
            part.set_simulated_contact(contact, is_closed);
        }
    }

    fn find(&self, name: &str) -> Option<(&Part, Contact)> {
        self.parts.find(&self.appliance.config().board.keys_and_switches().find(|key| key.name == name)?.pins)
    }
}
