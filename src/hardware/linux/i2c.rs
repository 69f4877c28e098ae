//! An I2C device, with the Raspberry Pi's way of reporting a missing acknowledge understood.

use std::io;
use std::path::Path;

use embedded_hal::i2c::{self, ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};
use i2cdev::core::I2CDevice;
use i2cdev::linux::LinuxI2CDevice;
use rustix::io::Errno;

use super::cannot_open;
use crate::daemon::SetupError;

/// A device that is bound to one address.
pub struct Device(LinuxI2CDevice);

pub fn open(device: &Path, address: u8) -> Result<Device, SetupError> {
    LinuxI2CDevice::new(device, address.into()).map(Device).map_err(|error| match io::Error::from(error) {
        error if error.kind() == io::ErrorKind::ResourceBusy => SetupError::Unavailable(format!(
            "address {address:#x} on {} is held by a kernel driver",
            device.display()
        )),
        error => cannot_open(
            device,
            &error,
            "i2c",
            "enable I2C: sudo raspi-config nonint do_i2c 0, and sudo modprobe i2c-dev",
        ),
    })
}

#[derive(Debug)]
pub struct Failure(io::Error);

impl i2c::Error for Failure {
    /// `linux-embedded-hal` would file a Raspberry Pi's `EREMOTEIO` under `Other`.
    fn kind(&self) -> ErrorKind {
        match Errno::from_io_error(&self.0) {
            Some(Errno::REMOTEIO | Errno::NXIO) => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown),
            _ => ErrorKind::Other,
        }
    }
}

impl ErrorType for Device {
    type Error = Failure;
}

impl I2c for Device {
    /// Each operation is a transfer of its own, which is all that a write-only chip needs.
    fn transaction(&mut self, _bound_address: u8, operations: &mut [Operation<'_>]) -> Result<(), Failure> {
        let mut run = |operation: &mut Operation<'_>| match operation {
            Operation::Write(bytes) => self.0.write(bytes),
            Operation::Read(buffer) => self.0.read(buffer),
        };
        operations.iter_mut().try_for_each(|operation| run(operation).map_err(|error| Failure(error.into())))
    }
}
