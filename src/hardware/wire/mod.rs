//! The three bit-serial framings and their timing, over `embedded-hal` traits.
//!
//! Bits go least significant first, are taken on the rising edge, and the clock idles high.

mod lines;
mod strobed;
mod two_wire;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};

pub use lines::{LineId, Lines};

/// A line that can be written and read back. An open-drain one reads the level on the wire.
pub trait Pin: OutputPin + InputPin {}
impl<T: OutputPin + InputPin> Pin for T {}

/// A delay that can also tell the time.
pub trait Clock: DelayNs {
    fn now_ns(&mut self) -> u64;
}

/// How the host drives a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    PushPull,
    /// For lines that a chip pulls low too: the host can then never fight it.
    OpenDrain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// A transfer lasts while STB is low.
    Strobed,
    /// A transfer lies between start and stop conditions.
    TwoWire,
    /// As `TwoWire`, with an acknowledge on a ninth clock.
    TwoWireAck,
}

/// Why a transfer failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("the chip does not acknowledge")]
    NoAck,
    #[error("key reads give all ones, as when no chip is there")]
    Silent,
    #[error("the data line is stuck low")]
    StuckLow,
    #[error("the device failed: {0}")]
    Device(String),
}

/// One chip's lines, which other chips may share, and how to speak on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    pub framing: Framing,
    pub clk: LineId,
    pub dio: LineId,
    /// Where the chip answers: `dio` again, unless it has a pin for that.
    pub dout: LineId,
    pub stb: Option<LineId>,
    /// The shortest clock period. The framing's own minimum applies too.
    pub period_ns: u64,
    /// How long a released line takes to rise; measured if `None`.
    pub rise_ns: Option<u64>,
}

const SETUP_NS: u64 = 100;
const HOLD_NS: u64 = 100;
/// From a falling clock edge until the chip has changed its output.
const OUTPUT_DELAY_NS: u64 = 300;

impl Port {
    /// Ends whatever transfer the chip was left in, and learns the timing of the lines.
    pub fn recover(&self, lines: &mut Lines<impl Pin, impl Clock>) -> Result<(), Fault> {
        match self.stb {
            Some(stb) => strobed::deselect(lines, self, stb)?,
            None => two_wire::abandon_transfer(lines, self)?,
        }
        self.measure(lines)
    }

    /// Learns the timing of the lines, which must be idle.
    pub fn measure(&self, lines: &mut Lines<impl Pin, impl Clock>) -> Result<(), Fault> {
        lines.time_calls(self.clk)?;
        match self.stb {
            Some(_) => self.measure_rise(lines),
            None => two_wire::with_clock_low(lines, self, |lines| self.measure_rise(lines)),
        }
    }

    pub fn write(&self, lines: &mut Lines<impl Pin, impl Clock>, bytes: &[u8]) -> Result<(), Fault> {
        self.transfer(lines, bytes, &mut [])
    }

    /// Sends `bytes`, then fills `answer` in the same transfer.
    pub fn transfer(
        &self,
        lines: &mut Lines<impl Pin, impl Clock>,
        bytes: &[u8],
        answer: &mut [u8],
    ) -> Result<(), Fault> {
        lines.timed(|lines| match self.stb {
            Some(stb) => strobed::transfer(lines, self, stb, bytes, answer),
            None => two_wire::transfer(lines, self, bytes, answer),
        })
    }

    fn measure_rise(&self, lines: &mut Lines<impl Pin, impl Clock>) -> Result<(), Fault> {
        // DIN and DOUT may be tied, so neither can rise while the host holds the other.
        lines.set(self.dio, true, 0)?;
        lines.learn_rise(self.dio, self.rise_ns)?;
        if self.dout != self.dio {
            lines.learn_rise(self.dout, self.rise_ns)?;
        }
        Ok(())
    }

    /// How long the clock stays at each level.
    fn pulse_ns(&self, lines: &Lines<impl Pin, impl Clock>, chip_period_ns: u64) -> u64 {
        self.period_ns.max(chip_period_ns).div_ceil(2) + lines.driven_edge_ns(self.dio)
    }
}
