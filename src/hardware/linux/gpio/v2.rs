//! Lines through GPIO uAPI v2, for kernels that lack v1.

use std::path::Path;

use gpiocdev::line::{self, Bias, EdgeDetection};
use gpiocdev::{Chip, Request, Result};

use super::{CONSUMER, LineInfo};
use crate::hardware::wire::gpio::Drive;

pub fn line_info(device: &Path, offset: u32) -> Result<LineInfo> {
    let info = Chip::from_path(device)?.line_info(offset)?;
    Ok(LineInfo { name: info.name, holder: info.used.then_some(info.consumer) })
}

pub fn claim(device: &Path, offset: u32, drive: Drive, is_high: bool) -> Result<Request> {
    let mut builder = Request::builder();
    builder.on_chip(device).with_consumer(CONSUMER).with_line(offset).as_output(is_high.into());
    if drive == Drive::OpenDrain {
        builder.with_drive(line::Drive::OpenDrain).with_bias(Bias::PullUp);
    }
    builder.request()
}

pub fn watch(device: &Path, offset: u32, pulls_up: bool) -> Result<Request> {
    let mut builder = Request::builder();
    builder.on_chip(device).with_consumer(CONSUMER).with_line(offset).as_input();
    builder.with_bias(if pulls_up { Bias::PullUp } else { Bias::PullDown });
    builder.with_edge_detection(EdgeDetection::BothEdges).request()
}
