//! Version 5 of the saved state. It has types of its own, so that no renaming elsewhere can change
//! a file. A change here needs a new version and a migration.
//!
//! Version 4 lacks `alarms`, `keys`, `key`, `until`, `tune` and `tune_ended`, and has its one alarm as `notification`.
//! Version 3 names a checkpoint's grabbed keys by their pins, and also lacks `indicators`, `written_at`,
//! `stale_ms`, `beep`, `waits_for_key` and `timed_out`. Version 2 has no checkpoints, and lacks every field
//! that is marked `default`.

use std::num::NonZeroU32;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub const SAVED_VERSION: u32 = 5;

/// A set of LEDs, as the RAM that would light them. Missing bytes at the end are 0.
pub type StoredLeds = Vec<u8>;

/// An indicator that has been set: its name, and the numbers of the bits that it had then.
pub type StoredIndicator = (String, Vec<usize>);

/// The name of what drives a run of LEDs, the number of the first LED, and the number after the last.
pub type StoredLedDriver = (String, usize, usize);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SavedPanel {
    pub(super) chip: String,
    pub(super) board: String,
    /// An empty list means that `chip` is the only driver.
    #[serde(default)]
    pub(super) led_drivers: Vec<StoredLedDriver>,
    /// Lowest first.
    #[serde(rename = "showings")]
    pub(super) contents: Vec<StoredContent>,
    /// Indicators and raw bits that are on, and those of them that blink.
    #[serde(rename = "marks")]
    pub(super) on: StoredLeds,
    pub(super) blinking: StoredLeds,
    #[serde(default)]
    pub(super) indicators: Vec<StoredIndicator>,
    pub(super) brightness: u8,
    pub(super) enabled: bool,
    #[serde(default)]
    pub(super) notification: Option<StoredNotification>,
    /// The alarms, in the order of their turns.
    #[serde(default)]
    pub(super) alarms: Vec<StoredNotification>,
    /// Oldest first.
    #[serde(default)]
    pub(super) endings: Vec<StoredEnding>,
}

/// A layer's checkpoint, which its owner keeps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SavedLayer {
    pub(super) version: u32,
    pub(super) board: String,
    pub(super) led_drivers: Vec<StoredLedDriver>,
    /// When the layer was acquired, on the monotonic clock.
    pub(super) acquired_at: Duration,
    /// Lowest first.
    pub(super) contents: Vec<StoredContent>,
    /// The indicators that the layer has set, those of them that are on, and those that blink.
    pub(super) decided: StoredLeds,
    pub(super) on: StoredLeds,
    pub(super) blinking: StoredLeds,
    #[serde(default)]
    pub(super) indicators: Vec<StoredIndicator>,
    /// `None` is every key.
    pub(super) grabbed_keys: Option<Vec<String>>,
    pub(super) keeps_awake: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredNotification {
    pub content: StoredContent,
    pub duration: Option<Duration>,
    pub priority: i32,
    #[serde(default)]
    pub beep: Vec<u32>,
    /// A tune in RTTTL, in place of `beep`.
    #[serde(default)]
    pub tune: Option<String>,
    #[serde(default)]
    pub waits_for_key: bool,
    /// The keys that end an alarm. `None` is every key.
    #[serde(default)]
    pub keys: Option<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredEnding {
    pub id: Option<String>,
    pub completed: bool,
    #[serde(default)]
    pub timed_out: bool,
    pub signal: Option<StoredEndSignal>,
    pub signalled: bool,
    /// The key that has ended an alarm.
    #[serde(default)]
    pub key: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredEndSignal {
    Finished(String),
    NotifyEnded,
    TuneEnded,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredContent {
    #[serde(rename = "place")]
    pub area_id: StoredAreaId,
    pub content: StoredKind,
    pub style: StoredStyle,
    /// On the monotonic clock. Without this time, the content starts when it is restored.
    pub since: Option<Duration>,
    #[serde(default)]
    pub written_at: Duration,
    pub run_before: Duration,
    pub paused: bool,
    pub awaited: bool,
    /// The LEDs that have been set singly since the content was written.
    #[serde(rename = "yielded")]
    pub overridden: StoredLeds,
    #[serde(default)]
    pub id: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StoredAreaId {
    Whole,
    Field(String),
    Digit(usize),
}

/// Floating-point numbers are kept as text, which is exact and can hold NaN.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StoredKind {
    Still {
        cells: Vec<u32>,
        colons: Vec<usize>,
        bars: Vec<bool>,
    },
    Text(String),
    Number {
        value: String,
        decimals: Option<usize>,
        zero_pad: bool,
        prefix: String,
        suffix: String,
        base: u32,
    },
    Clock(String),
    Timer {
        start: Duration,
        up: bool,
        decimals: u32,
        zero_pad: bool,
        /// The value of the call's option `format`.
        #[serde(default)]
        format: Option<String>,
    },
    Level(String),
    Frames {
        frames: Vec<Vec<u32>>,
        frame_ms: NonZeroU32,
    },
}

/// Version 1 uses this type too, without `pause_ms`, `keep_position` and `repeat`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredStyle {
    pub align: StoredAlign,
    pub overflow: StoredOverflow,
    pub scroll_ms: Option<NonZeroU32>,
    pub pause_ms: u32,
    pub keep_position: bool,
    pub repeat: Option<NonZeroU32>,
    pub blink: bool,
    pub blink_digits: Vec<u32>,
    pub blink_ms: Option<NonZeroU32>,
    pub blink_colon: bool,
    pub stale_ms: Option<NonZeroU32>,
    /// Up to version 4, in place of `own_clock_zero_us`: how far a clock is ahead of the system clock.
    #[serde(skip_serializing)]
    pub clock_offset_s: i32,
    pub own_clock_zero_us: Option<i64>,
    /// The hour, the minute, and the moment in seconds since 1970.
    pub until: Option<(i8, i8, i64)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StoredAlign {
    #[default]
    Left,
    Right,
    Center,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StoredOverflow {
    #[default]
    Scroll,
    Clip,
    Error,
}
