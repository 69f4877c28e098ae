//! The daemon's connection to the bus, which is replaced if the bus stops reading it.

mod delivery;
mod write_queue;

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::pin::pin;
use std::time::Duration;

use delivery::DeliveryCheck;
use futures_util::{FutureExt, StreamExt};
use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};
use serde::Serialize;
use tokio::time::timeout;
use tracing::warn;
use write_queue::WriteQueue;
use zbus::fdo::{RequestNameFlags, RequestNameReply};
use zbus::{Connection, DynamicType, Message, MessageStream};

use super::SetupError;
use crate::api::{BUS_NAME, BusAddress, DBUS, DBUS_PATH, MANAGER, ROOT, error_reply};

/// How many calls are read ahead. The rest stay with the bus, which has quotas for them.
const READ_AHEAD: NonZeroUsize = NonZeroUsize::new(8).unwrap();
/// A bus that leaves this many messages unread counts as lost.
const MOST_UNWRITTEN: u64 = 16_384;
/// The time that the last messages get at a stop.
const LAST_WRITE_TIMEOUT: Duration = Duration::from_secs(2);
const PING_TIMEOUT: Duration = Duration::from_secs(1);

const DEPARTURES: &str = "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg2=''";

pub struct BusConnection {
    address: BusAddress,
    /// One stream for calls and departures keeps them in order.
    incoming: MessageStream,
    /// The messages that came while the connection was being set up.
    read_early: VecDeque<Message>,
    outgoing: WriteQueue,
    delivery: DeliveryCheck,
}

pub enum BusEvent {
    Message(Message),
    /// The bus serves others, and no longer reads this connection.
    Stalled,
    /// No message has come, but `is_congested` or `deadline` may have changed.
    Progress,
}

impl BusConnection {
    pub async fn open(address: &BusAddress) -> Result<Self, SetupError> {
        let mut bus = Self::connect(address).await?;
        let flags = match bus.has_owner_died().await {
            true => RequestNameFlags::REPLACE_EXISTING,
            false => RequestNameFlags::empty(),
        };
        bus.take_name(flags).await?;
        Ok(bus)
    }

    /// Moves to a new connection, whose quota is unused. The bus has by now queued all that it will for the
    /// client that does not read. Returns the names that are on the bus, as departures may have been missed.
    pub async fn replace(&mut self) -> Result<Vec<String>, SetupError> {
        let mut new = self.connect_again().await?;
        let names = new.call_bus("ListNames", &()).await.and_then(|reply| reply.body().deserialize());
        let Self { incoming, outgoing, delivery, .. } = std::mem::replace(self, new);
        drop(outgoing);
        self.take_name(RequestNameFlags::REPLACE_EXISTING).await?;
        close_stalled(incoming, &self.address).await;
        let events = delivery.into_unconfirmed_events();
        self.send(events.clone(), events)?;
        names.map_err(lost)
    }

    /// Writes what the bus takes at once. `events` are those of the `messages` that must not be lost in a stall.
    pub fn send(&mut self, messages: Vec<Message>, events: Vec<Message>) -> Result<(), SetupError> {
        // A simulation's own broker drops a client that does not read.
        if !messages.is_empty() && !matches!(self.address, BusAddress::Other(_)) {
            self.delivery.note_sending(events, &mut self.outgoing).map_err(lost)?;
        }
        messages.into_iter().for_each(|message| self.outgoing.push(message));
        self.delivery.poll(&mut self.outgoing, &self.address).map_err(lost)?;
        self.outgoing.write().now_or_never().transpose().map_err(lost)?;
        match self.outgoing.unwritten() > MOST_UNWRITTEN {
            true => Err(lost("it takes no messages")),
            false => Ok(()),
        }
    }

    /// Whether the bus has yet to take some of what was sent.
    pub fn is_congested(&self) -> bool {
        self.outgoing.unwritten() > 0
    }

    /// When `send` has something to do even without messages.
    pub fn deadline(&self) -> Option<Duration> {
        self.delivery.deadline()
    }

    /// Calls are left with the bus while it is congested. Cancel-safe.
    pub async fn next(&mut self, takes_calls: bool) -> Result<BusEvent, SetupError> {
        let is_congested = self.is_congested();
        if !takes_calls && !is_congested {
            self.delivery.postpone_probe();
        }
        if takes_calls && let Some(message) = self.read_early.pop_front() {
            return Ok(BusEvent::Message(message));
        }
        tokio::select! {
            biased;
            outcome = self.outgoing.write(), if is_congested => outcome.map(|()| BusEvent::Progress).map_err(lost),
            written_before = self.delivery.wait_for_probe() => {
                let is_stalled = is_congested && written_before == Some(self.outgoing.written);
                Ok(if is_stalled { BusEvent::Stalled } else { BusEvent::Progress })
            }
            message = self.incoming.next(), if takes_calls && !is_congested => {
                let message = message.ok_or_else(|| lost("it closed the connection"))?.map_err(lost)?;
                self.delivery.note_received(&message);
                Ok(if self.delivery.proves_stall(&message) { BusEvent::Stalled } else { BusEvent::Message(message) })
            }
        }
    }

    /// The last messages go out if the bus is still there. A bus that has stalled is made to free the name.
    pub async fn finish(mut self) {
        let deliver = async {
            self.outgoing.write().await?;
            self.call_bus("GetId", &()).await
        };
        if timeout(LAST_WRITE_TIMEOUT, deliver).await.is_err() {
            let Self { incoming, outgoing, address, .. } = self;
            drop(outgoing);
            _ = timeout(LAST_WRITE_TIMEOUT, close_stalled(incoming, &address)).await;
        }
    }

    async fn connect(address: &BusAddress) -> Result<Self, SetupError> {
        let failed = |error| cannot_serve(address, error);
        let connection = address.builder().max_queued(READ_AHEAD).build().await.map_err(failed)?;
        let mut bus = Self {
            address: address.clone(),
            incoming: MessageStream::from(&connection),
            read_early: VecDeque::new(),
            outgoing: WriteQueue::new(connection),
            delivery: DeliveryCheck::default(),
        };
        bus.call_bus("AddMatch", &DEPARTURES).await.map_err(failed)?;
        Ok(bus)
    }

    /// Keeps reading the old connection meanwhile, since confirmations stay unread while the bus is congested.
    /// Any calls that are read there fail with the old connection.
    async fn connect_again(&mut self) -> Result<Self, SetupError> {
        let mut connecting = pin!(Self::connect(&self.address));
        loop {
            tokio::select! {
                biased;
                new = &mut connecting => return new,
                Some(Ok(message)) = self.incoming.next() => self.delivery.note_received(&message),
            }
        }
    }

    /// After a crash during a stall, the bus can overlook that the connection with the name has closed.
    async fn has_owner_died(&mut self) -> bool {
        let reply = self.call_bus("GetConnectionUnixProcessID", &BUS_NAME).await;
        let process = reply.and_then(|reply| reply.body().deserialize::<u32>()).ok();
        let process = process.and_then(|number| Pid::from_raw(number.try_into().ok()?));
        if process.is_none_or(|process| test_kill_process(process) != Err(Errno::SRCH)) {
            return false;
        }
        // From a container, a running daemon's process cannot be seen either, but a running daemon answers a ping.
        let ping = self.call(BUS_NAME, ROOT, "org.freedesktop.DBus.Peer", "Ping", &());
        !matches!(timeout(PING_TIMEOUT, ping).await, Ok(Ok(_)))
    }

    async fn take_name(&mut self, flags: RequestNameFlags) -> Result<(), SetupError> {
        // A connection that waited in the name's queue would get the name back when the daemon stops.
        let flags = flags | RequestNameFlags::ALLOW_REPLACEMENT | RequestNameFlags::DO_NOT_QUEUE;
        let reply = self.call_bus("RequestName", &(BUS_NAME, flags)).await;
        let address = &self.address;
        let problem = match reply.and_then(|reply| reply.body().deserialize()) {
            Ok(RequestNameReply::PrimaryOwner | RequestNameReply::AlreadyOwner) => return Ok(()),
            Ok(_) => format!("another segpaneld already owns {BUS_NAME} on {address}"),
            Err(error) if error_reply(&error).is_some_and(|(name, _)| name == "AccessDenied") => {
                let fix = "run it as root or as the segpaneld service, with io.segpanel1.conf in /usr/share/dbus-1/system.d";
                format!("{address} does not let this user own {BUS_NAME}; {fix}")
            }
            Err(error) => return Err(cannot_serve(address, error)),
        };
        Err(SetupError::Unavailable(problem))
    }

    async fn call_bus(
        &mut self,
        member: &str,
        body: &(impl Serialize + DynamicType),
    ) -> zbus::Result<Message> {
        self.call(DBUS, DBUS_PATH, DBUS, member, body).await
    }

    /// Keeps reading meanwhile, or the reply could be stuck behind messages that nobody takes.
    async fn call(
        &mut self,
        destination: &str,
        path: &str,
        interface: &str,
        member: &str,
        body: &(impl Serialize + DynamicType),
    ) -> zbus::Result<Message> {
        let connection = Connection::from(&self.incoming);
        let mut call = pin!(connection.call_method(Some(destination), path, Some(interface), member, body));
        loop {
            tokio::select! {
                biased;
                reply = &mut call => return reply,
                Some(Ok(message)) = self.incoming.next() => self.read_early.push_back(message),
            }
        }
    }
}

/// Has the bus drop a connection that it no longer reads, so that the calls which wait for it fail at once.
async fn close_stalled(unread: MessageStream, address: &BusAddress) {
    if let Err(error) = reset(unread, address).await {
        warn!("the bus may keep the old connection, and the calls that wait for it: {error}");
    }
}

/// dbus-daemon can overlook that a stalled socket has been closed. It does see a reset, when it next writes there.
/// So a third connection sends the socket more than is read ahead, which makes closing it a reset, and then
/// leaves, which the bus has to announce.
async fn reset(unread: MessageStream, address: &BusAddress) -> zbus::Result<()> {
    let (stalled, third) = (Connection::from(&unread), address.builder().build().await?);
    let name = stalled.unique_name().map(ToString::to_string).unwrap_or_default();
    for _ in 0..8 * READ_AHEAD.get() {
        third.send(&Message::signal(ROOT, MANAGER, "Closing").destination(name.as_str()).build(&())?).await?;
    }
    let round_trip = || third.call_method(Some(DBUS), DBUS_PATH, Some(DBUS), "GetId", &());
    round_trip().await?;
    stalled.close().await?;
    drop(unread);
    round_trip().await?;
    third.close().await
}

fn cannot_serve(address: &BusAddress, error: zbus::Error) -> SetupError {
    SetupError::Unavailable(format!("cannot serve on {address}: {error}"))
}

fn lost(cause: impl std::fmt::Display) -> SetupError {
    SetupError::Unavailable(format!("lost the bus ({cause}); exiting, to be started again"))
}
