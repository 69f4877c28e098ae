//! A simulated host's pins and clock.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin};

use super::circuit::Circuit;
use crate::hardware::lock;
use crate::hardware::wire::Wire;
use crate::hardware::wire::gpio::{ChipPins, Drive, Lines, NanosecondClock, WriteDelay};

pub fn wires(
    circuit: &Arc<Mutex<Circuit>>,
    drives: &[Drive],
    pins_of_chips: &[ChipPins],
    write_delay: WriteDelay,
) -> Vec<Box<dyn Wire>> {
    let pins = drives.iter().enumerate().map(|(line, &drive)| (SimPin::claim(circuit, line), drive));
    Lines::new(pins, SimClock(circuit.clone()), write_delay).into_wires(pins_of_chips)
}

pub struct SimPin {
    circuit: Arc<Mutex<Circuit>>,
    line: usize,
}

impl SimPin {
    /// Takes a line and sets it high, as requesting a real one does.
    pub fn claim(circuit: &Arc<Mutex<Circuit>>, line: usize) -> Self {
        lock(circuit).write(line, true);
        Self { circuit: circuit.clone(), line }
    }

    fn write(&mut self, high: bool) -> Result<(), Infallible> {
        lock(&self.circuit).write(self.line, high);
        Ok(())
    }
}

impl ErrorType for SimPin {
    type Error = Infallible;
}

impl OutputPin for SimPin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.write(false)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.write(true)
    }
}

impl InputPin for SimPin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(lock(&self.circuit).read(self.line))
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

pub struct SimClock(pub Arc<Mutex<Circuit>>);

impl DelayNs for SimClock {
    fn delay_ns(&mut self, nanoseconds: u32) {
        lock(&self.0).run_for(nanoseconds.into());
    }
}

impl NanosecondClock for SimClock {
    fn now_ns(&mut self) -> u64 {
        lock(&self.0).now
    }
}
