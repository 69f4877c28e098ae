//! GPIO lines that belong to no chip: buttons, switches, knobs, lamps and a buzzer.

use std::task::Waker;
use std::time::Duration;

use super::chip::Contact;
use super::keypad::{KeyTiming, Turn};
use super::wire::Fault;

/// What is wired to a panel's own lines. `L` is how a line is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OwnLines<L> {
    pub buttons: Vec<Button<L>>,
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
    /// An output's is always towards its inactive level.
    pub pull: Pull,
}

/// The host's own resistor on a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// A key's contact or a switch's, which are read alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Button<L> {
    pub input: ActiveLine<L>,
    pub debounce: Duration,
    pub is_switch: bool,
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
        let buttons = self.buttons.iter().map(|button| &button.input);
        buttons.chain(self.knobs.iter().flat_map(|knob| &knob.contacts))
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
        let active = |&ActiveLine { ref line, is_active_high, pull }: &ActiveLine<L>| {
            Ok(ActiveLine { line: find(line)?, is_active_high, pull })
        };
        let button = |&Button { ref input, debounce, is_switch }: &Button<L>| {
            Ok(Button { input: active(input)?, debounce, is_switch })
        };
        let knob = |Knob { contacts: [a, b], edges_per_detent }: &Knob<L>| {
            Ok(Knob { contacts: [active(a)?, active(b)?], edges_per_detent: *edges_per_detent })
        };
        Ok(OwnLines {
            buttons: self.buttons.iter().map(button).collect::<Result<_, _>>()?,
            knobs: self.knobs.iter().map(knob).collect::<Result<_, _>>()?,
            lamps: self.lamps.iter().map(active).collect::<Result<_, _>>()?,
            buzzer: self.buzzer.as_ref().map(active).transpose()?,
            key_timing: self.key_timing,
        })
    }
}

/// An input, by its number, as the kernel found it just after an edge. A contact that bounces can give
/// the same level twice.
#[derive(Clone, Copy, Debug)]
pub struct EdgeEvent {
    pub input: usize,
    /// `None` if the kernel's queue was full, so that edges from here until the input's next event are lost.
    pub is_high: Option<bool>,
    pub time: Duration,
}

pub struct InputReading {
    /// Oldest first.
    pub edge_events: Vec<EdgeEvent>,
    /// Whether each input is high after all of those, or `None` if its line is not claimed.
    pub levels: Vec<Option<bool>>,
}

/// A panel's own lines. Each is claimed by itself, so that one that cannot be had stops no other.
pub trait OwnLinesDevice: Send {
    /// Ends a `read` that is waiting, or else the next one.
    fn waker(&self) -> Waker;

    /// Claims the lines that it lacks, with outputs inactive. Fails if any is still lacking.
    fn claim(&mut self) -> Result<(), Fault>;

    /// First waits for an edge, for at most `timeout`.
    fn read(&mut self, timeout: Option<Duration>) -> Result<InputReading, Fault>;

    /// Tells whether the line is claimed, and so has been written.
    fn write(&mut self, output: usize, is_high: bool) -> Result<bool, Fault>;
}
