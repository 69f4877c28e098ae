//! Keeps the time between edges without reading a clock at each one.
//!
//! The timeline never runs ahead of real time: it advances by each delay, and by the least that a
//! pin call has been seen to take. Being preempted therefore only lengthens a gap, and a host whose
//! calls are slower than the datasheet's limits never waits.
//!
//! What runs for each edge is always inlined, as the release build is optimised for size.

use super::NanosecondClock;

/// Of each kind of call, the first in a transfer is timed and then one in this many.
const TIMED_EVERY: u8 = 32;
/// No credit is given on fewer timings than this, as any one timing may have been preempted.
const FIRST_TIMINGS: u8 = 16;

/// Kinds of pin call, each with a cost of its own.
#[derive(Clone, Copy)]
pub enum PinCall {
    Write,
    /// A write to an open-drain line, which is a change of direction.
    ChangeDirection,
    Read,
}

pub struct Timeline<C> {
    pub clock: C,
    now: u64,
    /// What reading the clock adds to a timing.
    clock_ns: u64,
    cheapest_call_ns: u64,
    timings: u8,
    credit_ns: u64,
    /// For each kind of call, how many more go untimed.
    untimed: [u8; 3],
    /// For each kind of call, whether such a call has been timed at the CPU's present speed.
    is_current: [bool; 3],
}

impl<C: NanosecondClock> Timeline<C> {
    pub fn new(mut clock: C) -> Self {
        let clock_ns = median([(); 5].map(|()| {
            let start = clock.now_ns();
            clock.now_ns() - start
        }));
        Self {
            clock,
            now: 0,
            clock_ns,
            cheapest_call_ns: u64::MAX,
            timings: 0,
            credit_ns: 0,
            untimed: [0; 3],
            is_current: [false; 3],
        }
    }

    #[inline(always)]
    pub fn now(&self) -> u64 {
        self.now
    }

    pub fn gives_credit(&self) -> bool {
        self.timings >= FIRST_TIMINGS
    }

    /// Has the next call of each kind timed, as the CPU may have sped up since the last.
    pub fn time_next_calls(&mut self) {
        self.untimed = [0; 3];
        self.is_current = [false; 3];
    }

    #[inline(always)]
    pub fn wait_until(&mut self, at: u64) {
        if at > self.now {
            self.clock.delay_ns(u32::try_from(at - self.now).unwrap_or(u32::MAX));
            self.now = at;
        }
    }

    /// Makes a pin call no sooner than `at`.
    #[inline(always)]
    pub fn call<T>(&mut self, kind: PinCall, at: u64, call: impl FnOnce() -> T) -> T {
        let untimed = &mut self.untimed[kind as usize];
        if *untimed == 0 {
            return self.timed_call(kind, at, call);
        }
        *untimed -= 1;
        // The tail of the last call and the head of this one add up to a whole call.
        self.now += self.credit_ns;
        self.wait_until(at);
        call()
    }

    #[inline(never)]
    fn timed_call<T>(&mut self, kind: PinCall, at: u64, call: impl FnOnce() -> T) -> T {
        if self.is_current[kind as usize] {
            self.now += self.credit_ns;
        }
        self.wait_until(at);
        let start = self.clock.now_ns();
        let result = call();
        let elapsed_ns = self.clock.now_ns() - start;

        self.untimed[kind as usize] = TIMED_EVERY - 1;
        self.is_current[kind as usize] = true;
        self.cheapest_call_ns = self.cheapest_call_ns.min(elapsed_ns.saturating_sub(self.clock_ns));
        self.timings = self.timings.saturating_add(1);
        if self.gives_credit() {
            self.credit_ns = self.cheapest_call_ns;
        }
        result
    }
}

/// Preemption can stretch a sample or cut it short, but does not move the median.
pub fn median(mut samples: [u64; 5]) -> u64 {
    samples.sort_unstable();
    samples[2]
}
