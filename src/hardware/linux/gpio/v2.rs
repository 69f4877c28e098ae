//! Outputs through GPIO uAPI v2, for kernels that lack v1.

use std::path::Path;

use gpiocdev::line::{self, Bias};
use gpiocdev::{Chip, Request, Result};

use super::{CONSUMER, LineInfo};
use crate::hardware::own_lines::Pull;
use crate::hardware::wire::gpio::Drive;

pub fn line_info(device: &Path, offset: u32) -> Result<LineInfo> {
    let info = Chip::from_path(device)?.line_info(offset)?;
    Ok(LineInfo { name: info.name, holder: info.used.then_some(info.consumer) })
}

pub fn claim(device: &Path, offset: u32, drive: Drive, is_high: bool) -> Result<Request> {
    let mut builder = Request::builder();
    builder.on_chip(device).with_consumer(CONSUMER).with_line(offset).as_output(is_high.into());
    builder.with_bias(bias(Pull::towards(is_high)));
    if drive == Drive::OpenDrain {
        builder.with_drive(line::Drive::OpenDrain);
    }
    builder.request()
}

pub fn bias(pull: Pull) -> Bias {
    match pull {
        Pull::Up => Bias::PullUp,
        Pull::Down => Bias::PullDown,
        Pull::None => Bias::Disabled,
    }
}
