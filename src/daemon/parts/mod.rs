//! A running panel's parts. The panel's picture is divided among the parts, and their reports are merged.

mod contacts;
mod simulated_input;
mod worker_connection;

use std::time::Duration;

pub use contacts::NamedContacts;
pub use simulated_input::{ActionId, ActionOutcome, SimulatedInput};
pub use worker_connection::WorkerConnection;

use crate::config::{PartConfig, PartKind};
use crate::display::board::{KeyPins, Leds};
use crate::display::panel::{IdleState, RenderedPanel};
use crate::hardware::chip::{Contact, Frame};
use crate::hardware::contacts::ContactEvent;
use crate::hardware::ram::Ram;
use crate::hardware::sim::{SimulatedChip, SimulatedOwnLines, SimulatedPart};
use crate::hardware::worker::{Health, Statistics};

pub struct Part {
    pub config: PartConfig,
    pub connection: WorkerConnection,
    last_frame: Option<Frame>,
    /// The number of the last frame that differed from the one before.
    changed_in: u64,
}

/// A picture that has been handed to some of the parts.
#[derive(Clone, Copy)]
pub struct Submission {
    frame_number: u64,
    /// A bit for each part.
    parts: u32,
}

pub struct PanelParts {
    parts: Vec<Part>,
    frames_made: u64,
    last_change: Submission,
}

impl Part {
    fn frame(&self, shown: &RenderedPanel, panel_max_brightness: u8) -> Frame {
        let ram = shown.scene.lit.bytes(self.config.addresses.clone()).collect();
        match self.config.kind {
            PartKind::Module { .. } => {
                let brightness =
                    in_proportion(shown.actual_brightness, panel_max_brightness, self.config.max_brightness);
                Frame {
                    ram,
                    brightness,
                    enabled: shown.is_lit(),
                    pitch: None,
                    is_asleep: shown.idle_state == IdleState::Asleep,
                }
            }
            PartKind::OwnLines => {
                let ram = if shown.is_lit() { ram } else { Ram::default() };
                Frame { ram, pitch: shown.buzzer.pitch, ..Frame::default() }
            }
        }
    }

    /// Does nothing on a real part.
    pub fn set_simulated_contact(&self, contact: Contact, is_closed: bool) {
        match self.connection.simulated() {
            Some(SimulatedPart::Chip(chip)) => chip.set_key(contact, is_closed, self.config.diodes),
            Some(SimulatedPart::OwnLines(lines)) => lines.set_key(contact, is_closed),
            None => {}
        }
    }

    pub fn has_no_response(&self) -> bool {
        self.connection.health() == Health::NoResponse
    }
}

impl PanelParts {
    pub fn new<'a>(configs: impl Iterator<Item = &'a PartConfig>) -> Self {
        let last_change = Submission { frame_number: 0, parts: 0 };
        let mut parts = Self { parts: Vec::new(), frames_made: 0, last_change };
        parts.reconfigure(configs);
        parts
    }

    /// A part that keeps its name keeps its worker.
    pub fn reconfigure<'a>(&mut self, configs: impl Iterator<Item = &'a PartConfig>) {
        let mut old = std::mem::take(&mut self.parts);
        for config in configs.cloned() {
            let kept = old.extract_if(.., |part| part.config.name == config.name).next();
            let connection = kept.map(|part| part.connection).unwrap_or_default();
            self.parts.push(Part { config, connection, last_frame: None, changed_in: 0 });
        }
        // What the configuration shows counts as a change of every module.
        let modules = self.iter().filter(|part| part.config.kind != PartKind::OwnLines).count();
        self.last_change.parts = (1 << modules) - 1;
    }

    pub fn iter(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter()
    }

    pub fn named(&mut self, name: &str) -> Option<&mut Part> {
        self.parts.iter_mut().find(|part| part.config.name == name)
    }

    /// Hands their frames to the parts for which `is_chosen` is true, changed or not.
    pub fn submit(&mut self, shown: &RenderedPanel, is_chosen: impl Fn(&Part) -> bool) -> Submission {
        self.submit_where(shown, |part, _| is_chosen(part))
    }

    /// Hands their frames to the parts that `shown` changes. Returns true if a report will follow.
    pub fn submit_changes(&mut self, shown: &RenderedPanel) -> bool {
        self.submit_change(shown, |part, frame| part.last_frame.as_ref() != Some(frame))
    }

    /// The parts whose reports decide the reply to a call that has `written` these LEDs. The call's changes
    /// must have been submitted, as the frames after `frames_before`. A call that changed none of the written
    /// parts gets the outcome of their last change, and a part that failed then tries again.
    pub fn answering_for(&mut self, shown: &RenderedPanel, written: &Leds, frames_before: u64) -> Submission {
        let is_written = |part: &Part| written.bytes(part.config.addresses.clone()).any(|byte| byte != 0);
        let mut parts =
            if self.last_change.frame_number > frames_before { self.last_change.parts } else { 0 };
        let set_of = |is_in: &dyn Fn(&Part) -> bool| -> u32 {
            (0..).zip(&self.parts).map(|(index, part)| u32::from(is_in(part)) << index).sum()
        };
        if parts & set_of(&is_written) == 0 {
            let latest = self.iter().filter(|part| is_written(part)).map(|part| part.changed_in).max();
            let answers = |part: &Part| is_written(part) && Some(part.changed_in) == latest;
            parts |= set_of(&answers);
            self.submit_change(shown, |part, _| answers(part) && part.has_no_response());
        }
        Submission { frame_number: self.frames_made, parts }
    }

    pub fn frames_made(&self) -> u64 {
        self.frames_made
    }

    pub fn last_change(&self) -> Submission {
        self.last_change
    }

    pub fn has_tried(&self, submission: Submission) -> bool {
        self.among(submission).all(|part| part.connection.has_tried(submission.frame_number))
    }

    pub fn among(&self, submission: Submission) -> impl Iterator<Item = &Part> {
        (0..).zip(&self.parts).filter(move |(index, _)| submission.includes(*index)).map(|(_, part)| part)
    }

    /// When `receive` has a change to return even without a report.
    pub fn deadline(&self) -> Option<Duration> {
        self.iter().filter_map(|part| part.connection.deadline()).min()
    }

    /// Takes in the workers' reports, and returns their contact events. `None` if there are no reports.
    pub fn receive(&mut self, now: Duration) -> Option<Vec<(KeyPins, ContactEvent)>> {
        let mut all_events: Option<Vec<_>> = None;
        for Part { config, connection, .. } in &mut self.parts {
            let Some(events) = connection.receive(now) else { continue };
            let with_pins = |event: ContactEvent| Some((config.pins_at(event.contact)?.clone(), event));
            all_events.get_or_insert_default().extend(events.into_iter().filter_map(with_pins));
        }
        all_events
    }

    /// The part that reads these pins, and their contact there.
    pub fn find(&self, pins: &KeyPins) -> Option<(&Part, Contact)> {
        self.iter().find_map(|part| Some((part, part.config.contact_of(pins)?)))
    }

    pub fn worst_health(&self) -> Health {
        self.iter().map(|part| part.connection.health()).max().unwrap_or_default()
    }

    /// Which parts do not respond, why, and the fix; else empty.
    pub fn problem(&self) -> String {
        let describe = |part: &Part| match &part.config.label {
            Some(label) => format!("{label}: {}", part.connection.problem()),
            None => part.connection.problem().to_owned(),
        };
        self.iter().filter(|part| part.has_no_response()).map(describe).collect::<Vec<_>>().join("; ")
    }

    pub fn statistics(&self) -> impl Iterator<Item = Statistics> {
        self.iter().map(|part| part.connection.statistics())
    }

    pub fn simulated_chips(&self) -> impl Iterator<Item = &SimulatedChip> {
        self.iter().filter_map(|part| match part.connection.simulated()? {
            SimulatedPart::Chip(chip) => Some(chip),
            SimulatedPart::OwnLines(_) => None,
        })
    }

    pub fn simulated_lines(&self) -> Option<&SimulatedOwnLines> {
        self.iter().find_map(|part| match part.connection.simulated()? {
            SimulatedPart::Chip(_) => None,
            SimulatedPart::OwnLines(lines) => Some(&**lines),
        })
    }

    pub fn is_simulated(&self) -> bool {
        self.iter().any(|part| part.connection.simulated().is_some())
    }

    /// Returns true if any part was chosen.
    fn submit_change(&mut self, shown: &RenderedPanel, is_chosen: impl Fn(&Part, &Frame) -> bool) -> bool {
        let submission = self.submit_where(shown, is_chosen);
        if submission.parts != 0 {
            self.last_change = submission;
        }
        submission.parts != 0
    }

    fn submit_where(
        &mut self,
        shown: &RenderedPanel,
        is_chosen: impl Fn(&Part, &Frame) -> bool,
    ) -> Submission {
        self.frames_made += 1;
        let mut submission = Submission { frame_number: self.frames_made, parts: 0 };
        let panel_max_brightness = self.parts[0].config.max_brightness;
        for (index, part) in (0..).zip(&mut self.parts) {
            let frame = part.frame(shown, panel_max_brightness);
            if is_chosen(part, &frame) {
                part.connection.submit(frame, submission.frame_number);
                if part.last_frame.replace(frame) != Some(frame) {
                    part.changed_in = submission.frame_number;
                }
                submission.parts |= 1 << index;
            }
        }
        submission
    }
}

impl Submission {
    fn includes(self, part: u32) -> bool {
        self.parts >> part & 1 == 1
    }
}

/// Rescales `level` to the nearest step, so 0 stays 0 and `top` becomes `new_top`.
fn in_proportion(level: u8, top: u8, new_top: u8) -> u8 {
    let [level, top, new_top] = [level, top, new_top].map(u32::from);
    ((2 * level * new_top + top) / (2 * top)) as u8
}
