//! The way from a panel to its chip, and what has been heard back.

use crate::hardware::chip::Frame;
use crate::hardware::keypad::Event;
use crate::hardware::sim::SimulatedChip;
use crate::hardware::worker::{Health, Link, Statistics};

#[derive(Default)]
pub struct Attachment {
    /// `None` while the panel's devices cannot be opened. Every frame then fails at once.
    link: Option<Link>,
    simulated: Option<SimulatedChip>,
    health: Health,
    problem: String,
    /// The tickets of the last frame handed over, and of the last that has been tried.
    submitted: u64,
    tried: u64,
    /// Whether there is news that no worker will report.
    unread: bool,
}

impl Attachment {
    /// Tickets count on, as replies may be waiting for them.
    pub fn connect(&mut self, link: Link, simulated: Option<SimulatedChip>) {
        self.link = Some(link);
        self.simulated = simulated;
    }

    pub fn block(&mut self, problem: String) {
        self.link = None;
        self.health = Health::NoResponse;
        self.problem = problem;
        self.unread = true;
    }

    /// Whether the panel is already waiting for a device, with this very `problem`.
    pub fn is_blocked_by(&self, problem: &str) -> bool {
        self.link.is_none() && self.problem == problem
    }

    pub fn is_blocked(&self) -> bool {
        self.link.is_none() && self.health == Health::NoResponse
    }

    /// Replaces any frame that is still waiting.
    pub fn submit(&mut self, frame: Frame) {
        self.submitted += 1;
        match &self.link {
            Some(link) => link.submit(frame, self.submitted),
            None => self.unread = true,
        }
    }

    /// Takes in the news, if there is any, and gives the key events in it.
    pub fn receive(&mut self) -> Option<Vec<Event>> {
        let Some(link) = &self.link else {
            self.tried = self.submitted;
            return std::mem::take(&mut self.unread).then(Vec::new);
        };
        let report = link.take_report()?;
        self.tried = report.ticket;
        self.health = report.health;
        self.problem = report.fault.map(|fault| fault.with_fix()).unwrap_or_default();
        Some(report.events)
    }

    /// The ticket of the latest frame.
    pub fn ticket(&self) -> u64 {
        self.submitted
    }

    pub fn has_tried(&self, ticket: u64) -> bool {
        self.tried >= ticket
    }

    pub fn health(&self) -> Health {
        self.health
    }

    /// Why the health is `NoResponse`, with the fix; else empty.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    pub fn statistics(&self) -> Statistics {
        self.link.as_ref().map(Link::statistics).unwrap_or_default()
    }

    pub fn simulated(&self) -> Option<&SimulatedChip> {
        self.simulated.as_ref()
    }
}
