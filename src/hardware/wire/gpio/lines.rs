//! A set of lines: when each last changed, and when the chips will have seen that.

use embedded_hal::digital::PinState;

use super::timeline::{PinCall, Timeline, median};
use super::{Drive, Fault, IoPin, NanosecondClock, WriteDelay};

/// An index into [`Lines`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineId(pub usize);

/// A line that has not risen after this long is shorted or held.
const STUCK_NS: u64 = 1_000_000;

struct LineState<P> {
    pin: P,
    drive: Drive,
    writes_may_be_late: bool,
    high: bool,
    changed_at: u64,
    /// The time from release until the chip sees a high level.
    rise_ns: u64,
    /// From an edge until the chip sees it, for a low level and for a high one.
    settle_ns: [u64; 2],
}

impl<P: IoPin> LineState<P> {
    fn set_rise(&mut self, rise_ns: u64) {
        // A pad's 150 ohms charge the capacitance that a 10 k pull-up does, 64 times as fast.
        let driven_ns = rise_ns / 64;
        self.rise_ns = rise_ns;
        self.settle_ns = match self.drive {
            Drive::PushPull => [driven_ns, driven_ns],
            Drive::OpenDrain => [driven_ns, rise_ns],
        };
    }

    #[inline(always)]
    fn write(
        &mut self,
        timeline: &mut Timeline<impl NanosecondClock>,
        high: bool,
        at: u64,
    ) -> Result<(), Fault> {
        let kind = match self.drive {
            Drive::PushPull => PinCall::Write,
            Drive::OpenDrain => PinCall::ChangeDirection,
        };
        timeline.call(kind, at, || self.pin.set_state(PinState::from(high))).map_err(Fault::device)?;
        self.high = high;
        Ok(())
    }

    #[inline(always)]
    fn read(&mut self, timeline: &mut Timeline<impl NanosecondClock>, at: u64) -> Result<bool, Fault> {
        timeline.call(PinCall::Read, at, || self.pin.is_high()).map_err(Fault::device)
    }
}

pub struct Lines<P, C> {
    lines: Vec<LineState<P>>,
    timeline: Timeline<C>,
    write_delay: WriteDelay,
    /// The line whose last edge may not have reached its pin yet.
    unflushed: Option<LineId>,
}

impl<P: IoPin, C: NanosecondClock> Lines<P, C> {
    /// The pins must have been set high.
    pub fn new(pins: impl IntoIterator<Item = (P, Drive)>, clock: C, write_delay: WriteDelay) -> Self {
        let line = |(pin, drive)| LineState {
            pin,
            drive,
            writes_may_be_late: write_delay.applies_to(drive),
            high: true,
            changed_at: 0,
            rise_ns: 0,
            settle_ns: [0; 2],
        };
        Self {
            lines: pins.into_iter().map(line).collect(),
            timeline: Timeline::new(clock),
            write_delay,
            unflushed: None,
        }
    }

    /// Makes an edge no sooner than `at`, and makes sure that the edge has reached the pin. A line already at
    /// that level costs nothing.
    #[inline(always)]
    pub(super) fn set(&mut self, id: LineId, high: bool, at: u64) -> Result<(), Fault> {
        let line = &mut self.lines[id.0];
        if line.high == high {
            return Ok(());
        }
        line.write(&mut self.timeline, high, at)?;
        line.changed_at = self.timeline.now();
        if line.writes_may_be_late {
            let written_at = line.changed_at;
            line.read(&mut self.timeline, 0)?;
            let read_at = self.timeline.now();
            line.changed_at = read_at;
            self.note_flush(if self.write_delay == WriteDelay::UntilNextAccess {
                written_at
            } else {
                read_at
            });
        }
        Ok(())
    }

    /// Like `set`, for an edge that a later call is to flush, which saves a read. The time of the latest such
    /// edge is known after a `sample`, or after an edge that `set` makes on the clock.
    #[inline(always)]
    pub(super) fn set_unflushed(&mut self, id: LineId, high: bool, at: u64) -> Result<(), Fault> {
        let line = &mut self.lines[id.0];
        if line.high == high {
            return Ok(());
        }
        line.write(&mut self.timeline, high, at)?;
        line.changed_at = self.timeline.now();
        if line.writes_may_be_late {
            self.unflushed = Some(id);
        }
        Ok(())
    }

    #[inline(always)]
    fn note_flush(&mut self, at: u64) {
        if let Some(id) = self.unflushed {
            self.unflushed = None;
            self.lines[id.0].changed_at = at;
        }
    }

    /// Reads a line no sooner than `at`.
    #[inline(always)]
    pub(super) fn sample(&mut self, id: LineId, at: u64) -> Result<bool, Fault> {
        let high = self.lines[id.0].read(&mut self.timeline, at)?;
        self.note_flush(self.timeline.now());
        Ok(high)
    }

    /// Just after an edge, this is the time of that edge.
    #[inline(always)]
    pub(super) fn now(&self) -> u64 {
        self.timeline.now()
    }

    #[inline(always)]
    pub(super) fn changed_at(&self, id: LineId) -> u64 {
        self.lines[id.0].changed_at
    }

    /// Notes an edge that happens now, such as a chip letting go of a line.
    #[inline(always)]
    pub(super) fn mark_changed(&mut self, id: LineId) {
        self.lines[id.0].changed_at = self.timeline.now();
    }

    /// When the chip sees the level that the line was last given.
    #[inline(always)]
    pub(super) fn settled_at(&self, id: LineId) -> u64 {
        let line = &self.lines[id.0];
        line.changed_at + line.settle_ns[usize::from(line.high)]
    }

    #[inline(always)]
    pub(super) fn rise_ns(&self, id: LineId) -> u64 {
        self.lines[id.0].rise_ns
    }

    #[inline(always)]
    pub(super) fn driven_edge_ns(&self, id: LineId) -> u64 {
        self.lines[id.0].settle_ns[0]
    }

    #[inline(always)]
    pub(super) fn wait_until(&mut self, at: u64) {
        self.timeline.wait_until(at);
    }

    pub(super) fn time_next_calls(&mut self) {
        self.timeline.time_next_calls();
    }

    /// Finds a first figure for the cost of a call, with writes that change nothing.
    pub(super) fn time_first_calls(&mut self, id: LineId) -> Result<(), Fault> {
        while !self.timeline.gives_credit() {
            self.time_next_calls();
            let line = &mut self.lines[id.0];
            line.write(&mut self.timeline, line.high, 0)?;
        }
        Ok(())
    }

    /// Takes the `given` rise time, or else measures it. The chip must be ignoring the line.
    pub(super) fn learn_rise(&mut self, id: LineId, given: Option<u64>) -> Result<(), Fault> {
        if self.lines[id.0].drive == Drive::PushPull {
            self.lines[id.0].set_rise(given.unwrap_or(0));
            return Ok(());
        }
        if let Some(given) = given {
            self.lines[id.0].set_rise(given);
            return self.release_and_time(id).map(drop);
        }
        let mut samples = [0; 5];
        for sample in &mut samples {
            self.set(id, false, 0)?;
            self.wait_until(self.settled_at(id));
            *sample = self.release_and_time(id)?;
        }
        self.lines[id.0].set_rise(median(samples));
        Ok(())
    }

    /// Lets go of a line, and gives the time that the chip needs to see it high.
    ///
    /// The host sees that sooner, as its threshold is under the chip's 0.7 VDD. An RC curve takes
    /// 3.4 times as long to reach that as 0.3 VDD, and 2.25 times as long as 0.42 VDD.
    pub(super) fn release_and_time(&mut self, id: LineId) -> Result<u64, Fault> {
        let released = self.timeline.clock.now_ns();
        self.set_unflushed(id, true, 0)?;
        if self.sample(id, 0)? {
            // Too fast to measure. A whole call is already more than such a line is likely to take.
            return Ok(self.time_a_read(id)? * 9 / 4);
        }
        let mut overdue = false;
        loop {
            let high = self.sample(id, 0)?;
            let elapsed = self.timeline.clock.now_ns() - released;
            if high {
                return Ok(elapsed * 17 / 5);
            }
            // Only a read begun after the limit counts: the thread may have been away.
            if overdue {
                return Err(Fault::StuckLow);
            }
            overdue = elapsed > STUCK_NS + self.rise_ns(id);
            self.wait_until(self.timeline.now() + (elapsed / 8).max(20));
        }
    }

    /// Times a read at the CPU's current speed.
    fn time_a_read(&mut self, id: LineId) -> Result<u64, Fault> {
        const READS: u64 = 4;
        let start = self.timeline.clock.now_ns();
        for _ in 0..READS {
            self.sample(id, 0)?;
        }
        Ok((self.timeline.clock.now_ns() - start) / READS)
    }
}
