//! What a worker opens: devices, lines and addresses, described without touching them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::own_lines::{LineFunction, OwnLines};
use super::wire::gpio::{ChipPins, Drive, WriteDelay};
use super::wire::spi::MisoWiring;

/// A line of a GPIO chip, or a channel of a PWM chip.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct LineAddress {
    pub device: PathBuf,
    pub offset: u32,
    pub controller: GpioController,
}

/// What kind of GPIO chip a line is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum GpioController {
    /// On a Raspberry Pi up to the 3, or a Zero.
    EarlyPiHeader,
    Pi4Header,
    Pi5Header,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bus {
    /// Chips that take turns on a set of lines.
    Gpio {
        /// In the order in which to claim them.
        lines: Vec<(LineAddress, Drive)>,
        pins_of_chips: Vec<ChipPins>,
        write_delay: WriteDelay,
    },
    /// One chip, which takes turns with the other chips on the bus through `linux/i2c_queue.rs`.
    I2c { device: PathBuf, addresses: Vec<u8> },
    /// One chip. The kernel makes the chips on the bus take turns.
    Spi { device: PathBuf, hertz: u32, miso: MisoWiring },
    /// No chip, but the devices on a panel's own lines.
    OwnLines(OwnLines<LineAddress>),
}

/// What tells one physical part from the others.
#[derive(Debug, PartialEq, Eq)]
pub enum PartLocation<'a> {
    Lines(Vec<&'a LineAddress>),
    Device(&'a Path, &'a [u8]),
}

impl Bus {
    /// A location for each part on the bus.
    pub fn part_locations(&self) -> Vec<PartLocation<'_>> {
        match self {
            Self::Gpio { lines, pins_of_chips, .. } => {
                let location = |chip_pins: &ChipPins| {
                    let pins = [chip_pins.clk, chip_pins.dio].into_iter().chain(chip_pins.stb);
                    PartLocation::Lines(pins.map(|line| &lines[line.0].0).collect())
                };
                pins_of_chips.iter().map(location).collect()
            }
            Self::I2c { device, addresses } => vec![PartLocation::Device(device, addresses)],
            Self::Spi { device, .. } => vec![PartLocation::Device(device, &[])],
            Self::OwnLines(own) => {
                let outputs = own.lines().filter(|line| line.function == LineFunction::Output);
                vec![PartLocation::Lines(outputs.map(|output| &output.address).collect())]
            }
        }
    }

    /// Whether the two buses have a line or a device in common.
    pub fn overlaps(&self, other: &Self) -> bool {
        match self {
            Self::I2c { device, .. } | Self::Spi { device, .. } => {
                other.devices().contains(&device.as_path())
            }
            Self::Gpio { .. } | Self::OwnLines(_) => {
                self.lines().iter().any(|line| other.lines().contains(line))
            }
        }
    }

    pub fn lines(&self) -> Vec<&LineAddress> {
        match self {
            Self::Gpio { lines, .. } => lines.iter().map(|(line, _)| line).collect(),
            Self::OwnLines(own) => own.lines().map(|line| &line.address).collect(),
            Self::I2c { .. } | Self::Spi { .. } => Vec::new(),
        }
    }

    pub fn devices(&self) -> Vec<&Path> {
        let mut devices = match self {
            Self::I2c { device, .. } | Self::Spi { device, .. } => vec![device.as_path()],
            Self::Gpio { .. } | Self::OwnLines(_) => {
                self.lines().iter().map(|line| line.device.as_path()).collect()
            }
        };
        devices.dedup();
        devices
    }
}
