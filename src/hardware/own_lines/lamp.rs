//! An LED on a line.

use super::driver::DeviceDriver;
use super::line::Signal;
use crate::hardware::chip::Frame;

pub struct Lamp {
    /// The number of the lamp's bit in a frame.
    pub number: usize,
}

impl DeviceDriver for Lamp {
    fn signal(&self, frame: &Frame) -> Option<Signal> {
        let is_lit = frame.ram[self.number / 8] >> (self.number % 8) & 1 == 1;
        Some(if is_lit { Signal::Active } else { Signal::Inactive })
    }
}
