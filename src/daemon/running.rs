//! A panel at run time: what it shows, its keys and the way to its chip. Knows no D-Bus.

use std::time::Duration;

use super::chip_connection::ChipConnection;
use super::key_router::{KeyRecipient, KeyRouter, RoutedKeyEvent};
use super::simulated_presses::{self, PressId, PressOutcome, PressableKeys, SimulatedPresses};
use crate::clock::Now;
use crate::config::{OnExit, PanelConfig};
use crate::display::board::Board;
use crate::display::panel::{LaidOutContent, Panel, RenderedPanel, WriteTarget};
use crate::hardware::chip::Switch;
use crate::hardware::linux::Keyboard;
use crate::hardware::sim::SimulatedChip;
use crate::hardware::worker::Health;

pub struct RunningPanel {
    pub config: PanelConfig,
    pub panel: Panel,
    pub chip: ChipConnection,
    pub keyboard: Option<Keyboard>,
    pub shown: RenderedPanel,
    pub key_router: KeyRouter,
    presses: SimulatedPresses,
    /// Whether anything that clients can see may have changed since `take_changed`.
    changed: bool,
}

impl RunningPanel {
    /// The chip is left alone until `submit`.
    pub fn new(config: PanelConfig, chip: ChipConnection, now: &Now) -> Self {
        let mut panel = blank_panel(&config, config.brightness);
        panel.put(WriteTarget::Base, config.start.clone(), now);
        Self {
            shown: panel.render(now),
            config,
            panel,
            chip,
            keyboard: None,
            key_router: KeyRouter::default(),
            presses: SimulatedPresses::default(),
            changed: false,
        }
    }

    /// What clients have set stays, unless the file has changed that same thing.
    pub fn reconfigure(&mut self, config: PanelConfig, now: &Now) {
        self.panel.replace_board(config.board.clone(), config.glyphs.clone(), now);
        let new_level = Some(config.brightness).filter(|&level| level != self.config.brightness);
        self.panel.configure_brightness(new_level, config.max_brightness);
        if config.start != self.config.start {
            self.panel.put(WriteTarget::Base, config.start.clone(), now);
        }
        self.keyboard.take_if(|_| config.key_codes != self.config.key_codes);
        self.config = config;
    }

    /// A press and its release must have one name, so a key that `board` renames is released now.
    pub fn release_keys_renamed_by(&mut self, board: &Board, now: &Now) -> Vec<RoutedKeyEvent> {
        let mut releases = Vec::new();
        let old_keys = &self.config.board.keys;
        let is_renamed =
            |switch| old_keys.iter().any(|key| key.switch == switch && !board.keys.contains(key));
        self.key_router.release_early(|switch, _| is_renamed(switch), now.monotonic, &mut releases);
        self.type_keys(&releases);
        releases
    }

    /// Hands the frame to the worker, changed or not.
    pub fn submit(&mut self, now: &Now) {
        self.shown = self.panel.render(now);
        self.chip.submit(self.shown.frame);
    }

    /// Hands over the last frame that the chip is to get.
    pub fn submit_exit_frame(&mut self, now: &Now) {
        let mut exit_panel = blank_panel(&self.config, self.shown.frame.brightness);
        match &self.config.on_exit {
            OnExit::Keep => return,
            OnExit::Blank => exit_panel.enabled = false,
            OnExit::Show(laid_out) => exit_panel.put(WriteTarget::Base, LaidOutContent::clone(laid_out), now),
        }
        self.shown = exit_panel.render(now);
        self.chip.submit(self.shown.frame);
    }

    /// Shows the panel's present state. A silent chip is tried again even for the same frame.
    pub fn redraw(&mut self, now: &Now) {
        let before = std::mem::replace(&mut self.shown, self.panel.render(now));
        if before.frame != self.shown.frame || self.chip.health() == Health::NoResponse {
            // The change is noted when the worker reports, so that telling clients of it does not
            // compete with the frame for the CPU.
            self.chip.submit(self.shown.frame);
        } else {
            self.changed = true;
        }
    }

    /// When `advance` or `advance_presses` next has something to do by itself.
    pub fn deadline(&self) -> Option<Duration> {
        [self.shown.deadline, self.presses.deadline(), self.chip.deadline()].into_iter().flatten().min()
    }

    /// Runs the animations and takes in the worker's report. Gives the key events.
    pub fn advance(&mut self, now: &Now) -> Vec<RoutedKeyEvent> {
        if self.shown.deadline.is_some_and(|deadline| deadline <= now.monotonic) {
            self.panel.advance(now);
            self.redraw(now);
        }
        let mut routed_events = Vec::new();
        let has_gone = |_, recipient: &KeyRecipient| matches!(recipient, KeyRecipient::Layer { id, .. } if self.panel.layer(WriteTarget::Layer(*id)).is_none());
        self.key_router.release_early(has_gone, now.monotonic, &mut routed_events);
        if let Some(events) = self.chip.receive(now.monotonic) {
            self.changed = true;
            for event in events {
                self.key_router.route(event, self.recipient_of_press(event.switch), &mut routed_events);
            }
        }
        self.type_keys(&routed_events);
        routed_events
    }

    /// Holds a key of a simulated chip. `advance_presses` tells when that is over.
    pub fn press(&mut self, switch: Switch, hold: Duration) -> PressId {
        let timing = self.config.key_timing;
        self.presses.add(
            switch,
            hold,
            simulated_presses::KEY_REPORT_TIMEOUT + 2 * timing.poll + timing.debounce,
        )
    }

    pub fn advance_presses(&mut self, now: &Now) -> Vec<PressOutcome> {
        let Some(chip) = self.chip.simulated() else { return Vec::new() };
        let mut keys = SimulatedKeys { chip, diodes: self.config.board.diodes, key_router: &self.key_router };
        self.presses.advance(&mut keys, now.monotonic)
    }

    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    fn recipient_of_press(&self, switch: Switch) -> KeyRecipient {
        match self.panel.grabber(switch) {
            Some(layer) => KeyRecipient::Layer { id: layer.id, owner: layer.owner.clone() },
            None => KeyRecipient::Panel,
        }
    }

    fn type_keys(&mut self, routed_events: &[RoutedKeyEvent]) {
        let Some(keyboard) = &mut self.keyboard else { return };
        let mut ungrabbed = routed_events.iter().filter(|routed| routed.recipient == KeyRecipient::Panel);
        if let Err(error) = ungrabbed.try_for_each(|routed| keyboard.send(&routed.event)) {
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
    key_router: &'a KeyRouter,
}

impl PressableKeys for SimulatedKeys<'_> {
    fn close(&mut self, switch: Switch) {
        self.chip.set_key(switch, true, self.diodes);
    }

    fn open(&mut self, switch: Switch) {
        self.chip.set_key(switch, false, self.diodes);
    }

    fn is_down(&self, switch: Switch) -> bool {
        self.key_router.is_down(switch)
    }
}
