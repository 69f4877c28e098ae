//! The machine that a plan is made for.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use crate::config::{PanelConfig, PinSetting};
use crate::daemon::SetupError;
use crate::hardware::bus::{Bus, GpioController, LineAddress};
use crate::hardware::linux::{self, ChipRef, Computer, DeviceError, Keyboard, LineRef, header};

/// The offset of a line that only the hardware could find by its name.
pub(super) const UNKNOWN_OFFSET: u32 = u32::MAX;

pub enum Host<'a> {
    /// This machine, on which the daemon already has the `held` buses.
    Real { held: &'a [&'a Bus] },
    /// This machine, whether or not its lines are free.
    Unclaimed,
    /// A machine of this kind, whose devices are taken on trust.
    WithoutDevices(Computer),
    /// Any machine: its devices are taken on trust, and a pin that is left out gets a line of its own.
    Simulated,
}

impl Host<'_> {
    /// The host to check a file against before any device is looked at.
    pub fn without_devices(simulate: bool) -> Self {
        if simulate { Self::Simulated } else { Self::WithoutDevices(linux::detect_computer()) }
    }

    pub(super) fn computer(&self) -> Computer {
        match self {
            Self::Real { .. } | Self::Unclaimed => linux::detect_computer(),
            Self::WithoutDevices(computer) => *computer,
            Self::Simulated => Computer::Unknown,
        }
    }

    /// Errors point at `pin`.
    pub(super) fn find_line(
        &self,
        chip: &ChipRef,
        line: &LineRef,
        pin: &PinSetting,
    ) -> Result<LineAddress, SetupError> {
        match self {
            Self::Real { .. } | Self::Unclaimed => {
                linux::find_line(chip, line).map_err(|error| match error {
                    DeviceError::NoSuchLine(problem) => pin.error(problem).into(),
                    other => other.into(),
                })
            }
            Self::WithoutDevices(_) | Self::Simulated => Ok(stand_in(chip, line)),
        }
    }

    /// A line for a pin that the file leaves out, which only a simulation has.
    pub(super) fn spare_line(&self, name: &str) -> Option<LineAddress> {
        matches!(self, Self::Simulated).then(|| stand_in(&ChipRef::Header, &LineRef::Name(name.into())))
    }

    pub(super) fn inode(&self, device: &Path) -> Option<u64> {
        let Self::Real { .. } = self else { return None };
        Some(device.metadata().ok()?.ino())
    }

    /// Fails unless `bus`, and whatever else `panel` needs, can be opened.
    pub(super) fn check(&self, bus: &Bus, panel: &PanelConfig) -> Result<(), SetupError> {
        let Self::Real { held } = self else { return Ok(()) };
        linux::check(bus, held)?;
        if !panel.key_codes.is_empty() {
            Keyboard::check()?;
        }
        Ok(())
    }
}

/// Tells lines apart as well as can be done without hardware. The header is taken for a Pi 4's,
/// the commonest.
pub(super) fn stand_in(chip: &ChipRef, line: &LineRef) -> LineAddress {
    let controller = match chip {
        ChipRef::Header => GpioController::Pi4Header,
        ChipRef::Label(label) => header::controller(label),
        ChipRef::Path(_) => GpioController::Other,
    };
    let (device, offset) = match line.conventional_offset() {
        Some(offset) => (chip.to_string(), offset),
        None => (format!("{chip} {line}").to_lowercase(), UNKNOWN_OFFSET),
    };
    LineAddress { device: device.into(), offset, controller }
}
