//! The time of day, as text.

use std::time::Duration;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::timing::FASTEST_TICK;
use crate::clock::Now;
use crate::errors::{RequestError, quoted};

/// Wednesday 22 September 2021, 22:22:00, on which every field is at its widest.
const SAMPLE_TIME: Timestamp = Timestamp::constant(1_632_349_320, 0);

pub fn text(format: &str, now: &Now) -> String {
    text_at(format, now.wall, (now.zone)()).unwrap_or_default()
}

pub fn ahead_by(seconds: i32, now: &Now) -> Now {
    Now { wall: now.wall.checked_add(SignedDuration::from_secs(seconds.into())).unwrap_or(now.wall), ..*now }
}

/// How far ahead a clock has to be, in seconds, to read so many minutes past midnight now.
pub fn offset_to_read(minutes: i32, now: &Now) -> i32 {
    let local = now.wall.to_zoned_datetime((now.zone)());
    60 * (minutes - 60 * i32::from(local.hour()) - i32::from(local.minute())) - i32::from(local.second())
}

pub fn widest_text(format: &str) -> Result<String, RequestError> {
    text_at(format, SAMPLE_TIME, TimeZone::UTC)
}

/// How often the text changes.
pub fn tick(format: &str) -> Duration {
    let start = widest_text(format);
    let changes_in = |tick: &Duration| {
        let later = SAMPLE_TIME + SignedDuration::from_millis(tick.as_millis() as i64);
        text_at(format, later, TimeZone::UTC) != start
    };
    let ticks = [FASTEST_TICK, Duration::from_millis(100), Duration::from_secs(1)];
    ticks.into_iter().find(changes_in).unwrap_or(Duration::from_secs(60))
}

/// The time since a moment that was a whole minute.
pub fn elapsed(now: &Now) -> Duration {
    now.wall.as_duration().unsigned_abs()
}

fn text_at(format: &str, time: Timestamp, zone: TimeZone) -> Result<String, RequestError> {
    jiff::fmt::strtime::format(format, &time.to_zoned_datetime(zone)).map_err(|error| {
        let cause = error.to_string();
        RequestError::InvalidArgument(format!(
            "clock format {} is not valid strftime: {}",
            quoted(format),
            cause.escape_debug()
        ))
    })
}
