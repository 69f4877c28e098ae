//! A running panel's face on the bus: its signals, and the replies that wait for the wire.

use std::collections::VecDeque;
use std::time::Duration;

use zbus::Message;

use super::Outbox;
use super::announce::Announcer;
use super::call::{Call, Caller, Outcome};
use super::interfaces::keypad;
use super::objects::panel_path;
use crate::clock::Now;
use crate::config::PanelConfig;
use crate::daemon::running::RunningPanel;
use crate::display::panel::earliest;
use crate::hardware::worker::Health;
use crate::refusal::Refusal;

struct Waiter {
    ticket: u64,
    caller: Caller,
    success: Message,
}

pub struct Served {
    pub running: RunningPanel,
    pub path: String,
    waiting: VecDeque<Waiter>,
    announcer: Announcer,
    announce_at: Option<Duration>,
}

impl Served {
    pub fn new(running: RunningPanel) -> Self {
        Self {
            path: panel_path(&running.config.name),
            running,
            waiting: VecDeque::new(),
            announcer: Announcer::default(),
            announce_at: None,
        }
    }

    pub fn announce_soon(&mut self) {
        self.announce_at = Some(Duration::ZERO);
    }

    pub fn reply_when_sent(&mut self, call: &Call) -> Outcome {
        if let Some(caller) = call.caller() {
            let ticket = self.running.attachment.ticket();
            self.waiting.push_back(Waiter { ticket, caller, success: call.reply(&())? });
        }
        Ok(())
    }

    pub fn waiting_calls(&self) -> usize {
        self.waiting.len()
    }

    pub fn deadline(&self) -> Option<Duration> {
        earliest(self.running.deadline(), self.announce_at)
    }

    pub fn advance(&mut self, now: &Now, keys: &mut Outbox, outbox: &mut Outbox) {
        for event in self.running.advance(now) {
            let board = self.running.panel.board();
            if let Some(key) = board.keys.iter().find(|key| key.switch == event.switch) {
                keys.push(keypad::signal(&self.path, &key.name, &event));
            }
        }
        // Changes are announced before the replies, so that a caller's cached properties are up to date.
        if self.running.take_changed() || self.announce_at.is_some_and(|at| at <= now.monotonic) {
            self.announce(now.monotonic, outbox);
        }
        self.send_replies(outbox);
    }

    pub fn withdraw(&mut self, outbox: &mut Outbox) {
        std::mem::take(&mut self.announcer).withdraw(self, outbox, |_| true);
    }

    fn announce(&mut self, now: Duration, outbox: &mut Outbox) {
        let mut announcer = std::mem::take(&mut self.announcer);
        let held_back = announcer.announce(self, now, outbox);
        self.announcer = announcer;
        // A refresh brings no report, but it can change a simulated chip's properties.
        let next_look = self.running.attachment.simulated().map(|_| now + self.running.config.refresh);
        self.announce_at = earliest(held_back, next_look);
    }

    fn send_replies(&mut self, outbox: &mut Outbox) {
        let attachment = &self.running.attachment;
        let done = self.waiting.partition_point(|waiter| attachment.has_tried(waiter.ticket));
        for Waiter { caller, success, .. } in self.waiting.drain(..done) {
            outbox.push(match attachment.health() {
                Health::NoResponse => caller.error(&no_response(&self.running.config).into()),
                Health::Ok | Health::Unverified => Ok(success),
            });
        }
    }
}

fn no_response(config: &PanelConfig) -> Refusal {
    Refusal::NoResponse(format!(
        "the {} of panel {} does not answer; the change is kept and will show when it is back",
        config.board.chip.name, config.name
    ))
}
