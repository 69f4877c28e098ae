use super::{ChipLogic, ChipState, DriverConfig, Framing, SerialLogic};

struct Vk1651;

pub fn power_on(driver_config: &DriverConfig, state: &mut ChipState) -> ChipLogic {
    state.power_on(if driver_config.model.name == "tm1637" { 6 } else { 4 }, 0);
    ChipLogic::Serial(Box::new(Vk1651))
}

impl SerialLogic for Vk1651 {
    fn framing(&self) -> Framing {
        Framing::TwoWireAck
    }

    /// The codes count down from F7 on K1, and from EF on K2.
    fn key_bytes(&self, state: &ChipState) -> Option<Vec<u8>> {
        for (input, first_code) in [(1, 0xF7), (2, 0xEF)] {
            if let Some(output) = (1..=8).find(|&output| state.conducts(input, output)) {
                return Some(vec![first_code + 1 - output]);
            }
        }
        Some(vec![0xFF])
    }
}
