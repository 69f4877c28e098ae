//! A spidev device.

use std::fs::File;
use std::path::Path;

use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevOptions, SpidevTransfer};

use super::DeviceError;
use super::error::cannot_open;
use crate::hardware::wire::Fault;
use crate::hardware::wire::spi::{Controller, Piece};

const IF_MISSING: &str = "enable SPI: sudo raspi-config nonint do_spi 0";

/// Not `SpidevDevice`, whose transactions can neither delay a piece nor raise chip select between two.
pub struct Device(Spidev);

/// Opens the device, and leaves its mode alone.
pub fn open_file(device: &Path) -> Result<File, DeviceError> {
    let file = File::options().read(true).write(true).open(device);
    file.map_err(|error| cannot_open(device, &error, "spi", IF_MISSING))
}

pub fn open(device: &Path, hertz: u32) -> Result<Device, DeviceError> {
    let mut spidev = Spidev::new(open_file(device)?);
    let options =
        SpidevOptions::new().mode(SpiModeFlags::SPI_MODE_3).bits_per_word(8).max_speed_hz(hertz).build();
    spidev.configure(&options).map_err(|error| {
        DeviceError::Unavailable(format!(
            "cannot put {} in SPI mode 3: {error}; use SPI0, as a Pi 4's SPI1 lacks that mode",
            device.display()
        ))
    })?;
    Ok(Device(spidev))
}

impl Controller for Device {
    fn exchange(&mut self, message: &mut [Piece]) -> Result<(), Fault> {
        let mut transfers = Vec::with_capacity(message.len());
        for piece in message {
            let mut transfer = SpidevTransfer::read_write_in_place(&mut piece.bytes);
            transfer.delay_usecs = piece.delay_us;
            transfer.cs_change = piece.then_deselect.into();
            transfers.push(transfer);
        }
        self.0.transfer_multiple(&mut transfers).map_err(|error| Fault::Device(error.to_string()))
    }
}
