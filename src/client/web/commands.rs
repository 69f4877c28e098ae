//! What a browser does to simulated panels. The daemon refuses all of it for a real panel.

use std::collections::BTreeMap;
use std::pin::pin;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use axum::extract::ws::{Message, WebSocket};
use futures_util::StreamExt;
use futures_util::future::join_all;
use futures_util::stream::SplitStream;
use serde::Deserialize;
use tokio::sync::{mpsc, watch};

use crate::api::SIMULATOR;
use crate::client::connection::ObjectProxy;
use crate::client::picture::{Watched, WatchedPanel};
use crate::display::board::{Board, Key};
use crate::errors::{RequestError, quoted};

/// A page that holds a key says so each second. A phone that has lost its network closes nothing.
const HOLD_TIMEOUT: Duration = Duration::from_secs(4);
/// A key that has been down for this long has been scanned, at any usual pace.
const TAP: Duration = Duration::from_millis(500);
const BUSY_INTERVAL: Duration = Duration::from_secs(2);

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "kebab-case")]
enum Command {
    Down {
        panel: String,
        name: String,
    },
    Up {
        panel: String,
        name: String,
    },
    /// A detent of a knob, or a chord for as long as that takes.
    Press {
        panel: String,
        name: String,
    },
    Flip {
        panel: String,
        name: String,
        on: bool,
    },
    Advance {
        panel: String,
        seconds: f64,
    },
    /// The room that the page has for a panel, in CSS pixels.
    Fit {
        width: usize,
    },
    StillHere,
}

/// Why no more commands come.
#[derive(PartialEq)]
pub enum Departure {
    Gone,
    /// A message was too long, or was no text.
    Unreadable,
}

pub struct Operator {
    panels: watch::Receiver<Watched>,
    page_width: watch::Sender<usize>,
    /// Each key, with its panel's name first, and when it went down.
    held: BTreeMap<(String, String), Instant>,
}

impl Operator {
    pub fn new(panels: watch::Receiver<Watched>, page_width: watch::Sender<usize>) -> Self {
        Self { panels, page_width, held: BTreeMap::new() }
    }

    /// Carries out the commands one after the other, until the browser has gone.
    pub async fn run_commands(
        &mut self,
        messages: &mut SplitStream<WebSocket>,
        outcomes: mpsc::Sender<Option<String>>,
    ) -> Departure {
        loop {
            let timeout = if self.held.is_empty() { Duration::MAX } else { HOLD_TIMEOUT };
            let text = match tokio::time::timeout(timeout, messages.next()).await {
                Ok(Some(Ok(Message::Text(text)))) => text,
                Ok(Some(Ok(Message::Ping(_) | Message::Pong(_)))) => continue,
                Ok(Some(Ok(Message::Binary(_)) | Err(_))) => return Departure::Unreadable,
                Ok(Some(Ok(Message::Close(_))) | None) | Err(_) => return Departure::Gone,
            };
            let mut work = pin!(self.carry_out(&text));
            // A chord can take long, and the page takes silence for a lost connection.
            let outcome = loop {
                match tokio::time::timeout(BUSY_INTERVAL, &mut work).await {
                    Ok(outcome) => break outcome,
                    Err(_) => _ = outcomes.send(None).await,
                }
            };
            _ = outcomes.send(outcome.err().map(|error| format!("{error:#}"))).await;
        }
    }

    pub async fn release_all(&self) {
        join_all(self.held.keys().map(|key| self.release(key))).await;
    }

    async fn carry_out(&mut self, text: &str) -> Result<()> {
        match serde_json::from_str(text).context("this is no command")? {
            Command::Down { panel, name } => {
                let proxy = self.proxy_for(&panel, |board| board.key(&name))?;
                // Noted first, as this may be cancelled once the call is under way.
                self.held.insert((panel.clone(), name.clone()), Instant::now());
                let outcome = proxy.call(SIMULATOR, "SetKey", &(&name, true)).await;
                outcome.inspect_err(|_| _ = self.held.remove(&(panel, name)))
            }
            Command::Up { panel, name } => {
                let key = (panel, name);
                let outcome = self.release(&key).await;
                self.held.remove(&key);
                outcome
            }
            Command::Press { panel, name } => {
                self.proxy_for(&panel, |board| board.key(&name))?
                    .call(SIMULATOR, "Press", &(&name, 0u32))
                    .await
            }
            Command::Flip { panel, name, on } => {
                self.proxy_for(&panel, |board| board.switch(&name))?
                    .call(SIMULATOR, "SetSwitch", &(&name, on))
                    .await
            }
            Command::Advance { panel, seconds } => {
                self.proxy(&panel)?.call(SIMULATOR, "AdvanceStepwise", &seconds).await
            }
            Command::Fit { width } => Ok(self.page_width.send(width)?),
            Command::StillHere => Ok(()),
        }
    }

    /// A press of a key that is down waits until that has been reported, so that the quickest tap counts. After a
    /// longer hold, something else may have lifted the key, and a press would be one more.
    async fn release(&self, key @ (panel, name): &(String, String)) -> Result<()> {
        match self.held.get(key).map(Instant::elapsed) {
            Some(held) if held < TAP => self.proxy(panel)?.call(SIMULATOR, "Press", &(name, 0u32)).await,
            Some(_) => self.proxy(panel)?.call(SIMULATOR, "SetKey", &(name, false)).await,
            None => Ok(()),
        }
    }

    fn proxy(&self, panel: &str) -> Result<ObjectProxy> {
        Ok(panel_named(&self.panels.borrow(), panel)?.proxy.clone())
    }

    /// Only a name that the board has may go on the bus, which drops a connection that sends it a NUL.
    fn proxy_for(
        &self,
        panel: &str,
        find_contact: impl FnOnce(&Board) -> Result<&Key, RequestError>,
    ) -> Result<ObjectProxy> {
        find_contact(&panel_named(&self.panels.borrow(), panel)?.board)?;
        self.proxy(panel)
    }
}

fn panel_named<'a>(watched: &'a Watched, name: &str) -> Result<&'a WatchedPanel> {
    let panel = watched.panels.iter().find(|panel| panel.proxy.status.name == name);
    panel.with_context(|| format!("there is no panel {}", quoted(name)))
}
