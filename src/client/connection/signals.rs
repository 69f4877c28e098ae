//! The daemon's signals, decoded.

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::num::NonZeroU32;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result};
use clap::ValueEnum;
use serde::Serialize;
use tokio::sync::mpsc;
use zbus::{Message, OwnedObjectPath, Variant};

use super::Client;
use super::status::Properties;
use super::subscriber::{Incoming, lists_preferences};
use crate::api::value::from_variant;
use crate::api::{BUS_NAME, DBUS, PANEL};
use crate::display::panel::ContentState;
use crate::question::Value;

const REMEMBERED_SIGNALS: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum KeyKind {
    #[value(alias = "press")]
    Pressed,
    #[value(alias = "release")]
    Released,
    Click,
    #[value(alias = "double_click")]
    DoubleClick,
    #[value(alias = "long_press")]
    LongPress,
    Repeat,
    /// A switch has closed
    On,
    /// A switch has opened, or can no longer be read
    Off,
    /// The end of a countdown, or of content with --repeat; given only if asked for
    Finished,
    /// A preference has a new value; given only if asked for
    Preference,
    /// The daemon has gone or come, or a chip's problem, the lock or sleep has changed; given only if asked for
    Status,
}

impl KeyKind {
    pub fn of_switch(is_on: bool) -> Self {
        if is_on { Self::On } else { Self::Off }
    }

    /// The signals that it takes to report events of this kind.
    pub fn signals(self) -> &'static [&'static str] {
        match self {
            Self::Pressed => &["KeyPressed"],
            // A release is made up for a key that is down when the daemon goes.
            Self::Released => &["KeyPressed", "KeyReleased"],
            Self::Click | Self::DoubleClick | Self::LongPress | Self::Repeat => &["KeyGesture"],
            Self::On | Self::Off => &["SwitchChanged"],
            Self::Finished => &["Finished"],
            Self::Preference => &["PreferenceChanged"],
            Self::Status => &["StatusChanged"],
        }
    }

    /// Whether a key that steps through values should step: as it goes down, and while it is held.
    pub fn is_step(self) -> bool {
        matches!(self, Self::Pressed | Self::LongPress | Self::Repeat)
    }

    pub fn has_no_key(self) -> bool {
        matches!(self, Self::Finished | Self::Preference | Self::Status)
    }
}

impl fmt::Display for KeyKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

/// An event of a key or of a switch.
#[derive(Debug, Serialize)]
pub struct KeyEvent {
    pub key: String,
    #[serde(rename = "event")]
    pub kind: KeyKind,
    pub time_us: u64,
    #[serde(flatten)]
    pub detail: Option<EventDetail>,
}

impl KeyEvent {
    pub(super) fn of_preference(name: String, value: Value, time_us: u64) -> Self {
        let detail = Some(EventDetail::Preference { name, value });
        Self { key: String::new(), kind: KeyKind::Preference, time_us, detail }
    }

    pub(super) fn of_status(name: String, value: Value, time_us: u64) -> Self {
        Self {
            key: String::new(),
            kind: KeyKind::Status,
            time_us,
            detail: Some(EventDetail::Status { name, value }),
        }
    }
}

/// What an event without a key is about.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum EventDetail {
    Finished { field: String },
    Preference { name: String, value: Value },
    Status { name: String, value: Value },
}

/// What has become of a question.
#[derive(Debug)]
pub struct QuestionChange {
    pub id: String,
    /// `None` for a live value.
    pub outcome: Option<String>,
    pub value: Value,
}

#[derive(Debug)]
pub struct ContentChange {
    pub id: String,
    pub state: ContentState,
    /// The seconds on a timer, and else 0.
    pub seconds: f64,
}

#[derive(Debug)]
pub enum Signal {
    Key {
        path: String,
        event: KeyEvent,
    },
    Changed {
        path: String,
        properties: Properties,
    },
    /// Content has run to its end.
    Finished {
        path: String,
        field: String,
    },
    Content(ContentChange),
    Question(QuestionChange),
    /// A reply to this client's `GetPreferences`, in its place among the signals.
    Preferences(Vec<(String, Value)>),
    /// A checkpoint of a layer that this client owns.
    Checkpoint(String),
    /// There are new entries on a panel whose history this client has read.
    HistoryChanged,
    PanelAdded,
    Removed {
        path: String,
    },
    /// The daemon has started or moved, or this client has subscribed again. Signals may have been missed.
    DaemonCame,
    DaemonLeft,
}

impl Signal {
    /// Whether a panel or the daemon has come or gone.
    pub fn may_change_panels(&self) -> bool {
        match self {
            Self::Removed { path } => path.contains("/panels/"),
            other => matches!(other, Self::PanelAdded | Self::DaemonCame | Self::DaemonLeft),
        }
    }
}

pub struct Signals {
    client: Client,
    incoming: mpsc::UnboundedReceiver<Incoming>,
    /// The daemon's unique name. Anyone can address a signal to us, but only the bus fills in its sender.
    daemon: Option<String>,
    /// The serials of this daemon's latest signals. After a move the daemon sends again what the bus had not
    /// confirmed, with the same serials.
    serials: VecDeque<NonZeroU32>,
}

impl Client {
    /// The daemon's signals that match one of these `rules`, and those that it addresses to this client. Ask for no
    /// more than is used: while this process is stopped, the bus keeps them all.
    pub async fn signals(&self, rules: &[String]) -> Result<Signals> {
        let incoming = self.subscribe(rules).await?;
        Ok(Signals {
            client: self.clone(),
            incoming,
            daemon: self.daemon_name().await?,
            serials: VecDeque::new(),
        })
    }
}

impl Signals {
    /// Cancel-safe.
    pub async fn next(&mut self) -> Result<Signal> {
        self.client.follows_signals.store(true, Ordering::Relaxed);
        loop {
            let incoming = self.incoming.recv().await.context("lost the connection to the bus")?;
            if let Some(signal) = self.follow(incoming) {
                return Ok(signal);
            }
        }
    }

    /// Does not wait.
    pub fn take_queued(&mut self) -> Vec<Signal> {
        let mut signals = Vec::new();
        while let Ok(incoming) = self.incoming.try_recv() {
            signals.extend(self.follow(incoming));
        }
        signals
    }

    fn follow(&mut self, incoming: Incoming) -> Option<Signal> {
        match incoming {
            Incoming::Message(message) => match message.header().sender().map(|sender| sender.as_str()) {
                Some(DBUS) => self.follow_owner(&message),
                Some(sender) if Some(sender) == self.daemon.as_deref() && self.is_new(&message) => {
                    decode(&message)
                }
                _ => None,
            },
            Incoming::Owner(owner) if owner == self.daemon => None,
            Incoming::Owner(owner) => {
                self.daemon = owner;
                self.serials.clear();
                Some(self.came_or_left())
            }
            Incoming::Resubscribed => Some(self.came_or_left()),
        }
    }

    fn came_or_left(&self) -> Signal {
        if self.daemon.is_some() { Signal::DaemonCame } else { Signal::DaemonLeft }
    }

    fn is_new(&mut self, message: &Message) -> bool {
        let serial = message.primary_header().serial_num();
        if self.serials.contains(&serial) {
            return false;
        }
        self.serials.truncate(REMEMBERED_SIGNALS - 1);
        self.serials.push_front(serial);
        true
    }

    fn follow_owner(&mut self, message: &Message) -> Option<Signal> {
        let body = message.body();
        let (name, old_owner, owner): (&str, &str, &str) = body.deserialize().ok()?;
        if name != BUS_NAME {
            return None;
        }
        if old_owner.is_empty() {
            self.serials.clear();
        }
        self.daemon = (!owner.is_empty()).then(|| owner.to_owned());
        Some(self.came_or_left())
    }
}

pub(super) fn preferences_in(reply: &Message) -> Result<Vec<(String, Value)>> {
    let body = reply.body();
    let values: Vec<(String, Variant<'_>)> = body.deserialize()?;
    Ok(values.into_iter().filter_map(|(name, value)| Some((name, from_variant(&value)?))).collect())
}

fn decode(message: &Message) -> Option<Signal> {
    if lists_preferences(message) {
        return preferences_in(message).ok().map(Signal::Preferences);
    }
    let header = message.header();
    let body = message.body();
    let path = header.path()?.to_string();
    let member = header.member()?.as_str();
    Some(match member {
        "PropertiesChanged" => {
            let (_, properties, _): (String, _, Vec<String>) = body.deserialize().ok()?;
            Signal::Changed { path, properties }
        }
        "InterfacesAdded" => {
            let (_, interfaces): (OwnedObjectPath, HashMap<String, Properties>) = body.deserialize().ok()?;
            interfaces.contains_key(PANEL).then_some(Signal::PanelAdded)?
        }
        "InterfacesRemoved" => {
            let (object, _): (OwnedObjectPath, Vec<String>) = body.deserialize().ok()?;
            Signal::Removed { path: object.to_string() }
        }
        "KeyPressed" | "KeyReleased" => {
            let (key, time_us) = body.deserialize().ok()?;
            let kind = if member == "KeyPressed" { KeyKind::Pressed } else { KeyKind::Released };
            Signal::Key { path, event: KeyEvent { key, kind, time_us, detail: None } }
        }
        "KeyGesture" => {
            let (key, gesture, time_us): (String, &str, u64) = body.deserialize().ok()?;
            let kind = KeyKind::from_str(gesture, false).ok()?;
            Signal::Key { path, event: KeyEvent { key, kind, time_us, detail: None } }
        }
        "SwitchChanged" => {
            let (key, is_on, time_us) = body.deserialize().ok()?;
            Signal::Key {
                path,
                event: KeyEvent { key, kind: KeyKind::of_switch(is_on), time_us, detail: None },
            }
        }
        "Finished" => {
            let (field, completed): (String, bool) = body.deserialize().ok()?;
            completed.then_some(Signal::Finished { path, field })?
        }
        "ContentChanged" => {
            let (id, state, seconds) = body.deserialize().ok()?;
            Signal::Content(ContentChange { id, state: ContentState::named(state)?, seconds })
        }
        "PreferenceChanged" | "StatusChanged" => {
            let (name, value, time_us): (String, Variant<'_>, u64) = body.deserialize().ok()?;
            let of = if member == "StatusChanged" { KeyEvent::of_status } else { KeyEvent::of_preference };
            Signal::Key { path, event: of(name, from_variant(&value)?, time_us) }
        }
        "ValueChanged" => {
            let (id, value): (String, Variant<'_>) = body.deserialize().ok()?;
            Signal::Question(QuestionChange { id, outcome: None, value: from_variant(&value)? })
        }
        "Answered" => {
            let (id, outcome, value): (String, String, Variant<'_>) = body.deserialize().ok()?;
            Signal::Question(QuestionChange { id, outcome: Some(outcome), value: from_variant(&value)? })
        }
        "Checkpoint" => Signal::Checkpoint(body.deserialize().ok()?),
        "HistoryChanged" => Signal::HistoryChanged,
        _ => return None,
    })
}
