//! Presses of a simulated chip's keys. Each step waits for the last to be reported, so that no
//! press is too short for a chip's scan, or runs into the next.

use std::time::Duration;

use crate::hardware::chip::Switch;

/// How long a chip may take to report a key, besides its configured timing.
pub const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PressId(u64);

#[derive(Debug, PartialEq, Eq)]
pub struct PressOutcome {
    pub id: PressId,
    pub was_reported: bool,
}

/// The keys that the presses work.
pub trait Keys {
    fn close(&mut self, switch: Switch);
    fn open(&mut self, switch: Switch);
    /// As last reported.
    fn is_down(&self, switch: Switch) -> bool;
}

struct Press {
    id: PressId,
    switch: Switch,
    hold: Duration,
    patience: Duration,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Queued,
    Closing { give_up: Duration },
    Held { until: Duration },
    Opening { give_up: Duration },
    Done { was_reported: bool },
}

#[derive(Default)]
pub struct Presses {
    /// In the order asked for.
    pending: Vec<Press>,
    made: u64,
}

impl Presses {
    pub fn add(&mut self, switch: Switch, hold: Duration, patience: Duration) -> PressId {
        self.made += 1;
        let id = PressId(self.made);
        self.pending.push(Press { id, switch, hold, patience, stage: Stage::Queued });
        id
    }

    pub fn deadline(&self) -> Option<Duration> {
        let due = |press: &Press| match press.stage {
            Stage::Closing { give_up } | Stage::Opening { give_up } => Some(give_up),
            Stage::Held { until } => Some(until),
            Stage::Queued | Stage::Done { .. } => None,
        };
        self.pending.iter().filter_map(due).min()
    }

    /// Gives those that are over.
    pub fn advance(&mut self, keys: &mut impl Keys, now: Duration) -> Vec<PressOutcome> {
        let mut busy = Vec::new();
        let mut outcomes = Vec::new();
        self.pending.retain_mut(|press| {
            if !busy.contains(&press.switch) {
                while let Some(stage) = press.next_stage(keys, now) {
                    press.stage = stage;
                }
            }
            match press.stage {
                Stage::Done { was_reported } => outcomes.push(PressOutcome { id: press.id, was_reported }),
                _ => busy.push(press.switch),
            }
            !matches!(press.stage, Stage::Done { .. })
        });
        outcomes
    }
}

impl Press {
    fn next_stage(&self, keys: &mut impl Keys, now: Duration) -> Option<Stage> {
        let is_down = keys.is_down(self.switch);
        match self.stage {
            Stage::Queued => {
                keys.close(self.switch);
                Some(Stage::Closing { give_up: now + self.patience })
            }
            Stage::Closing { .. } if is_down => Some(Stage::Held { until: now + self.hold }),
            Stage::Held { until } if now >= until => {
                keys.open(self.switch);
                Some(Stage::Opening { give_up: now + self.patience })
            }
            Stage::Opening { .. } if !is_down => Some(Stage::Done { was_reported: true }),
            Stage::Closing { give_up } | Stage::Opening { give_up } if now >= give_up => {
                keys.open(self.switch);
                Some(Stage::Done { was_reported: false })
            }
            _ => None,
        }
    }
}
