use super::{ChipLogic, ChipState, DriverConfig, I2cLogic};

/// After a read: until the keys have been found again, and until the next read is allowed.
const RESCAN_NS: u64 = 20_000_000;
const REST_NS: u64 = 25_000_000;

struct Ht16k33 {
    address: u8,
    running: bool,
    pointer: u8,
    keys_read_at: Option<u64>,
}

pub fn power_on(driver_config: &DriverConfig, state: &mut ChipState) -> ChipLogic {
    state.power_on(16, 15);
    ChipLogic::I2c(Box::new(Ht16k33 {
        address: driver_config.address,
        running: false,
        pointer: 0,
        keys_read_at: None,
    }))
}

impl I2cLogic for Ht16k33 {
    fn write(&mut self, state: &mut ChipState, address: u8, bytes: &[u8]) -> bool {
        if address != self.address {
            return false;
        }
        match *bytes {
            [command @ (0x20 | 0x21)] => self.running = command == 0x21,
            _ if !self.running => state.require(false, "while_shut_down"),
            [command @ (0x80 | 0x81)] => state.lit = command == 0x81,
            [command @ 0xE0..=0xEF] => state.brightness = command - 0xE0,
            // The last segment pin as a segment, or as an interrupt output.
            [0xA0 | 0xA1 | 0xA3] => {}
            [0x40] => self.pointer = 0x40,
            [first @ 0x00..=0x0F, ref data @ ..] => {
                self.pointer = first;
                state.store(first.into(), data);
            }
            _ => state.require(false, "bad_command"),
        }
        true
    }

    fn read(&mut self, state: &mut ChipState, address: u8, answer: &mut [u8], now_ns: u64) -> bool {
        if address != self.address {
            return false;
        }
        state.require(self.running, "while_shut_down");
        let bytes = match self.pointer {
            0x40 => self.take_keys(state, now_ns),
            first => state.ram[first.into()..].to_vec(),
        };
        state.require(answer.len() <= bytes.len(), "overrun");
        answer.iter_mut().zip(bytes).for_each(|(to, from)| *to = from);
        true
    }
}

impl Ht16k33 {
    fn take_keys(&mut self, state: &mut ChipState, now_ns: u64) -> Vec<u8> {
        let rested_ns = self.keys_read_at.replace(now_ns).map_or(u64::MAX, |then| now_ns - then);
        state.require(rested_ns >= REST_NS, "key_read_rate");
        let found = |k, ks| rested_ns >= RESCAN_NS && state.conducts(k, ks);
        let word = |ks| (1..=13).rev().fold(0, |bits: u16, k| 2 * bits + u16::from(found(k, ks)));
        (0..=2).flat_map(|ks| word(ks).to_le_bytes()).collect()
    }
}
