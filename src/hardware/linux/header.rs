//! The Raspberry Pi's 40-pin header.

use std::ops::RangeInclusive;
use std::path::Path;

use crate::hardware::bus::{GpioController, LineAddress};

/// Chip numbers change between kernels; these labels do not.
pub fn controller(label: &str) -> GpioController {
    match label.to_ascii_lowercase().as_str() {
        "pinctrl-bcm2835" => GpioController::EarlyPiHeader,
        "pinctrl-bcm2711" => GpioController::Pi4Header,
        "pinctrl-rp1" => GpioController::Pi5Header,
        _ => GpioController::Other,
    }
}

/// The header pin of each line, from GPIO0 on.
const PINS: [u32; 28] = [
    27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37,
    13,
];
pub const LAST_LINE: u32 = PINS.len() as u32 - 1;
pub const POWER_PIN: u32 = 1;
pub const POWER_5V_PIN: u32 = 2;
pub const GROUND_PIN: u32 = 6;

pub fn pin_of_line(offset: u32) -> Option<u32> {
    PINS.get(offset as usize).copied()
}

pub fn line_at_pin(pin: u32) -> Option<u32> {
    (0..=LAST_LINE).find(|&offset| pin_of_line(offset) == Some(pin))
}

pub fn has_fixed_pull_up(line: &LineAddress) -> bool {
    line.controller != GpioController::Other && matches!(line.offset, 2 | 3)
}

/// The level that a line has from power-on until it is claimed, unless `config.txt` sets another.
pub fn is_high_at_power_on(offset: u32) -> bool {
    offset <= 8
}

/// Older kernels name some of the header's lines after their function.
pub fn is_function_name(name: &str) -> bool {
    let names = "ID_SD ID_SDA ID_SC ID_SCL SDA0 SCL0 SDA1 SCL1 GPIO_GCLK TXD0 RXD0 TXD1 RXD1 \
                 SPI_CE0_N SPI_CE1_N SPI_MISO SPI_MOSI SPI_SCLK";
    names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// A bus whose pins look free while it is using them. Claiming such a pin breaks the bus until a reboot, unless
/// the kernel is new enough to refuse.
pub struct HeaderBus {
    pub name: &'static str,
    lines: RangeInclusive<u32>,
    devices: &'static [&'static str],
}

const BUSES: &[HeaderBus] = &[
    HeaderBus { name: "I2C", lines: 2..=3, devices: &["/dev/i2c-1"] },
    HeaderBus { name: "SPI", lines: 7..=11, devices: &["/dev/spidev0.0", "/dev/spidev0.1"] },
    HeaderBus { name: "UART", lines: 14..=15, devices: &["/dev/serial0"] },
];

impl HeaderBus {
    pub fn on_line(controller: GpioController, offset: u32) -> Option<&'static Self> {
        BUSES.iter().find(|bus| controller != GpioController::Other && bus.lines.contains(&offset))
    }

    pub fn has_device(&self, device: &Path) -> bool {
        self.devices.iter().any(|own| Path::new(own) == device)
    }

    pub fn is_enabled(&self) -> bool {
        self.devices.iter().any(|device| match Path::new(device).canonicalize() {
            // On a Raspberry Pi 5 this is the debug connector, and the header's UART is ttyAMA0.
            Ok(target) if target.ends_with("ttyAMA10") => Path::new("/dev/ttyAMA0").exists(),
            found => found.is_ok(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pin_is_one_line_or_else_power_or_ground() {
        let without_line: Vec<u32> = (1..=40).filter(|&pin| line_at_pin(pin).is_none()).collect();
        assert_eq!(without_line, [1, 2, 4, 6, 9, 14, 17, 20, 25, 30, 34, 39]);
        assert_eq!([11, 13, 15, 36, 38, 40].map(line_at_pin), [17, 27, 22, 16, 20, 21].map(Some));
    }
}
