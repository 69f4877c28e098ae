//! A panel's own lines on the GPIO character device, and on the kernel's PWM.

use std::os::fd::{AsFd, OwnedFd};
use std::sync::Arc;
use std::task::{Wake, Waker};
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use rustix::event::{EventfdFlags, PollFd, PollFlags, Timespec, eventfd, poll};
use rustix::io::Errno;

use super::DeviceError;
use super::delay::PreciseClock;
use super::gpio::{self, ClaimedLine, WatchedLine};
use super::pwm::{self, PwmChannel};
use crate::hardware::bus::LineAddress;
use crate::hardware::own_lines::{EdgeEvent, InputReading, Line, LineAccess, LineFunction, Signal};
use crate::hardware::wire::Fault;
use crate::hardware::wire::gpio::Drive;

/// The limit for one reading, so that a line that never rests cannot keep the worker from the outputs. The
/// limit is more than the full queues of a knob.
const MOST_EVENTS: usize = 4096;

struct LinuxLines {
    lines: Vec<Line<LineAddress>>,
    /// `None` for a line that could not be claimed.
    handles: Vec<Option<Handle>>,
    wake_event: Arc<WakeEvent>,
}

enum Handle {
    Input(WatchedLine),
    Output(ClaimedLine),
    Pwm(PwmChannel),
}

struct WakeEvent(OwnedFd);

impl Wake for WakeEvent {
    fn wake(self: Arc<Self>) {
        // The write fails only if the eventfd is readable already.
        _ = rustix::io::write(&self.0, &1u64.to_ne_bytes());
    }
}

/// Claims no line yet.
pub fn open_own_lines(lines: Vec<Line<LineAddress>>) -> Result<Box<dyn LineAccess>, DeviceError> {
    let event = eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)
        .map_err(|error| DeviceError::Unavailable(format!("cannot make an eventfd: {error}")))?;
    let handles = lines.iter().map(|_| None).collect();
    Ok(Box::new(LinuxLines { lines, handles, wake_event: Arc::new(WakeEvent(event)) }))
}

/// Fails if the line could not be claimed, without driving it. A line that `is_ours` is not free, and need not be.
pub fn check(line: &Line<LineAddress>, is_ours: bool) -> Result<(), DeviceError> {
    match line.function {
        LineFunction::Pwm => pwm::find(&line.address).map(drop),
        _ if is_ours => Ok(()),
        _ => gpio::check_free(&line.address),
    }
}

fn claim(&Line { ref address, function, is_active_high }: &Line<LineAddress>) -> Result<Handle, DeviceError> {
    Ok(match function {
        LineFunction::Input(pull) => Handle::Input(gpio::watch(address, pull)?),
        LineFunction::Output => Handle::Output(gpio::claim(address, Drive::PushPull, !is_active_high)?),
        LineFunction::OpenDrain => Handle::Output(gpio::claim(address, Drive::OpenDrain, !is_active_high)?),
        LineFunction::Pwm => Handle::Pwm(PwmChannel::claim(address, is_active_high)?),
    })
}

impl LinuxLines {
    /// The inputs that are claimed, each with its number.
    fn inputs(&self) -> impl Iterator<Item = (usize, &WatchedLine)> {
        self.handles.iter().enumerate().filter_map(|(line, handle)| match handle {
            Some(Handle::Input(input)) => Some((line, input)),
            _ => None,
        })
    }

    /// The inputs that have an event.
    fn ready_inputs(&self, timeout: Option<Duration>) -> Result<Vec<usize>, Fault> {
        let files =
            [self.wake_event.0.as_fd()].into_iter().chain(self.inputs().map(|(_, input)| input.as_fd()));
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
        Ok(self.inputs().zip(is_ready).filter_map(|((line, _), is_ready)| is_ready.then_some(line)).collect())
    }
}

impl LineAccess for LinuxLines {
    fn waker(&self) -> Waker {
        self.wake_event.clone().into()
    }

    fn claim(&mut self) -> Result<(), Fault> {
        let mut problems = Vec::new();
        for (handle, line) in self.handles.iter_mut().zip(&self.lines).filter(|(handle, _)| handle.is_none())
        {
            *handle = claim(line).map_err(|error| problems.push(error.to_string())).ok();
        }
        problems.dedup();
        if problems.is_empty() { Ok(()) } else { Err(Fault::OfOwnLines(problems.join("; "))) }
    }

    fn is_claimed(&self, line: usize) -> bool {
        self.handles[line].is_some()
    }

    /// Each line has a queue of its own, so the events can be put in order only once all are empty. The
    /// levels count only if no event came while they were read.
    fn read_inputs(&mut self, timeout: Option<Duration>) -> Result<InputReading, Fault> {
        let (mut edge_events, mut are_active) = (Vec::new(), vec![false; self.lines.len()]);
        let mut ready = self.ready_inputs(timeout)?;
        loop {
            for &line in &ready {
                let Some(Handle::Input(input)) = &mut self.handles[line] else { continue };
                let is_active = |is_high| is_high == self.lines[line].is_active_high;
                input.read_events(|time, is_high| {
                    edge_events.push(EdgeEvent { line, is_active: is_high.map(is_active), time })
                })?;
            }
            for (line, input) in self.inputs() {
                are_active[line] = input.is_high()? == self.lines[line].is_active_high;
            }
            ready = self.ready_inputs(Some(Duration::ZERO))?;
            if ready.is_empty() || edge_events.len() >= MOST_EVENTS {
                break;
            }
        }
        for line in ready {
            let last = edge_events.iter().rfind(|event| event.line == line);
            edge_events.push(EdgeEvent {
                line,
                is_active: None,
                time: last.map_or(Duration::ZERO, |last| last.time),
            });
        }
        edge_events.sort_by_key(|event| event.time);
        Ok(InputReading { edge_events, are_active })
    }

    fn read(&mut self, line: usize) -> Result<bool, Fault> {
        let is_high = match &mut self.handles[line] {
            Some(Handle::Input(input)) => input.is_high()?,
            Some(Handle::Output(output)) => output.is_high().map_err(Fault::device)?,
            Some(Handle::Pwm(_)) | None => return Ok(false),
        };
        Ok(is_high == self.lines[line].is_active_high)
    }

    fn write(&mut self, line: usize, signal: Signal) -> Result<(), Fault> {
        match &mut self.handles[line] {
            Some(Handle::Output(output)) => {
                let is_high = (signal != Signal::Inactive) == self.lines[line].is_active_high;
                output.set_state(is_high.into()).map_err(Fault::device)
            }
            Some(Handle::Pwm(channel)) => {
                let pitch = if let Signal::Tone(pitch) = signal { Some(pitch) } else { None };
                // Any program may unexport a channel, so one that fails is claimed anew.
                channel.sound(pitch).map_err(Fault::device).inspect_err(|_| self.handles[line] = None)
            }
            Some(Handle::Input(_)) | None => Ok(()),
        }
    }

    fn delay(&mut self, time: Duration) {
        PreciseClock.delay_ns(time.as_nanos() as u32);
    }
}
