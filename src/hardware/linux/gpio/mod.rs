//! Claiming lines through the GPIO character device.

mod find;
mod v1;

use std::fmt::Display;
use std::fs::File;
use std::path::Path;

pub use find::{ChipRef, LineRef, find_line};
use linux_embedded_hal::CdevPin;

use super::DeviceError;
use super::error::cannot_open;
use crate::hardware::bus::LineAddress;
use crate::hardware::wire::gpio::Drive;
use crate::refusal::quoted;

const CONSUMER: &str = "segpaneld";

/// A name is empty where the kernel has none.
struct LineInfo {
    name: String,
    holder: Option<String>,
}

struct Chip {
    v1: gpio_cdev::Chip,
}

impl Chip {
    fn open(device: &Path) -> Result<Self, DeviceError> {
        // gpio-cdev hides the kind of an error, so the file is tried first.
        File::open(device)
            .map_err(|error| cannot_open(device, &error, "gpio", "gpiodetect lists the chips"))?;
        let not_a_chip = |error| format!("{} is not a GPIO chip: {error}", device.display());
        let v1 = gpio_cdev::Chip::new(device).map_err(|error| DeviceError::Unavailable(not_a_chip(error)))?;
        Ok(Self { v1 })
    }

    fn path(&self) -> &Path {
        self.v1.path()
    }

    fn label(&self) -> &str {
        self.v1.label()
    }

    fn line_count(&self) -> u32 {
        self.v1.num_lines()
    }

    fn line_info(&mut self, offset: u32) -> Result<LineInfo, DeviceError> {
        v1::line_info(&mut self.v1, offset).map_err(|error| match v1::is_unknown_request(&error) {
            true => {
                self.refused(offset, format!("{error}; segpanel needs GPIO uAPI v1 (CONFIG_GPIO_CDEV_V1)"))
            }
            false => self.refused(offset, error),
        })
    }

    fn check_free(&mut self, offset: u32) -> Result<(), DeviceError> {
        let LineInfo { name, holder: Some(holder) } = self.line_info(offset)? else { return Ok(()) };
        let name = if name.is_empty() { name } else { format!(" ({})", name.escape_debug()) };
        let holder = if holder.is_empty() { "the kernel".into() } else { quoted(&holder) };
        let device = self.path().display();
        Err(DeviceError::Held(format!(
            "line {offset}{name} of {device} is held by {holder}; stop that, or use another line"
        )))
    }

    fn refused(&self, offset: u32, error: impl Display) -> DeviceError {
        DeviceError::Unavailable(format!("cannot use line {offset} of {}: {error}", self.path().display()))
    }
}

pub fn check_free(line: &LineAddress) -> Result<(), DeviceError> {
    Chip::open(&line.device)?.check_free(line.offset)
}

/// Takes the line as an output that starts high. An open-drain one gets the host's pull-up, and
/// reading it gives the real level, so it never has to be requested again to turn it round.
pub fn claim(line: &LineAddress, drive: Drive) -> Result<CdevPin, DeviceError> {
    let mut chip = Chip::open(&line.device)?;
    chip.check_free(line.offset)?;
    v1::claim(&mut chip.v1, line.offset, drive).map_err(|error| chip.refused(line.offset, error))
}
