//! A button or a switch. Its edges are debounced at the times that the kernel gave them.

use std::time::Duration;

use super::driver::{DeviceDriver, DeviceLines};
use crate::hardware::chip::{ClosedContacts, Contact, ScanTiming};
use crate::hardware::contacts::{ContactEvent, Debouncer, KeyTiming};
use crate::hardware::wire::Fault;

pub struct Button {
    contact: Contact,
    debouncer: Debouncer,
    poll: Option<Duration>,
    /// `None` while the contact's state is not known.
    is_closed: Option<bool>,
    last_read: Duration,
}

impl Button {
    pub fn new(key: usize, debounce: Duration, poll: Option<Duration>) -> Self {
        let contact = Contact::numbered(key);
        let timing = KeyTiming { debounce, ..KeyTiming::at(&ScanTiming::USUAL) };
        let debouncer = Debouncer::new(&[contact], true, timing);
        Self { contact, debouncer, poll, is_closed: None, last_read: Duration::ZERO }
    }

    fn see(&mut self, is_closed: Option<bool>, time: Duration, events: &mut Vec<ContactEvent>) {
        while let Some(due) = self.next_confirmation().filter(|&due| due < time) {
            self.sample(due, events);
        }
        self.is_closed = is_closed;
        self.sample(time, events);
    }

    fn sample(&mut self, time: Duration, events: &mut Vec<ContactEvent>) {
        match self.is_closed {
            Some(is_closed) => {
                self.debouncer.scanned(is_closed.then_some(self.contact).into_iter().collect(), time, events)
            }
            None => self.debouncer.scan_rejected(),
        }
    }

    fn next_confirmation(&self) -> Option<Duration> {
        self.is_closed.and(self.debouncer.next_confirmation())
    }
}

impl DeviceDriver for Button {
    fn read(
        &mut self,
        lines: &mut DeviceLines<'_>,
        now: Duration,
        events: &mut Vec<ContactEvent>,
    ) -> Result<(), Fault> {
        lines.edge_events().for_each(|edge| self.see(edge.is_active, edge.time, events));
        self.see(Some(lines.was_active(0)), now, events);
        self.last_read = now;
        Ok(())
    }

    /// A key that is down is polled as a chip's key is. Otherwise a tap whose release is still in the kernel's
    /// queue could become a long press.
    fn deadline(&self) -> Option<Duration> {
        let is_down = self.closed().is_some_and(|closed| closed.contains(self.contact));
        let next_poll = self.poll.filter(|_| is_down).map(|poll| self.last_read + poll);
        self.next_confirmation().into_iter().chain(next_poll).min()
    }

    fn lose_keys(&mut self, now: Duration, events: &mut Vec<ContactEvent>) {
        self.is_closed = None;
        self.debouncer.lose_all(now, events);
    }

    fn closed(&self) -> Option<ClosedContacts> {
        self.debouncer.closed()
    }
}
