//! A model for each family, written from the datasheets and not from the drivers.

mod ht16k33;
mod max7219;
mod tm1628;
mod tm1650;
mod vk1638;
mod vk1640;
mod vk1651;
mod vk16d33;

use super::ChipState;
use crate::hardware::chip::DriverConfig;
use crate::hardware::wire::Framing;

pub enum ChipLogic {
    Serial(Box<dyn SerialLogic>),
    Edges(Box<dyn EdgeLogic>),
    I2c(Box<dyn I2cLogic>),
}

/// The chip as it is when the power comes on.
pub fn power_on(driver_config: &DriverConfig, state: &mut ChipState) -> Option<ChipLogic> {
    let power_on = match driver_config.model.family.name {
        "ht16k33" => ht16k33::power_on,
        "max7219" => max7219::power_on,
        "tm1628" => tm1628::power_on,
        "tm1650" => tm1650::power_on,
        "vk1638" => vk1638::power_on,
        "vk1640" => vk1640::power_on,
        "vk1651" => vk1651::power_on,
        "vk16d33" => vk16d33::power_on,
        _ => return None,
    };
    Some(power_on(driver_config, state))
}

/// What a bit-serial chip adds to the shared commands.
pub trait SerialLogic: Send {
    fn framing(&self) -> Framing;

    fn shortest_pulse_ns(&self) -> u64 {
        400
    }

    /// The answer to a key read, if the chip has keys.
    fn key_bytes(&self, _state: &ChipState) -> Option<Vec<u8>> {
        None
    }

    /// Takes a command outside the shared set. Returns true if the chip has that command.
    fn take_own_command(&mut self, _state: &mut ChipState, _command: u8) -> bool {
        false
    }
}

/// A chip that only listens, with a protocol of its own.
pub trait EdgeLogic: Send {
    fn edge(&mut self, state: &mut ChipState, pin: InputPin, level: bool, now_ns: u64);
}

#[derive(Clone, Copy)]
pub enum InputPin {
    Clock,
    Data,
    Strobe,
}

/// Each method returns true if the chip acknowledged.
pub trait I2cLogic: Send {
    fn write(&mut self, state: &mut ChipState, address: u8, bytes: &[u8]) -> bool;

    fn read(&mut self, _state: &mut ChipState, _address: u8, _answer: &mut [u8], _now_ns: u64) -> bool {
        false
    }
}
