use super::{Device, Fitting, I2cLogic, Logic};

struct Vk16d33 {
    address: u8,
    awake: bool,
}

pub fn power_on(fitting: &Fitting, device: &mut Device) -> Logic {
    device.power_on(16, 15);
    Logic::I2c(Box::new(Vk16d33 { address: fitting.address, awake: false }))
}

impl I2cLogic for Vk16d33 {
    fn write(&mut self, device: &mut Device, address: u8, bytes: &[u8]) -> bool {
        if address != self.address {
            return false;
        }
        match *bytes {
            [0x12, state @ 0..=3] => {
                self.awake = state % 2 == 1;
                device.lit = state == 3;
            }
            _ if !self.awake => device.require(false, "while_shut_down"),
            [0x10, current @ 0..=15] => device.brightness = current,
            [0x11, 0..=15] => {}
            [first @ 0..=15, ref data @ ..] => device.store(first.into(), data),
            _ => device.require(false, "bad_command"),
        }
        true
    }
}
