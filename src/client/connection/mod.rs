//! The daemon as `segpanel` sees it.

mod history;
mod owner_check;
mod preferences;
mod proxy;
mod request;
mod session;
mod signals;
mod status;
mod status_changes;
mod subscriber;
mod subscription;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
pub use history::{HistoryEntry, HistoryFollower, HistoryRange};
pub use proxy::ObjectProxy;
pub use request::{ContentArguments, Options, ShowRequest, new_content_id};
use serde::Serialize;
pub use session::{DisplaySession, SessionEvent, SessionLayer};
pub use signals::{EventDetail, KeyEvent, KeyKind, QuestionChange, Signal, Signals};
pub use status::{LayerStatus, ModuleStatus, Properties, Status};
pub use subscription::{PanelEvent, PanelSubscription};
use tokio::time::Instant;
use zbus::{Connection, DynamicType, Message, OwnedObjectPath};

use crate::api::{self, BUS_NAME, BusAddress, CALL_TIMEOUT, DBUS, DBUS_PATH, GROUP, ROOT};
use crate::config::name_in_object_path;
use crate::display::board::same_name;
use crate::errors::unknown;

/// Long enough for a daemon that is starting, and short enough to wait for when there is none.
pub const STARTUP_TIMEOUT: Duration = Duration::from_secs(2);
const STARTUP_POLL: Duration = Duration::from_millis(20);
/// Making one of these calls twice does more than making it once.
const ONLY_ONCE: [&str; 5] = ["AddToTimer", "Advance", "AdvanceStepwise", "Press", "SetKey"];

/// The daemon has taken the change, and will show it when the chip is back.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NoResponse(String);

/// The daemon, or the object that was called, is not there now.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ObjectGone(String);

#[derive(Clone)]
pub struct Client {
    connection: Connection,
    address: BusAddress,
    /// A command that follows signals hears of the daemon's return, so its calls do not wait for the daemon.
    follows_signals: Arc<AtomicBool>,
    subscribers: Arc<Mutex<Vec<subscriber::Subscriber>>>,
}

impl Client {
    pub async fn connect(address: &BusAddress) -> Result<Self> {
        Self::connect_for_calls_of(Duration::ZERO, address).await
    }

    /// For calls that take as long as `duration` by design.
    pub async fn connect_for_calls_of(duration: Duration, address: &BusAddress) -> Result<Self> {
        let builder = address.builder().method_timeout(CALL_TIMEOUT + duration);
        let connection =
            builder.build().await.map_err(|error| anyhow!("cannot connect to {address}: {error}"))?;
        Ok(Self {
            connection,
            address: address.clone(),
            follows_signals: Arc::default(),
            subscribers: Arc::default(),
        })
    }

    /// Gives a daemon that is starting the time to appear.
    pub async fn await_daemon(&self) -> Result<()> {
        self.await_daemon_until(Instant::now() + STARTUP_TIMEOUT).await
    }

    async fn await_daemon_until(&self, deadline: Instant) -> Result<()> {
        while self.daemon_name().await?.is_none() {
            if Instant::now() >= deadline {
                return Err(self.not_running());
            }
            tokio::time::sleep(STARTUP_POLL).await;
        }
        Ok(())
    }

    /// The panels, in the order of their names.
    pub async fn panels(&self) -> Result<Vec<ObjectProxy>> {
        let reply = self.call(BUS_NAME, ROOT, api::OBJECT_MANAGER, "GetManagedObjects", &()).await?;
        let objects: HashMap<OwnedObjectPath, HashMap<String, Properties>> = reply.body().deserialize()?;
        let mut panels = Vec::new();
        for (path, interfaces) in objects {
            if !interfaces.contains_key(api::PANEL) {
                continue;
            }
            let mut status = Status::default();
            for properties in interfaces.into_values() {
                status.update(properties)?;
            }
            panels.push(ObjectProxy {
                client: self.clone(),
                destination: BUS_NAME.into(),
                path: path.to_string(),
                status,
            });
        }
        panels.sort_by(|a, b| a.status.name.cmp(&b.status.name));
        Ok(panels)
    }

    /// The panels that have these names, in this order. Without names, all panels.
    pub async fn panels_named(&self, names: &[String]) -> Result<Vec<ObjectProxy>> {
        let mut panels = self.panels().await?;
        let rank = |panel: &ObjectProxy| names.iter().position(|name| *name == panel.status.name);
        panels.retain(|panel| names.is_empty() || rank(panel).is_some());
        panels.sort_by_key(rank);
        Ok(panels)
    }

    /// The panel called `name`, or else the only one.
    pub async fn panel(&self, name: Option<&str>) -> Result<ObjectProxy> {
        let mut panels = self.panels().await?;
        let names: Vec<&str> = panels.iter().map(|panel| panel.status.name.as_str()).collect();
        let index = match (name, names.len()) {
            (_, 0) => bail!("segpaneld has no panels; add one to its configuration and run: segpanel reload"),
            (None, 1) => 0,
            (None, _) => bail!("there are several panels; choose one with --panel: {}", names.join(", ")),
            (Some(name), _) => find_panel(name, &names)?,
        };
        Ok(panels.swap_remove(index))
    }

    pub async fn reload(&self) -> Result<()> {
        self.call(BUS_NAME, ROOT, api::MANAGER, "Reload", &()).await.map(drop)
    }

    /// Fails if the daemon is not running. The bus answers this, so it needs no permission.
    pub async fn daemon_process(&self) -> Result<u32> {
        Ok(self.call_bus("GetConnectionUnixProcessID", BUS_NAME).await?.body().deserialize()?)
    }

    /// The unique name of the daemon's connection, if it is running.
    async fn daemon_name(&self) -> Result<Option<String>> {
        match self.call_bus("GetNameOwner", BUS_NAME).await {
            Ok(reply) => Ok(Some(reply.body().deserialize()?)),
            Err(error) if error.is::<ObjectGone>() => Ok(None),
            Err(error) => Err(error),
        }
    }

    async fn call_bus(&self, member: &str, argument: &str) -> Result<Message> {
        let reply = self.connection.call_method(Some(DBUS), DBUS_PATH, Some(DBUS), member, &argument).await;
        reply.map_err(|error| self.explain(error, DBUS))
    }

    /// Waits out a restart of the daemon, or its move to a new connection. A layer's calls go to one
    /// connection, and fail if that connection has gone.
    async fn call(
        &self,
        destination: &str,
        path: &str,
        interface: &str,
        member: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        let call = || self.connection.call_method(Some(destination), path, Some(interface), member, body);
        let mut reply = call().await;
        let waits = !self.follows_signals.load(Ordering::Relaxed);
        let deadline = Instant::now() + if waits { STARTUP_TIMEOUT } else { Duration::ZERO };
        while destination == BUS_NAME && reply.as_ref().is_err_and(|error| may_repeat(member, error)) {
            self.await_daemon_until(deadline).await?;
            reply = call().await;
            if Instant::now() >= deadline {
                break;
            }
        }
        reply.map_err(|error| match api::error_reply(&error) {
            // The bus's policy lets calls through only to the connection that has the daemon's name.
            Some((name, _)) if name == "AccessDenied" && destination != BUS_NAME => self.not_running(),
            _ => self.explain(error, interface),
        })
    }

    fn explain(&self, error: zbus::Error, interface: &str) -> anyhow::Error {
        let Some((name, text)) = api::error_reply(&error) else { return anyhow!("{error}") };
        match name.as_str() {
            "ServiceUnknown" | "NameHasNoOwner" => self.not_running(),
            "NoReply" => ObjectGone("segpaneld stopped before it had answered".into()).into(),
            "UnknownObject" => ObjectGone(text).into(),
            "AccessDenied" if interface == api::HISTORY => {
                anyhow!("only root may read the history, since keys can be a PIN; use sudo")
            }
            "AccessDenied" => {
                let fix = format!("join it with `sudo usermod -aG {GROUP} $USER` and log in again");
                anyhow!("only root and the group {GROUP} may use segpaneld; {fix}")
            }
            "UnknownInterface" if interface == api::SIMULATOR => anyhow!("this panel is not simulated"),
            "UnknownInterface" => {
                let part = interface.rsplit('.').next().unwrap_or_default();
                anyhow!("this panel has no {}", part.to_lowercase())
            }
            "NoResponse" => NoResponse(text).into(),
            _ => anyhow!(text),
        }
    }

    fn not_running(&self) -> anyhow::Error {
        ObjectGone(format!("segpaneld is not running on {}", self.address)).into()
    }
}

/// A call that got no reply may have been carried out.
fn may_repeat(member: &str, error: &zbus::Error) -> bool {
    api::error_reply(error).is_some_and(|(name, _)| match name.as_str() {
        "ServiceUnknown" | "NameHasNoOwner" => true,
        "NoReply" => !ONLY_ONCE.contains(&member),
        _ => false,
    })
}

/// The exact name, or else the one panel that differs only in letter case, or in `_` for `-`.
fn find_panel(name: &str, names: &[&str]) -> Result<usize> {
    if let Some(index) = names.iter().position(|&known| known == name) {
        return Ok(index);
    }
    let is_alike = |index: &usize| same_name(&name_in_object_path(names[*index]), &name_in_object_path(name));
    match (0..names.len()).filter(is_alike).collect::<Vec<_>>()[..] {
        [index] => Ok(index),
        _ => bail!(unknown("panel", name, names.iter().copied())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panel_is_found_in_any_case_unless_that_is_ambiguous() {
        let names = ["back-door", "front", "Top", "top"];
        for (typed, index) in [("FRONT", 1), ("Back_Door", 0), ("Top", 2), ("top", 3)] {
            assert_eq!(find_panel(typed, &names).unwrap(), index, "{typed}");
        }
        assert!(find_panel("TOP", &names).is_err());
    }
}
