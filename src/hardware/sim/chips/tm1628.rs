use super::{ChipLogic, ChipState, DriverConfig, Framing, SerialLogic};

struct Tm1628 {
    /// The mode commands that this member has.
    modes: &'static [u8],
    mode: u8,
    key_bytes: u8,
    key_mask: u8,
    /// Undefined bits, which the model sets.
    stray_bits: u8,
}

pub fn power_on(driver_config: &DriverConfig, state: &mut ChipState) -> ChipLogic {
    let (ram_bytes, modes, key_bytes, key_mask): (_, &[u8], _, _) = match driver_config.model.name {
        "tm1618" => (14, &[0, 1, 2, 3], 3, 0x12),
        "tm1620" => (12, &[0, 1, 2], 0, 0),
        "tm1630" => (10, &[0, 3], 4, 0x12),
        _ => (14, &[0, 1, 2, 3], 5, 0x1B),
    };
    state.power_on(ram_bytes, 0);
    let stray_bits = if driver_config.model.name == "pt6964" { 0xC0 } else { 0 };
    ChipLogic::Serial(Box::new(Tm1628 { modes, mode: 3, key_bytes, key_mask, stray_bits }))
}

impl SerialLogic for Tm1628 {
    fn framing(&self) -> Framing {
        Framing::Strobed
    }

    fn shortest_pulse_ns(&self) -> u64 {
        500
    }

    /// From bit 0, a byte holds K1 and K2 of an odd output, a gap, and K1 and K2 of the next.
    fn key_bytes(&self, state: &ChipState) -> Option<Vec<u8>> {
        let pair = |output| u8::from(state.conducts(1, output)) + 2 * u8::from(state.conducts(2, output));
        let byte = |index| (pair(2 * index + 1) + 8 * pair(2 * index + 2)) & self.key_mask | self.stray_bits;
        (self.key_bytes > 0).then(|| (0..self.key_bytes).map(byte).collect())
    }

    fn take_own_command(&mut self, state: &mut ChipState, command: u8) -> bool {
        if !self.modes.contains(&command) {
            return false;
        }
        if command != self.mode {
            self.mode = command;
            state.lit = false;
        }
        true
    }
}
