//! A buzzer. A passive one differs from an active one only in that its line has PWM.

use super::driver::DeviceDriver;
use super::line::Signal;
use crate::hardware::chip::Frame;

pub struct Buzzer;

impl DeviceDriver for Buzzer {
    fn signal(&self, frame: &Frame) -> Option<Signal> {
        Some(frame.pitch.map_or(Signal::Inactive, Signal::Tone))
    }
}
