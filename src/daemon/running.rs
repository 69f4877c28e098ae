//! A panel at run time: what it shows, its keys and its parts. Knows no D-Bus.

use std::time::Duration;

use super::keys::{
    KEY_REPORT_TIMEOUT, KeyRecipient, PanelKeys, PressId, PressOutcome, PressableKeys, RoutedKeyEvent,
    SimulatedPresses,
};
use super::parts::{PanelParts, Part, Submission};
use crate::clock::{Now, PanelClock};
use crate::config::{OnExit, PanelConfig};
use crate::display::board::{Board, KeyPins};
use crate::display::panel::{LaidOutContent, Panel, RenderedPanel};
use crate::hardware::linux::Keyboard;

pub struct RunningPanel {
    pub config: PanelConfig,
    pub clock: PanelClock,
    pub panel: Panel,
    pub parts: PanelParts,
    pub keyboard: Option<Keyboard>,
    pub shown: RenderedPanel,
    pub keys: PanelKeys,
    presses: SimulatedPresses,
    /// Whether anything that clients can see may have changed since `take_changed`.
    changed: bool,
}

impl RunningPanel {
    /// The chips are left alone until `submit`.
    pub fn new(config: PanelConfig, clock: PanelClock) -> Self {
        let now = &clock.now();
        let mut panel = blank_panel(&config, config.brightness);
        panel.put_on_base(config.start.clone(), now);
        panel.idle_settings = config.idle_settings;
        panel.wake(now);
        let mut keys = PanelKeys::default();
        keys.configure(&config);
        Self {
            shown: panel.render(now),
            parts: PanelParts::new(config.parts()),
            config,
            clock,
            panel,
            keyboard: None,
            keys,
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
            self.panel.put_on_base(config.start.clone(), now);
        }
        if config.idle_settings != self.config.idle_settings {
            self.panel.idle_settings = config.idle_settings;
            self.panel.wake(now);
        }
        self.keys.configure(&config);
        self.keyboard.take_if(|_| config.key_codes != self.config.key_codes);
        self.parts.reconfigure(config.parts());
        self.config = config;
    }

    /// A press and its release must have one name, so a key that `board` renames is released now.
    pub fn release_keys_renamed_by(&mut self, board: &Board, now: &Now) -> Vec<RoutedKeyEvent> {
        let mut releases = Vec::new();
        let old_keys = &self.config.board.keys;
        let is_renamed =
            |id: &KeyPins| old_keys.iter().any(|key| key.pins == *id && !board.keys.contains(key));
        self.keys.router.release_early(|key, _| is_renamed(key), now.real, &mut releases);
        self.type_keys(&releases);
        releases
    }

    /// Hands every part its frame, changed or not.
    pub fn submit(&mut self) -> Submission {
        self.shown = self.panel.render(&self.clock.now());
        self.parts.submit(&self.shown, |_| true)
    }

    /// Hands the parts that are leaving the last frame that they are to get.
    pub fn submit_exit_frame(&mut self, is_leaving: impl Fn(&Part) -> bool) {
        let now = &self.clock.now();
        let mut exit_panel = blank_panel(&self.config, self.shown.brightness);
        match &self.config.on_exit {
            OnExit::Keep => return,
            OnExit::Blank => exit_panel.enabled = false,
            OnExit::Show(laid_out) => exit_panel.put_on_base(LaidOutContent::clone(laid_out), now),
        }
        self.parts.submit(&exit_panel.render(now), is_leaving);
    }

    /// Shows the panel's present state.
    pub fn redraw(&mut self, now: &Now) {
        self.shown = self.panel.render(now);
        // Where a report follows, the change is noted then, so that telling clients of it does not
        // compete with the frame for the CPU.
        self.changed |= !self.parts.submit_changes(&self.shown);
    }

    /// Ends what has run out by `now`, and shows the rest as it is then.
    pub fn catch_up(&mut self, now: &Now) {
        self.panel.end_due_content(now);
        self.redraw(now);
    }

    /// When `poll` or `poll_presses` next has something to do by itself.
    pub fn deadline(&self) -> Option<Duration> {
        let next_change = self.shown.deadline.map(|time| self.clock.real_time_of(time));
        [next_change, self.presses.deadline(), self.keys.deadline(), self.parts.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Runs the animations and takes in the workers' reports. Gives the key events.
    pub fn poll(&mut self, now: &Now) -> Vec<RoutedKeyEvent> {
        if self.shown.deadline.is_some_and(|deadline| deadline <= now.monotonic) {
            self.catch_up(now);
        }
        let events = self.parts.receive(now.real).inspect(|_| self.changed = true);
        let routed_events = self.keys.advance(events.unwrap_or_default(), &mut self.panel, now);
        if !routed_events.is_empty() {
            // A key can wake the panel, or beep.
            self.redraw(now);
            self.changed = true;
            self.type_keys(&routed_events);
        }
        routed_events
    }

    /// Holds a key of a simulated panel. `poll_presses` tells when that is over.
    pub fn press(&mut self, key: KeyPins, hold: Duration) -> PressId {
        let timings = self.parts.iter().map(|part| part.config.key_timing);
        let slowest_scan = timings.map(|timing| 2 * timing.poll + timing.debounce).max().unwrap_or_default();
        let chord_hold = self.keys.chord(&key).map(|chord| chord.hold).unwrap_or_default();
        let hold = if self.config.board.is_knob_key(&key) { Duration::ZERO } else { hold };
        self.presses.add(key, hold, KEY_REPORT_TIMEOUT + slowest_scan + chord_hold)
    }

    pub fn set_simulated_key(&self, key: &KeyPins, down: bool) {
        SimulatedKeys { parts: &self.parts, keys: &self.keys }.set(key, down);
    }

    pub fn poll_presses(&mut self, now: &Now) -> Vec<PressOutcome> {
        self.presses.poll(&SimulatedKeys { parts: &self.parts, keys: &self.keys }, now.real)
    }

    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    fn type_keys(&mut self, routed_events: &[RoutedKeyEvent]) {
        let Some(keyboard) = &mut self.keyboard else { return };
        let mut ungrabbed = routed_events.iter().filter(|routed| routed.recipient == KeyRecipient::Panel);
        let send = |RoutedKeyEvent { event, .. }: &RoutedKeyEvent| {
            self.config.key_codes.get(&event.key).map_or(Ok(()), |&code| keyboard.send(code, event.action))
        };
        if let Err(error) = ungrabbed.try_for_each(send) {
            tracing::warn!("panel {}: the uinput keyboard failed and is removed: {error}", self.config.name);
            self.keyboard = None;
        }
    }
}

fn blank_panel(config: &PanelConfig, brightness: u8) -> Panel {
    Panel::new(config.board.clone(), config.glyphs.clone(), brightness, config.max_brightness)
}

struct SimulatedKeys<'a> {
    parts: &'a PanelParts,
    keys: &'a PanelKeys,
}

impl PressableKeys for SimulatedKeys<'_> {
    fn set(&self, key: &KeyPins, down: bool) {
        let contacts = self.keys.chord(key).map_or(std::slice::from_ref(key), |chord| &chord.keys);
        contacts.iter().for_each(|key| self.parts.set_simulated_key(key, down));
    }

    fn is_down(&self, key: &KeyPins) -> bool {
        self.keys.router.is_down(key)
    }

    fn presses(&self, key: &KeyPins) -> u64 {
        self.keys.router.presses(key)
    }
}
