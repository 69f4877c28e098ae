//! What a worker opens: devices, lines and addresses, described without touching them.

use std::path::{Path, PathBuf};

use super::wire::gpio::{ChipPins, Drive, WriteDelay};
use super::wire::spi::MisoWiring;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineAddress {
    pub device: PathBuf,
    pub offset: u32,
    pub controller: GpioController,
}

/// What kind of GPIO chip a line is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
        ports: Vec<ChipPins>,
        write_delay: WriteDelay,
    },
    /// One chip. The kernel takes turns with the others.
    I2c { device: PathBuf, addresses: Vec<u8> },
    /// One chip, as on I2C.
    Spi { device: PathBuf, hertz: u32, miso: MisoWiring },
}

/// What tells one physical chip from the others.
#[derive(Debug, PartialEq, Eq)]
pub enum ChipLocation<'a> {
    Lines(Vec<&'a LineAddress>),
    Device(&'a Path, &'a [u8]),
}

impl Bus {
    /// One for each chip.
    pub fn chip_locations(&self) -> Vec<ChipLocation<'_>> {
        match self {
            Self::Gpio { lines, ports, .. } => {
                let location = |port: &ChipPins| {
                    let pins = [port.clk, port.dio].into_iter().chain(port.stb);
                    ChipLocation::Lines(pins.map(|line| &lines[line.0].0).collect())
                };
                ports.iter().map(location).collect()
            }
            Self::I2c { device, addresses } => vec![ChipLocation::Device(device, addresses)],
            Self::Spi { device, .. } => vec![ChipLocation::Device(device, &[])],
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = &LineAddress> {
        let lines = match self {
            Self::Gpio { lines, .. } => lines.as_slice(),
            _ => &[],
        };
        lines.iter().map(|(line, _)| line)
    }

    pub fn devices(&self) -> Vec<&Path> {
        let mut devices = match self {
            Self::Gpio { .. } => self.lines().map(|line| line.device.as_path()).collect(),
            Self::I2c { device, .. } | Self::Spi { device, .. } => vec![device.as_path()],
        };
        devices.dedup();
        devices
    }
}
