//! Dimming and sleep, after a time without activity.

use std::time::Duration;

use super::{Panel, WriteTarget};
use crate::clock::Now;

/// The idle times after which the panel dims and sleeps. `None` is never.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct IdleSettings {
    pub dim_after: Option<Duration>,
    pub sleep_after: Option<Duration>,
    pub dim_brightness: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IdleState {
    Awake,
    Dim,
    Asleep,
}

impl IdleState {
    pub fn name(self) -> &'static str {
        match self {
            Self::Awake => "awake",
            Self::Dim => "dim",
            Self::Asleep => "asleep",
        }
    }
}

impl Panel {
    /// Restarts the idle time.
    pub fn wake(&mut self, now: &Now) {
        self.last_activity = now.monotonic;
    }

    /// The idle time counts from when the last layer stops keeping the panel awake.
    pub fn keep_awake(&mut self, target: WriteTarget, keeps_awake: bool, now: &Now) {
        let kept_awake =
            self.layer_mut(target).map(|layer| std::mem::replace(&mut layer.keeps_awake, keeps_awake));
        if kept_awake == Some(true) {
            self.wake(now);
        }
    }

    pub fn idle_state(&self, now: &Now) -> IdleState {
        match self.dim_and_sleep_times().map(|time| time.is_some_and(|time| time <= now.monotonic)) {
            [_, true] => IdleState::Asleep,
            [true, false] => IdleState::Dim,
            [false, false] => IdleState::Awake,
        }
    }

    pub(super) fn next_idle_change(&self, now: &Now) -> Option<Duration> {
        self.dim_and_sleep_times().into_iter().flatten().filter(|&time| time > now.monotonic).min()
    }

    fn dim_and_sleep_times(&self) -> [Option<Duration>; 2] {
        let IdleSettings { dim_after, sleep_after, .. } = self.idle_settings;
        let is_kept_awake = self.running_notifications().next().is_some()
            || self.layers.iter().any(|layer| layer.keeps_awake);
        [dim_after, sleep_after].map(|after| Some(self.last_activity + after.filter(|_| !is_kept_awake)?))
    }
}
