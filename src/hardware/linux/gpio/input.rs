//! An input line with edge events: through uAPI v2 where the kernel has it, for its long queue.

use std::error::Error as _;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::Duration;

use gpiocdev::line::{EdgeDetection, EdgeKind, Value};
use gpiocdev::{AbiVersion, Chip, Error, Request};
use rustix::io::Errno;

use super::{CONSUMER, v2};
use crate::hardware::own_lines::Pull;
use crate::hardware::wire::Fault;

/// A full queue drops new events.
const V1_QUEUE: usize = 16;
/// The longest queue that can be asked for. A full queue drops its oldest events, which are numbered.
const V2_QUEUE: u32 = 1024;
/// The size of an event in `u64`s on v2, whose events are larger than v1's.
const EVENT_SIZE: usize = 6;

/// The line's file is readable while an event is waiting.
pub struct WatchedLine {
    request: Request,
    version: AbiVersion,
    last_number: u32,
    last_time: Duration,
}

impl WatchedLine {
    pub(super) fn request(device: &Path, offset: u32, pull: Pull) -> Result<Self, Error> {
        let version = Chip::from_path(device)?.detect_abi_version()?;
        let mut builder = Request::builder();
        builder.using_abi_version(version).on_chip(device).with_consumer(CONSUMER).with_line(offset);
        builder.as_input().with_bias(v2::bias(pull)).with_edge_detection(EdgeDetection::BothEdges);
        if version == AbiVersion::V2 {
            builder.with_kernel_event_buffer_size(V2_QUEUE);
        }
        Ok(Self { request: builder.request()?, version, last_number: 0, last_time: Duration::ZERO })
    }

    /// Gives `take` the time of each waiting event and whether the line went high, or `None` where events
    /// have been lost.
    pub fn read_events(&mut self, mut take: impl FnMut(Duration, Option<bool>)) -> Result<(), Fault> {
        let mut buffer = [0; V1_QUEUE * EVENT_SIZE];
        let size = self.request.edge_event_u64_size();
        let length = self.request.read_edge_events_into_slice(&mut buffer).map_err(Fault::device)?;
        for words in buffer[..length].chunks(size) {
            let event = self.request.edge_event_from_slice(words).map_err(Fault::device)?;
            if self.version == AbiVersion::V2 && event.line_seqno != self.last_number.wrapping_add(1) {
                take(self.last_time, None);
            }
            (self.last_number, self.last_time) = (event.line_seqno, Duration::from_nanos(event.timestamp_ns));
            take(self.last_time, Some(event.kind == EdgeKind::Rising));
        }
        if self.version == AbiVersion::V1 && length >= V1_QUEUE * size {
            take(self.last_time, None);
        }
        Ok(())
    }

    pub fn is_high(&self) -> Result<bool, Fault> {
        Ok(self.request.lone_value().map_err(Fault::device)? == Value::Active)
    }
}

impl AsFd for WatchedLine {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.request.as_fd()
    }
}

/// For a line without an interrupt, v1 gives `ENODEV` and v2 `ENXIO`.
pub(super) fn lacks_interrupt(error: &Error) -> bool {
    // gpiocdev does not export the type of its errno, so it is known by its text.
    let cause = error.source().map(ToString::to_string);
    [Errno::NODEV, Errno::NXIO].into_iter().any(|errno| cause == Some(io::Error::from(errno).to_string()))
}
