//! Finds out whether the bus is still reading the daemon's connection.
//!
//! dbus-daemon charges the signals that wait for a stopped client to their sender, and stops reading a sender
//! that is over its quota. So some time after sending, the daemon makes a call to the bus, whose reply confirms
//! all that went before. If none comes, a *probe* makes so many calls on another connection that the bus
//! must have had the turns to read everything. That counts turns and not time, so a slow bus is not a stalled one.

use std::collections::VecDeque;
use std::num::NonZeroU32;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use zbus::{Connection, Message};

use super::write_queue::WriteQueue;
use crate::api::{BusAddress, DBUS, DBUS_PATH, departed_name};
use crate::clock::monotonic;

/// How long after sending a message the daemon asks the bus to confirm it.
const CONFIRM_AFTER: Duration = Duration::from_millis(1500);
/// How long after sending an event the daemon asks the bus to confirm it. An event that is delivered and not
/// confirmed is sent twice, but an earlier request would take the CPU from the event's recipient.
const CONFIRM_EVENT_AFTER: Duration = Duration::from_millis(2);
/// The least time between requests. In a stream of events, a request for each would double the daemon's work.
const BETWEEN_REQUESTS: Duration = Duration::from_millis(20);
/// How long a confirmation may take before there is a probe, and the time between probes.
const PROBE_AFTER: Duration = Duration::from_secs(1);
/// dbus-daemon reads twice this much from each connection in each turn of its loop.
const BYTES_A_TURN: usize = 1024;
/// More than Linux keeps in a socket by default.
const BYTES_IN_SOCKET: usize = 256 << 10;

#[derive(Default)]
pub struct DeliveryCheck {
    /// The events that have been sent since the last request, and when the next request is due.
    new_events: Vec<Message>,
    request_at: Option<Duration>,
    no_request_before: Duration,
    /// Oldest first.
    unanswered: VecDeque<Request>,
    probe_at: Option<Duration>,
    probe: Option<Probe>,
    /// The name of the last probe that has ended, and how many messages had been written when it began.
    ended_probe: Option<(String, u64)>,
}

struct Request {
    serial: NonZeroU32,
    /// How many messages had been pushed, including this request.
    position: u64,
    /// The events that the reply to this request confirms.
    events: Vec<Message>,
}

struct Probe {
    calls: LocalBoxFuture<'static, zbus::Result<Connection>>,
    written_before: u64,
}

impl DeliveryCheck {
    /// Call this before pushing messages, with the `events` among them. The bus could stall on the new
    /// messages, so a request to confirm earlier events goes first, unless that would hold up a new event.
    pub fn note_sending(&mut self, events: Vec<Message>, queue: &mut WriteQueue) -> zbus::Result<()> {
        let now = monotonic();
        if events.is_empty() && !self.new_events.is_empty() && self.no_request_before <= now {
            self.request(queue)?;
        }
        let wait = if events.is_empty() { CONFIRM_AFTER } else { CONFIRM_EVENT_AFTER };
        let due = self.no_request_before.max(now + wait);
        self.request_at = Some(self.request_at.map_or(due, |planned| planned.min(due)));
        self.new_events.extend(events);
        Ok(())
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.request_at.into_iter().chain(self.probe_at).min()
    }

    /// Call this while the daemon reads nothing, and so cannot know whether its confirmation has come.
    pub fn postpone_probe(&mut self) {
        self.probe_at = self.probe_at.map(|_| monotonic() + PROBE_AFTER);
    }

    /// Makes the request, or starts the probe, that is due.
    pub fn poll(&mut self, queue: &mut WriteQueue, address: &BusAddress) -> zbus::Result<()> {
        let now = monotonic();
        if self.request_at.is_some_and(|due| due <= now) {
            self.request(queue)?;
        }
        if self.probe_at.take_if(|due| *due <= now).is_some() {
            tracing::debug!("the bus has not confirmed the last messages; probing whether it still reads");
            let turns = (BYTES_IN_SOCKET + queue.bytes_under_way()) / BYTES_A_TURN;
            self.probe =
                Some(Probe { calls: Box::pin(probe(address.clone(), turns)), written_before: queue.written });
        }
        Ok(())
    }

    fn request(&mut self, queue: &mut WriteQueue) -> zbus::Result<()> {
        let call = Message::method_call(DBUS_PATH, "GetId").destination(DBUS).interface(DBUS).build(&())?;
        let serial = call.primary_header().serial_num();
        queue.push(call);
        (self.request_at, self.no_request_before) = (None, monotonic() + BETWEEN_REQUESTS);
        let events = std::mem::take(&mut self.new_events);
        self.unanswered.push_back(Request { serial, position: queue.pushed, events });
        if self.unanswered.len() == 1 {
            self.probe_at = Some(monotonic() + PROBE_AFTER);
        }
        Ok(())
    }

    /// Waits until a probe ends, and returns how many messages had been written when the probe began. `None` if
    /// the probe failed. Cancel-safe.
    pub async fn wait_for_probe(&mut self) -> Option<u64> {
        let Some(Probe { calls, written_before }) = &mut self.probe else {
            return std::future::pending().await;
        };
        let name = calls.await.ok().and_then(|connection| Some(connection.unique_name()?.to_string()));
        self.ended_probe = name.map(|name| (name, *written_before));
        self.probe = None;
        self.probe_at = Some(monotonic() + PROBE_AFTER);
        self.ended_probe.as_ref().map(|(_, written_before)| *written_before)
    }

    /// Takes any message from the bus, which may be the reply to the oldest request.
    pub fn note_received(&mut self, message: &Message) {
        let header = message.header();
        if self.unanswered.front().is_some_and(|oldest| header.reply_serial() == Some(oldest.serial))
            && header.sender().is_some_and(|sender| sender == DBUS)
        {
            self.unanswered.pop_front();
            self.probe = None;
            self.probe_at = (!self.unanswered.is_empty()).then(|| monotonic() + PROBE_AFTER);
        }
    }

    /// Returns true if `message` is a probe's departure, and has come before the reply to an older request.
    /// That proves a stall, however many calls the daemon had to read first.
    pub fn proves_stall(&self, message: &Message) -> bool {
        let Some(oldest) = self.unanswered.front() else { return false };
        self.ended_probe.as_ref().is_some_and(|(name, written_before)| {
            oldest.position <= *written_before && departed_name(message).as_ref() == Some(name)
        })
    }

    /// Oldest first. Each event keeps its serial, which zbus counts for the whole process, so clients can
    /// detect a repeat.
    pub fn into_unconfirmed_events(self) -> Vec<Message> {
        self.unanswered.into_iter().flat_map(|request| request.events).chain(self.new_events).collect()
    }
}

async fn probe(address: BusAddress, turns: usize) -> zbus::Result<Connection> {
    let connection = address.builder().build().await?;
    for _ in 0..turns {
        connection.call_method(Some(DBUS), DBUS_PATH, Some(DBUS), "GetId", &()).await?;
    }
    Ok(connection)
}
