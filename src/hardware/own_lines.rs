//! GPIO lines that belong to no chip: buttons, switches, knobs, lamps and a buzzer.

use std::task::Waker;
use std::time::Duration;

use super::chip::Contact;
use super::keypad::{KeyTiming, Turn};
use super::wire::Fault;

/// What is wired to a panel's own lines. `L` is how a line is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OwnLines<L> {
    /// The buttons and the switches, which are read alike.
    pub buttons: Vec<ActiveLine<L>>,
    pub knobs: Vec<Knob<L>>,
    /// In the order of their bits in a frame.
    pub lamps: Vec<ActiveLine<L>>,
    pub buzzer: Option<ActiveLine<L>>,
    pub key_timing: KeyTiming,
}

/// A line, and its level while its button is down, its lamp lit or its buzzer sounding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActiveLine<L> {
    pub line: L,
    pub is_active_high: bool,
}

/// A rotary encoder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Knob<L> {
    /// A and B, which close to ground.
    pub contacts: [ActiveLine<L>; 2],
    pub edges_per_detent: u8,
}

impl<L> OwnLines<L> {
    /// The buttons, and then the knobs' contacts.
    pub fn inputs(&self) -> impl Iterator<Item = &ActiveLine<L>> {
        self.buttons.iter().chain(self.knobs.iter().flat_map(|knob| &knob.contacts))
    }

    /// The lamps, and then the buzzer.
    pub fn outputs(&self) -> impl Iterator<Item = &ActiveLine<L>> {
        self.lamps.iter().chain(&self.buzzer)
    }

    pub fn lines(&self) -> impl Iterator<Item = &L> {
        self.inputs().chain(self.outputs()).map(|active| &active.line)
    }

    /// The number of a knob's contact A among the inputs. B is the next.
    pub fn first_input_of_knob(&self, knob: usize) -> usize {
        self.buttons.len() + 2 * knob
    }

    /// A button's key has the number of its input, and a knob's two keys those of its two.
    pub fn knob_contact(&self, knob: usize, turn: Turn) -> Contact {
        Contact::numbered(self.first_input_of_knob(knob) + usize::from(turn == Turn::Clockwise))
    }

    /// The same wiring, with its lines given in another way.
    pub fn try_map<M, E>(&self, find: impl Fn(&L) -> Result<M, E>) -> Result<OwnLines<M>, E> {
        let active = |ActiveLine { line, is_active_high }: &ActiveLine<L>| {
            Ok(ActiveLine { line: find(line)?, is_active_high: *is_active_high })
        };
        let knob = |Knob { contacts: [a, b], edges_per_detent }: &Knob<L>| {
            Ok(Knob { contacts: [active(a)?, active(b)?], edges_per_detent: *edges_per_detent })
        };
        Ok(OwnLines {
            buttons: self.buttons.iter().map(active).collect::<Result<_, _>>()?,
            knobs: self.knobs.iter().map(knob).collect::<Result<_, _>>()?,
            lamps: self.lamps.iter().map(active).collect::<Result<_, _>>()?,
            buzzer: self.buzzer.as_ref().map(active).transpose()?,
            key_timing: self.key_timing,
        })
    }
}

/// An input, by its number, as the kernel found it just after an edge. A contact that bounces can give
/// the same state twice, and events can be lost.
#[derive(Clone, Copy, Debug)]
pub struct EdgeEvent {
    pub input: usize,
    pub is_active: bool,
}

#[derive(Default)]
pub struct InputReading {
    /// Oldest first.
    pub edge_events: Vec<EdgeEvent>,
    /// Whether each input is active after all of those.
    pub active_inputs: Vec<bool>,
}

/// A panel's own lines, claimed.
pub trait OwnLinesDevice: Send {
    /// Ends a `read` that is waiting, or else the next one.
    fn waker(&self) -> Waker;

    /// First waits for an edge, for at most `timeout`.
    fn read(&mut self, timeout: Option<Duration>) -> Result<InputReading, Fault>;

    fn write(&mut self, output: usize, is_active: bool) -> Result<(), Fault>;
}
