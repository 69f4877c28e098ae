//! CLK and DIO alone: DIO falling while CLK is high starts a transfer, and rising stops it.

use super::{ChipPins, Fault, Framing, HOLD_NS, IoPin, Lines, NanosecondClock, OUTPUT_DELAY_NS, SETUP_NS};

const PERIOD_NS: u64 = 1000;
const ACK_PERIOD_NS: u64 = 2000;
const READ_PERIOD_NS: u64 = 4000;
/// An acknowledge, a key byte and its ninth clock: the longest that a chip can hold DIO.
const LONGEST_HOLD_CLOCKS: usize = 10;

pub fn transfer(
    lines: &mut Lines<impl IoPin, impl NanosecondClock>,
    chip_pins: &ChipPins,
    bytes: &[u8],
    answer: &mut [u8],
) -> Result<(), Fault> {
    let period = match (chip_pins.framing, answer.is_empty()) {
        (Framing::TwoWireAck, true) => ACK_PERIOD_NS,
        (Framing::TwoWireAck, false) => READ_PERIOD_NS,
        _ => PERIOD_NS,
    };
    let mut signals = TwoWireSignals::new(lines, chip_pins, period);
    signals.start()?;
    let sent = bytes.iter().try_for_each(|&byte| signals.write_byte(byte));
    if sent.is_ok() {
        for byte in answer {
            *byte = signals.read_byte()?;
        }
    }
    signals.write_bit(false)?;
    signals.stop()?;
    sent
}

/// Runs `work` while DIO can change without being a start or a stop.
pub fn with_clock_low<P: IoPin, C: NanosecondClock>(
    lines: &mut Lines<P, C>,
    chip_pins: &ChipPins,
    work: impl FnOnce(&mut Lines<P, C>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut signals = TwoWireSignals::new(lines, chip_pins, READ_PERIOD_NS);
    signals.fall()?;
    signals.lines.wait_until(signals.data_may_change_at());
    let result = work(signals.lines);
    signals.rise().and(result)
}

/// Leaves the chip idle, wherever in a transfer it was.
pub fn abandon_transfer(
    lines: &mut Lines<impl IoPin, impl NanosecondClock>,
    chip_pins: &ChipPins,
) -> Result<(), Fault> {
    if chip_pins.framing == Framing::TwoWire {
        // This chip never holds the line, and a clock pulse could complete a byte.
        return TwoWireSignals::new(lines, chip_pins, READ_PERIOD_NS).start_and_stop();
    }
    // A chip that is acknowledging or sending keys misses a stop, so offer a stop after each clock.
    let mut measured = false;
    for _ in 0..LONGEST_HOLD_CLOCKS {
        let freed = with_clock_low(lines, chip_pins, |lines| match measured {
            true => lines.release_and_time(chip_pins.dio).map(drop),
            false => chip_pins.measure_rise(lines),
        });
        match freed {
            Ok(()) => TwoWireSignals::new(lines, chip_pins, READ_PERIOD_NS).start_and_stop()?,
            Err(Fault::StuckLow) => continue,
            Err(fault) => return Err(fault),
        }
        measured = true;
    }
    if measured { Ok(()) } else { Err(Fault::StuckLow) }
}

struct TwoWireSignals<'a, P, C> {
    lines: &'a mut Lines<P, C>,
    chip_pins: &'a ChipPins,
    pulse: u64,
}

impl<'a, P: IoPin, C: NanosecondClock> TwoWireSignals<'a, P, C> {
    fn new(lines: &'a mut Lines<P, C>, chip_pins: &'a ChipPins, period_ns: u64) -> Self {
        let pulse = chip_pins.pulse_ns(lines, period_ns);
        Self { lines, chip_pins, pulse }
    }

    fn start(&mut self) -> Result<(), Fault> {
        self.lines.set(self.chip_pins.dio, false, self.quiet_at())
    }

    /// DIO must be low and CLK high. Returns once the chip has seen the stop, because the clock
    /// may be shared and fall again at once.
    fn stop(&mut self) -> Result<(), Fault> {
        self.lines.set(self.chip_pins.dio, true, self.quiet_at())?;
        self.lines.wait_until(self.lines.settled_at(self.chip_pins.dio) + HOLD_NS);
        Ok(())
    }

    fn start_and_stop(&mut self) -> Result<(), Fault> {
        self.rise()?;
        self.start()?;
        self.stop()
    }

    fn write_byte(&mut self, byte: u8) -> Result<(), Fault> {
        for bit in 0..8 {
            self.write_bit(byte >> bit & 1 == 1)?;
        }
        match self.chip_pins.framing == Framing::TwoWireAck && !self.ninth_clock(byte >= 0x80)? {
            true => Err(Fault::NoAck),
            false => Ok(()),
        }
    }

    #[inline(always)]
    fn write_bit(&mut self, bit: bool) -> Result<(), Fault> {
        self.fall()?;
        self.lines.set(self.chip_pins.dio, bit, self.data_may_change_at())?;
        self.rise()
    }

    fn read_byte(&mut self) -> Result<u8, Fault> {
        let mut byte = 0;
        let mut level = false;
        for bit in 0..8 {
            level = self.listen(level)?;
            self.rise()?;
            byte |= u8::from(level) << bit;
        }
        self.ninth_clock(level)?;
        Ok(byte)
    }

    /// Returns true if the chip acknowledged.
    fn ninth_clock(&mut self, was_high: bool) -> Result<bool, Fault> {
        let acknowledged = !self.listen(was_high)?;
        // Some chips let go on this rising edge, which would be a stop unless the host holds DIO.
        self.lines.set(self.chip_pins.dio, false, 0)?;
        self.rise()?;
        Ok(acknowledged)
    }

    /// Lowers the clock and reads what the chip puts on DIO. A line that was low gets its whole
    /// rise time, or the chip would see it arrive as a stop.
    fn listen(&mut self, was_high: bool) -> Result<bool, Fault> {
        let ChipPins { clk, dio, .. } = *self.chip_pins;
        self.fall()?;
        self.lines.set(dio, true, self.data_may_change_at())?;
        let let_go = self.lines.changed_at(dio).max(self.lines.changed_at(clk) + OUTPUT_DELAY_NS);
        let rise = if was_high { 0 } else { self.lines.rise_ns(dio) };
        self.lines.sample(dio, let_go + rise + 2 * self.lines.driven_edge_ns(dio))
    }

    #[inline(always)]
    fn fall(&mut self) -> Result<(), Fault> {
        let ChipPins { clk, dio, .. } = *self.chip_pins;
        let last_edge = self.lines.changed_at(clk).max(self.lines.changed_at(dio));
        self.lines.set(clk, false, last_edge + self.pulse)
    }

    #[inline(always)]
    fn rise(&mut self) -> Result<(), Fault> {
        let ChipPins { clk, dio, .. } = *self.chip_pins;
        let ready = self.lines.settled_at(dio) + SETUP_NS;
        self.lines.set(clk, true, ready.max(self.lines.changed_at(clk) + self.pulse))
    }

    #[inline(always)]
    fn data_may_change_at(&self) -> u64 {
        self.lines.changed_at(self.chip_pins.clk) + HOLD_NS + self.lines.driven_edge_ns(self.chip_pins.dio)
    }

    /// When both lines have been steady for a pulse.
    fn quiet_at(&self) -> u64 {
        self.lines.changed_at(self.chip_pins.clk).max(self.lines.settled_at(self.chip_pins.dio)) + self.pulse
    }
}
