//! Waits as short as a clock pulse.

use std::time::Duration;

use embedded_hal::delay::DelayNs;
use rustix::time::{self, ClockId};

use crate::hardware::wire::gpio::NanosecondClock;

/// Sleeping and waking cost about this much CPU, so shorter waits spin.
const SHORTEST_SLEEP_NS: u32 = 30_000;

/// Unlike `linux_embedded_hal::Delay`, this does not sleep 85 us for a wait of 400 ns.
pub struct PreciseClock;

impl DelayNs for PreciseClock {
    fn delay_ns(&mut self, nanoseconds: u32) {
        if nanoseconds >= SHORTEST_SLEEP_NS {
            return std::thread::sleep(Duration::from_nanos(nanoseconds.into()));
        }
        let end = self.now_ns() + u64::from(nanoseconds);
        while self.now_ns() < end {}
    }
}

impl NanosecondClock for PreciseClock {
    fn now_ns(&mut self) -> u64 {
        let time = time::clock_gettime(ClockId::Monotonic);
        time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
    }
}
