//! A panel's own lines, with contacts that bounce.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::task::{Wake, Waker};
use std::time::Duration;

use crate::hardware::bus::LineAddress;
use crate::hardware::chip::Contact;
use crate::hardware::keypad::Turn;
use crate::hardware::lock;
use crate::hardware::own_lines::{EdgeEvent, InputReading, OwnLines, OwnLinesDevice};
use crate::hardware::wire::Fault;

pub struct SimulatedOwnLines {
    lines: OwnLines<LineAddress>,
    state: Mutex<InputState>,
    changed: Condvar,
}

struct InputState {
    unread: InputReading,
    is_woken: bool,
}

impl SimulatedOwnLines {
    pub fn new(lines: &OwnLines<LineAddress>) -> Arc<Self> {
        let unread =
            InputReading { edge_events: Vec::new(), active_inputs: vec![false; lines.inputs().count()] };
        let state = Mutex::new(InputState { unread, is_woken: false });
        Arc::new(Self { lines: lines.clone(), state, changed: Condvar::new() })
    }

    /// A knob turns by one detent as one of its keys goes down.
    pub fn set_key(&self, contact: Contact, down: bool) {
        let inputs = &mut lock(&self.state).unread;
        for button in (0..self.lines.buttons.len()).filter(|&button| Contact::numbered(button) == contact) {
            move_contact(inputs, button, down);
        }
        for (index, knob) in self.lines.knobs.iter().enumerate() {
            let mut turns = [Turn::Anticlockwise, Turn::Clockwise].into_iter();
            let Some(turn) = turns.find(|&turn| down && self.lines.knob_contact(index, turn) == contact)
            else {
                continue;
            };
            let a = self.lines.first_input_of_knob(index);
            for _ in 0..knob.edges_per_detent {
                // Clockwise, A leads and B follows.
                let are_alike = inputs.active_inputs[a] == inputs.active_inputs[a + 1];
                let contact = if are_alike == (turn == Turn::Clockwise) { a } else { a + 1 };
                move_contact(inputs, contact, !inputs.active_inputs[contact]);
            }
        }
        self.changed.notify_one();
    }
}

fn move_contact(inputs: &mut InputReading, input: usize, is_closed: bool) {
    inputs.active_inputs[input] = is_closed;
    inputs
        .edge_events
        .extend([is_closed, !is_closed, is_closed].map(|is_active| EdgeEvent { input, is_active }));
}

impl Wake for SimulatedOwnLines {
    fn wake(self: Arc<Self>) {
        lock(&self.state).is_woken = true;
        self.changed.notify_one();
    }
}

impl OwnLinesDevice for Arc<SimulatedOwnLines> {
    fn waker(&self) -> Waker {
        self.clone().into()
    }

    fn read(&mut self, timeout: Option<Duration>) -> Result<InputReading, Fault> {
        let is_quiet = |state: &mut InputState| !state.is_woken && state.unread.edge_events.is_empty();
        let waited =
            self.changed.wait_timeout_while(lock(&self.state), timeout.unwrap_or(Duration::MAX), is_quiet);
        let state = &mut waited.unwrap_or_else(PoisonError::into_inner).0;
        state.is_woken = false;
        let edge_events = std::mem::take(&mut state.unread.edge_events);
        Ok(InputReading { edge_events, active_inputs: state.unread.active_inputs.clone() })
    }

    /// Nothing is wired to the outputs. The panel's own properties tell their state.
    fn write(&mut self, _: usize, _: bool) -> Result<(), Fault> {
        Ok(())
    }
}
