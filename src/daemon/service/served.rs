//! A panel on the bus: its state, its end of a worker, and the replies that wait for the wire.

use std::collections::VecDeque;
use std::time::Duration;

use zbus::Message;

use super::Outbox;
use super::announce::Announcer;
use super::call::{Call, Caller, Outcome};
use super::interfaces::keypad;
use super::objects::panel_path;
use crate::clock::Now;
use crate::config::{OnExit, PanelConfig};
use crate::display::panel::{Content, Overflow, Panel, Rendered, Style, Target, earliest};
use crate::hardware::chip::{Frame, Switches};
use crate::hardware::keypad::{Action, Event};
use crate::hardware::linux::Keyboard;
use crate::hardware::sim::SimulatedChip;
use crate::hardware::worker::{Health, Link};
use crate::refusal::Refusal;

/// The way to a panel's chip.
pub struct Attachment {
    pub link: Link,
    pub simulated: Option<SimulatedChip>,
}

struct Waiter {
    ticket: u64,
    caller: Caller,
    success: Message,
}

pub struct Served {
    pub config: PanelConfig,
    pub panel: Panel,
    pub keyboard: Option<Keyboard>,
    pub(super) path: String,
    pub(super) attachment: Attachment,
    pub(super) shown: Rendered,
    pub(super) health: Health,
    pub(super) pressed: Switches,
    pub(super) key_expected: Option<Duration>,
    /// The tickets of the last frame handed over, and of the last that the worker has tried.
    submitted: u64,
    tried: u64,
    waiting: VecDeque<Waiter>,
    announcer: Announcer,
    announce_at: Option<Duration>,
}

impl Served {
    /// The chip is left alone until `submit`.
    pub fn new(config: PanelConfig, attachment: Attachment, now: &Now) -> Self {
        let mut panel = Panel::new(config.board.clone(), config.brightness, config.max_brightness);
        show_configured_text(&mut panel, &config, now);
        Self {
            path: panel_path(&config.name),
            shown: panel.render(now),
            config,
            panel,
            keyboard: None,
            attachment,
            health: Health::default(),
            pressed: Switches::default(),
            key_expected: None,
            submitted: 0,
            tried: 0,
            waiting: VecDeque::new(),
            announcer: Announcer::default(),
            announce_at: None,
        }
    }

    /// What clients have set stays, unless the file has changed that same thing.
    pub fn reconfigure(&mut self, config: PanelConfig, attachment: Option<Attachment>, now: &Now) {
        self.panel.replace_board(config.board.clone(), config.max_brightness);
        if config.brightness != self.config.brightness {
            let _checked_when_read = self.panel.set_brightness(config.brightness.into());
        }
        if config.text != self.config.text {
            show_configured_text(&mut self.panel, &config, now);
        }
        if let Some(attachment) = attachment {
            self.attachment = attachment;
        }
        self.config = config;
    }

    /// Hands the frame to the worker, changed or not.
    pub fn submit(&mut self, now: &Now) {
        self.shown = self.panel.render(now);
        self.hand_over(self.shown.frame);
    }

    /// Hands over the last frame that the chip is to get.
    pub fn submit_farewell(&mut self, now: &Now) {
        let mut farewell =
            Panel::new(self.config.board.clone(), self.shown.frame.brightness, self.config.max_brightness);
        match &self.config.on_exit {
            OnExit::Keep => return,
            OnExit::Blank => farewell.enabled = false,
            OnExit::Text(text) => {
                let content = Content::Text {
                    text: text.clone(),
                    style: Style { overflow: Overflow::Clip, ..Style::default() },
                };
                let _checked_when_read = farewell.show(Target::Base, content, now);
            }
        }
        self.shown = farewell.render(now);
        self.hand_over(self.shown.frame);
    }

    /// The ticket of the latest frame.
    pub fn ticket(&self) -> u64 {
        self.submitted
    }

    pub fn has_tried(&self, ticket: u64) -> bool {
        self.tried >= ticket
    }

    /// Shows the panel's present state. A silent chip is tried again even for the same frame.
    pub fn redraw(&mut self, now: &Now) {
        let before = std::mem::replace(&mut self.shown, self.panel.render(now));
        if before.frame != self.shown.frame || self.health == Health::NoResponse {
            self.hand_over(self.shown.frame);
        } else {
            self.announce_soon();
        }
    }

    pub(super) fn announce_soon(&mut self) {
        self.announce_at = Some(Duration::ZERO);
    }

    pub(super) fn reply_when_sent(&mut self, call: &Call) -> Outcome {
        if let Some(caller) = call.caller() {
            self.waiting.push_back(Waiter { ticket: self.submitted, caller, success: call.reply(&())? });
        }
        Ok(())
    }

    pub(super) fn waiting_calls(&self) -> usize {
        self.waiting.len()
    }

    pub(super) fn deadline(&self) -> Option<Duration> {
        earliest(self.shown.deadline, self.announce_at)
    }

    pub(super) fn advance(&mut self, now: &Now, keys: &mut Outbox, outbox: &mut Outbox) {
        if self.shown.deadline.is_some_and(|deadline| deadline <= now.monotonic) {
            self.redraw(now);
        }
        // Changes are announced after the frame, so that the signals do not compete with it for
        // the CPU, and before the replies, so that a caller's cached properties are up to date.
        if let Some(report) = self.attachment.link.take_report() {
            (self.tried, self.health, self.key_expected) =
                (report.ticket, report.health, report.key_expected);
            report.events.iter().for_each(|event| self.report_key(event, keys));
            self.announce_soon();
        }
        if self.announce_at.is_some_and(|at| at <= now.monotonic) {
            let mut announcer = std::mem::take(&mut self.announcer);
            let held_back = announcer.announce(self, now.monotonic, outbox);
            // A refresh brings no report, but it can change a simulated chip's properties.
            let next_look = self.attachment.simulated.as_ref().map(|_| now.monotonic + self.config.refresh);
            (self.announcer, self.announce_at) = (announcer, earliest(held_back, next_look));
        }
        let done = self.waiting.partition_point(|waiter| waiter.ticket <= self.tried);
        for Waiter { caller, success, .. } in self.waiting.drain(..done) {
            outbox.push(match self.health {
                Health::NoResponse => caller.error(&no_response(&self.config).into()),
                Health::Ok | Health::Unverified => Ok(success),
            });
        }
    }

    pub(super) fn withdraw(&mut self, outbox: &mut Outbox) {
        std::mem::take(&mut self.announcer).withdraw(self, outbox, |_| true);
    }

    fn hand_over(&mut self, frame: Frame) {
        self.submitted += 1;
        self.attachment.link.submit(frame, self.submitted);
    }

    fn report_key(&mut self, event: &Event, outbox: &mut Outbox) {
        if let Action::Pressed | Action::Released = event.action {
            self.pressed.set(event.switch, event.action == Action::Pressed);
        }
        if let Some(key) = self.panel.board().keys.iter().find(|key| key.switch == event.switch) {
            outbox.push(keypad::signal(&self.path, &key.name, event));
        }
        if let Some(Err(error)) = self.keyboard.as_mut().map(|keyboard| keyboard.send(event)) {
            tracing::warn!("panel {}: the uinput keyboard failed and is removed: {error}", self.config.name);
            self.keyboard = None;
        }
    }
}

fn show_configured_text(panel: &mut Panel, config: &PanelConfig, now: &Now) {
    let content = config.text.as_deref().map(Content::plain_text).unwrap_or_default();
    let _checked_when_read = panel.show(Target::Base, content, now);
}

fn no_response(config: &PanelConfig) -> Refusal {
    let (chip, name) = (config.board.chip.name, &config.name);
    Refusal::NoResponse(format!(
        "the {chip} of panel {name} does not answer; the change is kept and will show when it is back"
    ))
}
