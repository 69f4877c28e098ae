//! A model for each family, written from the datasheets and not from the drivers.

mod vk1638;
mod vk1640;
mod vk1651;
mod vk16d33;

use super::Device;
use crate::hardware::chip::Fitting;
use crate::hardware::wire::Framing;

pub enum Logic {
    Serial(Box<dyn SerialLogic>),
    I2c(Box<dyn I2cLogic>),
}

/// The chip as it is when the power comes on.
pub fn power_on(fitting: &Fitting, device: &mut Device) -> Option<Logic> {
    let power_on = match fitting.model.family.name {
        "vk1638" => vk1638::power_on,
        "vk1640" => vk1640::power_on,
        "vk1651" => vk1651::power_on,
        "vk16d33" => vk16d33::power_on,
        _ => return None,
    };
    Some(power_on(fitting, device))
}

/// What a bit-serial chip adds to the shared commands.
pub trait SerialLogic: Send {
    fn framing(&self) -> Framing;

    /// The answer to a key read, if the chip has keys.
    fn key_bytes(&self, _device: &Device) -> Option<Vec<u8>> {
        None
    }
}

/// Each method tells whether the chip acknowledged.
pub trait I2cLogic: Send {
    fn write(&mut self, device: &mut Device, address: u8, bytes: &[u8]) -> bool;
}
