//! What to show, as a value, so that it can be sent again to a daemon that has restarted.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use anyhow::Result;
use serde::Serialize;
use zbus::{Type, Variant};

use super::ObjectProxy;
use crate::api::{BUZZER, DISPLAY, LAYER, MATRIX, PANEL, QUESTION};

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
    /// A tune in RTTTL. Only a panel takes it, and no layer.
    Tune(String),
    /// The questions, which only a layer takes.
    AskMenu(Vec<String>),
    AskNumber,
    AskTimeOfDay,
    AskDigits(u32),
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

    pub fn take(&mut self, name: &str) -> Option<String> {
        self.0.remove(name)?.try_into().ok()
    }

    pub fn with_flag(self, name: &'static str, is_set: bool) -> Self {
        self.with_any(name, is_set.then_some(true))
    }

    /// For content that was written this long ago, and is to go stale when it would have.
    pub fn count_towards_stale(&mut self, age: Duration) {
        if let Some(Variant::U32(stale_ms)) = self.0.get_mut("stale_ms") {
            *stale_ms = stale_ms.saturating_sub(age.as_millis().try_into().unwrap_or(u32::MAX)).max(1);
        }
    }

    pub fn and(mut self, others: Self) -> Self {
        self.0.extend(others.0);
        self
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

    /// The interface that reports this content's state.
    pub(super) fn interface(&self) -> &'static str {
        if let ContentArguments::Tune(_) = self.content { BUZZER } else { DISPLAY }
    }

    /// Content that runs gets an id, so that a call which is repeated after a crash does not start it again.
    pub async fn show_on(&self, panel: &ObjectProxy) -> Result<()> {
        let mut request = self.clone();
        if matches!(self.content, ContentArguments::Timer { .. } | ContentArguments::Notification { .. })
            || self.options.0.contains_key("repeat")
        {
            request.options.0.entry("id").or_insert_with(|| new_content_id().into());
        }
        request.send(panel, PANEL).await
    }

    pub(super) async fn show_on_layer(&self, layer: &ObjectProxy) -> Result<()> {
        self.send(layer, LAYER).await
    }

    /// A panel and a layer have their indicators on interfaces of their own.
    async fn send(&self, target: &ObjectProxy, own_interface: &str) -> Result<()> {
        let options = &self.options;
        match &self.content {
            ContentArguments::Text(text) => target.call(DISPLAY, "ShowText", &(text, options)).await,
            ContentArguments::Number(value) => target.call(DISPLAY, "ShowNumber", &(value, options)).await,
            ContentArguments::Clock(format) => target.call(DISPLAY, "ShowClock", &(format, options)).await,
            ContentArguments::Notification { text, duration_ms } => {
                target.call(DISPLAY, "Notify", &(text, duration_ms, options)).await
            }
            ContentArguments::Level(level) => target.call(DISPLAY, "ShowLevel", &(level, options)).await,
            ContentArguments::Timer { seconds } => {
                target.call(DISPLAY, "ShowTimer", &(seconds, options)).await
            }
            ContentArguments::Frames { frames, frame_ms } => {
                target.call(DISPLAY, "ShowFrames", &(frames, frame_ms, options)).await
            }
            ContentArguments::Segments { first_digit, digits } => {
                target.call(DISPLAY, "SetSegments", &(first_digit, digits)).await
            }
            ContentArguments::WideSegments { first_digit, digits } => {
                target.call(DISPLAY, "SetWideSegments", &(first_digit, digits)).await
            }
            ContentArguments::Pixels(pixels) => target.call(MATRIX, "SetPixels", pixels).await,
            ContentArguments::Indicators(states) => target.call(own_interface, "SetIndicators", states).await,
            ContentArguments::Tune(tune) => target.call(BUZZER, "Play", &(tune, options)).await,
            ContentArguments::AskMenu(items) => target.call(QUESTION, "AskMenu", &(items, options)).await,
            ContentArguments::AskNumber => target.call(QUESTION, "AskNumber", options).await,
            ContentArguments::AskTimeOfDay => target.call(QUESTION, "AskTimeOfDay", options).await,
            ContentArguments::AskDigits(count) => target.call(QUESTION, "AskDigits", &(count, options)).await,
        }
    }
}

/// For the option `id`.
pub fn new_content_id() -> String {
    format!("{}-{:016x}", std::process::id(), fastrand::u64(..))
}
