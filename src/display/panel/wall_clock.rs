//! The time of day, as text.

use std::time::Duration;

use jiff::civil::{DateTime, Time};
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

/// A clock that runs with the monotonic clock, and so ignores summer time and the setting of the system clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OwnClock {
    /// What the clock read when the monotonic clock was at zero, as if that were UTC.
    pub zero: Timestamp,
}

impl OwnClock {
    /// The seconds change together with the system clock's, so that the colons of both blink in step.
    pub fn starting_at(time: Time, now: &Now) -> Self {
        let local = DateTime::from_parts((now.zone)().to_datetime(now.wall).date(), time);
        Self::reading(local, now.wall.subsec_nanosecond(), now)
    }

    pub(super) fn ahead_by(seconds: i32, now: &Now) -> Self {
        let wall = now.wall.checked_add(SignedDuration::from_secs(seconds.into())).unwrap_or(now.wall);
        Self::reading((now.zone)().to_datetime(wall), 0, now)
    }

    /// Returns `now` with this clock's time of day.
    pub(super) fn read(self, now: &Now) -> Now {
        Now {
            wall: self.zero.checked_add(now.monotonic).unwrap_or(self.zero),
            zone: || TimeZone::UTC,
            ..*now
        }
    }

    fn reading(local: DateTime, nanoseconds: i32, now: &Now) -> Self {
        let reading = TimeZone::UTC
            .to_timestamp(local)
            .and_then(|it| it.checked_add(SignedDuration::from_nanos(nanoseconds.into())));
        Self { zero: reading.and_then(|reading| reading.checked_sub(now.monotonic)).unwrap_or_default() }
    }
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
