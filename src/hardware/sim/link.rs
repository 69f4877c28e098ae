//! The PCIe link between a Raspberry Pi 5's CPU and its pins.

use std::collections::VecDeque;

/// After this long without an access the link sleeps.
const SLEEP_NS: u64 = 32_000;
/// How long the link takes to wake. The figure is assumed.
const WAKE_NS: u64 = 5_000;
/// The time between accesses that have queued.
const SPACING_NS: u64 = 200;

pub struct DelayedWrite {
    pub arrival: u64,
    pub line: usize,
    pub high: bool,
}

#[derive(Default)]
pub struct PcieLink {
    last_arrival: u64,
    /// The writes on their way, oldest first.
    pub writes: VecDeque<DelayedWrite>,
}

impl PcieLink {
    /// When an access that is made `now` reaches the pins.
    pub fn access(&mut self, now: u64) -> u64 {
        let asleep = now > self.last_arrival + SLEEP_NS;
        self.last_arrival = if asleep { now + WAKE_NS } else { now.max(self.last_arrival + SPACING_NS) };
        self.last_arrival
    }
}
