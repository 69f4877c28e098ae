//! One chip's place in a circuit.

use super::ChipState;
use super::chips::{self, ChipLogic, I2cLogic};
use super::serial::SerialDecoder;
use crate::hardware::chip::DriverConfig;
use crate::hardware::wire::gpio::ChipPins;

pub struct ChipSocket {
    pub state: ChipState,
    pub pins: SocketInterface,
    driver_config: DriverConfig,
    port: Option<ChipPins>,
}

/// What is listening.
pub enum SocketInterface {
    Unplugged,
    Serial(SerialDecoder),
    I2c(Box<dyn I2cLogic>),
}

impl ChipSocket {
    /// A bit-serial chip needs a `port`.
    pub fn new(driver_config: &DriverConfig, port: Option<ChipPins>) -> Self {
        let mut socket = Self {
            state: ChipState::default(),
            pins: SocketInterface::Unplugged,
            driver_config: driver_config.clone(),
            port,
        };
        socket.plug();
        socket
    }

    /// The cable carries the power too, so this is a reset.
    pub fn plug(&mut self) {
        self.pins = match (chips::power_on(&self.driver_config, &mut self.state), self.port) {
            (Some(ChipLogic::Serial(logic)), Some(port)) => {
                SocketInterface::Serial(SerialDecoder::new(logic, port))
            }
            (Some(ChipLogic::I2c(logic)), _) => SocketInterface::I2c(logic),
            _ => SocketInterface::Unplugged,
        };
    }

    pub fn unplug(&mut self) {
        chips::power_on(&self.driver_config, &mut self.state);
        self.pins = SocketInterface::Unplugged;
    }

    pub fn is_plugged(&self) -> bool {
        !matches!(self.pins, SocketInterface::Unplugged)
    }
}
