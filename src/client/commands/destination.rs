//! Which bus and which panel, from the flags or else the environment.

use std::time::Duration;

use anyhow::Result;
use clap::Args;

use crate::api::BusAddress;
use crate::client::connection::{Client, DisplaySession, ObjectProxy, PanelSubscription, SessionLayer};

pub const ADDRESS_VARIABLE: &str = "SEGPANEL_ADDRESS";
pub const PANEL_VARIABLE: &str = "SEGPANEL_PANEL";

#[derive(Debug, Args)]
#[command(next_help_heading = "Which panel")]
pub struct Destination {
    /// The panel to use; needed only with several [env: SEGPANEL_PANEL]
    #[arg(long, short, global = true, value_name = "NAME")]
    panel: Option<String>,
    /// Use the session bus, not the system bus
    #[arg(long, global = true)]
    session: bool,
    /// Use the bus at this D-Bus address [env: SEGPANEL_ADDRESS]
    #[arg(long, global = true, conflicts_with = "session")]
    address: Option<String>,
}

impl Destination {
    pub fn bus(&self) -> BusAddress {
        if self.session {
            return BusAddress::Session;
        }
        let address = self.address.clone().or_else(|| variable(ADDRESS_VARIABLE));
        address.map_or(BusAddress::System, BusAddress::Other)
    }

    pub fn panel_flag(&self) -> Option<&str> {
        self.panel.as_deref()
    }

    pub fn panel_name(&self) -> Option<String> {
        self.panel.clone().or_else(|| variable(PANEL_VARIABLE))
    }

    pub async fn client(&self) -> Result<Client> {
        self.client_for_calls_of(Duration::ZERO).await
    }

    async fn client_for_calls_of(&self, duration: Duration) -> Result<Client> {
        let client = Client::connect_for_calls_of(duration, &self.bus()).await?;
        client.await_daemon().await?;
        Ok(client)
    }

    pub async fn panel(&self) -> Result<ObjectProxy> {
        self.panel_for_calls_of(Duration::ZERO).await
    }

    /// For calls that are meant to take this `duration`.
    pub async fn panel_for_calls_of(&self, duration: Duration) -> Result<ObjectProxy> {
        self.client_for_calls_of(duration).await?.panel(self.panel_name().as_deref()).await
    }

    /// The name of the panel that has been chosen, as the daemon spells it. An empty list means all panels.
    pub async fn chosen_panels(&self, client: &Client) -> Result<Vec<String>> {
        match self.panel_name() {
            Some(name) => Ok(vec![client.panel(Some(&name)).await?.status.name]),
            None => Ok(Vec::new()),
        }
    }

    pub async fn subscription(&self, members: &[&str]) -> Result<PanelSubscription> {
        PanelSubscription::new(&self.client().await?, self.panel_name().as_deref(), members).await
    }

    pub async fn session(&self, session_layer: SessionLayer) -> Result<DisplaySession> {
        Ok(DisplaySession::new(self.subscription(&["ContentChanged"]).await?, session_layer))
    }
}

/// An empty variable counts as unset.
fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().into_owned())
}
