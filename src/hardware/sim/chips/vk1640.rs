use super::{ChipLogic, ChipState, DriverConfig, Framing, SerialLogic};

struct Vk1640;

pub fn power_on(_: &DriverConfig, state: &mut ChipState) -> ChipLogic {
    state.power_on(16, 0);
    ChipLogic::Serial(Box::new(Vk1640))
}

impl SerialLogic for Vk1640 {
    fn framing(&self) -> Framing {
        Framing::TwoWire
    }
}
