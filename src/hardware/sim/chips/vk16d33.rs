use super::{ChipLogic, ChipState, DriverConfig, I2cLogic};

struct Vk16d33 {
    address: u8,
    awake: bool,
}

pub fn power_on(driver_config: &DriverConfig, state: &mut ChipState) -> ChipLogic {
    state.power_on(16, 15);
    ChipLogic::I2c(Box::new(Vk16d33 { address: driver_config.address, awake: false }))
}

impl I2cLogic for Vk16d33 {
    fn write(&mut self, state: &mut ChipState, address: u8, bytes: &[u8]) -> bool {
        if address != self.address {
            return false;
        }
        match *bytes {
            [0x12, value @ 0..=3] => {
                self.awake = value % 2 == 1;
                state.lit = value == 3;
            }
            _ if !self.awake => state.require(false, "while_shut_down"),
            [0x10, current @ 0..=15] => state.brightness = current,
            [0x11, 0..=15] => {}
            [first @ 0..=15, ref data @ ..] => state.store(first.into(), data),
            _ => state.require(false, "bad_command"),
        }
        true
    }
}
