//! A set of lines that keeps the time between edges without reading a clock at each one.
//!
//! Edges are placed on a timeline that never runs ahead of real time: it advances by each delay,
//! and by the least that a pin call has been seen to take. Being preempted therefore only
//! lengthens a gap, and a host whose calls are slower than the datasheet's limits never waits.
//!
//! What runs for each edge is always inlined, as the release build is optimised for size.

use embedded_hal::digital::PinState;

use super::{Clock, Drive, Fault, Pin};

/// An index into [`Lines`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineId(pub usize);

/// A line that has not risen by then is shorted or held.
const STUCK_NS: u64 = 1_000_000;

struct Line<P> {
    pin: P,
    drive: Drive,
    high: bool,
    changed_at: u64,
    /// From release until the chip sees a high level.
    rise_ns: u64,
}

pub struct Lines<P, C> {
    lines: Vec<Line<P>>,
    clock: C,
    timeline: u64,
    /// A little under the fastest pin call so far; 0 until `calls_timed`.
    call_ns: u64,
    calls_timed: bool,
    calls: u64,
    delayed_ns: u64,
}

impl<P: Pin, C: Clock> Lines<P, C> {
    /// The pins must have been set high.
    pub fn new(pins: impl IntoIterator<Item = (P, Drive)>, clock: C) -> Self {
        let line = |(pin, drive)| Line { pin, drive, high: true, changed_at: 0, rise_ns: 0 };
        let lines = pins.into_iter().map(line).collect();
        Self { lines, clock, timeline: 0, call_ns: 0, calls_timed: false, calls: 0, delayed_ns: 0 }
    }

    /// Makes an edge no sooner than `at`. A line already at that level costs nothing.
    #[inline(always)]
    pub(super) fn set(&mut self, id: LineId, high: bool, at: u64) -> Result<(), Fault> {
        if self.lines[id.0].high == high {
            return Ok(());
        }
        self.write(id, high, at)?;
        self.mark_changed(id);
        Ok(())
    }

    /// Makes an edge once the line has held its present level for `gap_ns`.
    #[inline(always)]
    pub(super) fn toggle_after(&mut self, id: LineId, high: bool, gap_ns: u64) -> Result<(), Fault> {
        self.set(id, high, self.changed_at(id) + gap_ns)
    }

    /// Reads a line no sooner than `at`.
    #[inline(always)]
    pub(super) fn sample(&mut self, id: LineId, at: u64) -> Result<bool, Fault> {
        self.begin_call(at);
        self.lines[id.0].pin.is_high().map_err(Fault::device)
    }

    #[inline(always)]
    pub(super) fn changed_at(&self, id: LineId) -> u64 {
        self.lines[id.0].changed_at
    }

    /// Notes an edge that happens now, such as a chip letting go of a line.
    #[inline(always)]
    pub(super) fn mark_changed(&mut self, id: LineId) {
        self.lines[id.0].changed_at = self.timeline;
    }

    /// When the chip sees the level that the line was last given.
    #[inline(always)]
    pub(super) fn settled_at(&self, id: LineId) -> u64 {
        let line = &self.lines[id.0];
        let climbs = line.high && line.drive == Drive::OpenDrain;
        line.changed_at + if climbs { line.rise_ns } else { self.driven_edge_ns(id) }
    }

    #[inline(always)]
    pub(super) fn rise_ns(&self, id: LineId) -> u64 {
        self.lines[id.0].rise_ns
    }

    /// A pad's 150 ohms charge the capacitance that a 10 k pull-up does, 64 times as fast.
    #[inline(always)]
    pub(super) fn driven_edge_ns(&self, id: LineId) -> u64 {
        self.rise_ns(id) / 64
    }

    #[inline(always)]
    pub(super) fn wait_until(&mut self, at: u64) {
        if at > self.timeline {
            let delay = at - self.timeline;
            self.clock.delay_ns(u32::try_from(delay).unwrap_or(u32::MAX));
            self.delayed_ns += delay;
            self.timeline = at;
        }
    }

    /// Runs `work`, and lowers the credit for a call if these were faster than any before, as
    /// they are once the CPU raises its frequency.
    pub(super) fn timed(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        (self.calls, self.delayed_ns) = (0, 0);
        let start = self.clock.now_ns();
        work(self)?;
        let in_calls = (self.clock.now_ns() - start).saturating_sub(self.delayed_ns);
        if let Some(mean) = in_calls.checked_div(self.calls) {
            let credit = mean - mean / 16;
            self.call_ns = if self.calls_timed { self.call_ns.min(credit) } else { credit };
            self.calls_timed = true;
        }
        Ok(())
    }

    /// Finds a first figure for the cost of a call, with writes that change nothing.
    pub(super) fn time_calls(&mut self, id: LineId) -> Result<(), Fault> {
        if !self.calls_timed {
            let level = self.lines[id.0].high;
            for _ in 0..4 {
                self.timed(|lines| (0..16).try_for_each(|_| lines.write(id, level, 0)))?;
            }
        }
        Ok(())
    }

    /// Takes the `given` rise time, or else measures it. The chip must be ignoring the line.
    pub(super) fn learn_rise(&mut self, id: LineId, given: Option<u64>) -> Result<(), Fault> {
        if self.lines[id.0].drive == Drive::PushPull {
            self.lines[id.0].rise_ns = given.unwrap_or(0);
            return Ok(());
        }
        let Some(given) = given else {
            // Preemption can stretch a sample or cut it short, hence the median.
            let mut samples = [0; 5];
            for sample in &mut samples {
                self.set(id, false, 0)?;
                self.wait_until(self.settled_at(id));
                *sample = self.release_and_time(id)?;
            }
            samples.sort_unstable();
            // The host's threshold is taken to be 0.42 VDD or more. The chip's is at most 0.7 VDD,
            // which an RC curve takes 2.25 times as long to reach.
            self.lines[id.0].rise_ns = samples[samples.len() / 2] * 9 / 4;
            return Ok(());
        };
        self.lines[id.0].rise_ns = given;
        self.release_and_time(id).map(drop)
    }

    /// Lets go of a line, and gives an upper bound for the time until the host reads it high.
    pub(super) fn release_and_time(&mut self, id: LineId) -> Result<u64, Fault> {
        let released = self.clock.now_ns();
        self.set(id, true, 0)?;
        if self.sample(id, 0)? {
            // It took no longer than one call, at whatever speed the CPU now runs.
            let start = self.clock.now_ns();
            (0..4).try_for_each(|_| self.sample(id, 0).map(drop))?;
            return Ok((self.clock.now_ns() - start) / 4);
        }
        let mut overdue = false;
        loop {
            let high = self.sample(id, 0)?;
            let elapsed = self.clock.now_ns() - released;
            if high {
                return Ok(elapsed);
            }
            // Only a read begun after the limit counts: the thread may have been away.
            if overdue {
                return Err(Fault::StuckLow);
            }
            overdue = elapsed > STUCK_NS + self.rise_ns(id);
            self.wait_until(self.timeline + (elapsed / 8).max(20));
        }
    }

    #[inline(always)]
    fn write(&mut self, id: LineId, high: bool, at: u64) -> Result<(), Fault> {
        self.begin_call(at);
        let line = &mut self.lines[id.0];
        line.pin.set_state(PinState::from(high)).map_err(Fault::device)?;
        line.high = high;
        Ok(())
    }

    /// The tail of the last call and the head of this one add up to a whole call.
    #[inline(always)]
    fn begin_call(&mut self, at: u64) {
        self.calls += 1;
        self.timeline += self.call_ns;
        self.wait_until(at);
    }
}
