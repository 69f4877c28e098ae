//! A rotary encoder. Each detent is an event of one of its two keys.

use std::time::Duration;

use super::driver::{DeviceDriver, DeviceLines};
use crate::hardware::chip::Contact;
use crate::hardware::contacts::{ContactChange, ContactEvent, KnobDecoder, Turn};
use crate::hardware::wire::Fault;

pub struct Knob {
    first_key: usize,
    decoder: KnobDecoder,
}

impl Knob {
    pub fn new(first_key: usize, edges_per_detent: u8) -> Self {
        Self { first_key, decoder: KnobDecoder::new(edges_per_detent) }
    }

    /// Adds the detent that has settled by `time`, and then the one that `change` gives.
    fn decode(
        &mut self,
        time: Duration,
        events: &mut Vec<ContactEvent>,
        change: impl FnOnce(&mut KnobDecoder) -> Option<Turn>,
    ) {
        let turns = [self.decoder.settle(time), change(&mut self.decoder).map(|turn| (turn, time))];
        for (turn, time) in turns.into_iter().flatten() {
            let contact = Contact::numbered(self.first_key + usize::from(turn == Turn::Clockwise));
            events.push(ContactEvent { contact, change: ContactChange::Detent, time });
        }
    }
}

impl DeviceDriver for Knob {
    fn read(
        &mut self,
        lines: &mut DeviceLines<'_>,
        now: Duration,
        events: &mut Vec<ContactEvent>,
    ) -> Result<(), Fault> {
        for edge in lines.edge_events() {
            self.decode(edge.time, events, |decoder| decoder.edge(edge.line, edge.is_active, edge.time));
        }
        self.decode(now, events, |decoder| decoder.read([0, 1].map(|line| lines.was_active(line)), now));
        Ok(())
    }

    fn deadline(&self) -> Option<Duration> {
        self.decoder.deadline()
    }
}
