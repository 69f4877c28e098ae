//! What a client asks to have shown, and the rules that it has to keep.

use std::num::NonZeroU32;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use super::area::Area;
use super::until::Until;
use super::wall_clock::{self, OwnClock};
use crate::display::render::{Align, Geometry, NumberFormat, Picture, TimeFormat};
use crate::errors::RequestError;
use crate::limits::{FRAMES, TEXT_CHARS, TIMER_SECONDS};

#[derive(Clone, Debug, PartialEq)]
pub struct Content {
    pub kind: ContentKind,
    pub style: ContentStyle,
}

/// Lets a writer tell its own content from anybody else's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ContentId {
    /// Chosen by the writer.
    pub name: String,
    /// The writer's connection, which is not known after a restart.
    pub writer: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ContentKind {
    Still(Picture),
    Text(Arc<str>),
    Number {
        value: f64,
        format: NumberFormat,
    },
    /// A strftime format.
    Clock(String),
    Timer(Timer),
    /// From 0 to 1.
    Level(f64),
    Frames {
        frames: Vec<Vec<u32>>,
        frame_ms: NonZeroU32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timer {
    pub start: Duration,
    pub direction: Direction,
    pub format: TimeFormat,
    pub starts_paused: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Down,
    Up,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Overflow {
    #[default]
    Scroll,
    Clip,
    Error,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ContentStyle {
    pub align: Align,
    pub overflow: Overflow,
    pub scroll_ms: Option<NonZeroU32>,
    /// The pause at the start of each pass of a scroll.
    pub pause_ms: u32,
    pub keep_position: bool,
    /// How many passes a scroll or an animation makes, if not for ever.
    pub repeat: Option<NonZeroU32>,
    pub blink: bool,
    /// If any digits are listed, only those digits blink.
    pub blink_digits: Vec<u32>,
    pub blink_ms: Option<NonZeroU32>,
    pub blink_colon: bool,
    /// How long after its last write the content goes stale.
    pub stale_ms: Option<NonZeroU32>,
    /// For a clock that does not follow the system clock.
    pub own_clock: Option<OwnClock>,
    /// For a countdown to a time of day.
    pub until: Option<Until>,
}

impl From<ContentKind> for Content {
    fn from(kind: ContentKind) -> Self {
        Self { kind, style: ContentStyle::default() }
    }
}

impl Content {
    pub fn plain_text(text: &str) -> Self {
        ContentKind::Text(text.into()).into()
    }

    pub fn blank() -> Self {
        ContentKind::Still(Picture::default()).into()
    }

    pub(super) fn has_an_end(&self) -> bool {
        match self.kind {
            ContentKind::Timer(timer) => timer.direction == Direction::Down,
            _ => self.style.repeat.is_some(),
        }
    }

    /// Whether the content's age matters, so that a crash must not restart the content.
    pub(super) fn is_timed(&self) -> bool {
        self.has_an_end() || matches!(self.kind, ContentKind::Timer(_))
    }

    /// Refuses what no area could show.
    pub fn check_values(&self) -> Result<(), RequestError> {
        let can_go_stale =
            matches!(self.kind, ContentKind::Text(_) | ContentKind::Number { .. } | ContentKind::Level(_));
        if self.style.stale_ms.is_some() && !can_go_stale {
            return Err(cannot_go_stale());
        }
        match &self.kind {
            ContentKind::Still(_) => {}
            ContentKind::Text(text) => check_text(text)?,
            ContentKind::Number { format, .. } => check_number_format(format)?,
            ContentKind::Clock(format) => {
                check_text(format)?;
                check_text(&wall_clock::widest_text(format)?)?;
            }
            ContentKind::Timer(timer) => {
                Timer::seconds(timer.start.as_secs_f64())?;
                check_time_format(timer.format)?;
            }
            ContentKind::Level(level) if (0.0..=1.0).contains(level) => {}
            ContentKind::Level(level) => {
                return Err(RequestError::invalid("level", format!("{level:?}"), "0 to 1"));
            }
            ContentKind::Frames { frames, .. } => check_frame_count(frames.len())?,
        }
        Ok(())
    }

    /// Refuses what cannot be shown in `area` as asked.
    pub(super) fn check_suits(&self, area: &Area) -> Result<(), RequestError> {
        if area.is_hidden() {
            let problem = || format!("{} is hidden, and holds only a timer", area.describe());
            return matches!(self.kind, ContentKind::Timer(_))
                .then_some(())
                .ok_or_else(|| RequestError::NotSupported(problem()));
        }
        if let ContentKind::Frames { frames, .. } = &self.kind {
            check_frames(frames, area)?;
        }
        let is_written =
            !matches!(self.kind, ContentKind::Still(_) | ContentKind::Level(_) | ContentKind::Frames { .. });
        if is_written && area.geometry.is_empty() {
            let problem = format!("{} has no digits or matrix to show text on", area.describe());
            return Err(RequestError::NotSupported(problem));
        }
        if matches!(self.kind, ContentKind::Level(_)) && area.geometry.is_empty() && area.bars() == 0 {
            return Err(RequestError::NotSupported(format!(
                "{} has no bar to show a level on",
                area.describe()
            )));
        }
        self.check_blink_digits(&area.geometry)
    }

    fn check_blink_digits(&self, geometry: &Geometry) -> Result<(), RequestError> {
        let Some(&highest) = self.style.blink_digits.iter().max() else { return Ok(()) };
        let count = match self.kind {
            ContentKind::Text(_) => geometry.digits(),
            ContentKind::Clock(_) | ContentKind::Number { .. } | ContentKind::Timer(_) => {
                geometry.narrow_digits()
            }
            ContentKind::Still(_) | ContentKind::Level(_) | ContentKind::Frames { .. } => geometry.cells(),
        };
        match count.checked_sub(1) {
            Some(last) => check_within("blink_digits", highest as usize, 0..=last),
            None => Err(RequestError::invalid("blink_digits", highest, "blink, as there are no digits here")),
        }
    }
}

impl Timer {
    /// A time as a client gives it.
    pub fn seconds(seconds: f64) -> Result<Duration, RequestError> {
        match (0.0..=f64::from(TIMER_SECONDS)).contains(&seconds) {
            true => Ok(Duration::from_secs_f64(seconds.abs())),
            false => {
                Err(RequestError::invalid("seconds", format!("{seconds:?}"), format!("0 to {TIMER_SECONDS}")))
            }
        }
    }

    /// The time on the timer when it has run for `age`.
    pub(super) fn time(&self, age: Duration) -> Duration {
        match self.direction {
            Direction::Down => self.start.saturating_sub(age),
            Direction::Up => self.start.saturating_add(age),
        }
    }
}

pub fn cannot_go_stale() -> RequestError {
    RequestError::InvalidArgument(
        "stale_ms: this content cannot go stale; only a text, a number or a level can".into(),
    )
}

fn check_text(text: &str) -> Result<(), RequestError> {
    let length = text.chars().count();
    if length > TEXT_CHARS {
        let problem = format!("the text has {length} characters; the limit is {TEXT_CHARS}");
        return Err(RequestError::LimitExceeded(problem));
    }
    // The text is served as a property, and D-Bus drops a connection that sends a NUL.
    match text.contains('\0') {
        true => Err(RequestError::invalid("text", "a NUL character", "text without one")),
        false => Ok(()),
    }
}

fn check_number_format(format: &NumberFormat) -> Result<(), RequestError> {
    /// More decimals than an `f64` has significant digits.
    const MOST_DECIMALS: usize = 32;
    check_text(&format.prefix)?;
    check_text(&format.suffix)?;
    check_within("base", format.base as usize, 2..=16)?;
    match format.decimals {
        Some(decimals @ 1..) if format.base != 10 => Err(RequestError::invalid(
            "decimals",
            decimals,
            format!("0, as base {} is for whole numbers", format.base),
        )),
        decimals => check_within("decimals", decimals.unwrap_or(0), 0..=MOST_DECIMALS),
    }
}

fn check_time_format(format: TimeFormat) -> Result<(), RequestError> {
    if format.decimals > 0 && format.units.is_some_and(|units| !units.has_seconds()) {
        return Err(RequestError::invalid("decimals", format.decimals, "0, as this format has no seconds"));
    }
    check_within("decimals", format.decimals as usize, 0..=3)
}

fn check_frame_count(count: usize) -> Result<(), RequestError> {
    match count {
        0 => Err(RequestError::invalid("frames", "an empty list", format!("1 to {FRAMES} frames"))),
        1..=FRAMES => Ok(()),
        _ => Err(RequestError::LimitExceeded(format!("there are {count} frames; the limit is {FRAMES}"))),
    }
}

fn check_frames(frames: &[Vec<u32>], area: &Area) -> Result<(), RequestError> {
    let geometry = &area.geometry;
    let (count, each) = match geometry {
        _ if geometry.is_empty() => (area.bars(), "LED"),
        Geometry::Digits(_) => (geometry.cells(), "digit"),
        Geometry::Matrix { .. } => (geometry.cells(), "column"),
    };
    for (index, frame) in frames.iter().enumerate() {
        if frame.len() != count {
            let allowed = format!("{count}, one for each {each} of {}", area.describe());
            return Err(RequestError::invalid(
                &format!("frames[{index}]"),
                format!("a size of {}", frame.len()),
                allowed,
            ));
        }
        for (cell, &value) in frame.iter().enumerate() {
            let fullest = if geometry.is_empty() { 1 } else { geometry.fullest(cell) };
            if value > fullest {
                return Err(RequestError::invalid(
                    &format!("frames[{index}][{cell}]"),
                    value,
                    format!("0 to {fullest}"),
                ));
            }
        }
    }
    Ok(())
}

fn check_within(name: &str, value: usize, allowed: RangeInclusive<usize>) -> Result<(), RequestError> {
    match allowed.contains(&value) {
        true => Ok(()),
        false => Err(RequestError::invalid(name, value, format!("{} to {}", allowed.start(), allowed.end()))),
    }
}
