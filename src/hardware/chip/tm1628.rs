//! The TM1628 group: three wires, and a mode command that makes grids of the last segment pins.

use super::commands::{DEFAULT_BRIGHTNESS, MAX_BRIGHTNESS};
use super::strobed::{StrobedDriver, StrobedProtocol};
use super::{ChipFamily, ChipInterface, ChipModel, Contact, Driver, DriverConfig, GridSegment, ScanTiming};
use crate::hardware::wire::{Framing, Wire};

static FAMILY: ChipFamily = ChipFamily {
    name: "tm1628",
    interface: ChipInterface::Serial(Framing::Strobed),
    max_brightness: MAX_BRIGHTNESS,
    default_brightness: DEFAULT_BRIGHTNESS,
    key_pins: ["K", "KS"],
    reads_one_key: false,
    scan_timing: ScanTiming::USUAL,
    driver,
};

pub static MODELS: &[ChipModel] = &[
    member("tm1628", 7, 0x3BFF).also(&["vk1628", "aip1628", "fd628"]).keys(&[1, 2], 1..=10),
    member("tm1668", 7, 0x3BFF).also(&["vk1668"]).keys(&[1, 2], 1..=10),
    member("pt6964", 7, 0x3BFF).keys(&[1, 2], 1..=10),
    ChipModel {
        missing_key_output: Some(6),
        ..member("tm1618", 7, 0x381F).also(&["aip1618"]).keys(&[2], 1..=6)
    },
    member("tm1620", 6, 0x30FF),
    ChipModel { missing_key_output: Some(1), ..member("tm1630", 5, 0x20FE).keys(&[2], 1..=8) },
];

/// GRID5, 6 and 7 are the pins of SEG14, 13 and 12.
const SHARED_PINS: &[GridSegment] = &[
    GridSegment { grid: 4, segment: 13 },
    GridSegment { grid: 5, segment: 12 },
    GridSegment { grid: 6, segment: 11 },
];

const fn member(name: &'static str, grids: usize, segment_mask: u16) -> ChipModel {
    // Linux's driver clocks these chips no faster, and key reads are reported to fail at higher rates.
    ChipModel {
        spi_clock_khz: 500,
        segment_mask,
        shared_pins: SHARED_PINS,
        ..ChipModel::new(name, &FAMILY, grids, 14)
    }
}

fn driver(driver_config: &DriverConfig, wire: Box<dyn Wire>) -> Box<dyn Driver> {
    // The mode with the fewest grids leaves the most segments, and makes each digit brightest.
    let mode = match (driver_config.model.name, driver_config.grids) {
        // The datasheet gives this mode; a public driver sends 1.
        ("tm1630", 5) => 3,
        (_, grids) => grids.saturating_sub(4) as u8,
    };
    let undefined_key_bits = if driver_config.model.name == "pt6964" { 0xC0 } else { 0 };
    StrobedDriver::driver(
        driver_config,
        wire,
        StrobedProtocol { mode: Some(mode), key_position, undefined_key_bits },
    )
}

fn key_position(contact: Contact) -> (usize, u8) {
    let column = contact.output - 1;
    (usize::from(column / 2), contact.input - 1 + 3 * (column % 2))
}

#[cfg(test)]
mod tests {
    use crate::hardware::chip::testing::{key_bits, keys_for};
    use crate::hardware::wire::Fault;

    #[test]
    fn key_bits_follow_the_datasheet_table() {
        for (scan, names) in [
            ("01 00 00 00 00", "K1-KS1"),
            ("02 00 00 00 00", "K2-KS1"),
            ("08 00 00 00 00", "K1-KS2"),
            ("00 01 00 00 10", "K1-KS3 K2-KS10"),
        ] {
            assert_eq!(keys_for("tm1628", scan), Ok(Some(names.into())));
        }
        assert_eq!(key_bits("tm1668", 5), [0x1B; 5]);
        assert_eq!(key_bits("tm1618", 3), [0x12; 3]);
        assert_eq!(key_bits("tm1630", 4), [0x12; 4]);
    }

    #[test]
    fn only_a_pt6964_may_set_its_top_bits() {
        assert_eq!(keys_for("pt6964", "C1 40 80 C0 00"), Ok(Some("K1-KS1".into())));
        assert_eq!(keys_for("tm1628", "C1 40 80 C0 00"), Ok(None));
        assert_eq!(keys_for("pt6964", "FF FF FF FF FF"), Err(Fault::AllOnes));
    }
}
