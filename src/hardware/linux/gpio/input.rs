//! An input line with edge events, through either uAPI.

use std::os::fd::{AsFd, BorrowedFd};

use gpio_cdev::{EventType, LineEventHandle};
use gpiocdev::Request;
use gpiocdev::line::{EdgeKind, Value};

use crate::hardware::wire::Fault;

/// It is readable while it has an event.
pub enum WatchedLine {
    V1(LineEventHandle),
    V2(Box<Request>),
}

impl WatchedLine {
    /// Gives the kernel's time for the event, and whether it was a rising edge.
    pub fn read_event(&mut self) -> Result<(u64, bool), Fault> {
        match self {
            Self::V1(handle) => {
                let event = handle.get_event().map_err(Fault::device)?;
                Ok((event.timestamp(), event.event_type() == EventType::RisingEdge))
            }
            Self::V2(request) => {
                let event = request.read_edge_event().map_err(Fault::device)?;
                Ok((event.timestamp_ns, event.kind == EdgeKind::Rising))
            }
        }
    }

    pub fn is_high(&self) -> Result<bool, Fault> {
        match self {
            Self::V1(handle) => Ok(handle.get_value().map_err(Fault::device)? != 0),
            Self::V2(request) => Ok(request.lone_value().map_err(Fault::device)? == Value::Active),
        }
    }
}

impl AsFd for WatchedLine {
    fn as_fd(&self) -> BorrowedFd<'_> {
        match self {
            Self::V1(handle) => handle.as_fd(),
            Self::V2(request) => request.as_fd(),
        }
    }
}
