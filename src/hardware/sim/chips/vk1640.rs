use super::{Device, Fitting, Framing, Logic, SerialLogic};

struct Vk1640;

pub fn power_on(_: &Fitting, device: &mut Device) -> Logic {
    device.power_on(16, 0);
    Logic::Serial(Box::new(Vk1640))
}

impl SerialLogic for Vk1640 {
    fn framing(&self) -> Framing {
        Framing::TwoWire
    }
}
