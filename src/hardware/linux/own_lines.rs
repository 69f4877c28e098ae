//! A panel's own lines on the GPIO character device.

use std::os::fd::{AsFd, OwnedFd};
use std::sync::Arc;
use std::task::{Wake, Waker};
use std::time::Duration;

use embedded_hal::digital::OutputPin;
use rustix::event::{EventfdFlags, PollFd, PollFlags, Timespec, eventfd, poll};
use rustix::io::Errno;

use super::DeviceError;
use super::gpio::{self, ClaimedLine, WatchedLine};
use crate::hardware::bus::LineAddress;
use crate::hardware::own_lines::{ActiveLine, EdgeEvent, InputReading, OwnLines, OwnLinesDevice};
use crate::hardware::wire::Fault;
use crate::hardware::wire::gpio::Drive;

/// In one reading, so that a line that never rests cannot keep the worker from the outputs.
const MOST_EVENTS: usize = 256;

struct GpioOwnLines {
    inputs: Vec<ActiveLine<WatchedLine>>,
    outputs: Vec<ActiveLine<ClaimedLine>>,
    wake_event: Arc<WakeEvent>,
}

struct WakeEvent(OwnedFd);

impl Wake for WakeEvent {
    fn wake(self: Arc<Self>) {
        // It fails only if it is readable already.
        _ = rustix::io::write(&self.0, &1u64.to_ne_bytes());
    }
}

/// The outputs start inactive.
pub fn open_own_lines(lines: &OwnLines<LineAddress>) -> Result<Box<dyn OwnLinesDevice>, DeviceError> {
    let event = eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)
        .map_err(|error| DeviceError::Unavailable(format!("cannot make an eventfd: {error}")))?;
    let mut opened =
        GpioOwnLines { inputs: Vec::new(), outputs: Vec::new(), wake_event: Arc::new(WakeEvent(event)) };
    for &ActiveLine { ref line, is_active_high } in lines.outputs() {
        opened
            .outputs
            .push(ActiveLine { line: gpio::claim(line, Drive::PushPull, !is_active_high)?, is_active_high });
    }
    for &ActiveLine { ref line, is_active_high } in lines.inputs() {
        opened.inputs.push(ActiveLine { line: gpio::watch(line, !is_active_high)?, is_active_high });
    }
    Ok(Box::new(opened))
}

impl GpioOwnLines {
    /// The inputs that have an event.
    fn ready_inputs(&self, timeout: Option<Duration>) -> Result<Vec<usize>, Fault> {
        let files = self.inputs.iter().map(|input| input.line.as_fd()).chain([self.wake_event.0.as_fd()]);
        let mut polled: Vec<PollFd<'_>> =
            files.map(|file| PollFd::from_borrowed_fd(file, PollFlags::IN)).collect();
        let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
        match poll(&mut polled, timeout.as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(Fault::device(error)),
        }
        let mut ready: Vec<usize> =
            (0..polled.len()).filter(|&file| !polled[file].revents().is_empty()).collect();
        if ready.pop_if(|last| *last == self.inputs.len()).is_some() {
            _ = rustix::io::read(&self.wake_event.0, &mut [0; 8]);
        }
        Ok(ready)
    }
}

impl OwnLinesDevice for GpioOwnLines {
    fn waker(&self) -> Waker {
        self.wake_event.clone().into()
    }

    /// Each line has a queue of its own, so the events can be put in order only once all are empty. The
    /// levels count only if no event came while they were read.
    fn read(&mut self, timeout: Option<Duration>) -> Result<InputReading, Fault> {
        let mut events = Vec::new();
        let mut ready = self.ready_inputs(timeout)?;
        let active_inputs = loop {
            for &input in &ready {
                let ActiveLine { line, is_active_high } = &mut self.inputs[input];
                let (time, is_high) = line.read_event()?;
                events.push((time, EdgeEvent { input, is_active: is_high == *is_active_high }));
            }
            let is_active =
                |input: &ActiveLine<WatchedLine>| Ok(input.line.is_high()? == input.is_active_high);
            let active_inputs = self.inputs.iter().map(is_active).collect::<Result<_, Fault>>()?;
            ready = self.ready_inputs(Some(Duration::ZERO))?;
            if ready.is_empty() || events.len() >= MOST_EVENTS {
                break active_inputs;
            }
        };
        events.sort_by_key(|(time, _)| *time);
        Ok(InputReading { edge_events: events.into_iter().map(|(_, event)| event).collect(), active_inputs })
    }

    fn write(&mut self, output: usize, is_active: bool) -> Result<(), Fault> {
        let ActiveLine { line, is_active_high } = &mut self.outputs[output];
        line.set_state((is_active == *is_active_high).into()).map_err(Fault::device)
    }
}
