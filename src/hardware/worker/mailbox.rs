//! What passes between a worker and the rest of the daemon. Only the latest frame is kept, so no
//! queue can grow.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::task::Waker;
use std::time::Duration;

use tokio::sync::Notify;

use crate::clock::monotonic;
use crate::hardware::chip::{ClosedContacts, Frame};
use crate::hardware::contacts::ContactEvent;
use crate::hardware::lock;
use crate::hardware::progress::Progress;
use crate::hardware::wire::Fault;

/// Key events kept for a reader that has stalled. The oldest go first.
const UNREAD_EVENTS: usize = 1024;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Health {
    Ok,
    /// The chip never answers by design, or has not been tried yet.
    #[default]
    Unverified,
    NoResponse,
}

impl Health {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::NoResponse => "no-response",
            Self::Unverified => "unverified",
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    /// Changed frames sent.
    pub frames: u64,
    /// Time spent sending changed frames.
    pub frame_time: Duration,
    pub refreshes: u64,
    /// Bytes sent in frames and refreshes.
    pub bytes: u64,
    pub scans: u64,
    pub rejected_scans: u64,
    pub errors: u64,
    pub recoveries: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct FrameRequest {
    pub frame: Frame,
    pub frame_number: u64,
}

#[derive(Debug, Default)]
pub struct WorkerReport {
    /// The latest request that has been tried.
    pub frame_number: u64,
    pub health: Health,
    /// Why the health is `NoResponse`.
    pub fault: Option<Fault>,
    /// Whether the fault affects only lines that the frame did not need.
    pub is_frame_unaffected: bool,
    pub events: Vec<ContactEvent>,
    /// The contacts that are down after all the `events`. `None` until they have first been read.
    pub closed: Option<ClosedContacts>,
    /// When the keys were last read.
    pub scanned_at: Option<Duration>,
    pub statistics: Statistics,
}

#[derive(Default)]
struct MailboxSlot {
    request: Option<FrameRequest>,
    report: WorkerReport,
    unread: bool,
}

struct MailboxState {
    slots: Vec<MailboxSlot>,
    stopping: bool,
}

pub struct Mailbox {
    state: Mutex<MailboxState>,
    work: Condvar,
    /// Wakes a worker that blocks on its lines, and not in `wait`.
    waker: Waker,
    report_ready: Arc<Notify>,
    progress: Progress,
}

impl Mailbox {
    pub fn new(parts: usize, report_ready: Arc<Notify>, progress: Progress, waker: Waker) -> Self {
        let slots = (0..parts).map(|_| MailboxSlot::default()).collect();
        Self {
            state: Mutex::new(MailboxState { slots, stopping: false }),
            work: Condvar::new(),
            waker,
            report_ready,
            progress,
        }
    }

    /// A handle for each part.
    pub fn handles(self: &Arc<Self>) -> Vec<WorkerHandle> {
        let parts = lock(&self.state).slots.len();
        (0..parts).map(|index| WorkerHandle { mailbox: self.clone(), index }).collect()
    }

    /// Sleeps until there is a request or `deadline` has come. Returns true if the worker is to stop.
    pub fn wait(&self, deadline: Option<Duration>) -> bool {
        let idle = |state: &mut MailboxState| {
            !state.stopping && state.slots.iter().all(|slot| slot.request.is_none())
        };
        let timeout = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_sub(monotonic()));
        let woken = self.work.wait_timeout_while(lock(&self.state), timeout, idle);
        woken.unwrap_or_else(PoisonError::into_inner).0.stopping
    }

    pub fn take_request(&self, index: usize) -> Option<FrameRequest> {
        lock(&self.state).slots[index].request.take()
    }

    /// Takes the report's events. A scan that found nothing wakes nobody.
    pub fn publish(&self, index: usize, report: &mut WorkerReport) {
        self.progress.increment();
        let mut state = lock(&self.state);
        let MailboxSlot { report: shared, unread, .. } = &mut state.slots[index];
        (shared.statistics, shared.scanned_at) = (report.statistics, report.scanned_at);
        let same_state =
            shared.health == report.health && shared.fault == report.fault && shared.closed == report.closed;
        if same_state && shared.frame_number == report.frame_number && report.events.is_empty() {
            return;
        }
        shared.frame_number = report.frame_number;
        shared.health = report.health;
        shared.closed = report.closed;
        shared.is_frame_unaffected = report.is_frame_unaffected;
        shared.fault.clone_from(&report.fault);
        *unread = true;
        shared.events.append(&mut report.events);
        shared.events.drain(..shared.events.len().saturating_sub(UNREAD_EVENTS));
        drop(state);
        self.wake_daemon();
    }

    pub fn wake_daemon(&self) {
        self.report_ready.notify_one();
    }

    pub fn stop(&self) {
        lock(&self.state).stopping = true;
        self.wake_worker();
    }

    pub fn is_stopping(&self) -> bool {
        lock(&self.state).stopping
    }

    fn wake_worker(&self) {
        self.work.notify_one();
        self.waker.wake_by_ref();
    }
}

/// One part's end of a worker.
pub struct WorkerHandle {
    mailbox: Arc<Mailbox>,
    index: usize,
}

impl WorkerHandle {
    /// Replaces any frame that is still waiting. A report follows, with `frame_number` or a later number.
    pub fn submit(&self, frame: Frame, frame_number: u64) {
        let replaced =
            lock(&self.mailbox.state).slots[self.index].request.replace(FrameRequest { frame, frame_number });
        if replaced.is_none() {
            self.mailbox.wake_worker();
        }
    }

    pub fn take_report(&self) -> Option<WorkerReport> {
        let MailboxSlot { report, unread, .. } = &mut lock(&self.mailbox.state).slots[self.index];
        if !std::mem::take(unread) {
            return None;
        }
        Some(WorkerReport {
            events: std::mem::take(&mut report.events),
            fault: report.fault.clone(),
            ..*report
        })
    }

    pub fn progress(&self) -> u32 {
        self.mailbox.progress.count()
    }

    pub fn scanned_at(&self) -> Option<Duration> {
        lock(&self.mailbox.state).slots[self.index].report.scanned_at
    }

    pub fn statistics(&self) -> Statistics {
        lock(&self.mailbox.state).slots[self.index].report.statistics
    }
}
