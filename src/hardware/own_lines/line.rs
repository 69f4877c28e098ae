//! One of a panel's own lines, and what Linux and the simulator each offer for it. They know no kind of device.

use std::task::Waker;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::hardware::pitch::Pitch;
use crate::hardware::wire::Fault;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line<A> {
    pub address: A,
    pub function: LineFunction,
    /// The line is *active* at this level: its contact is closed, its lamp lit, or its row selected.
    pub is_active_high: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LineFunction {
    /// An input with edge events.
    Input(Pull),
    Output,
    /// The line floats while it is inactive, so it can never drive against another line.
    OpenDrain,
    /// The kernel's PWM drives the line. Claiming it as a GPIO would take the PWM away.
    Pwm,
}

/// The host's own resistor on a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pull {
    Up,
    Down,
    None,
}

impl Pull {
    pub fn towards(is_high: bool) -> Self {
        if is_high { Self::Up } else { Self::Down }
    }
}

/// What an output puts out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    Inactive,
    Active,
    /// A line without PWM is just active.
    Tone(Pitch),
}

/// An input as the kernel found it just after an edge. A contact that bounces can give the same level twice.
#[derive(Clone, Copy, Debug)]
pub struct EdgeEvent {
    pub line: usize,
    /// `None` if the kernel's queue was full, so that edges from here until the line's next event are lost.
    pub is_active: Option<bool>,
    pub time: Duration,
}

#[derive(Default)]
pub struct InputReading {
    /// Oldest first.
    pub edge_events: Vec<EdgeEvent>,
    /// For each line, whether it is an input that is active after all those events.
    pub are_active: Vec<bool>,
}

/// A panel's own lines, by their numbers. Each line is claimed by itself, so that a line that is not available
/// blocks no other.
pub trait LineAccess: Send {
    /// Ends a `read_inputs` that is waiting, or else the next one.
    fn waker(&self) -> Waker;

    /// Claims the lines that are not claimed yet, with outputs inactive. Fails if any line is still unclaimed.
    fn claim(&mut self) -> Result<(), Fault>;

    fn is_claimed(&self, line: usize) -> bool;

    /// Waits for an edge, for at most `timeout`, and then reads the inputs.
    fn read_inputs(&mut self, timeout: Option<Duration>) -> Result<InputReading, Fault>;

    /// Returns true if the line is active now. Every earlier write has reached its pin by the time that this returns.
    fn read(&mut self, line: usize) -> Result<bool, Fault>;

    fn write(&mut self, line: usize, signal: Signal) -> Result<(), Fault>;

    fn delay(&mut self, time: Duration);
}
