//! One of the daemon's panels or layers, and the calls on it.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Serialize;
use zbus::{DynamicType, Message, OwnedObjectPath, Variant};

use super::signals::{ContentChange, preferences_in};
use super::{Client, Status};
use crate::api::{self, Layout};
use crate::display::board::Board;
use crate::display::panel::ContentState;
use crate::question::Value;

/// A panel, or a layer on one.
#[derive(Clone)]
pub struct ObjectProxy {
    pub(super) client: Client,
    /// For a layer, the unique name of the daemon that made it, as the next daemon may give its path to another client.
    pub(super) destination: String,
    pub path: String,
    /// The panel's status when this proxy was made.
    pub status: Status,
}

impl ObjectProxy {
    pub async fn call(
        &self,
        interface: &str,
        member: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<()> {
        self.ask(interface, member, body).await.map(drop)
    }

    /// A call whose reply matters.
    pub(super) async fn ask(
        &self,
        interface: &str,
        member: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        self.client.call(&self.destination, &self.path, interface, member, body).await
    }

    pub async fn statistics(&self) -> Result<BTreeMap<String, u64>> {
        Ok(self.ask(api::PANEL, "GetStatistics", &()).await?.body().deserialize()?)
    }

    pub async fn board(&self) -> Result<Board> {
        let layout: Layout = self.ask(api::PANEL, "GetLayout", &()).await?.body().deserialize()?;
        Ok(layout.into_board(self.status.board.clone(), self.status.ram.len()))
    }

    /// Whether each indicator would be lit if no layer lay over the base layer.
    pub async fn own_indicators(&self) -> Result<BTreeMap<String, bool>> {
        Ok(self.ask(api::PANEL, "GetOwnIndicators", &()).await?.body().deserialize()?)
    }

    /// The field `""` is the whole display.
    pub async fn seconds_on_timer(&self, field: &str) -> Result<f64> {
        let (seconds, _): (f64, bool) =
            self.ask(api::DISPLAY, "GetTimer", &field).await?.body().deserialize()?;
        Ok(seconds)
    }

    /// `None` if the daemon does not know that content.
    pub(super) async fn content_state(&self, interface: &str, id: &str) -> Result<Option<ContentChange>> {
        let body = self.ask(interface, "GetContentState", &id).await?.body();
        let (state, seconds) = body.deserialize()?;
        Ok(ContentState::named(state).map(|state| ContentChange { id: id.to_owned(), state, seconds }))
    }

    /// Empty unless one of the alarm's own keys, or a stop key, has ended the alarm with this `id`.
    pub(super) async fn alarm_key(&self, id: &str) -> Result<String> {
        Ok(self.ask(api::PANEL, "GetAlarmKey", &id).await?.body().deserialize()?)
    }

    /// Returns the seconds on the timer.
    pub async fn pause_timer(&self, field: &str) -> Result<f64> {
        Ok(self.ask(api::DISPLAY, "PauseTimer", &(field, true)).await?.body().deserialize()?)
    }

    pub async fn resume_timer(&self, field: &str) -> Result<f64> {
        Ok(self.ask(api::DISPLAY, "PauseTimer", &(field, false)).await?.body().deserialize()?)
    }

    pub async fn add_to_timer(&self, field: &str, seconds: f64) -> Result<f64> {
        let options = BTreeMap::from([("field", Variant::from(field))]);
        Ok(self.ask(api::DISPLAY, "AddToTimer", &(seconds, options)).await?.body().deserialize()?)
    }

    /// In the order of the configuration.
    pub async fn preferences(&self) -> Result<Vec<(String, Value)>> {
        preferences_in(&self.ask(api::PREFERENCES, "GetPreferences", &()).await?)
    }

    /// The layer lasts until this process leaves the bus.
    pub async fn layer(&self, priority: i32) -> Result<Self> {
        let reply = self.ask(api::PANEL, "AcquireLayer", &priority).await?;
        let path: OwnedObjectPath = reply.body().deserialize()?;
        let destination = reply.header().sender().map_or(api::BUS_NAME, |sender| sender.as_str()).to_owned();
        Ok(Self { destination, path: path.to_string(), ..self.clone() })
    }
}
