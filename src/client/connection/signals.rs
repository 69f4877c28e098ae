//! The daemon's signals, decoded.

use anyhow::{Context, Result};
use futures_util::StreamExt;
use serde::Serialize;
use tokio::sync::mpsc;
use zbus::{Message, MessageStream};

use super::Client;
use super::status::Properties;
use crate::api::{BUS_NAME, DBUS};

#[derive(Debug, Serialize)]
pub struct KeyEvent {
    pub key: String,
    /// `pressed`, `released`, or a gesture.
    pub event: String,
    pub time_us: u64,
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
    /// Objects, or the daemon itself, have come or gone.
    Rearranged,
}

pub struct Signals(mpsc::UnboundedReceiver<Signal>);

impl Client {
    /// Goes on across restarts of the daemon.
    pub async fn signals(&self) -> Result<Signals> {
        let (mut messages, (sender, receiver)) =
            (MessageStream::from(&self.connection), mpsc::unbounded_channel());
        // A stream that nobody polls would stall the replies behind it.
        tokio::spawn(async move {
            while let Some(Ok(message)) = messages.next().await {
                if decode(&message).is_some_and(|signal| sender.send(signal).is_err()) {
                    break;
                }
            }
        });
        self.call_bus("AddMatch", &format!("type='signal',sender='{BUS_NAME}'")).await?;
        self.call_bus(
            "AddMatch",
            &format!("type='signal',sender='{DBUS}',member='NameOwnerChanged',arg0='{BUS_NAME}'"),
        )
        .await?;
        Ok(Signals(receiver))
    }
}

impl Signals {
    pub async fn next(&mut self) -> Result<Signal> {
        self.0.recv().await.context("lost the connection to the bus")
    }

    /// The next key event of the panel at `panel_path`.
    pub async fn next_key(&mut self, panel_path: &str) -> Result<KeyEvent> {
        loop {
            match self.next().await? {
                Signal::Key { path, event } if path == panel_path => return Ok(event),
                _ => {}
            }
        }
    }
}

fn decode(message: &Message) -> Option<Signal> {
    let (header, body) = (message.header(), message.body());
    // Anyone can address a signal to us, but only the daemon's broadcasts match our rules.
    if header.destination().is_some() {
        return None;
    }
    let path = header.path()?.to_string();
    let (key, event, time_us) = match header.member()?.as_str() {
        "PropertiesChanged" => {
            let (_, properties, _): (String, _, Vec<String>) = body.deserialize().ok()?;
            return Some(Signal::Changed { path, properties });
        }
        "InterfacesAdded" | "InterfacesRemoved" | "NameOwnerChanged" => return Some(Signal::Rearranged),
        "KeyPressed" => body.deserialize().map(|(key, time)| (key, "pressed".into(), time)).ok()?,
        "KeyReleased" => body.deserialize().map(|(key, time)| (key, "released".into(), time)).ok()?,
        "KeyGesture" => body.deserialize().ok()?,
        _ => return None,
    };
    Some(Signal::Key { path, event: KeyEvent { key, event, time_us } })
}
