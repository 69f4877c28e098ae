//! Claiming lines through the GPIO character device. Outputs use uAPI v1 where the kernel has it, and else v2.

mod find;
mod input;
mod pin;
mod v1;
mod v2;

use std::fmt::Display;
use std::fs::File;
use std::path::Path;

pub use find::{ChipRef, LineRef, find_line, has_raspberry_pi_chip};
pub use input::WatchedLine;
pub use pin::ClaimedLine;

use super::DeviceError;
use super::error::cannot_open;
use super::header::{self, HeaderBus};
use crate::errors::quoted;
use crate::hardware::bus::LineAddress;
use crate::hardware::own_lines::Pull;
use crate::hardware::wire::gpio::Drive;

const CONSUMER: &str = "segpaneld";

/// A name is empty where the kernel has none.
struct LineInfo {
    name: String,
    holder: Option<String>,
}

#[derive(Clone, Copy)]
enum Uapi {
    V1,
    V2,
}

struct Chip {
    /// The chip's own description is read alike through both uAPIs.
    cdev: gpio_cdev::Chip,
    uapi: Uapi,
}

impl Chip {
    fn open(device: &Path) -> Result<Self, DeviceError> {
        // gpio-cdev hides the kind of an error, so the file is tried first.
        File::open(device)
            .map_err(|error| cannot_open(device, &error, "gpio", "gpiodetect lists the chips"))?;
        let not_a_chip = |error| format!("{} is not a GPIO chip: {error}", device.display());
        let mut cdev =
            gpio_cdev::Chip::new(device).map_err(|error| DeviceError::Unavailable(not_a_chip(error)))?;
        let uapi = if v1::is_absent(&mut cdev) { Uapi::V2 } else { Uapi::V1 };
        Ok(Self { cdev, uapi })
    }

    fn path(&self) -> &Path {
        self.cdev.path()
    }

    fn label(&self) -> &str {
        self.cdev.label()
    }

    fn line_count(&self) -> u32 {
        self.cdev.num_lines()
    }

    fn line_info(&mut self, offset: u32) -> Result<LineInfo, DeviceError> {
        match self.uapi {
            Uapi::V1 => v1::line_info(&mut self.cdev, offset).map_err(|error| self.refused(offset, error)),
            Uapi::V2 => v2::line_info(self.path(), offset).map_err(|error| self.refused(offset, error)),
        }
    }

    fn claim(&mut self, offset: u32, drive: Drive, is_high: bool) -> Result<ClaimedLine, DeviceError> {
        Ok(match self.uapi {
            Uapi::V1 => ClaimedLine::V1(
                v1::claim(&mut self.cdev, offset, drive, is_high)
                    .map_err(|error| self.refused(offset, error))?,
            ),
            Uapi::V2 => {
                let request = v2::claim(self.path(), offset, drive, is_high)
                    .map_err(|error| self.refused(offset, error))?;
                ClaimedLine::V2(Box::new(request))
            }
        })
    }

    fn watch(&self, offset: u32, pull: Pull) -> Result<WatchedLine, DeviceError> {
        WatchedLine::request(self.path(), offset, pull).map_err(|error| match input::lacks_interrupt(&error) {
            true => DeviceError::Unavailable(format!(
                "line {offset} of {} gives no edge events, as on an expander without its interrupt; wire the expander's INT pin and name it in its overlay, or use a line of the header",
                self.path().display()
            )),
            false => self.refused(offset, error),
        })
    }

    fn check_free(&mut self, offset: u32) -> Result<(), DeviceError> {
        let LineInfo { name, holder: Some(holder) } = self.line_info(offset)? else { return Ok(()) };
        let name = if name.is_empty() { name } else { format!(" ({})", name.escape_debug()) };
        let line = format!("line {offset}{name} of {}", self.path().display());
        // The kernel gives no consumer for a pin that a controller has, and SPI names its chip selects.
        let is_the_kernels = holder.is_empty() || holder.starts_with("spi");
        let holder = if holder.is_empty() { "the kernel".into() } else { quoted(&holder) };
        Err(DeviceError::Held(match self.bus_on_line(offset).filter(|_| is_the_kernels) {
            Some(bus) => {
                format!("{line} is held by {holder}, as a pin of {bus}; use another line, or turn {bus} off")
            }
            None => format!("{line} is held by {holder}; stop that, or use another line"),
        }))
    }

    fn refused(&self, offset: u32, error: impl Display) -> DeviceError {
        let hint = |bus| format!("; it is a pin of {bus}, so use another line, or turn {bus} off");
        let hint = self.bus_on_line(offset).map(hint).unwrap_or_default();
        DeviceError::Unavailable(format!(
            "cannot use line {offset} of {}: {error}{hint}",
            self.path().display()
        ))
    }

    fn bus_on_line(&self, offset: u32) -> Option<&'static str> {
        HeaderBus::on_line(header::controller(self.label()), offset).map(|bus| bus.name)
    }
}

pub fn check_free(line: &LineAddress) -> Result<(), DeviceError> {
    chip_with_free(line).map(drop)
}

/// Takes the line as an output that starts at the given level. The host's pull is set towards that level, so
/// the line rests there on a kernel that makes a freed output an input. Reading an open-drain line gives the
/// real level, so the line never has to be requested again to change its direction.
pub fn claim(line: &LineAddress, drive: Drive, is_high: bool) -> Result<ClaimedLine, DeviceError> {
    chip_with_free(line)?.claim(line.offset, drive, is_high)
}

/// Takes the line as an input with edge events.
pub fn watch(line: &LineAddress, pull: Pull) -> Result<WatchedLine, DeviceError> {
    chip_with_free(line)?.watch(line.offset, pull)
}

fn chip_with_free(line: &LineAddress) -> Result<Chip, DeviceError> {
    let mut chip = Chip::open(&line.device)?;
    chip.check_free(line.offset)?;
    Ok(chip)
}
