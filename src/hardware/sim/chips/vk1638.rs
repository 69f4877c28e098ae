use super::{ChipLogic, ChipState, DriverConfig, Framing, SerialLogic};

struct Vk1638 {
    has_keys: bool,
    shortest_pulse_ns: u64,
}

pub fn power_on(driver_config: &DriverConfig, state: &mut ChipState) -> ChipLogic {
    state.power_on(16, 0);
    let has_keys = !matches!(driver_config.model.name, "vk1629a" | "vk6932");
    let shortest_pulse_ns = if driver_config.model.name == "vk1629a" { 500 } else { 400 };
    ChipLogic::Serial(Box::new(Vk1638 { has_keys, shortest_pulse_ns }))
}

impl SerialLogic for Vk1638 {
    fn framing(&self) -> Framing {
        Framing::Strobed
    }

    fn shortest_pulse_ns(&self) -> u64 {
        self.shortest_pulse_ns
    }

    /// From the top bit down, a byte holds K0 to K3 of an even output, then of an odd one.
    fn key_bytes(&self, state: &ChipState) -> Option<Vec<u8>> {
        let nibble =
            |output| (0..4).fold(0, |bits, input| bits << 1 | u8::from(state.conducts(input, output)));
        self.has_keys.then(|| [1, 3, 5, 7].map(|output| nibble(output + 1) << 4 | nibble(output)).to_vec())
    }
}
