//! The order in which the chips on one I2C bus use it.
//!
//! On a stuck bus each transfer takes the adapter's timeout, a second on a Raspberry Pi. The kernel would
//! make every chip's thread wait that out in turn, and the process could not exit until all had. Here
//! only one thread is in the kernel at a time, and its timeout counts for all.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::hardware::lock;
use crate::hardware::wire::Fault;

/// How long after a timeout the bus is taken to be stuck still.
const TIMEOUT_HOLDS_FOR: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct I2cQueue {
    /// Tokio's lock serves in order, so a busy chip cannot starve the others of a slow bus.
    stuck_until: tokio::sync::Mutex<Duration>,
}

impl I2cQueue {
    pub fn of(bus: &Path) -> Arc<Self> {
        static QUEUES: Mutex<BTreeMap<PathBuf, Arc<I2cQueue>>> = Mutex::new(BTreeMap::new());
        lock(&QUEUES).entry(bus.canonicalize().unwrap_or_else(|_| bus.to_owned())).or_default().clone()
    }

    /// Blocks, so it is not for an async task.
    pub fn take_turn(
        &self,
        transfer: impl FnOnce() -> Result<(), Fault>,
        clock: impl Fn() -> Duration,
    ) -> Result<(), Fault> {
        let mut stuck_until = self.stuck_until.blocking_lock();
        if clock() < *stuck_until {
            return Err(Fault::I2cTimeout);
        }
        let outcome = transfer();
        if outcome == Err(Fault::I2cTimeout) {
            *stuck_until = clock() + TIMEOUT_HOLDS_FOR;
        }
        outcome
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
