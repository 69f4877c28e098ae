//! The VK1651 and the TM1637: two wires with an acknowledge, and one key at a time.

use super::commands::{CommandSender, DEFAULT_BRIGHTNESS, MAX_BRIGHTNESS};
use super::{
    ChipFamily, ChipInterface, ChipModel, ClosedContacts, Contact, Driver, Frame, ScanResult, ScanTiming,
    SendMode,
};
use crate::hardware::wire::{Fault, Framing};

static FAMILY: ChipFamily = ChipFamily {
    name: "vk1651",
    interface: ChipInterface::Serial(Framing::TwoWireAck),
    max_brightness: MAX_BRIGHTNESS,
    default_brightness: DEFAULT_BRIGHTNESS,
    key_pins: ["K", "SG"],
    reads_one_key: true,
    scan_timing: ScanTiming::USUAL,
    driver: |driver_config, wire| {
        Box::new(Vk1651 { commands: CommandSender::new(driver_config, wire), model: driver_config.model })
    },
};

pub static MODELS: &[ChipModel] = &[
    member("vk1651", 4, 7).also(&["tm1651"]).keys(&[1], 1..=7),
    member("tm1637", 6, 8).keys(&[2, 1], 1..=8),
];

const fn member(name: &'static str, grids: usize, segments: usize) -> ChipModel {
    ChipModel { fastest_clock_khz: 500, ..ChipModel::new(name, &FAMILY, grids, segments) }
}

const NO_KEY: u8 = 0xFF;

struct Vk1651 {
    commands: CommandSender,
    model: &'static ChipModel,
}

impl Driver for Vk1651 {
    fn send(&mut self, frame: &Frame, send_mode: SendMode) -> Result<usize, Fault> {
        self.commands.send(None, frame, send_mode)
    }

    fn scan(&mut self) -> ScanResult {
        let mut answer = [0];
        self.commands.read_keys(&mut answer)?;
        if answer == [NO_KEY] {
            return Ok(Some(ClosedContacts::default()));
        }
        let pressed = self.model.contacts().find(|&contact| answer == [key_code(contact)]);
        Ok(pressed.map(|contact| ClosedContacts::from_iter([contact])))
    }
}

fn key_code(contact: Contact) -> u8 {
    !(contact.input << 3 | (contact.output - 1))
}

#[cfg(test)]
mod tests {
    use crate::hardware::chip::testing::keys_for;

    #[test]
    fn key_codes_follow_the_datasheet_table() {
        for (chip, code, name) in [
            ("vk1651", "F7", "K1-SG1"),
            ("vk1651", "F1", "K1-SG7"),
            ("vk1651", "FF", ""),
            ("tm1637", "F0", "K1-SG8"),
            ("tm1637", "EF", "K2-SG1"),
            ("tm1637", "E8", "K2-SG8"),
        ] {
            assert_eq!(keys_for(chip, code), Ok(Some(name.into())));
        }
        for impossible in ["F0", "EF", "00"] {
            assert_eq!(keys_for("vk1651", impossible), Ok(None));
        }
    }
}
