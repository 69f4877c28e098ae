//! What a kind of device does with its lines. The worker calls a driver only while all of its lines are claimed.

use std::ops::Range;
use std::time::Duration;

use super::line::{EdgeEvent, InputReading, LineAccess, Signal};
use crate::hardware::chip::{ClosedContacts, Frame};
use crate::hardware::contacts::ContactEvent;
use crate::hardware::wire::Fault;

/// A device with keys implements every method but `signal`. An output implements only `signal`.
pub trait DeviceDriver: Send {
    /// Adds the events of the device's keys up to `now`. Called after every edge of any device.
    fn read(
        &mut self,
        _lines: &mut DeviceLines<'_>,
        _now: Duration,
        _events: &mut Vec<ContactEvent>,
    ) -> Result<(), Fault> {
        Ok(())
    }

    /// When to call `read` even without an edge.
    fn deadline(&self) -> Option<Duration> {
        None
    }

    /// Called when the device's lines can no longer be read.
    fn lose_keys(&mut self, _now: Duration, _events: &mut Vec<ContactEvent>) {}

    /// The keys that are down, once that is known.
    fn closed(&self) -> Option<ClosedContacts> {
        Some(ClosedContacts::default())
    }

    /// A fault in the wiring that leaves the rest of the device working, with the fix.
    fn problem(&self) -> Option<String> {
        None
    }

    /// What the device's line is to put out for this frame.
    fn signal(&self, _frame: &Frame) -> Option<Signal> {
        None
    }
}

/// One device's lines, numbered from 0.
pub struct DeviceLines<'a> {
    pub access: &'a mut dyn LineAccess,
    pub reading: &'a InputReading,
    /// The numbers that `access` and `reading` have for these lines.
    pub numbers: Range<usize>,
}

impl DeviceLines<'_> {
    /// The edges since the last call of the driver, oldest first.
    pub fn edge_events(&self) -> impl Iterator<Item = EdgeEvent> {
        let own = self.reading.edge_events.iter().filter(|event| self.numbers.contains(&event.line));
        own.map(|event| EdgeEvent { line: event.line - self.numbers.start, ..*event })
    }

    /// Returns true if this input was active just after the `edge_events`.
    pub fn was_active(&self, line: usize) -> bool {
        self.reading.are_active[self.numbers.start + line]
    }

    pub fn read(&mut self, line: usize) -> Result<bool, Fault> {
        self.access.read(self.numbers.start + line)
    }

    pub fn write(&mut self, line: usize, signal: Signal) -> Result<(), Fault> {
        self.access.write(self.numbers.start + line, signal)
    }

    pub fn delay(&mut self, time: Duration) {
        self.access.delay(time);
    }
}
