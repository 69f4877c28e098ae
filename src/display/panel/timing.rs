//! Where a scroll, an animation or a blink has got to. Everything is worked out from how long it
//! has run, and nothing is counted up, so nothing drifts.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU32;
use std::time::Duration;

use crate::clock::Now;

/// How long a blink is lit, and then dark, unless a client says otherwise.
pub const BLINK: Duration = Duration::from_millis(500);
/// Clocks and timers are redrawn no more often than this, however many decimals they have.
pub const FASTEST_TICK: Duration = Duration::from_millis(10);

pub fn milliseconds(count: impl Into<u32>) -> Duration {
    Duration::from_millis(count.into().into())
}

pub fn earliest(a: Option<Duration>, b: Option<Duration>) -> Option<Duration> {
    a.into_iter().chain(b).min()
}

/// A point in a run of equal intervals.
#[derive(Clone, Copy)]
pub struct IntervalPhase {
    /// How many have passed.
    pub count: u128,
    pub spent: Duration,
    pub left: Duration,
}

impl IntervalPhase {
    pub fn of(elapsed: Duration, interval: Duration) -> Self {
        let spent = Duration::from_nanos((elapsed.as_nanos() % interval.as_nanos()) as u64);
        Self { count: elapsed.as_nanos() / interval.as_nanos(), spent, left: interval - spent }
    }

    pub fn is_dark(self) -> bool {
        self.count % 2 == 1
    }
}

/// The steps of a scroll or the frames of an animation, over time.
#[derive(Clone, Copy, Debug)]
pub struct Playback {
    pub steps: usize,
    pub interval: Duration,
    /// Added to the first step of each pass.
    pub pause: Duration,
    pub repeat: Option<NonZeroU32>,
}

#[derive(Clone, Copy)]
pub struct PlaybackStep {
    pub index: usize,
    pub left: Duration,
}

impl Playback {
    pub fn one_pass(self) -> Duration {
        self.pause + self.interval * self.steps as u32
    }

    pub fn length(self) -> Option<Duration> {
        self.repeat.map(|playback| self.one_pass().saturating_mul(playback.get()))
    }

    /// `None` once the last pass is over.
    pub fn step(self, age: Duration) -> Option<PlaybackStep> {
        if self.length().is_some_and(|length| age >= length) {
            return None;
        }
        let in_pass = IntervalPhase::of(age, self.one_pass()).spent;
        let phase = IntervalPhase::of(in_pass.saturating_sub(self.pause), self.interval);
        Some(PlaybackStep {
            index: phase.count as usize,
            left: phase.left + self.pause.saturating_sub(in_pass),
        })
    }

    /// The age in its first pass at which it is as near as can be to `step`.
    pub fn age_at(self, step: PlaybackStep) -> Duration {
        let index = (step.index % self.steps) as u32;
        let end = self.pause + self.interval * (index + 1);
        end - step.left.min(if index == 0 { end } else { self.interval })
    }
}

/// For each rate at which something on a panel blinks, when it began. That keeps them in step.
#[derive(Debug, Default)]
pub struct BlinkPhases(BTreeMap<Duration, Duration>);

impl BlinkPhases {
    /// A rate that is already in use keeps its phase. A new one begins lit, at `start`.
    pub fn update(&mut self, in_use: &BTreeSet<Duration>, start: impl Fn(Duration) -> Duration) {
        self.0.retain(|interval, _| in_use.contains(interval));
        for &interval in in_use {
            self.0.entry(interval).or_insert_with(|| start(interval));
        }
    }
}

/// What blinking follows.
#[derive(Clone, Copy)]
pub enum BlinkSource<'a> {
    Own(&'a BlinkPhases),
    /// A clock's colon marks the seconds, so the rest falls in with it.
    WallClock,
}

impl BlinkSource<'_> {
    pub fn phase(self, interval: Duration, now: &Now) -> IntervalPhase {
        let Self::Own(BlinkPhases(starts)) = self else {
            return IntervalPhase::of(super::wall_clock::elapsed(now), interval);
        };
        let start = starts.get(&interval).copied().unwrap_or_default();
        let phase = IntervalPhase::of(now.monotonic.saturating_sub(start), interval);
        IntervalPhase { left: phase.left + start.saturating_sub(now.monotonic), ..phase }
    }
}
