//! An I2C bus, with the Raspberry Pi's ways of reporting its faults understood.

use std::io;
use std::path::Path;
use std::sync::Arc;

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use i2cdev::core::I2CDevice;
use i2cdev::linux::{LinuxI2CDevice, LinuxI2CError};
use rustix::io::Errno;

use super::DeviceError;
use super::error::cannot_open;
use super::i2c_queue::I2cQueue;
use crate::clock::monotonic;
use crate::hardware::progress::Progress;
use crate::hardware::wire::Fault;

const IF_MISSING: &str = "enable I2C: sudo raspi-config nonint do_i2c 0, and sudo modprobe i2c-dev";

/// The way to one chip.
pub struct I2cConnection {
    files: Vec<(u8, LinuxI2CDevice)>,
    queue: Arc<I2cQueue>,
    progress: Progress,
}

pub fn open(bus: &Path, addresses: &[u8], progress: &Progress) -> Result<I2cConnection, DeviceError> {
    Ok(I2cConnection {
        files: open_files(bus, addresses)?,
        queue: I2cQueue::of(bus),
        progress: progress.clone(),
    })
}

/// A file for each address. Unlike a combined transfer, binding a file to an address is refused while a kernel
/// driver has that address.
pub fn open_files(bus: &Path, addresses: &[u8]) -> Result<Vec<(u8, LinuxI2CDevice)>, DeviceError> {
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
    Ok(devices)
}

impl ErrorType for I2cConnection {
    type Error = Fault;
}

impl I2c for I2cConnection {
    /// Each operation is a transfer of its own, as none of the chips needs a repeated start.
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), Fault> {
        let bound = self.files.iter_mut().find(|(bound, _)| *bound == address);
        let (_, file) = bound.ok_or_else(|| Fault::device(format!("address {address:#x} is not open")))?;
        for operation in operations {
            let transfer = || match operation {
                Operation::Write(bytes) => file.write(bytes).map_err(fault),
                Operation::Read(buffer) => file.read(buffer).map_err(fault),
            };
            let outcome = self.queue.take_turn(transfer, monotonic);
            self.progress.increment();
            outcome?;
        }
        Ok(())
    }
}

/// A Raspberry Pi reports a missing acknowledge as `EREMOTEIO`, which `linux-embedded-hal` would file
/// under `Other`. `i2c-gpio` gives `ENXIO` for the address and `EIO` for data.
fn fault(error: LinuxI2CError) -> Fault {
    let error = io::Error::from(error);
    match Errno::from_io_error(&error) {
        Some(Errno::REMOTEIO | Errno::NXIO | Errno::IO) => Fault::NoAck,
        Some(Errno::TIMEDOUT) => Fault::I2cTimeout,
        Some(Errno::AGAIN) => Fault::I2cArbitrationLost,
        _ => Fault::device(error),
    }
}
