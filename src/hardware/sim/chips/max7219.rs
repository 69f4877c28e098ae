use std::collections::VecDeque;

use super::{ChipLogic, ChipState, DriverConfig, EdgeLogic, InputPin};

const PULSE_NS: u64 = 50;
const SETUP_NS: u64 = 25;

/// The registers of one chip, but for its grids. All are 0 at power-on.
#[derive(Clone, Default)]
struct Registers {
    decode_mode: u8,
    intensity: u8,
    scan_limit: u8,
    is_running: bool,
    is_testing: bool,
}

/// Times start at 0, long before the circuit's first edge.
#[derive(Default)]
struct Chain {
    /// The chip farthest from the host comes first.
    chips: Vec<Registers>,
    /// All the chips' shift registers, with the oldest bit first.
    shift_register: VecDeque<bool>,
    bits_since_load_fell: usize,
    /// True for a MAX7221. A MAX7219 shifts whatever LOAD's level is.
    needs_chip_select: bool,
    load_is_low: bool,
    data_is_low: bool,
    clock_changed: u64,
    data_changed: u64,
    load_rose: u64,
}

pub fn power_on(driver_config: &DriverConfig, state: &mut ChipState) -> ChipLogic {
    state.power_on(8 * driver_config.chain, 0);
    ChipLogic::Edges(Box::new(Chain {
        chips: vec![Registers::default(); driver_config.chain],
        shift_register: vec![false; 16 * driver_config.chain].into(),
        needs_chip_select: driver_config.model.name != "max7219",
        ..Chain::default()
    }))
}

impl EdgeLogic for Chain {
    fn edge(&mut self, state: &mut ChipState, pin: InputPin, level: bool, now_ns: u64) {
        match (pin, level) {
            (InputPin::Data, _) => (self.data_is_low, self.data_changed) = (!level, now_ns),
            (InputPin::Clock, _) => self.clock_edge(state, level, now_ns),
            (InputPin::Strobe, false) => {
                state.require(now_ns - self.load_rose >= PULSE_NS, "strobe_width");
                (self.load_is_low, self.bits_since_load_fell) = (true, 0);
            }
            (InputPin::Strobe, true) => {
                (self.load_is_low, self.load_rose) = (false, now_ns);
                self.latch(state);
            }
        }
    }
}

impl Chain {
    fn clock_edge(&mut self, state: &mut ChipState, level: bool, now_ns: u64) {
        if self.load_is_low {
            state.require(now_ns - self.clock_changed >= PULSE_NS, "clock_width");
            state.require(!level || now_ns - self.data_changed >= SETUP_NS, "setup");
        }
        self.clock_changed = now_ns;
        if level && (self.load_is_low || !self.needs_chip_select) {
            self.shift_register.pop_front();
            self.shift_register.push_back(!self.data_is_low);
            self.bits_since_load_fell += 1;
        }
    }

    fn latch(&mut self, state: &mut ChipState) {
        state.require(self.bits_since_load_fell >= self.shift_register.len(), "short_chain");
        let byte = |bits: &[bool]| bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
        let bytes: Vec<u8> = self.shift_register.make_contiguous().chunks(8).map(byte).collect();
        for (index, (chip, word)) in self.chips.iter_mut().zip(bytes.chunks(2)).enumerate() {
            let value = word[1];
            match word[0] & 0x0F {
                0x00 => {}
                grid @ 0x01..=0x08 => state.store(8 * index + usize::from(grid) - 1, &[value]),
                0x09 => chip.decode_mode = value,
                0x0A => chip.intensity = value & 0x0F,
                0x0B => chip.scan_limit = value & 0x07,
                0x0C => chip.is_running = value & 1 == 1,
                0x0F => chip.is_testing = value & 1 == 1,
                _ => state.require(false, "bad_command"),
            }
            state.require(!chip.is_running || chip.scan_limit >= 3, "scan_limit");
        }
        let shows_its_ram = |chip: &Registers| {
            chip.is_running && !chip.is_testing && chip.decode_mode == 0 && chip.scan_limit == 7
        };
        state.lit = self.chips.iter().all(shows_its_ram);
        state.brightness = self.chips.iter().map(|chip| chip.intensity).min().unwrap_or(0);
        state.record(bytes);
    }
}
