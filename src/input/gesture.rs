//! Turns one key's debounced state over time into gestures.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GestureTiming {
    pub long_press: Duration,
    /// The longest time from a release to the next press. Zero turns double-clicks off, so clicks come at once.
    pub double_click: Duration,
    /// The time between the repeats that follow a long press. Zero turns repeats off.
    pub repeat: Duration,
}

impl Default for GestureTiming {
    fn default() -> Self {
        Self {
            long_press: Duration::from_millis(800),
            double_click: Duration::from_millis(300),
            repeat: Duration::from_millis(200),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Click,
    DoubleClick,
    LongPress,
    Repeat,
}

impl Gesture {
    pub fn name(self) -> &'static str {
        match self {
            Self::Click => "click",
            Self::DoubleClick => "double-click",
            Self::LongPress => "long-press",
            Self::Repeat => "repeat",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GestureState {
    Idle,
    Down {
        since: Duration,
        second: bool,
    },
    /// Tapped once; a second tap may follow.
    Tapped {
        at: Duration,
    },
    Held {
        next_repeat: Duration,
    },
}

impl GestureState {
    /// When `update` next gives a gesture, if the key stays as it is.
    pub fn deadline(self, timing: &GestureTiming) -> Option<Duration> {
        match self {
            Self::Idle => None,
            Self::Down { since, .. } => Some(since + timing.long_press),
            Self::Tapped { at } => Some(at + timing.double_click),
            Self::Held { next_repeat } => (!timing.repeat.is_zero()).then_some(next_repeat),
        }
    }

    pub fn update(
        &mut self,
        down: bool,
        now: Duration,
        timing: &GestureTiming,
        mut emit: impl FnMut(Gesture),
    ) {
        *self = match (*self, down) {
            (Self::Idle, true) => Self::Down { since: now, second: false },
            (Self::Down { since, second }, true) if now >= since + timing.long_press => {
                // The tap before a long press was a click after all.
                if second {
                    emit(Gesture::Click);
                }
                emit(Gesture::LongPress);
                Self::Held { next_repeat: now + timing.repeat }
            }
            (Self::Down { second: true, .. }, false) => {
                emit(Gesture::DoubleClick);
                Self::Idle
            }
            (Self::Down { .. }, false) if timing.double_click.is_zero() => {
                emit(Gesture::Click);
                Self::Idle
            }
            (Self::Down { .. }, false) => Self::Tapped { at: now },
            (Self::Tapped { .. }, true) => Self::Down { since: now, second: true },
            (Self::Tapped { at }, false) if now >= at + timing.double_click => {
                emit(Gesture::Click);
                Self::Idle
            }
            (Self::Held { next_repeat }, true) if now >= next_repeat && !timing.repeat.is_zero() => {
                emit(Gesture::Repeat);
                // After a stall, the repeats that were missed are not made up for.
                let on_time = next_repeat + timing.repeat;
                Self::Held { next_repeat: if on_time > now { on_time } else { now + timing.repeat } }
            }
            (Self::Held { .. }, false) => Self::Idle,
            (unchanged, _) => unchanged,
        };
    }
}
