//! What a layer shows, and how it moves.

use std::num::NonZeroU32;
use std::time::Duration;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::clock::Now;
use crate::display::render::{Align, Picture, Surface, View};
use crate::limits::TEXT_CHARS;
use crate::refusal::{Refusal, quoted};

const DIGIT_SCROLL_MS: u32 = 300;
const COLUMN_SCROLL_MS: u32 = 80;
const BLINK_MS: u32 = 500;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Overflow {
    #[default]
    Scroll,
    Clip,
    Error,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub align: Align,
    pub overflow: Overflow,
    pub scroll_ms: Option<NonZeroU32>,
    pub blink: bool,
    /// If any are named, only they blink.
    pub blink_digits: Vec<u32>,
    pub blink_ms: Option<NonZeroU32>,
    pub blink_colon: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Still(Picture),
    Text { text: String, style: Style },
    Clock { format: String, style: Style },
}

#[derive(Debug, Default)]
pub struct Drawn {
    pub picture: Picture,
    pub text: String,
    /// How long the picture stays as it is, if not for ever.
    pub lasts: Option<Duration>,
}

impl Default for Content {
    fn default() -> Self {
        Self::Still(Picture::default())
    }
}

impl Content {
    pub fn plain_text(text: &str) -> Self {
        Self::Text { text: text.to_owned(), style: Style::default() }
    }

    /// Refuses what cannot be shown on `surface` as asked.
    pub fn check(&self, surface: &Surface) -> Result<(), Refusal> {
        let (text, style) = match self {
            Self::Still(_) => return Ok(()),
            Self::Text { text, style } => (text.clone(), style),
            Self::Clock { format, style } => {
                check_text(format)?;
                (clock_text(format, SAMPLE_TIME, TimeZone::UTC)?, style)
            }
        };
        check_text(&text)?;
        let digits = surface.digits();
        if surface.is_empty() {
            return Err(Refusal::NotSupported("this board has no digits or matrix to show text on".into()));
        }
        if let Some(digit) = style.blink_digits.iter().find(|&&digit| digit as usize >= digits) {
            return Err(Refusal::invalid(
                "blink_digits",
                digit,
                format!("0 to {}", digits.saturating_sub(1)),
            ));
        }
        if style.overflow == Overflow::Error && !surface.fits(&text) {
            let problem =
                format!("text {} does not fit {digits} digits, and overflow is \"error\"", quoted(&text));
            return Err(Refusal::InvalidArgument(problem));
        }
        Ok(())
    }

    /// Empty for a still picture.
    pub fn text(&self, now: &Now) -> String {
        match self {
            Self::Still(_) => String::new(),
            Self::Text { text, .. } => text.clone(),
            Self::Clock { format, .. } => clock_text(format, now.wall, (now.zone)()).unwrap_or_default(),
        }
    }

    /// The content as it looks when it has been up for `age`.
    pub fn draw(&self, surface: &Surface, age: Duration, now: &Now) -> Drawn {
        match self {
            Self::Still(picture) => Drawn { picture: picture.clone(), ..Drawn::default() },
            Self::Text { style, .. } => draw_text(surface, self.text(now), style, age, false),
            Self::Clock { format, style } => {
                let tick = Duration::from_millis(match style.blink_colon {
                    true => 500,
                    false if shows_seconds(format) => 1000,
                    false => 60_000,
                });
                let (ticks, left) = phase(now.wall.as_duration().unsigned_abs(), tick);
                let drawn =
                    draw_text(surface, self.text(now), style, age, style.blink_colon && ticks % 2 == 1);
                Drawn { lasts: earliest(drawn.lasts, Some(left)), ..drawn }
            }
        }
    }
}

pub fn check_text(text: &str) -> Result<(), Refusal> {
    let length = text.chars().count();
    if length > TEXT_CHARS {
        return Err(Refusal::LimitExceeded(format!(
            "the text has {length} characters; the limit is {TEXT_CHARS}"
        )));
    }
    // The text is served as a property, and D-Bus drops a connection that sends a NUL.
    match text.contains('\0') {
        true => Err(Refusal::invalid("text", "a NUL character", "text without one")),
        false => Ok(()),
    }
}

pub fn earliest(a: Option<Duration>, b: Option<Duration>) -> Option<Duration> {
    a.into_iter().chain(b).min()
}

fn draw_text(surface: &Surface, text: String, style: &Style, age: Duration, colons_dark: bool) -> Drawn {
    let interval =
        |chosen: Option<NonZeroU32>, default| Duration::from_millis(chosen.map_or(default, u32::from).into());
    let scroll_default =
        if matches!(surface, Surface::Digits(_)) { DIGIT_SCROLL_MS } else { COLUMN_SCROLL_MS };
    let (steps, until_step) = phase(age, interval(style.scroll_ms, scroll_default));
    let (blinks, until_blink) = phase(age, interval(style.blink_ms, BLINK_MS));
    let scrolls = style.overflow != Overflow::Clip;
    let blinking = style.blink || !style.blink_digits.is_empty();
    let dark = blinking && blinks % 2 == 1;
    let view = View {
        align: style.align,
        scrolled: if scrolls { steps } else { 0 },
        colons_dark,
        dark_digits: if dark { &style.blink_digits } else { &[] },
    };
    let (picture, fits) = surface.draw(&text, view);
    Drawn {
        picture: if dark && style.blink_digits.is_empty() { Picture::default() } else { picture },
        text,
        lasts: earliest((scrolls && !fits).then_some(until_step), blinking.then_some(until_blink)),
    }
}

/// How many whole intervals are in `elapsed`, and the time until the next.
fn phase(elapsed: Duration, interval: Duration) -> (u64, Duration) {
    let (elapsed, interval) = (elapsed.as_nanos(), interval.as_nanos());
    ((elapsed / interval) as u64, Duration::from_nanos((interval - elapsed % interval) as u64))
}

/// Wednesday 22 September 2021, 22:22:00, on which every field is at its widest.
const SAMPLE_TIME: Timestamp = Timestamp::constant(1_632_349_320, 0);

fn clock_text(format: &str, time: Timestamp, zone: TimeZone) -> Result<String, Refusal> {
    jiff::fmt::strtime::format(format, &time.to_zoned_datetime(zone)).map_err(|error| {
        let cause = error.to_string();
        Refusal::InvalidArgument(format!(
            "clock format {} is not valid strftime: {}",
            quoted(format),
            cause.escape_debug()
        ))
    })
}

fn shows_seconds(format: &str) -> bool {
    let at = |time| clock_text(format, time, TimeZone::UTC);
    at(SAMPLE_TIME) != at(SAMPLE_TIME + SignedDuration::from_secs(1))
}
