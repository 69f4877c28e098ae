//! Outputs through GPIO uAPI v1.

use std::error::Error as _;

use gpio_cdev::{Chip, Error, LineRequestFlags};
use linux_embedded_hal::CdevPin;

use super::{CONSUMER, LineInfo};
use crate::hardware::wire::gpio::Drive;

/// `GPIOHANDLE_REQUEST_BIAS_PULL_UP` and `_DOWN`, for which `gpio-cdev` has no names.
const PULL_UP: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 5);
const PULL_DOWN: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 6);

/// A kernel that was built without this uAPI answers its requests with `EINVAL`.
pub fn is_absent(chip: &mut Chip) -> bool {
    // gpio-cdev gives the errno only as a type of its own version of nix, so it is read by name.
    let is_invalid =
        |error: Error| error.source().is_some_and(|cause| cause.to_string().starts_with("EINVAL"));
    line_info(chip, 0).is_err_and(is_invalid)
}

pub fn line_info(chip: &mut Chip, offset: u32) -> Result<LineInfo, Error> {
    let info = chip.get_line(offset)?.info()?;
    Ok(LineInfo {
        name: info.name().unwrap_or_default().to_owned(),
        holder: info.is_kernel().then(|| info.consumer().unwrap_or_default().to_owned()),
    })
}

pub fn claim(chip: &mut Chip, offset: u32, drive: Drive, is_high: bool) -> Result<CdevPin, Error> {
    let mut flags = LineRequestFlags::OUTPUT | if is_high { PULL_UP } else { PULL_DOWN };
    flags.set(LineRequestFlags::OPEN_DRAIN, drive == Drive::OpenDrain);
    CdevPin::new(chip.get_line(offset)?.request(flags, is_high.into(), CONSUMER)?)
}
