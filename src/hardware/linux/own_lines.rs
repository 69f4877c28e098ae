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
use crate::hardware::own_lines::{EdgeEvent, InputReading, OwnLines, OwnLinesDevice};
use crate::hardware::wire::Fault;
use crate::hardware::wire::gpio::Drive;

/// In one reading, so that a line that never rests cannot keep the worker from the outputs. It is more
/// than the full queues of a knob.
const MOST_EVENTS: usize = 4096;

struct GpioOwnLines {
    lines: OwnLines<LineAddress>,
    /// `None` for a line that could not be claimed.
    inputs: Vec<Option<WatchedLine>>,
    outputs: Vec<Option<ClaimedLine>>,
    wake_event: Arc<WakeEvent>,
}

struct WakeEvent(OwnedFd);

impl Wake for WakeEvent {
    fn wake(self: Arc<Self>) {
        // It fails only if it is readable already.
        _ = rustix::io::write(&self.0, &1u64.to_ne_bytes());
    }
}

/// Claims no line yet.
pub fn open_own_lines(lines: &OwnLines<LineAddress>) -> Result<Box<dyn OwnLinesDevice>, DeviceError> {
    let event = eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)
        .map_err(|error| DeviceError::Unavailable(format!("cannot make an eventfd: {error}")))?;
    Ok(Box::new(GpioOwnLines {
        lines: lines.clone(),
        inputs: lines.inputs().map(|_| None).collect(),
        outputs: lines.outputs().map(|_| None).collect(),
        wake_event: Arc::new(WakeEvent(event)),
    }))
}

impl GpioOwnLines {
    /// The inputs that have an event.
    fn ready_inputs(&self, timeout: Option<Duration>) -> Result<Vec<usize>, Fault> {
        let claimed =
            || self.inputs.iter().enumerate().filter_map(|(input, line)| Some((input, line.as_ref()?)));
        let files = [self.wake_event.0.as_fd()].into_iter().chain(claimed().map(|(_, line)| line.as_fd()));
        let mut polled: Vec<PollFd<'_>> =
            files.map(|file| PollFd::from_borrowed_fd(file, PollFlags::IN)).collect();
        let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
        match poll(&mut polled, timeout.as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(Fault::device(error)),
        }
        let mut is_ready = polled.iter().map(|file| !file.revents().is_empty());
        if is_ready.next() == Some(true) {
            _ = rustix::io::read(&self.wake_event.0, &mut [0; 8]);
        }
        Ok(claimed().zip(is_ready).filter_map(|((input, _), is_ready)| is_ready.then_some(input)).collect())
    }
}

impl OwnLinesDevice for GpioOwnLines {
    fn waker(&self) -> Waker {
        self.wake_event.clone().into()
    }

    fn claim(&mut self) -> Result<(), Fault> {
        let mut problems = Vec::new();
        let mut note = |error: DeviceError| problems.push(error.to_string());
        for (claimed, output) in self.outputs.iter_mut().zip(self.lines.outputs()) {
            let claim = || gpio::claim(&output.line, Drive::PushPull, !output.is_active_high);
            *claimed = claimed.take().or_else(|| claim().map_err(&mut note).ok());
        }
        for (watched, input) in self.inputs.iter_mut().zip(self.lines.inputs()) {
            *watched =
                watched.take().or_else(|| gpio::watch(&input.line, input.pull).map_err(&mut note).ok());
        }
        problems.dedup();
        if problems.is_empty() { Ok(()) } else { Err(Fault::LinesUnavailable(problems.join("; "))) }
    }

    /// Each line has a queue of its own, so the events can be put in order only once all are empty. The
    /// levels count only if no event came while they were read.
    fn read(&mut self, timeout: Option<Duration>) -> Result<InputReading, Fault> {
        let mut edge_events = Vec::new();
        let mut ready = self.ready_inputs(timeout)?;
        let levels = loop {
            for &input in &ready {
                let Some(line) = &mut self.inputs[input] else { continue };
                line.read_events(|time, is_high| edge_events.push(EdgeEvent { input, is_high, time }))?;
            }
            let level = |line: &Option<WatchedLine>| line.as_ref().map(WatchedLine::is_high).transpose();
            let levels = self.inputs.iter().map(level).collect::<Result<_, Fault>>()?;
            ready = self.ready_inputs(Some(Duration::ZERO))?;
            if ready.is_empty() || edge_events.len() >= MOST_EVENTS {
                break levels;
            }
        };
        for input in ready {
            let last = edge_events.iter().rfind(|event| event.input == input);
            edge_events.push(EdgeEvent {
                input,
                is_high: None,
                time: last.map_or(Duration::ZERO, |last| last.time),
            });
        }
        edge_events.sort_by_key(|event| event.time);
        Ok(InputReading { edge_events, levels })
    }

    fn write(&mut self, output: usize, is_high: bool) -> Result<bool, Fault> {
        let Some(line) = &mut self.outputs[output] else { return Ok(false) };
        line.set_state(is_high.into()).map_err(Fault::device)?;
        Ok(true)
    }
}
