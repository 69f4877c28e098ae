//! A panel's own lines, with contacts that bounce, and lamps and a buzzer that follow their levels.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::task::{Wake, Waker};
use std::time::Duration;

use crate::clock::monotonic;
use crate::hardware::bus::LineAddress;
use crate::hardware::chip::Contact;
use crate::hardware::keypad::Turn;
use crate::hardware::lock;
use crate::hardware::own_lines::{EdgeEvent, InputReading, OwnLines, OwnLinesDevice};
use crate::hardware::wire::Fault;

pub struct SimulatedOwnLines {
    lines: OwnLines<LineAddress>,
    state: Mutex<InputState>,
    /// Whether each output is high.
    outputs: Mutex<Vec<bool>>,
    changed: Condvar,
}

struct InputState {
    closed: Vec<bool>,
    unread: Vec<EdgeEvent>,
    is_woken: bool,
}

impl SimulatedOwnLines {
    pub fn new(lines: &OwnLines<LineAddress>) -> Arc<Self> {
        let closed = vec![false; lines.inputs().count()];
        let state = Mutex::new(InputState { closed, unread: Vec::new(), is_woken: false });
        let outputs = Mutex::new(lines.outputs().map(|output| !output.is_active_high).collect());
        Arc::new(Self { lines: lines.clone(), state, outputs, changed: Condvar::new() })
    }

    pub fn is_lamp_lit(&self, lamp: usize) -> bool {
        self.lines.lamps.get(lamp).is_some_and(|line| lock(&self.outputs)[lamp] == line.is_active_high)
    }

    pub fn is_buzzer_sounding(&self) -> bool {
        let level = lock(&self.outputs).last().copied();
        self.lines.buzzer.as_ref().is_some_and(|line| level == Some(line.is_active_high))
    }

    /// A knob turns by one detent as one of its keys goes down.
    pub fn set_key(&self, contact: Contact, down: bool) {
        let inputs = &mut *lock(&self.state);
        for button in (0..self.lines.buttons.len()).filter(|&button| Contact::numbered(button) == contact) {
            self.move_contact(inputs, button, down);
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
                let are_alike = inputs.closed[a] == inputs.closed[a + 1];
                let contact = if are_alike == (turn == Turn::Clockwise) { a } else { a + 1 };
                self.move_contact(inputs, contact, !inputs.closed[contact]);
            }
        }
        self.changed.notify_one();
    }

    fn move_contact(&self, inputs: &mut InputState, input: usize, is_closed: bool) {
        inputs.closed[input] = is_closed;
        let edge = |is_closed| EdgeEvent { input, is_high: self.level(input, is_closed), time: monotonic() };
        inputs.unread.extend([is_closed, !is_closed, is_closed].map(edge));
    }

    fn level(&self, input: usize, is_closed: bool) -> Option<bool> {
        Some(is_closed == self.lines.inputs().nth(input)?.is_active_high)
    }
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

    fn claim(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    fn read(&mut self, timeout: Option<Duration>) -> Result<InputReading, Fault> {
        let is_quiet = |state: &mut InputState| !state.is_woken && state.unread.is_empty();
        let waited =
            self.changed.wait_timeout_while(lock(&self.state), timeout.unwrap_or(Duration::MAX), is_quiet);
        let state = &mut waited.unwrap_or_else(PoisonError::into_inner).0;
        state.is_woken = false;
        let levels =
            (0..).zip(&state.closed).map(|(input, &is_closed)| self.level(input, is_closed)).collect();
        Ok(InputReading { edge_events: std::mem::take(&mut state.unread), levels })
    }

    fn write(&mut self, output: usize, is_high: bool) -> Result<bool, Fault> {
        lock(&self.outputs)[output] = is_high;
        Ok(true)
    }
}
