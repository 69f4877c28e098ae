//! The edges of a panel's own inputs into presses and detents, at the times that the kernel gave them.

use std::time::Duration;

use crate::hardware::bus::LineAddress;
use crate::hardware::chip::{ClosedContacts, Contact};
use crate::hardware::keypad::{ContactChange, ContactEvent, KeyTiming, Keypad, KnobDecoder, Turn};
use crate::hardware::own_lines::{Button, EdgeEvent, InputReading, OwnLines};

pub struct OwnInputs {
    lines: OwnLines<LineAddress>,
    buttons: Vec<DebouncedButton>,
    knobs: Vec<KnobDecoder>,
    last_read: Duration,
}

/// A keypad of one key, since each has a debounce time of its own and none can fake another.
struct DebouncedButton {
    keypad: Keypad,
    contact: Contact,
    /// `None` while that is not known.
    is_closed: Option<bool>,
}

impl DebouncedButton {
    fn see(&mut self, is_closed: Option<bool>, time: Duration, events: &mut Vec<ContactEvent>) {
        while let Some(due) = self.deadline().filter(|&due| due < time) {
            self.scan(due, events);
        }
        self.is_closed = is_closed;
        self.scan(time, events);
    }

    fn scan(&mut self, time: Duration, events: &mut Vec<ContactEvent>) {
        match self.is_closed {
            Some(is_closed) => {
                self.keypad.scanned(is_closed.then_some(self.contact).into_iter().collect(), time, events)
            }
            None => self.keypad.scan_rejected(),
        }
    }

    fn deadline(&self) -> Option<Duration> {
        self.is_closed.and(self.keypad.next_confirmation())
    }

    fn lose(&mut self, now: Duration, events: &mut Vec<ContactEvent>) {
        self.is_closed = None;
        self.keypad.lose_all(now, events);
    }

    fn is_down(&self) -> Option<bool> {
        Some(self.keypad.closed()?.contains(self.contact))
    }
}

impl OwnInputs {
    pub fn new(lines: &OwnLines<LineAddress>) -> Self {
        let button = |(number, button): (usize, &Button<_>)| {
            let contact = Contact::numbered(number);
            let keypad =
                Keypad::new(&[contact], true, KeyTiming { debounce: button.debounce, ..lines.key_timing });
            DebouncedButton { keypad, contact, is_closed: None }
        };
        Self {
            lines: lines.clone(),
            buttons: lines.buttons.iter().enumerate().map(button).collect(),
            knobs: lines.knobs.iter().map(|knob| KnobDecoder::new(knob.edges_per_detent)).collect(),
            last_read: Duration::ZERO,
        }
    }

    /// Gives what has happened until `now`, oldest first.
    pub fn decode(
        &mut self,
        InputReading { edge_events, levels }: &InputReading,
        now: Duration,
    ) -> Vec<ContactEvent> {
        let mut events = Vec::new();
        for &EdgeEvent { input, is_high, time } in edge_events {
            // Kernels before 5.7 give the time of day, which is later than any `now`.
            let (is_closed, time) = (self.is_closed(input, is_high), time.clamp(self.last_read, now));
            match input.checked_sub(self.buttons.len()) {
                None => self.buttons[input].see(is_closed, time, &mut events),
                Some(contact) => {
                    self.turn_knob(contact / 2, time, &mut events, |knob| {
                        knob.edge(contact % 2, is_closed, time)
                    });
                }
            }
        }
        for (input, &level) in levels.iter().enumerate().take(self.buttons.len()) {
            match self.is_closed(input, level) {
                None => self.buttons[input].lose(now, &mut events),
                is_closed => self.buttons[input].see(is_closed, now, &mut events),
            }
        }
        for knob in 0..self.knobs.len() {
            let first = self.lines.first_input_of_knob(knob);
            let [a, b] = [first, first + 1].map(|input| self.is_closed(input, levels[input]));
            self.turn_knob(knob, now, &mut events, |knob| knob.read([a?, b?], now));
        }
        self.last_read = now;
        events.sort_by_key(|event| event.time);
        events
    }

    /// The inputs can no longer be read.
    pub fn lose_all(&mut self, now: Duration, events: &mut Vec<ContactEvent>) {
        self.buttons.iter_mut().for_each(|button| button.lose(now, events));
    }

    /// The contacts that are down, once that is known.
    pub fn closed(&self) -> Option<ClosedContacts> {
        let contact_if_down =
            |button: &DebouncedButton| button.is_down().map(|is_down| is_down.then_some(button.contact));
        let down: Option<Vec<_>> = self.buttons.iter().map(contact_if_down).collect();
        Some(down?.into_iter().flatten().collect())
    }

    /// When to read again even without an edge. A key that is down is read as a chip's is, so that the
    /// daemon makes no long press of a tap whose release is still in the kernel's queue.
    pub fn deadline(&self) -> Option<Duration> {
        let is_key_down = |(button, line): (&DebouncedButton, &Button<_>)| {
            !line.is_switch && button.is_down() == Some(true)
        };
        let poll = self
            .buttons
            .iter()
            .zip(&self.lines.buttons)
            .any(is_key_down)
            .then(|| self.last_read + self.lines.key_timing.poll);
        let buttons = self.buttons.iter().filter_map(DebouncedButton::deadline);
        self.knobs.iter().filter_map(KnobDecoder::deadline).chain(buttons).chain(poll).min()
    }

    fn is_closed(&self, input: usize, is_high: Option<bool>) -> Option<bool> {
        Some(is_high? == self.lines.inputs().nth(input)?.is_active_high)
    }

    fn turn_knob(
        &mut self,
        index: usize,
        time: Duration,
        events: &mut Vec<ContactEvent>,
        change: impl FnOnce(&mut KnobDecoder) -> Option<Turn>,
    ) {
        let knob = &mut self.knobs[index];
        for (turn, time) in [knob.settle(time), change(knob).map(|turn| (turn, time))].into_iter().flatten() {
            let contact = self.lines.knob_contact(index, turn);
            events.push(ContactEvent { contact, change: ContactChange::Detent, time });
        }
    }
}
