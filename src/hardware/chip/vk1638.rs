//! The VK1638 and its family: three wires, and up to 32 keys.

use super::commands::{DEFAULT_BRIGHTNESS, MAX_BRIGHTNESS};
use super::strobed::{StrobedDriver, StrobedProtocol};
use super::{ChipFamily, ChipInterface, ChipModel, Contact, ScanTiming};
use crate::hardware::wire::Framing;

static FAMILY: ChipFamily = ChipFamily {
    name: "vk1638",
    interface: ChipInterface::Serial(Framing::Strobed),
    max_brightness: MAX_BRIGHTNESS,
    default_brightness: DEFAULT_BRIGHTNESS,
    key_pins: ["K", "KS"],
    reads_one_key: false,
    scan_timing: ScanTiming::USUAL,
    driver: |driver_config, wire| StrobedDriver::driver(driver_config, wire, PROTOCOL),
};

const PROTOCOL: StrobedProtocol = StrobedProtocol { mode: None, key_position, undefined_key_bits: 0 };

pub static MODELS: &[ChipModel] = &[
    ChipModel::new("vk1638", &FAMILY, 8, 10).also(&["tm1638"]).keys(&[3, 2, 1], 1..=8),
    ChipModel { bytes_per_grid: 2, ..ChipModel::new("vk1s38a", &FAMILY, 8, 8).keys(&[3, 2, 1], 1..=8) },
    ChipModel {
        has_dout: true,
        ..ChipModel::new("vk1629", &FAMILY, 8, 16).also(&["tm1629", "aip1629"]).keys(&[3, 2, 1, 0], 1..=8)
    },
    ChipModel::new("vk1629a", &FAMILY, 8, 16).also(&["tm1629a", "aip1629a"]),
    ChipModel::new("vk1629b", &FAMILY, 8, 14).also(&["tm1629b", "aip1629b"]).keys(&[1, 0], 1..=8),
    ChipModel::new("vk1629c", &FAMILY, 8, 15).also(&["tm1629c", "aip1629c"]).keys(&[0], 1..=8),
    ChipModel::new("vk1629d", &FAMILY, 8, 12).also(&["tm1629d", "aip1629d"]).keys(&[3, 2, 1, 0], 1..=8),
    ChipModel::new("vk6932", &FAMILY, 16, 8),
];

fn key_position(contact: Contact) -> (usize, u8) {
    let column = contact.output - 1;
    (usize::from(column / 2), 3 - contact.input + 4 * (column % 2))
}

#[cfg(test)]
mod tests {
    use crate::hardware::chip::testing::{key_bits, keys_for};
    use crate::hardware::wire::Fault;

    #[test]
    fn key_bits_follow_the_datasheet_table() {
        for (scan, name) in [
            ("01 00 00 00", "K3-KS1"),
            ("02 00 00 00", "K2-KS1"),
            ("04 00 00 00", "K1-KS1"),
            ("10 00 00 00", "K3-KS2"),
            ("00 20 00 00", "K2-KS4"),
            ("00 00 00 40", "K1-KS8"),
        ] {
            assert_eq!(keys_for("vk1638", scan), Ok(Some(name.into())));
        }
    }

    #[test]
    fn each_member_accepts_exactly_its_key_bits() {
        for (chip, mask) in [
            ("vk1638", 0x77),
            ("vk1s38a", 0x77),
            ("vk1629", 0xFF),
            ("vk1629b", 0xCC),
            ("vk1629c", 0x88),
            ("vk1629d", 0xFF),
        ] {
            assert_eq!(key_bits(chip, 4), [mask; 4], "{chip}");
            assert_eq!(keys_for(chip, "FF FF FF FF"), Err(Fault::AllOnes));
        }
    }
}
