//! One chip's place in a circuit.

use super::ChipState;
use super::chips::{self, ChipLogic, EdgeLogic, I2cLogic, InputPin};
use super::serial::SerialDecoder;
use crate::hardware::chip::DriverConfig;
use crate::hardware::wire::gpio::{ChipPins, LineId};

pub struct ChipSocket {
    pub state: ChipState,
    pub pins: SocketInterface,
    driver_config: DriverConfig,
    chip_pins: Option<ChipPins>,
}

/// What is listening.
pub enum SocketInterface {
    Unplugged,
    Serial(SerialDecoder),
    Edges(Box<dyn EdgeLogic>, ChipPins),
    I2c(Box<dyn I2cLogic>),
}

impl ChipSocket {
    /// A bit-serial chip needs `chip_pins`.
    pub fn new(driver_config: &DriverConfig, chip_pins: Option<ChipPins>) -> Self {
        let mut socket = Self {
            state: ChipState::default(),
            pins: SocketInterface::Unplugged,
            driver_config: driver_config.clone(),
            chip_pins,
        };
        socket.plug();
        socket
    }

    /// The cable carries the power too, so this is a reset.
    pub fn plug(&mut self) {
        self.pins = match (chips::power_on(&self.driver_config, &mut self.state), self.chip_pins) {
            (Some(ChipLogic::Serial(logic)), Some(chip_pins)) => {
                SocketInterface::Serial(SerialDecoder::new(logic, chip_pins))
            }
            (Some(ChipLogic::Edges(logic)), Some(chip_pins)) => SocketInterface::Edges(logic, chip_pins),
            (Some(ChipLogic::I2c(logic)), _) => SocketInterface::I2c(logic),
            _ => SocketInterface::Unplugged,
        };
    }

    pub fn unplug(&mut self) {
        chips::power_on(&self.driver_config, &mut self.state);
        self.pins = SocketInterface::Unplugged;
    }

    /// Tells the chip of an edge on any line of the circuit.
    pub fn edge(&mut self, line: usize, level: bool, now_ns: u64) {
        match &mut self.pins {
            SocketInterface::Serial(decoder) => decoder.edge(&mut self.state, line, level, now_ns),
            SocketInterface::Edges(logic, chip_pins) => {
                let pins = [
                    (InputPin::Clock, Some(chip_pins.clk)),
                    (InputPin::Data, Some(chip_pins.dio)),
                    (InputPin::Strobe, chip_pins.stb),
                ];
                if let Some(&(pin, _)) = pins.iter().find(|(_, wired)| *wired == Some(LineId(line))) {
                    logic.edge(&mut self.state, pin, level, now_ns);
                }
            }
            SocketInterface::Unplugged | SocketInterface::I2c(_) => {}
        }
    }

    pub fn is_plugged(&self) -> bool {
        !matches!(self.pins, SocketInterface::Unplugged)
    }
}
