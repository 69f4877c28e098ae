//! The way from a panel to its chip, and what has been heard back.

use crate::hardware::chip::Frame;
use crate::hardware::keypad::Event;
use crate::hardware::sim::SimulatedChip;
use crate::hardware::worker::{Health, Link, Statistics};

pub struct Attachment {
    link: Link,
    simulated: Option<SimulatedChip>,
    health: Health,
    problem: String,
    /// The tickets of the last frame handed over, and of the last that has been tried.
    submitted: u64,
    tried: u64,
}

impl Attachment {
    pub fn new(link: Link, simulated: Option<SimulatedChip>) -> Self {
        Self { link, simulated, health: Health::default(), problem: String::new(), submitted: 0, tried: 0 }
    }

    /// Takes `other`'s way to the chip. Tickets count on, as replies may be waiting for them.
    pub fn reroute(&mut self, other: Self) {
        self.link = other.link;
        self.simulated = other.simulated;
    }

    /// Replaces any frame that is still waiting.
    pub fn submit(&mut self, frame: Frame) {
        self.submitted += 1;
        self.link.submit(frame, self.submitted);
    }

    /// Takes in the worker's news, if there is any, and gives the key events in it.
    pub fn receive(&mut self) -> Option<Vec<Event>> {
        let report = self.link.take_report()?;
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
        self.link.statistics()
    }

    pub fn simulated(&self) -> Option<&SimulatedChip> {
        self.simulated.as_ref()
    }
}
