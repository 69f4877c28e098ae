//! One panel, followed through reloads and restarts of the daemon.

use std::collections::{BTreeSet, VecDeque};

use anyhow::{Context, Result};

use super::signals::{Ending, KeyEvent, KeyKind, Signal, Signals};
use super::{Client, Gone, Remote};
use crate::clock::monotonic;

/// A `path` is that of any of the daemon's objects, so that a layer's events come through too.
pub enum Event {
    Key {
        path: String,
        event: KeyEvent,
    },
    Ended {
        path: String,
        ending: Ending,
    },
    /// The panel is a new object, and the old one's layers have gone.
    Renewed,
}

pub struct Follower {
    pub panel: Remote,
    signals: Signals,
    /// The panel's keys that are down.
    down: BTreeSet<String>,
    /// Releases that a daemon which has gone can no longer send.
    owed: VecDeque<Event>,
    is_stale: bool,
}

impl Follower {
    /// Follows the panel called `name`, or else the only one.
    pub async fn new(client: &Client, name: Option<&str>) -> Result<Self> {
        // The signals come first, so that nothing falls between the panel's status and them.
        let signals = client.signals().await?;
        let panel = client.panel(name).await?;
        let down = panel.status.pressed.iter().cloned().collect();
        Ok(Self { panel, signals, down, owed: VecDeque::new(), is_stale: false })
    }

    /// Waits while the daemon is down, and fails once it runs without the panel. Loses nothing if
    /// it is cancelled.
    pub async fn next(&mut self) -> Result<Event> {
        loop {
            if let Some(release) = self.owed.pop_front() {
                return Ok(release);
            }
            if self.is_stale && self.renew().await? {
                return Ok(Event::Renewed);
            }
            match self.signals.next().await? {
                Signal::Key { path, event } => {
                    self.note_key(&path, &event);
                    return Ok(Event::Key { path, event });
                }
                Signal::Ended { path, ending } => return Ok(Event::Ended { path, ending }),
                Signal::DaemonLeft => self.release_keys(),
                Signal::DaemonCame => self.is_stale = true,
                Signal::Removed { path } if path == self.panel.path => {
                    self.release_keys();
                    self.is_stale = true;
                }
                Signal::Changed { .. } | Signal::PanelAdded | Signal::Removed { .. } => {}
            }
        }
    }

    /// The next event of the panel's own keys.
    pub async fn next_key(&mut self) -> Result<KeyEvent> {
        loop {
            match self.next().await? {
                Event::Key { path, event } if path == self.panel.path => return Ok(event),
                _ => {}
            }
        }
    }

    /// Tells whether the daemon was there to answer.
    async fn renew(&mut self) -> Result<bool> {
        let panels = self.panel.client.panels().await;
        self.is_stale = false;
        let panels = match panels {
            Err(error) if error.is::<Gone>() => return Ok(false),
            panels => panels?,
        };
        let name = &self.panel.status.name;
        let same = panels.into_iter().find(|panel| panel.status.name == *name);
        self.panel = same.with_context(|| format!("panel {name} has been removed from the configuration"))?;
        Ok(true)
    }

    fn note_key(&mut self, path: &str, event: &KeyEvent) {
        match event.kind {
            KeyKind::Pressed if path == self.panel.path => _ = self.down.insert(event.key.clone()),
            KeyKind::Released if path == self.panel.path => _ = self.down.remove(&event.key),
            _ => {}
        }
    }

    fn release_keys(&mut self) {
        let time_us = monotonic().as_micros() as u64;
        for key in std::mem::take(&mut self.down) {
            let event = KeyEvent { key, kind: KeyKind::Released, time_us };
            self.owed.push_back(Event::Key { path: self.panel.path.clone(), event });
        }
    }
}
