//! A panel at run time: what it shows, its keys and the way to its chip. Knows no D-Bus.

use std::time::Duration;

use super::attachment::Attachment;
use crate::clock::Now;
use crate::config::{OnExit, PanelConfig};
use crate::display::panel::{Content, Overflow, Panel, Rendered, Style, Target};
use crate::hardware::chip::Switches;
use crate::hardware::keypad::{Action, Event};
use crate::hardware::linux::Keyboard;
use crate::hardware::worker::Health;

pub struct RunningPanel {
    pub config: PanelConfig,
    pub panel: Panel,
    pub attachment: Attachment,
    pub keyboard: Option<Keyboard>,
    pub shown: Rendered,
    pub pressed: Switches,
    /// Whether anything that clients can see may have changed since `take_changed`.
    changed: bool,
}

impl RunningPanel {
    /// The chip is left alone until `submit`.
    pub fn new(config: PanelConfig, attachment: Attachment, now: &Now) -> Self {
        let mut panel = Panel::new(config.board.clone(), config.brightness, config.max_brightness);
        show_configured_text(&mut panel, &config, now);
        Self {
            shown: panel.render(now),
            config,
            panel,
            attachment,
            keyboard: None,
            pressed: Switches::default(),
            changed: false,
        }
    }

    /// What clients have set stays, unless the file has changed that same thing.
    pub fn reconfigure(&mut self, config: PanelConfig, now: &Now) {
        self.panel.replace_board(config.board.clone(), config.max_brightness);
        if config.brightness != self.config.brightness {
            let _checked_when_read = self.panel.set_brightness(config.brightness.into());
        }
        if config.text != self.config.text {
            show_configured_text(&mut self.panel, &config, now);
        }
        self.config = config;
    }

    /// Hands the frame to the worker, changed or not.
    pub fn submit(&mut self, now: &Now) {
        self.shown = self.panel.render(now);
        self.attachment.submit(self.shown.frame);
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
        self.attachment.submit(self.shown.frame);
    }

    /// Shows the panel's present state. A silent chip is tried again even for the same frame.
    pub fn redraw(&mut self, now: &Now) {
        let before = std::mem::replace(&mut self.shown, self.panel.render(now));
        if before.frame != self.shown.frame || self.attachment.health() == Health::NoResponse {
            // The change is noted when the worker reports, so that telling clients of it does not
            // compete with the frame for the CPU.
            self.attachment.submit(self.shown.frame);
        } else {
            self.changed = true;
        }
    }

    /// When `advance` next has something to do by itself.
    pub fn deadline(&self) -> Option<Duration> {
        self.shown.deadline
    }

    /// Runs the animations and takes in the worker's news. Gives the key events.
    pub fn advance(&mut self, now: &Now) -> Vec<Event> {
        if self.shown.deadline.is_some_and(|deadline| deadline <= now.monotonic) {
            self.redraw(now);
        }
        let Some(events) = self.attachment.receive() else { return Vec::new() };
        self.changed = true;
        for event in &events {
            self.follow_key(event);
        }
        events
    }

    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    fn follow_key(&mut self, event: &Event) {
        if let Action::Pressed | Action::Released = event.action {
            self.pressed.set(event.switch, event.action == Action::Pressed);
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
