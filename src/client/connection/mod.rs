//! The daemon as `segpanel` sees it.

mod signals;
mod status;

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result, anyhow, bail};
use serde::Serialize;
pub use signals::{Signal, Signals};
pub use status::Status;
use zbus::{Connection, DynamicType, Message, OwnedObjectPath, Variant};

use crate::api::{self, BUS_NAME, BusAddress, DBUS, DBUS_PATH, GROUP, Layout, ROOT};
use crate::display::board::Board;
use crate::hardware::chip::Model;
use crate::refusal::{quoted, unknown};

pub type Options = HashMap<&'static str, Variant<'static>>;

/// The daemon has taken the change, and will show it when the chip is back.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NoResponse(String);

#[derive(Clone)]
pub struct Client {
    connection: Connection,
    address: BusAddress,
}

impl Client {
    pub async fn connect(address: &BusAddress) -> Result<Self> {
        let connection = address
            .builder()
            .build()
            .await
            .map_err(|error| anyhow!("cannot connect to {address}: {error}"))?;
        Ok(Self { connection, address: address.clone() })
    }

    /// In the order of their names.
    pub async fn panels(&self) -> Result<Vec<Remote>> {
        let reply = self.call(ROOT, api::OBJECT_MANAGER, "GetManagedObjects", &()).await?;
        let objects: HashMap<OwnedObjectPath, HashMap<String, status::Properties>> =
            reply.body().deserialize()?;
        let mut panels = Vec::new();
        for (path, interfaces) in
            objects.into_iter().filter(|(_, interfaces)| interfaces.contains_key(api::PANEL))
        {
            let mut status = Status::default();
            interfaces.into_values().try_for_each(|properties| status.update(properties))?;
            panels.push(Remote { client: self.clone(), path: path.to_string(), status });
        }
        panels.sort_by(|a, b| a.status.name.cmp(&b.status.name));
        Ok(panels)
    }

    /// The panel called `name`, or else the only one.
    pub async fn panel(&self, name: Option<&str>) -> Result<Remote> {
        let mut panels = self.panels().await?;
        let names: Vec<&str> = panels.iter().map(|panel| panel.status.name.as_str()).collect();
        let index = match (name, names.len()) {
            (_, 0) => bail!("segpaneld has no panels; add one to its configuration and run: segpanel reload"),
            (None, 1) => 0,
            (None, _) => bail!("there are several panels; choose one with --panel: {}", names.join(", ")),
            (Some(name), _) => names
                .iter()
                .position(|&known| known == name)
                .with_context(|| unknown("panel", name, names.clone()))?,
        };
        Ok(panels.swap_remove(index))
    }

    pub async fn reload(&self) -> Result<()> {
        self.call(ROOT, api::MANAGER, "Reload", &()).await.map(drop)
    }

    /// Fails if the daemon is not running. The bus answers this, so it needs no permission.
    pub async fn daemon_process(&self) -> Result<u32> {
        Ok(self.call_bus("GetConnectionUnixProcessID", BUS_NAME).await?.body().deserialize()?)
    }

    async fn call_bus(&self, member: &str, argument: &str) -> Result<Message> {
        let reply = self.connection.call_method(Some(DBUS), DBUS_PATH, Some(DBUS), member, &argument).await;
        reply.map_err(|error| self.explain(error, DBUS))
    }

    async fn call(
        &self,
        path: &str,
        interface: &str,
        member: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        let reply = self.connection.call_method(Some(BUS_NAME), path, Some(interface), member, body).await;
        reply.map_err(|error| self.explain(error, interface))
    }

    fn explain(&self, error: zbus::Error, interface: &str) -> anyhow::Error {
        let Some((name, text)) = api::error_reply(&error) else { return anyhow!("{error}") };
        match name.as_str() {
            "ServiceUnknown" | "NameHasNoOwner" => {
                anyhow!("segpaneld is not running on {}", self.address)
            }
            "AccessDenied" => anyhow!(
                "only root and the group {GROUP} may use segpaneld; join it with `sudo usermod -aG {GROUP} $USER` and log in again"
            ),
            "UnknownInterface" => anyhow!(
                "this panel has no {}",
                interface.rsplit('.').next().unwrap_or_default().to_lowercase()
            ),
            "NoResponse" => NoResponse(text).into(),
            _ => anyhow!(text),
        }
    }
}

/// A panel, or a layer on one.
#[derive(Clone)]
pub struct Remote {
    client: Client,
    pub path: String,
    pub status: Status,
}

impl Remote {
    pub async fn call(
        &self,
        interface: &str,
        member: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<()> {
        self.client.call(&self.path, interface, member, body).await.map(drop)
    }

    pub async fn statistics(&self) -> Result<BTreeMap<String, u64>> {
        Ok(self.client.call(&self.path, api::PANEL, "GetStatistics", &()).await?.body().deserialize()?)
    }

    pub async fn board(&self) -> Result<Board> {
        let layout: Layout =
            self.client.call(&self.path, api::PANEL, "GetLayout", &()).await?.body().deserialize()?;
        let chip = Model::named(&self.status.chip)
            .with_context(|| format!("this segpanel does not know the chip {}", quoted(&self.status.chip)))?;
        Ok(layout.into_board(self.status.board.clone(), chip))
    }

    /// The layer lasts until this process leaves the bus.
    pub async fn layer(&self, priority: i32) -> Result<Self> {
        let reply = self.client.call(&self.path, api::PANEL, "AcquireLayer", &priority).await?;
        Ok(Self { path: reply.body().deserialize::<OwnedObjectPath>()?.to_string(), ..self.clone() })
    }
}
