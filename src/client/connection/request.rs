//! What to show, as a value, so that it can be sent again to a daemon that has restarted.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;
use serde::Serialize;
use zbus::message::Sequence;
use zbus::{Type, Variant};

use super::ObjectProxy;
use crate::api::{DISPLAY, LAYER, MATRIX, PANEL};

#[derive(Clone, Debug)]
pub enum ContentArguments {
    Text(String),
    Number(f64),
    Clock(String),
    Notification {
        text: String,
        duration_ms: u32,
    },
    Level(f64),
    Timer {
        seconds: f64,
    },
    Frames {
        frames: Vec<Vec<u32>>,
        frame_ms: u32,
    },
    Segments {
        first_digit: u32,
        digits: Vec<u8>,
    },
    WideSegments {
        first_digit: u32,
        digits: Vec<u16>,
    },
    Pixels(Vec<u8>),
    /// Names to `on`, `off` or `blink`.
    Indicators(BTreeMap<String, &'static str>),
}

/// The `a{sv}` of a call.
#[derive(Clone, Debug, Default, Serialize, Type)]
pub struct Options(HashMap<&'static str, Variant<'static>>);

impl Options {
    pub fn with(self, name: &'static str, value: impl Into<Variant<'static>>) -> Self {
        self.with_any(name, Some(value))
    }

    /// `None` leaves the daemon's default.
    pub fn with_any(mut self, name: &'static str, value: Option<impl Into<Variant<'static>>>) -> Self {
        self.0.extend(value.map(|value| (name, value.into())));
        self
    }

    pub fn with_flag(self, name: &'static str, is_set: bool) -> Self {
        self.with_any(name, is_set.then_some(true))
    }

    pub fn and(mut self, others: Self) -> Self {
        self.0.extend(others.0);
        self
    }

    /// `""` is the whole display.
    pub fn field(&self) -> &str {
        match self.0.get("field") {
            Some(Variant::Str(field)) => field.as_str(),
            _ => "",
        }
    }
}

#[derive(Clone, Debug)]
pub struct ShowRequest {
    pub content: ContentArguments,
    pub options: Options,
}

impl ShowRequest {
    pub fn new(content: ContentArguments, options: Options) -> Self {
        Self { content, options }
    }

    /// Indicators on a layer need a [`super::DisplaySession`].
    pub async fn show_on(&self, panel: &ObjectProxy) -> Result<()> {
        self.send_to_panel(panel).await.map(drop)
    }

    /// Gives the place of the reply among the daemon's signals.
    pub(super) async fn send_to_panel(&self, panel: &ObjectProxy) -> Result<Sequence> {
        self.send(panel, PANEL).await
    }

    pub(super) async fn send_to_layer(&self, layer: &ObjectProxy) -> Result<Sequence> {
        self.send(layer, LAYER).await
    }

    /// A panel and a layer have their indicators on interfaces of their own.
    async fn send(&self, target: &ObjectProxy, own_interface: &str) -> Result<Sequence> {
        let options = &self.options;
        let reply = match &self.content {
            ContentArguments::Text(text) => target.ask(DISPLAY, "ShowText", &(text, options)).await,
            ContentArguments::Number(value) => target.ask(DISPLAY, "ShowNumber", &(value, options)).await,
            ContentArguments::Clock(format) => target.ask(DISPLAY, "ShowClock", &(format, options)).await,
            ContentArguments::Notification { text, duration_ms } => {
                target.ask(DISPLAY, "Notify", &(text, duration_ms, options)).await
            }
            ContentArguments::Level(level) => target.ask(DISPLAY, "ShowLevel", &(level, options)).await,
            ContentArguments::Timer { seconds } => {
                target.ask(DISPLAY, "ShowTimer", &(seconds, options)).await
            }
            ContentArguments::Frames { frames, frame_ms } => {
                target.ask(DISPLAY, "ShowFrames", &(frames, frame_ms, options)).await
            }
            ContentArguments::Segments { first_digit, digits } => {
                target.ask(DISPLAY, "SetSegments", &(first_digit, digits)).await
            }
            ContentArguments::WideSegments { first_digit, digits } => {
                target.ask(DISPLAY, "SetWideSegments", &(first_digit, digits)).await
            }
            ContentArguments::Pixels(pixels) => target.ask(MATRIX, "SetPixels", pixels).await,
            ContentArguments::Indicators(states) => target.ask(own_interface, "SetIndicators", states).await,
        };
        Ok(reply?.recv_position())
    }
}
