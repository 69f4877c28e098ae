//! The order in which the chips on one I2C bus use it.
//!
//! On a stuck bus each transfer takes the adapter's timeout, a second on a Raspberry Pi. The kernel would
//! make every chip's thread wait that out in turn, and the process could not exit until all had. Here
//! only one thread is in the kernel at a time, and its timeout counts for all.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::hardware::lock;
use crate::hardware::wire::Fault;

/// How long after a timeout the bus is taken to be stuck still.
const TIMEOUT_HOLDS_FOR: Duration = Duration::from_millis(200);

/// A plain lock would let a busy chip starve the others of a slow bus, so turns are numbered.
#[derive(Default)]
pub struct I2cQueue {
    state: Mutex<QueueState>,
    turn_ended: Condvar,
}

#[derive(Default)]
struct QueueState {
    turns_given: u64,
    turns_ended: u64,
    stuck_until: Duration,
}

impl I2cQueue {
    pub fn of(bus: &Path) -> Arc<Self> {
        static QUEUES: Mutex<BTreeMap<PathBuf, Arc<I2cQueue>>> = Mutex::new(BTreeMap::new());
        lock(&QUEUES).entry(bus.canonicalize().unwrap_or_else(|_| bus.to_owned())).or_default().clone()
    }

    pub fn take_turn(
        &self,
        transfer: impl FnOnce() -> Result<(), Fault>,
        clock: impl Fn() -> Duration,
    ) -> Result<(), Fault> {
        let is_stuck = self.wait_for_turn() > clock();
        let outcome = if is_stuck { Err(Fault::I2cTimeout) } else { transfer() };
        let mut state = lock(&self.state);
        if !is_stuck && outcome == Err(Fault::I2cTimeout) {
            state.stuck_until = clock() + TIMEOUT_HOLDS_FOR;
        }
        state.turns_ended += 1;
        self.turn_ended.notify_all();
        outcome
    }

    /// Returns the time until which the bus is taken to be stuck.
    fn wait_for_turn(&self) -> Duration {
        let mut state = lock(&self.state);
        let turn = state.turns_given;
        state.turns_given += 1;
        let woken = self.turn_ended.wait_while(state, |state| state.turns_ended != turn);
        woken.unwrap_or_else(PoisonError::into_inner).stuck_until
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_timeout_counts_for_the_next_chips_and_not_for_long() {
        let queue = I2cQueue::default();
        let turn = |ms, outcome| queue.take_turn(|| outcome, || Duration::from_millis(ms));
        assert_eq!(turn(1000, Err(Fault::NoAck)), Err(Fault::NoAck));
        assert_eq!(turn(1001, Ok(())), Ok(()));
        assert_eq!(turn(2000, Err(Fault::I2cTimeout)), Err(Fault::I2cTimeout));
        assert_eq!(turn(2199, Ok(())), Err(Fault::I2cTimeout));
        assert_eq!(turn(2200, Ok(())), Ok(()));
    }
}
