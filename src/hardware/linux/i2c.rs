//! An I2C bus, with the Raspberry Pi's ways of reporting a missing acknowledge understood.

use std::io;
use std::path::Path;

use embedded_hal::i2c::{self, ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};
use i2cdev::core::I2CDevice;
use i2cdev::linux::{LinuxI2CDevice, LinuxI2CError};
use rustix::io::Errno;

use super::DeviceError;
use super::error::cannot_open;

const IF_MISSING: &str = "enable I2C: sudo raspi-config nonint do_i2c 0, and sudo modprobe i2c-dev";

/// A file for each address. Unlike a combined transfer, binding one is refused while a kernel
/// driver has that address.
pub struct Devices(Vec<(u8, LinuxI2CDevice)>);

pub fn open(bus: &Path, addresses: &[u8]) -> Result<Devices, DeviceError> {
    let mut devices = Vec::new();
    for &address in addresses {
        match LinuxI2CDevice::new(bus, address.into()).map_err(io::Error::from) {
            Ok(device) => devices.push((address, device)),
            Err(error) if error.kind() == io::ErrorKind::ResourceBusy => {
                return Err(DeviceError::Held(format!(
                    "address {address:#x} on {} is held by a kernel driver; remove its overlay, or use another bus",
                    bus.display()
                )));
            }
            Err(error) => return Err(cannot_open(bus, &error, "i2c", IF_MISSING)),
        }
    }
    Ok(Devices(devices))
}

#[derive(Debug)]
pub struct Failure(io::Error);

impl From<LinuxI2CError> for Failure {
    fn from(error: LinuxI2CError) -> Self {
        Self(error.into())
    }
}

impl i2c::Error for Failure {
    /// `linux-embedded-hal` would file a Raspberry Pi's `EREMOTEIO` under `Other`. `i2c-gpio`
    /// gives `ENXIO` for the address and `EIO` for data.
    fn kind(&self) -> ErrorKind {
        match Errno::from_io_error(&self.0) {
            Some(Errno::REMOTEIO | Errno::NXIO | Errno::IO) => {
                ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown)
            }
            _ => ErrorKind::Other,
        }
    }
}

impl ErrorType for Devices {
    type Error = Failure;
}

impl I2c for Devices {
    /// Each operation is a transfer of its own, as none of the chips needs a repeated start.
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), Failure> {
        let bound = self.0.iter_mut().find(|(bound, _)| *bound == address);
        let (_, device) = bound.ok_or_else(|| Failure(io::ErrorKind::AddrNotAvailable.into()))?;
        for operation in operations {
            match operation {
                Operation::Write(bytes) => device.write(bytes)?,
                Operation::Read(buffer) => device.read(buffer)?,
            }
        }
        Ok(())
    }
}
