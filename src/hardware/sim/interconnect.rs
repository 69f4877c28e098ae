//! The interconnect between a Raspberry Pi 4's CPU and its pins, which can hold a write back.

use super::link::DelayedWrite;

/// The interconnect holds back one write in this many. The figure is assumed.
const HOLDS_ONE_IN: u64 = 50;
const LONGEST_HOLD_NS: u64 = 50_000;

#[derive(Default)]
pub struct Interconnect {
    /// Changes of direction count too.
    pub writes_made: u64,
    /// A held write lands with the next access, if that access comes before the write's own arrival.
    pub held: Option<DelayedWrite>,
}

impl Interconnect {
    /// Returns true if this write is held.
    pub fn holds(&mut self, line: usize, high: bool, now: u64) -> bool {
        self.writes_made += 1;
        let is_held = self.writes_made.is_multiple_of(HOLDS_ONE_IN);
        self.held = is_held.then_some(DelayedWrite { arrival: now + LONGEST_HOLD_NS, line, high });
        is_held
    }
}
