//! Keeps everything that blinks on a panel in step.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::timing::IntervalPhase;
use super::wall_clock;
use crate::clock::Now;
use crate::trees::CollectTree;

/// How long a blink is lit, and then dark, unless a client says otherwise.
pub const BLINK: Duration = Duration::from_millis(500);

/// For each rate at which something on a panel blinks, when blinking at that rate began.
#[derive(Debug, Default)]
pub struct BlinkPhases(BTreeMap<Duration, Duration>);

impl BlinkPhases {
    /// A rate that is already in use keeps its phase. A new rate begins lit, at `start`.
    pub fn for_rates(&self, in_use: BTreeSet<Duration>, start: impl Fn(Duration) -> Duration) -> Self {
        let with_start =
            |interval| (interval, self.0.get(&interval).copied().unwrap_or_else(|| start(interval)));
        Self(in_use.into_iter().map(with_start).collect_tree())
    }
}

/// The clock that blinking keeps in step with.
#[derive(Clone, Copy)]
pub enum BlinkSource<'a> {
    Own(&'a BlinkPhases),
    /// A clock's colon marks the seconds, so other blinking keeps in step with the colon.
    WallClock,
}

impl BlinkSource<'_> {
    pub fn phase(self, interval: Duration, now: &Now) -> IntervalPhase {
        let Self::Own(BlinkPhases(starts)) = self else {
            return IntervalPhase::of(wall_clock::elapsed(now), interval);
        };
        let start = starts.get(&interval).copied().unwrap_or_default();
        let phase = IntervalPhase::of(now.monotonic.saturating_sub(start), interval);
        IntervalPhase { left: phase.left + start.saturating_sub(now.monotonic), ..phase }
    }
}
