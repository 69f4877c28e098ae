//! A panel at run time: what it shows, its keys and the way to its chip. Knows no D-Bus.

use std::time::Duration;

use super::attachment::Attachment;
use super::presses::{self, Keys, PressId, PressOutcome, Presses};
use super::touches::{Delivery, Holder, Touches};
use crate::clock::Now;
use crate::config::{OnExit, PanelConfig};
use crate::display::panel::{Panel, Piece, Rendered, Target};
use crate::hardware::chip::Switch;
use crate::hardware::keypad::Event;
use crate::hardware::linux::Keyboard;
use crate::hardware::sim::SimulatedChip;
use crate::hardware::worker::Health;

pub struct RunningPanel {
    pub config: PanelConfig,
    pub panel: Panel,
    pub attachment: Attachment,
    pub keyboard: Option<Keyboard>,
    pub shown: Rendered,
    pub touches: Touches,
    presses: Presses,
    /// Whether anything that clients can see may have changed since `take_changed`.
    changed: bool,
}

impl RunningPanel {
    /// The chip is left alone until `submit`.
    pub fn new(config: PanelConfig, attachment: Attachment, now: &Now) -> Self {
        let mut panel = blank_panel(&config, config.brightness);
        panel.put(Target::Base, config.start.clone(), now);
        Self {
            shown: panel.render(now),
            config,
            panel,
            attachment,
            keyboard: None,
            touches: Touches::default(),
            presses: Presses::default(),
            changed: false,
        }
    }

    /// What clients have set stays, unless the file has changed that same thing.
    pub fn reconfigure(&mut self, config: PanelConfig, now: &Now) {
        self.panel.replace_board(config.board.clone(), config.glyphs.clone(), now);
        let new_level = Some(config.brightness).filter(|&level| level != self.config.brightness);
        self.panel.configure_brightness(new_level, config.max_brightness);
        if config.start != self.config.start {
            self.panel.put(Target::Base, config.start.clone(), now);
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
        let mut farewell = blank_panel(&self.config, self.shown.frame.brightness);
        match &self.config.on_exit {
            OnExit::Keep => return,
            OnExit::Blank => farewell.enabled = false,
            OnExit::Show(piece) => farewell.put(Target::Base, Piece::clone(piece), now),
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

    /// When `advance` or `advance_presses` next has something to do by itself.
    pub fn deadline(&self) -> Option<Duration> {
        [self.shown.deadline, self.presses.deadline(), self.attachment.deadline()].into_iter().flatten().min()
    }

    /// Runs the animations and takes in the worker's news. Gives the key events.
    pub fn advance(&mut self, now: &Now) -> Vec<Delivery> {
        if self.shown.deadline.is_some_and(|deadline| deadline <= now.monotonic) {
            self.panel.advance(now);
            self.redraw(now);
        }
        let mut deliveries = Vec::new();
        let is_gone = |id| self.panel.layer(Target::Layer(id)).is_none();
        self.touches.let_go(is_gone, now.monotonic, &mut deliveries);
        if let Some(events) = self.attachment.receive(now.monotonic) {
            self.changed = true;
            for event in events {
                self.touches.route(event, self.claimant(event.switch), &mut deliveries);
            }
        }
        for delivery in deliveries.iter().filter(|delivery| delivery.holder == Holder::Panel) {
            self.type_key(&delivery.event);
        }
        deliveries
    }

    /// Holds a key of a simulated chip. `advance_presses` tells when that is over.
    pub fn press(&mut self, switch: Switch, hold: Duration) -> PressId {
        let timing = self.config.key_timing;
        self.presses.add(switch, hold, presses::PATIENCE + 2 * timing.poll + timing.debounce)
    }

    pub fn advance_presses(&mut self, now: &Now) -> Vec<PressOutcome> {
        let Some(chip) = self.attachment.simulated() else { return Vec::new() };
        let mut keys = SimulatedKeys { chip, diodes: self.config.board.diodes, touches: &self.touches };
        self.presses.advance(&mut keys, now.monotonic)
    }

    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    fn claimant(&self, switch: Switch) -> Holder {
        match self.panel.grabber(switch) {
            Some(layer) => Holder::Layer { id: layer.id, owner: layer.owner.clone() },
            None => Holder::Panel,
        }
    }

    fn type_key(&mut self, event: &Event) {
        if let Some(Err(error)) = self.keyboard.as_mut().map(|keyboard| keyboard.send(event)) {
            tracing::warn!("panel {}: the uinput keyboard failed and is removed: {error}", self.config.name);
            self.keyboard = None;
        }
    }
}

fn blank_panel(config: &PanelConfig, brightness: u8) -> Panel {
    Panel::new(config.board.clone(), config.glyphs.clone(), brightness, config.max_brightness)
}

struct SimulatedKeys<'a> {
    chip: &'a SimulatedChip,
    diodes: bool,
    touches: &'a Touches,
}

impl Keys for SimulatedKeys<'_> {
    fn close(&mut self, switch: Switch) {
        self.chip.set_key(switch, true, self.diodes);
    }

    fn open(&mut self, switch: Switch) {
        self.chip.set_key(switch, false, self.diodes);
    }

    fn is_down(&self, switch: Switch) -> bool {
        self.touches.is_down(switch)
    }
}
