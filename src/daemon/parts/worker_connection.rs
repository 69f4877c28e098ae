//! The connection from a part of a panel to its worker, and what the worker has reported.

use std::time::Duration;

use crate::hardware::chip::{ClosedContacts, Frame};
use crate::hardware::contacts::ContactEvent;
use crate::hardware::sim::SimulatedPart;
use crate::hardware::wire::Fault;
use crate::hardware::worker::{Health, Statistics, WorkerHandle};

/// How long anything waits for a worker to try a frame. It outlasts one timeout of an I2C adapter, so
/// that a worker can usually name the cause itself.
const REPORT_TIMEOUT: Duration = Duration::from_millis(2500);

#[derive(Default)]
pub struct WorkerConnection {
    /// `None` while the part's devices cannot be opened, when every frame fails at once.
    handle: Option<WorkerHandle>,
    /// Whether `handle` is `None` only because the worker has yet to start. Frames then wait, as for a slow bus.
    awaits_worker: bool,
    simulated: Option<SimulatedPart>,
    health: Health,
    problem: String,
    is_frame_unaffected: bool,
    closed: Option<ClosedContacts>,
    /// The numbers of the last frame handed over, and of the last that has been tried.
    submitted: u64,
    tried: u64,
    /// Whether there is a change that no worker will report.
    unread: bool,
    /// When the report for a frame that has not been tried yet becomes overdue.
    report_due: Option<Duration>,
    /// Whether a report is late. Every frame then fails at once, until the worker is heard from.
    is_overdue: bool,
}

impl WorkerConnection {
    pub fn connect(&mut self, handle: WorkerHandle, simulated: Option<SimulatedPart>) {
        self.handle = Some(handle);
        self.awaits_worker = false;
        self.simulated = simulated;
        self.closed = None;
        self.report_due = None;
        self.is_overdue = false;
    }

    pub fn await_worker(&mut self) {
        self.handle = None;
        self.awaits_worker = true;
        self.closed = None;
    }

    pub fn block(&mut self, problem: String) {
        self.handle = None;
        self.awaits_worker = false;
        self.health = Health::NoResponse;
        self.problem = problem;
        self.unread = true;
    }

    /// Whether the part is already waiting for a device, with this very `problem`.
    pub fn is_blocked_by(&self, problem: &str) -> bool {
        self.is_blocked() && self.problem == problem
    }

    pub fn is_blocked(&self) -> bool {
        self.handle.is_none() && !self.awaits_worker && self.health == Health::NoResponse
    }

    /// Replaces any frame that is still waiting.
    pub fn submit(&mut self, frame: Frame, frame_number: u64) {
        self.submitted = frame_number;
        if let Some(handle) = &self.handle {
            handle.submit(frame, self.submitted);
        }
        self.unread |= self.fails_at_once();
    }

    /// When `receive` has a change to return even without a report.
    pub fn deadline(&self) -> Option<Duration> {
        self.report_due
    }

    /// Takes in the worker's report, if there is one, and gives the key events in it.
    pub fn receive(&mut self, now: Duration) -> Option<Vec<ContactEvent>> {
        let mut events = None;
        if let Some(report) = self.handle.as_ref().and_then(WorkerHandle::take_report) {
            self.tried = self.tried.max(report.frame_number);
            self.health = report.health;
            self.closed = report.closed;
            self.is_frame_unaffected = report.is_frame_unaffected;
            self.problem = report.fault.map(|fault| fault.with_fix()).unwrap_or_default();
            self.report_due = None;
            self.is_overdue = false;
            events = Some(report.events);
        } else if self.report_due.is_some_and(|due| due <= now) {
            self.give_up_waiting();
        }
        if self.fails_at_once() {
            self.tried = self.submitted;
        }
        self.report_due =
            (self.tried < self.submitted).then(|| self.report_due.unwrap_or(now + REPORT_TIMEOUT));
        events.or(std::mem::take(&mut self.unread).then(Vec::new))
    }

    fn give_up_waiting(&mut self) {
        // Keep a cause that the worker has named, which says more than a timeout.
        if self.health != Health::NoResponse {
            self.health = Health::NoResponse;
            self.problem = Fault::SlowBus.with_fix();
        }
        self.is_overdue = true;
        self.unread = true;
    }

    fn fails_at_once(&self) -> bool {
        (self.handle.is_none() && !self.awaits_worker) || self.is_overdue
    }

    /// A count that changes as long as the worker does not hang. `None` without a worker.
    pub fn progress(&self) -> Option<u32> {
        self.handle.as_ref().map(WorkerHandle::progress)
    }

    /// The contacts that are down. Empty if the contacts cannot be read, and `None` until a new worker has read them.
    pub fn closed(&self) -> Option<ClosedContacts> {
        if self.fails_at_once() { Some(ClosedContacts::default()) } else { self.closed }
    }

    /// When the keys were last read.
    pub fn scanned_at(&self) -> Option<Duration> {
        self.handle.as_ref()?.scanned_at()
    }

    /// Whether the worker has tried every frame that it was given up to `frame_number`.
    pub fn has_tried(&self, frame_number: u64) -> bool {
        self.tried >= frame_number.min(self.submitted)
    }

    /// Whether the latest frame that has been tried is not shown.
    pub fn has_missed_frame(&self) -> bool {
        self.health == Health::NoResponse && (self.fails_at_once() || !self.is_frame_unaffected)
    }

    pub fn health(&self) -> Health {
        self.health
    }

    /// Why the health is `NoResponse`, with the fix; else empty.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    pub fn statistics(&self) -> Statistics {
        self.handle.as_ref().map(WorkerHandle::statistics).unwrap_or_default()
    }

    pub fn simulated(&self) -> Option<&SimulatedPart> {
        self.simulated.as_ref()
    }
}
