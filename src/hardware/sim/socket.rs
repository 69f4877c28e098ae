//! One chip's place in a circuit.

use super::Device;
use super::chips::{self, I2cLogic, Logic};
use super::serial::Decoder;
use crate::hardware::chip::Fitting;
use crate::hardware::wire::gpio::Port;

pub struct Socket {
    pub device: Device,
    pub pins: Pins,
    fitting: Fitting,
    port: Option<Port>,
}

/// What is listening.
pub enum Pins {
    Unplugged,
    Serial(Decoder),
    I2c(Box<dyn I2cLogic>),
}

impl Socket {
    /// A bit-serial chip needs a `port`.
    pub fn new(fitting: &Fitting, port: Option<Port>) -> Self {
        let mut socket =
            Self { device: Device::default(), pins: Pins::Unplugged, fitting: fitting.clone(), port };
        socket.plug();
        socket
    }

    /// The cable carries the power too, so this is a reset.
    pub fn plug(&mut self) {
        self.pins = match (chips::power_on(&self.fitting, &mut self.device), self.port) {
            (Some(Logic::Serial(logic)), Some(port)) => Pins::Serial(Decoder::new(logic, port)),
            (Some(Logic::I2c(logic)), _) => Pins::I2c(logic),
            _ => Pins::Unplugged,
        };
    }

    pub fn unplug(&mut self) {
        chips::power_on(&self.fitting, &mut self.device);
        self.pins = Pins::Unplugged;
    }

    pub fn is_plugged(&self) -> bool {
        !matches!(self.pins, Pins::Unplugged)
    }
}
