//! Countdowns to a time of day. They run on the monotonic clock like other timers, and are aimed again when the
//! system clock has been set, so waiting costs nothing.

use std::time::Duration;

use jiff::civil::{DateTime, Time};
use jiff::tz::{AmbiguousOffset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use crate::clock::Now;

/// A clock that is set by more than this had a wrong date, and was not merely corrected. Cron has the same limit.
const MOST_CORRECTION: SignedDuration = SignedDuration::from_hours(3);

/// A time of day, and the moment at which it next comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Until {
    pub time: Time,
    pub moment: Timestamp,
}

impl Until {
    pub fn next(time: Time, now: &Now) -> Self {
        Self { time, moment: next_moment(time, now.wall, &(now.zone)()) }
    }

    pub fn time_left(&self, now: &Now) -> Duration {
        self.moment.duration_since(now.wall).try_into().unwrap_or_default()
    }

    /// Only a large step of the clock picks a new moment, so a small step back cannot repeat a time that has
    /// just passed.
    pub(super) fn after_clock_set(self, now: &Now) -> Self {
        let later = now.wall.checked_add(MOST_CORRECTION).unwrap_or(now.wall);
        let is_far_past = now.wall.duration_since(self.moment) > MOST_CORRECTION;
        let is_far_back = next_moment(self.time, later, &(now.zone)()) < self.moment;
        if is_far_past || is_far_back { Self::next(self.time, now) } else { self }
    }
}

/// Each day has one such moment. When summer time repeats the time, that is the first of the two. When summer
/// time skips the time, that is the jump.
fn next_moment(time: Time, after: Timestamp, zone: &TimeZone) -> Timestamp {
    let moment_of = |local: DateTime| {
        let ambiguous = zone.to_ambiguous_timestamp(local);
        let earlier = ambiguous.earlier().ok()?;
        match ambiguous.offset() {
            AmbiguousOffset::Gap { .. } => zone.following(earlier).next().map(|jump| jump.timestamp()),
            _ => Some(earlier),
        }
    };
    let today = DateTime::from_parts(zone.to_datetime(after).date(), time);
    let days = std::iter::successors(Some(today), |day| day.tomorrow().ok());
    days.filter_map(moment_of).find(|&moment| moment > after).unwrap_or(Timestamp::MAX)
}
