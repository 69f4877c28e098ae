//! The worker of a panel's own lines. It sleeps until there is an edge or a frame.

use std::time::Duration;

use tracing::warn;

use super::mailbox::{Health, Mailbox, WorkerReport};
use super::scheduler::RETRY;
use crate::clock::monotonic;
use crate::hardware::bus::LineAddress;
use crate::hardware::chip::{Contact, Frame};
use crate::hardware::keypad::{ContactChange, ContactEvent, Keypad, KnobDecoder};
use crate::hardware::own_lines::{InputReading, OwnLines, OwnLinesDevice};
use crate::hardware::wire::Fault;

pub struct OwnLinesWorker {
    name: String,
    device: Box<dyn OwnLinesDevice>,
    lines: OwnLines<LineAddress>,
    buttons: Keypad,
    knobs: Vec<KnobDecoder>,
    frame: Frame,
    /// Whether each output is active. They are claimed inactive.
    written: Vec<bool>,
    report: WorkerReport,
}

impl OwnLinesWorker {
    pub fn new(name: &str, device: Box<dyn OwnLinesDevice>, lines: OwnLines<LineAddress>) -> Self {
        let buttons: Vec<Contact> = (0..lines.buttons.len()).map(Contact::numbered).collect();
        Self {
            name: name.to_owned(),
            device,
            // No button can fake another.
            buttons: Keypad::new(&buttons, true, lines.key_timing),
            knobs: lines.knobs.iter().map(|knob| KnobDecoder::new(knob.edges_per_detent)).collect(),
            frame: Frame::default(),
            written: vec![false; lines.outputs().count()],
            report: WorkerReport::default(),
            lines,
        }
    }

    pub fn run(mut self, mailbox: &Mailbox) {
        // As with a chip, nothing is read before the first frame. A button may be down by then.
        mailbox.wait(None);
        let mut timeout = Some(Duration::ZERO);
        loop {
            let read = self.device.read(timeout).map(|reading| self.decode(&reading, monotonic()));
            let stopping = mailbox.is_stopping();
            if let Some(request) = mailbox.take_request(0) {
                (self.frame, self.report.frame_number) = (request.frame, request.frame_number);
            }
            self.frame.is_beeping &= !stopping;
            let fault = self.write_outputs().and(read).err();
            if fault.is_some() {
                self.buttons.lose_all(monotonic(), &mut self.report.events);
            }
            self.report.closed = self.buttons.closed();
            if stopping {
                self.buttons.lose_all(monotonic(), &mut self.report.events);
            }
            self.note_health(fault);
            mailbox.publish(0, &mut self.report);
            if stopping {
                return;
            }
            timeout = self.deadline().map(|deadline| deadline.saturating_sub(monotonic()));
            if self.report.fault.is_some() {
                // A device that has gone fails at once, so it cannot be waited on.
                mailbox.wait(Some(monotonic() + RETRY));
                timeout = Some(Duration::ZERO);
            }
        }
    }

    fn deadline(&self) -> Option<Duration> {
        self.knobs.iter().filter_map(KnobDecoder::deadline).chain(self.buttons.next_confirmation()).min()
    }

    fn decode(&mut self, InputReading { edge_events, active_inputs }: &InputReading, now: Duration) {
        let events = &mut self.report.events;
        let closed = (0..self.lines.buttons.len()).filter(|&button| active_inputs[button]);
        self.buttons.scanned(closed.map(Contact::numbered).collect(), now, events);
        for (index, knob) in self.knobs.iter_mut().enumerate() {
            let first = self.lines.first_input_of_knob(index);
            let own = edge_events.iter().filter(|edge| (first..first + 2).contains(&edge.input));
            let mut turns: Vec<_> =
                own.filter_map(|edge| knob.edge(edge.input - first, edge.is_active, now)).collect();
            turns.extend(knob.read([active_inputs[first], active_inputs[first + 1]], now));
            for contact in turns.into_iter().map(|turn| self.lines.knob_contact(index, turn)) {
                events.push(ContactEvent { contact, change: ContactChange::Detent, time: now });
            }
        }
    }

    fn write_outputs(&mut self) -> Result<(), Fault> {
        let lamps = (0..self.lines.lamps.len()).map(|lamp| self.frame.ram[lamp / 8] >> (lamp % 8) & 1 == 1);
        let wanted = lamps.chain([self.frame.is_beeping]);
        for (output, (written, wanted)) in self.written.iter_mut().zip(wanted).enumerate() {
            if *written != wanted {
                self.device.write(output, wanted)?;
                *written = wanted;
            }
        }
        Ok(())
    }

    fn note_health(&mut self, fault: Option<Fault>) {
        if let (Some(fault), None) = (&fault, &self.report.fault) {
            warn!("panel {}: no response: {}", self.name, fault.with_fix());
        }
        self.report.statistics.errors += u64::from(fault.is_some());
        self.report.health = if fault.is_some() { Health::NoResponse } else { Health::Ok };
        self.report.fault = fault;
    }
}
