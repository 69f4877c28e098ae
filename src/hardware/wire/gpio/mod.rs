//! The three bit-serial framings and their timing, over `embedded-hal` traits.
//!
//! Bits go least significant first, are taken on the rising edge, and the clock idles high.

mod lines;
mod strobed;
mod timeline;
mod two_wire;
mod write_delay;

use std::fmt::Display;
use std::sync::{Arc, Mutex};

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};

pub use lines::{LineId, Lines};
pub use write_delay::WriteDelay;

use super::{Fault, Framing, Wire};
use crate::hardware::lock;

/// A line that can be written and read back. An open-drain one reads the level on the wire.
pub trait IoPin: OutputPin<Error: Display> + InputPin + Send {}
impl<T: OutputPin<Error: Display> + InputPin + Send> IoPin for T {}

/// A delay that can also tell the time.
pub trait NanosecondClock: DelayNs + Send {
    fn now_ns(&mut self) -> u64;
}

/// How the host drives a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    PushPull,
    /// For lines that a chip pulls low too, so that the host can never drive against the chip.
    OpenDrain,
}

/// One chip's lines, which other chips may share, and how to speak on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChipPins {
    pub framing: Framing,
    pub clk: LineId,
    pub dio: LineId,
    /// Where the chip answers: `dio` again, unless the chip has a DOUT pin.
    pub dout: LineId,
    pub stb: Option<LineId>,
    /// The shortest clock period. The framing's own minimum applies too.
    pub period_ns: u64,
    /// How long a released line takes to rise; measured if `None`.
    pub rise_ns: Option<u64>,
}

const SETUP_NS: u64 = 100;
const HOLD_NS: u64 = 100;
/// The time from a falling clock edge until the chip has changed its output.
const OUTPUT_DELAY_NS: u64 = 300;

struct GpioWire<P, C> {
    /// Never contended, as the chips that share lines share a thread.
    lines: Arc<Mutex<Lines<P, C>>>,
    chip_pins: ChipPins,
}

impl<P: IoPin + 'static, C: NanosecondClock + 'static> Lines<P, C> {
    pub fn into_wires(self, pins_of_chips: &[ChipPins]) -> Vec<Box<dyn Wire>> {
        let lines = Arc::new(Mutex::new(self));
        pins_of_chips
            .iter()
            .map(|&chip_pins| Box::new(GpioWire { lines: lines.clone(), chip_pins }) as Box<dyn Wire>)
            .collect()
    }
}

impl<P: IoPin, C: NanosecondClock> Wire for GpioWire<P, C> {
    fn recover(&mut self) -> Result<(), Fault> {
        let lines = &mut *lock(&self.lines);
        // Claiming a line is a write too, and may still be on its way.
        lines.sample(self.chip_pins.clk, 0)?;
        match self.chip_pins.stb {
            Some(stb) => strobed::deselect(lines, &self.chip_pins, stb)?,
            None => two_wire::abandon_transfer(lines, &self.chip_pins)?,
        }
        self.chip_pins.measure(lines)
    }

    fn measure(&mut self) -> Result<(), Fault> {
        self.chip_pins.measure(&mut lock(&self.lines))
    }

    fn write(&mut self, transfers: &[Vec<u8>]) -> Result<(), Fault> {
        let lines = &mut *lock(&self.lines);
        transfers.iter().try_for_each(|bytes| self.chip_pins.transfer(lines, bytes, &mut []))
    }

    fn read(&mut self, first: u8, answer: &mut [u8]) -> Result<(), Fault> {
        self.chip_pins.transfer(&mut lock(&self.lines), &[first], answer)
    }
}

impl ChipPins {
    /// The lines must be idle.
    fn measure(&self, lines: &mut Lines<impl IoPin, impl NanosecondClock>) -> Result<(), Fault> {
        lines.time_first_calls(self.clk)?;
        match self.stb {
            Some(_) => self.measure_rise(lines),
            None => two_wire::with_clock_low(lines, self, |lines| self.measure_rise(lines)),
        }
    }

    /// Sends `bytes`, then fills `answer` in the same transfer.
    fn transfer(
        &self,
        lines: &mut Lines<impl IoPin, impl NanosecondClock>,
        bytes: &[u8],
        answer: &mut [u8],
    ) -> Result<(), Fault> {
        lines.time_next_calls();
        match self.stb {
            Some(stb) => strobed::transfer(lines, self, stb, bytes, answer),
            None => two_wire::transfer(lines, self, bytes, answer),
        }
    }

    fn measure_rise(&self, lines: &mut Lines<impl IoPin, impl NanosecondClock>) -> Result<(), Fault> {
        // DIN and DOUT may be tied, so neither can rise while the host holds the other.
        lines.set(self.dio, true, 0)?;
        lines.learn_rise(self.dio, self.rise_ns)?;
        if self.dout != self.dio {
            lines.learn_rise(self.dout, self.rise_ns)?;
        }
        Ok(())
    }

    /// How long the clock stays at each level.
    fn pulse_ns(&self, lines: &Lines<impl IoPin, impl NanosecondClock>, chip_period_ns: u64) -> u64 {
        self.period_ns.max(chip_period_ns).div_ceil(2) + lines.driven_edge_ns(self.dio)
    }
}
