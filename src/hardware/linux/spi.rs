//! A spidev device. Its mode and speed are shared by all who open it, so neither is relied on.

use std::fs::File;
use std::io::ErrorKind;
use std::os::fd::AsRawFd;
use std::path::Path;

use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevTransfer, spidevioctl};

use super::DeviceError;
use super::error::cannot_open;
use crate::hardware::wire::Fault;
use crate::hardware::wire::spi::{SpiController, SpiTransfer};

const IF_MISSING: &str = "enable SPI: sudo raspi-config nonint do_spi 0";

/// Not `SpidevDevice`, whose transactions can neither delay a transfer nor raise chip select between two.
pub struct SpiConnection {
    spidev: Spidev,
    hertz: u32,
    /// The mode as read back after it was last set, since some kernels add bits of their own.
    mode: Option<u8>,
}

pub fn open_file(device: &Path) -> Result<File, DeviceError> {
    let file = File::options().read(true).write(true).open(device);
    file.map_err(|error| cannot_open(device, &error, "spi", IF_MISSING))
}

pub fn open(device: &Path, hertz: u32) -> Result<SpiConnection, DeviceError> {
    Ok(SpiConnection { spidev: Spidev::new(open_file(device)?), hertz, mode: None })
}

impl SpiController for SpiConnection {
    fn ensure_mode_3(&mut self) -> Result<bool, Fault> {
        let file = self.spidev.as_raw_fd();
        let read_mode = || spidevioctl::get_mode(file).map(Some).map_err(Fault::device);
        if read_mode()? == self.mode {
            return Ok(false);
        }
        spidevioctl::set_mode(file, SpiModeFlags::SPI_MODE_3).map_err(|error| match error.kind() {
            ErrorKind::InvalidInput => Fault::SpiModeRefused,
            _ => Fault::device(error),
        })?;
        self.mode = read_mode()?;
        Ok(true)
    }

    fn exchange(&mut self, message: &mut [SpiTransfer]) -> Result<(), Fault> {
        let mut transfers = Vec::with_capacity(message.len());
        for transfer in message {
            let mut raw = SpidevTransfer::read_write_in_place(&mut transfer.bytes);
            raw.speed_hz = self.hertz;
            raw.bits_per_word = 8;
            raw.delay_usecs = transfer.delay_us;
            raw.cs_change = transfer.then_deselect.into();
            transfers.push(raw);
        }
        self.spidev.transfer_multiple(&mut transfers).map_err(Fault::device)
    }
}
