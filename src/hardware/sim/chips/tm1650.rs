use super::{ChipLogic, ChipState, DriverConfig, I2cLogic};

const SCAN_NS: u64 = 40_000_000;

#[derive(Default)]
struct Tm1650 {
    /// The number of the chip's latest scan, and what that found.
    scan: u64,
    code: u8,
}

pub fn power_on(_: &DriverConfig, state: &mut ChipState) -> ChipLogic {
    state.power_on(4, 7);
    ChipLogic::I2c(Box::<Tm1650>::default())
}

impl I2cLogic for Tm1650 {
    fn write(&mut self, state: &mut ChipState, address: u8, bytes: &[u8]) -> bool {
        match (address, bytes) {
            (0x34..=0x37, [_]) => state.store(usize::from(address - 0x34), bytes),
            (0x24, &[control]) if control & 0x8E == 0 => {
                state.lit = control % 2 == 1;
                state.brightness = [7, 0, 1, 2, 3, 4, 5, 6][usize::from(control / 16)];
            }
            (0x24..=0x27 | 0x34..=0x37, _) => state.require(false, "bad_command"),
            _ => return false,
        }
        true
    }

    fn read(&mut self, state: &mut ChipState, address: u8, answer: &mut [u8], now_ns: u64) -> bool {
        if !(0x24..=0x27).contains(&address) {
            return false;
        }
        state.require(answer.len() == 1, "overrun");
        if state.lit && now_ns / SCAN_NS != self.scan {
            self.scan = now_ns / SCAN_NS;
            self.code = pressed(state).map_or(self.code & !0x40, |code| code | 0x40);
        }
        answer.fill(self.code);
        true
    }
}

fn pressed(state: &ChipState) -> Option<u8> {
    (1..=4).find_map(|dig| {
        if state.conducts(1, dig) && state.conducts(2, dig) {
            return Some(0x3C + dig - 1);
        }
        (1..=7).find(|&ki| state.conducts(ki, dig)).map(|ki| 8 * (ki - 1) + 4 + (dig - 1))
    })
}
