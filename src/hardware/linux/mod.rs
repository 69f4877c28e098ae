//! The real back end: GPIO, I2C, uinput and the clocks.

mod delay;
mod gpio;
mod i2c;
mod keyboard;

use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

pub use gpio::GpioResolver;
pub use keyboard::Keyboard;
use nix::unistd::{Gid, Group};

use crate::daemon::SetupError;
use crate::daemon::plan::BusPlan;
use crate::hardware::chip::{Bus, SerialBus, Vk16d33};
use crate::hardware::wire::Lines;

pub fn open(plan: &BusPlan) -> Result<Box<dyn Bus + Send>, SetupError> {
    Ok(match plan {
        BusPlan::Serial { lines, chips } => {
            let pins = lines.iter().map(|(line, drive)| Ok((gpio::claim(line, *drive)?, *drive)));
            let pins = pins.collect::<Result<Vec<_>, SetupError>>()?;
            Box::new(SerialBus::new(Lines::new(pins, delay::PreciseClock), chips))
        }
        BusPlan::I2c { device, address, grids } => {
            Box::new(Vk16d33::new(i2c::open(device, *address)?, *address, *grids))
        }
    })
}

/// Tells whether `open` would work once the `held` buses are closed, without driving a pin.
pub fn check(plan: &BusPlan, held: &[&BusPlan]) -> Result<(), SetupError> {
    match plan {
        BusPlan::I2c { device, address, .. } => i2c::open(device, *address).map(drop),
        BusPlan::Serial { lines, .. } => {
            let is_held = |line| {
                held.iter().any(|bus| matches!(bus, BusPlan::Serial { lines, .. } if lines.iter().any(|(ours, _)| ours == line)))
            };
            lines.iter().filter(|(line, _)| !is_held(line)).try_for_each(|(line, _)| gpio::check_free(line))
        }
    }
}

/// Explains a device that would not open. `usual_group` is the one that the package gives it.
fn cannot_open(device: &Path, error: &io::Error, usual_group: &str, if_missing: &str) -> SetupError {
    let owning_group = device.metadata().ok().filter(|file| file.gid() != 0 && file.mode() & 0o060 == 0o060);
    let owning_group =
        owning_group.and_then(|file| Group::from_gid(Gid::from_raw(file.gid())).ok().flatten());
    let fix = match (error.kind(), owning_group) {
        (io::ErrorKind::NotFound, _) => format!("; {if_missing}"),
        (io::ErrorKind::PermissionDenied, Some(Group { name, .. })) => {
            format!("; join the group {name}: sudo usermod -aG {name} USER, then log in again")
        }
        (io::ErrorKind::PermissionDenied, None) => {
            format!(
                "; give it to the group {usual_group} with a udev rule, as the package does, and join that group"
            )
        }
        _ => String::new(),
    };
    SetupError::Unavailable(format!("cannot open {}: {error}{fix}", device.display()))
}
