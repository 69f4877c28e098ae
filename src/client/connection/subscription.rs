//! One panel, followed through reloads and restarts of the daemon.

use std::collections::{BTreeMap, VecDeque};

use anyhow::{Context, Result};
use futures_util::future::LocalBoxFuture;

use super::preferences::KnownPreferences;
use super::signals::{ContentChange, EventDetail, KeyEvent, KeyKind, QuestionChange, Signal, Signals};
use super::status_changes::{self, KnownStatus};
use super::{Client, ObjectGone, ObjectProxy, Status};
use crate::clock::monotonic;
use crate::question::Value;

pub enum PanelEvent {
    Key(KeyEvent),
    /// Content on the panel's base layer has run to its end.
    Finished {
        field: String,
    },
    Content(ContentChange),
    Question(QuestionChange),
    Checkpoint(String),
    DaemonLeft,
    /// The daemon has restarted, or a reload has changed the panel's board.
    Renewed,
}

pub struct PanelSubscription {
    pub panel: ObjectProxy,
    signals: Signals,
    /// The panel's keys that are down and its switches that are on, each with the event that would end that.
    active: BTreeMap<String, KeyKind>,
    /// True from a daemon's arrival until its status has been read. A full queue loses signals, as after a long stop.
    may_have_missed_keys: bool,
    /// The events that were made up from the daemon's status. Their signals may yet come.
    made_up: BTreeMap<String, KeyKind>,
    /// `None` unless changes of preferences are followed.
    preferences: Option<KnownPreferences>,
    /// True from a daemon's arrival until it has given the preferences' values.
    may_have_missed_preferences: bool,
    /// `None` unless changes of status are followed.
    status: Option<KnownStatus>,
    /// The events to return before any further signal is read.
    owed: VecDeque<PanelEvent>,
    /// The pending query to a daemon that may have the panel again. The query outlives a cancelled `next`.
    renewal: Option<LocalBoxFuture<'static, Result<Vec<ObjectProxy>>>>,
}

impl PanelSubscription {
    /// Follows the panel called `name`, or else the only one. `members` are the signals to ask for.
    pub async fn new(client: &Client, name: Option<&str>, members: &[&str]) -> Result<Self> {
        let path = client.panel(name).await?.path;
        let rule = |&member: &&str| match member {
            // A layer's signals come from the layer's own path.
            "ContentChanged" => format!("member='{member}'"),
            _ => format!("member='{member}',path='{path}'"),
        };
        let removal = format!("member='InterfacesRemoved',arg0path='{path}'");
        let signals = client.signals(&members.iter().map(rule).chain([removal]).collect::<Vec<_>>()).await?;
        // The status comes after the signals, so that nothing falls between them.
        let panel = client.panel(name).await?;
        let active = active_in(&panel.status);
        let preferences = members.contains(&"PreferenceChanged").then(KnownPreferences::default);
        if preferences.is_some() {
            panel.preferences().await?;
        }
        let mut subscription = Self {
            status: members.contains(&"StatusChanged").then(|| KnownStatus::new(&panel.status)),
            panel,
            signals,
            active,
            may_have_missed_keys: false,
            made_up: BTreeMap::new(),
            preferences,
            may_have_missed_preferences: false,
            owed: VecDeque::new(),
            renewal: None,
        };
        subscription.catch_up_with_status();
        Ok(subscription)
    }

    /// Waits while the daemon is down, and fails once the daemon runs without the panel. Cancel-safe.
    pub async fn next(&mut self) -> Result<PanelEvent> {
        loop {
            if let Some(event) = self.owed.pop_front() {
                return Ok(event);
            }
            if let Some(renewal) = &mut self.renewal {
                let panels = renewal.await;
                self.renewal = None;
                match panels {
                    // The daemon has stopped again, and its next start will be heard.
                    Err(error) if error.is::<ObjectGone>() => {}
                    panels => return self.renew(panels?),
                }
            }
            match self.signals.next().await? {
                Signal::Key { path, event } if path == self.panel.path => {
                    self.note_key(&event);
                    if self.is_news(&event) {
                        return Ok(PanelEvent::Key(event));
                    }
                }
                Signal::Preferences(values) => self.catch_up_with_preferences(values),
                Signal::Finished { path, field } if path == self.panel.path => {
                    return Ok(PanelEvent::Finished { field });
                }
                Signal::Content(change) => return Ok(PanelEvent::Content(change)),
                Signal::Question(change) => return Ok(PanelEvent::Question(change)),
                Signal::Checkpoint(checkpoint) => return Ok(PanelEvent::Checkpoint(checkpoint)),
                Signal::DaemonLeft => self.note_daemon_left(),
                Signal::DaemonCame => {
                    self.may_have_missed_keys = true;
                    self.may_have_missed_preferences = self.preferences.is_some();
                    self.ask_again();
                }
                Signal::Removed { path } if path == self.panel.path => self.ask_again(),
                Signal::Key { .. }
                | Signal::Changed { .. }
                | Signal::Finished { .. }
                | Signal::HistoryChanged
                | Signal::PanelAdded
                | Signal::Removed { .. } => {}
            }
        }
    }

    /// The next event of the panel's own keys or switches, or end of its content.
    pub async fn next_key(&mut self) -> Result<KeyEvent> {
        loop {
            match self.next().await? {
                PanelEvent::Key(event) => return Ok(event),
                PanelEvent::Finished { field } => {
                    let time_us = monotonic().as_micros() as u64;
                    return Ok(KeyEvent {
                        key: String::new(),
                        kind: KeyKind::Finished,
                        time_us,
                        detail: Some(EventDetail::Finished { field }),
                    });
                }
                _ => {}
            }
        }
    }

    fn ask_again(&mut self) {
        let (panel, reads_preferences) = (self.panel.clone(), self.may_have_missed_preferences);
        self.renewal = Some(Box::pin(async move {
            // Read the preferences first, as their next change would hide the change that was missed.
            if reads_preferences {
                _ = panel.preferences().await;
            }
            panel.client.panels().await
        }));
    }

    fn renew(&mut self, panels: Vec<ObjectProxy>) -> Result<PanelEvent> {
        let name = &self.panel.status.name;
        let same = panels.into_iter().find(|panel| panel.status.name == *name);
        self.panel = same.with_context(|| format!("panel {name} has been removed from the configuration"))?;
        self.catch_up_with_status();
        if std::mem::take(&mut self.may_have_missed_keys) {
            self.catch_up_with_keys();
        }
        Ok(PanelEvent::Renewed)
    }

    /// Makes up the releases and the changes of switches that were missed. A press is never made up.
    fn catch_up_with_keys(&mut self) {
        let (now, time_us) = (active_in(&self.panel.status), monotonic().as_micros() as u64);
        let ended =
            self.active.iter().filter(|(key, _)| !now.contains_key(*key)).map(|(key, end)| (key, *end));
        let closed = now.iter().filter(|(key, end)| **end == KeyKind::Off && !self.active.contains_key(*key));
        let event = |(key, kind): (&String, _)| KeyEvent { key: key.clone(), kind, time_us, detail: None };
        for event in ended.chain(closed.map(|(key, _)| (key, KeyKind::On))).map(event).collect::<Vec<_>>() {
            self.note_key(&event);
            self.made_up.insert(event.key.clone(), event.kind);
            self.owed.push_back(PanelEvent::Key(event));
        }
    }

    fn catch_up_with_status(&mut self) {
        let time_us = monotonic().as_micros() as u64;
        for (name, value) in status_changes::values_of(&self.panel.status) {
            self.note_status(name, value, time_us);
        }
    }

    /// Reports a value of the status that no signal has told of.
    fn note_status(&mut self, name: String, value: Value, time_us: u64) {
        if self.status.as_mut().is_some_and(|known| known.note(&name, &value)) {
            self.owed.push_back(PanelEvent::Key(KeyEvent::of_status(name, value, time_us)));
        }
    }

    fn note_key(&mut self, event: &KeyEvent) {
        match event.kind {
            KeyKind::Pressed => _ = self.active.insert(event.key.clone(), KeyKind::Released),
            KeyKind::On => _ = self.active.insert(event.key.clone(), KeyKind::Off),
            KeyKind::Released | KeyKind::Off => _ = self.active.remove(&event.key),
            _ => {}
        }
    }

    fn is_news(&mut self, event: &KeyEvent) -> bool {
        match (&mut self.preferences, &mut self.status, &event.detail) {
            (Some(known), _, Some(EventDetail::Preference { name, value })) => known.note_signal(name, value),
            (_, Some(known), Some(EventDetail::Status { name, value })) => known.note(name, value),
            _ if matches!(event.kind, KeyKind::Pressed | KeyKind::Released | KeyKind::On | KeyKind::Off) => {
                self.made_up.remove(&event.key) != Some(event.kind)
            }
            _ => true,
        }
    }

    fn catch_up_with_preferences(&mut self, values: Vec<(String, Value)>) {
        let Some(known) = &mut self.preferences else { return };
        self.may_have_missed_preferences = false;
        let time_us = monotonic().as_micros() as u64;
        for (name, value) in known.catch_up(values) {
            self.owed.push_back(PanelEvent::Key(KeyEvent::of_preference(name, value, time_us)));
        }
    }

    /// A daemon that has been killed sends no releases and reads no switches, so their events are made up here.
    fn note_daemon_left(&mut self) {
        self.owed.push_back(PanelEvent::DaemonLeft);
        self.made_up.clear();
        let time_us = monotonic().as_micros() as u64;
        self.note_status("available".into(), Value::Flag(false), time_us);
        for (key, kind) in std::mem::take(&mut self.active) {
            self.owed.push_back(PanelEvent::Key(KeyEvent { key, kind, time_us, detail: None }));
        }
    }
}

fn active_in(status: &Status) -> BTreeMap<String, KeyKind> {
    let down = status.pressed.iter().map(|key| (key.clone(), KeyKind::Released));
    let on =
        status.switches.iter().filter(|(_, is_on)| **is_on).map(|(name, _)| (name.clone(), KeyKind::Off));
    down.chain(on).collect()
}
