//! The HT16K33: 8 grids of 16 segments and 39 keys, on I2C.

use std::time::Duration;

use super::runs::changed_runs;
use super::{
    ChipFamily, ChipInterface, ChipModel, ClosedContacts, Contact, Driver, Frame, I2cAddresses, ScanResult,
    ScanTiming, SendMode,
};
use crate::hardware::wire::{Fault, Wire};

static FAMILY: ChipFamily = ChipFamily {
    name: "ht16k33",
    interface: ChipInterface::I2c(I2cAddresses::OneOf(0x70..=0x77)),
    max_brightness: 15,
    default_brightness: 3,
    key_pins: ["K", "KS"],
    reads_one_key: false,
    // A read clears the keys, and the chip takes 20 ms to find them again. It debounces by itself.
    scan_timing: ScanTiming {
        poll: Duration::from_millis(25),
        debounce: Duration::ZERO,
        rest: Duration::from_millis(25),
        latch: Duration::from_millis(20),
    },
    driver: |driver_config, wire| {
        Box::new(Ht16k33 { wire, address: driver_config.address, model: driver_config.model, sent: None })
    },
};

pub static MODELS: &[ChipModel] = &[ChipModel::new("ht16k33", &FAMILY, 8, 16)
    .also(&["vk16k33"])
    .keys(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13], 0..=2)];

const RUN: u8 = 0x21;
const KEYS: u8 = 0x40;
const DISPLAY_OFF: u8 = 0x80;
const DISPLAY_ON: u8 = 0x81;
/// Another program may have left the last segment pin as an interrupt output.
const NO_INTERRUPT_PIN: u8 = 0xA0;
const BRIGHTNESS: u8 = 0xE0;

/// Another transfer costs a device address and a RAM address.
const BRIDGE_BYTES: usize = 2;

struct Ht16k33 {
    wire: Box<dyn Wire>,
    address: u8,
    model: &'static ChipModel,
    /// What the chip holds, if that is known.
    sent: Option<Frame>,
}

impl Driver for Ht16k33 {
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        let before = self.sent.take().filter(|_| send_mode == SendMode::Changes);
        let mut transfers = Vec::new();
        if before.is_none() {
            transfers.push(vec![self.address, RUN]);
        }
        if send_mode == SendMode::Start {
            transfers.push(vec![self.address, NO_INTERRUPT_PIN]);
        }
        let old = before.as_ref().map_or(&[][..], |before| &before.ram);
        for run in changed_runs(old, &frame.ram[..self.model.ram_bytes()], BRIDGE_BYTES) {
            transfers.push([&[self.address, run.start as u8], &frame.ram[run]].concat());
        }
        if before.is_none_or(|before| before.brightness != frame.brightness) {
            transfers.push(vec![self.address, BRIGHTNESS | frame.brightness]);
        }
        if before.is_none_or(|before| before.enabled != frame.enabled) {
            transfers.push(vec![self.address, if frame.enabled { DISPLAY_ON } else { DISPLAY_OFF }]);
        }
        self.wire.write(&transfers)?;
        self.sent = Some(*frame);
        Ok(transfers.iter().map(Vec::len).sum())
    }

    fn scan(&mut self) -> ScanResult {
        // A chip that has reset still acknowledges, but in standby its answer would mean nothing.
        self.wire.write(&[vec![self.address, RUN], vec![self.address, KEYS]])?;
        let mut scan = [0; 6];
        self.wire.read(self.address, &mut scan)?;
        Ok(ClosedContacts::from_bits(self.model.contacts(), key_position, &scan))
    }
}

fn key_position(contact: Contact) -> (usize, u8) {
    let bit = contact.input - 1;
    (usize::from(2 * contact.output + bit / 8), bit % 8)
}

#[cfg(test)]
mod tests {
    use crate::hardware::chip::testing::{key_bits, keys_for};

    #[test]
    fn keys_are_a_little_endian_word_for_each_output() {
        for (scan, names) in [
            ("01 00 00 00 00 00", "K1-KS0"),
            ("00 00 80 01 00 00", "K8-KS1 K9-KS1"),
            ("00 00 00 00 00 10", "K13-KS2"),
        ] {
            assert_eq!(keys_for("ht16k33", scan), Ok(Some(names.into())));
        }
        assert_eq!(key_bits("ht16k33", 6), [0xFF, 0x1F, 0xFF, 0x1F, 0xFF, 0x1F]);
    }
}
