//! Where a scroll, an animation or a blink has got to. Everything is worked out from how long it
//! has run, and nothing is counted up, so nothing drifts.

use std::num::NonZeroU32;
use std::time::Duration;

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
    /// How many whole intervals have passed.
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
        self.repeat.map(|passes| self.one_pass().saturating_mul(passes.get()))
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

    /// The age, within the first pass, at which the playback is nearest to `step`.
    pub fn age_at(self, step: PlaybackStep) -> Duration {
        let index = (step.index % self.steps) as u32;
        let end = self.pause + self.interval * (index + 1);
        end - step.left.min(if index == 0 { end } else { self.interval })
    }
}
