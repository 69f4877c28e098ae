//! The devices on a panel's own lines, which belong to no chip. Each kind has a file here, with its driver.

mod button;
mod buzzer;
mod driver;
mod keypad;
mod knob;
mod lamp;
mod line;

#[cfg(test)]
mod tests;

use std::time::Duration;

pub use driver::{DeviceDriver, DeviceLines};
pub use line::{EdgeEvent, InputReading, Line, LineAccess, LineFunction, Pull, Signal};

use super::contacts::KeyTiming;

/// What is wired to a panel's own lines. `A` is how a line is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OwnLines<A> {
    pub devices: Vec<Device<A>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Device<A> {
    pub kind: DeviceKind,
    pub lines: Vec<Line<A>>,
    /// The keys of all devices are numbered in one run, for `Contact::numbered`.
    pub first_key: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeviceKind {
    /// A key's contact or a switch's, which are read alike. Only a key has a `poll`.
    Button {
        debounce: Duration,
        poll: Option<Duration>,
    },
    /// A rotary encoder. Its lines are A and B, and its keys are anticlockwise and clockwise.
    Knob {
        edges_per_detent: u8,
    },
    /// A keypad's lines are the rows and then the columns. Its keys go row by row.
    Keypad {
        rows: usize,
        columns: usize,
        diodes: bool,
        timing: KeyTiming,
    },
    /// `number` is the number of the lamp's bit in a frame.
    Lamp {
        number: usize,
    },
    Buzzer,
}

impl<A> Device<A> {
    pub fn driver(&self) -> Box<dyn DeviceDriver> {
        let first_key = self.first_key;
        match self.kind {
            DeviceKind::Button { debounce, poll } => Box::new(button::Button::new(first_key, debounce, poll)),
            DeviceKind::Knob { edges_per_detent } => Box::new(knob::Knob::new(first_key, edges_per_detent)),
            DeviceKind::Keypad { rows, columns, diodes, timing } => {
                Box::new(keypad::Keypad::new(first_key, rows, columns, diodes, timing))
            }
            DeviceKind::Lamp { number } => Box::new(lamp::Lamp { number }),
            DeviceKind::Buzzer => Box::new(buzzer::Buzzer),
        }
    }
}

impl<A> OwnLines<A> {
    /// `LineAccess` numbers the lines in this order.
    pub fn lines(&self) -> impl Iterator<Item = &Line<A>> {
        self.devices.iter().flat_map(|device| &device.lines)
    }

    /// Each device, with the number of its first line.
    pub fn numbered_devices(&self) -> impl Iterator<Item = (usize, &Device<A>)> {
        self.devices.iter().scan(0, |next_line, device| {
            Some((std::mem::replace(next_line, *next_line + device.lines.len()), device))
        })
    }

    /// The same wiring, with its lines given in another way.
    pub fn try_map<B, E>(&self, find: impl Fn(&A) -> Result<B, E>) -> Result<OwnLines<B>, E> {
        let line = |&Line { ref address, function, is_active_high }: &Line<A>| {
            Ok(Line { address: find(address)?, function, is_active_high })
        };
        let device = |&Device { kind, ref lines, first_key }: &Device<A>| {
            Ok(Device { kind, lines: lines.iter().map(line).collect::<Result<_, _>>()?, first_key })
        };
        Ok(OwnLines { devices: self.devices.iter().map(device).collect::<Result<_, _>>()? })
    }
}
