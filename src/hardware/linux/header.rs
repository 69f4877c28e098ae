//! The Raspberry Pi's 40-pin header.

use std::ops::RangeInclusive;
use std::path::Path;

use crate::hardware::bus::Controller;

/// Chip numbers change between kernels; these labels do not.
pub fn controller(label: &str) -> Controller {
    match label.to_ascii_lowercase().as_str() {
        "pinctrl-bcm2835" | "pinctrl-bcm2711" => Controller::PiHeader,
        "pinctrl-rp1" => Controller::Pi5Header,
        _ => Controller::Other,
    }
}

/// Whether this machine is a Raspberry Pi, given the labels of its other GPIO chips.
pub(super) fn is_expected(labels: &[&str]) -> bool {
    const INTERNAL: [&str; 3] = ["gpio-brcmstb", "raspberrypi-exp-gpio", "brcmvirt-gpio"];
    let compatible = std::fs::read_to_string("/sys/firmware/devicetree/base/compatible").unwrap_or_default();
    let is_internal = |label: &&str| INTERNAL.iter().any(|prefix| label.starts_with(prefix));
    compatible.contains("raspberrypi,") || labels.iter().any(is_internal)
}

/// A bus whose pins look free while it is using them. Claiming one breaks the bus until a reboot.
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
    pub fn on_line(offset: u32) -> Option<&'static Self> {
        BUSES.iter().find(|bus| bus.lines.contains(&offset))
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
