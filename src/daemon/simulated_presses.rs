//! Presses of a simulated panel's keys. Each step waits for the last to be reported, so that no
//! press is too short for a chip's scan, or runs into the next.

use std::time::Duration;

/// How long a chip may take to report a key, besides its configured timing.
pub const KEY_REPORT_TIMEOUT: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PressId(u64);

#[derive(Debug, PartialEq, Eq)]
pub struct PressOutcome {
    pub id: PressId,
    pub was_reported: bool,
}

/// The keys that the presses work.
pub trait PressableKeys {
    fn set(&self, key: &str, down: bool);
    /// As last reported.
    fn is_down(&self, key: &str) -> bool;
    /// How many have been reported. A knob's key is never seen down.
    fn detents(&self, key: &str) -> u64;
}

struct SimulatedPress {
    id: PressId,
    key: String,
    hold: Duration,
    timeout: Duration,
    state: PressState,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PressState {
    Queued,
    Closing { give_up: Duration, detents_before: u64 },
    Held { until: Duration },
    Opening { give_up: Duration },
    Done { was_reported: bool },
}

#[derive(Default)]
pub struct SimulatedPresses {
    /// In the order asked for.
    pending: Vec<SimulatedPress>,
    made: u64,
}

impl SimulatedPresses {
    pub fn add(&mut self, key: String, hold: Duration, timeout: Duration) -> PressId {
        self.made += 1;
        let id = PressId(self.made);
        self.pending.push(SimulatedPress { id, key, hold, timeout, state: PressState::Queued });
        id
    }

    pub fn deadline(&self) -> Option<Duration> {
        let due = |press: &SimulatedPress| match press.state {
            PressState::Closing { give_up, .. } | PressState::Opening { give_up } => Some(give_up),
            PressState::Held { until } => Some(until),
            PressState::Queued | PressState::Done { .. } => None,
        };
        self.pending.iter().filter_map(due).min()
    }

    /// Gives those that are over.
    pub fn poll(&mut self, keys: &impl PressableKeys, now: Duration) -> Vec<PressOutcome> {
        let mut busy = Vec::new();
        let mut outcomes = Vec::new();
        self.pending.retain_mut(|press| {
            if !busy.contains(&press.key) {
                while let Some(state) = press.next_state(keys, now) {
                    press.state = state;
                }
            }
            match press.state {
                PressState::Done { was_reported } => {
                    outcomes.push(PressOutcome { id: press.id, was_reported })
                }
                _ => busy.push(press.key.clone()),
            }
            !matches!(press.state, PressState::Done { .. })
        });
        outcomes
    }
}

impl SimulatedPress {
    fn next_state(&self, keys: &impl PressableKeys, now: Duration) -> Option<PressState> {
        let is_down = keys.is_down(&self.key);
        match self.state {
            PressState::Queued => {
                let detents_before = keys.detents(&self.key);
                keys.set(&self.key, true);
                Some(PressState::Closing { give_up: now + self.timeout, detents_before })
            }
            PressState::Closing { detents_before, .. }
                if is_down || keys.detents(&self.key) > detents_before =>
            {
                Some(PressState::Held { until: now + self.hold })
            }
            PressState::Held { until } if now >= until => {
                keys.set(&self.key, false);
                Some(PressState::Opening { give_up: now + self.timeout })
            }
            PressState::Opening { .. } if !is_down => Some(PressState::Done { was_reported: true }),
            PressState::Closing { give_up, .. } | PressState::Opening { give_up } if now >= give_up => {
                keys.set(&self.key, false);
                Some(PressState::Done { was_reported: false })
            }
            _ => None,
        }
    }
}
