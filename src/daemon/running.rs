//! A panel at run time: what it shows, its keys and its parts. Knows no D-Bus.

use std::time::Duration;

use super::parts::{PanelParts, Part, Submission};
use super::simulated_presses::{KEY_REPORT_TIMEOUT, PressId, PressOutcome, PressableKeys, SimulatedPresses};
use crate::clock::{Now, PanelClock};
use crate::config::{OnExit, PanelConfig};
use crate::display::board::Key;
use crate::display::panel::{LaidOutContent, Panel, RenderedPanel};
use crate::hardware::linux::{Keyboard, Keystroke};
use crate::input::{Effect, Gesture, Input, KeyAction, KeyEvent, Recipient};

pub struct RunningPanel {
    pub config: PanelConfig,
    pub clock: PanelClock,
    pub panel: Panel,
    pub parts: PanelParts,
    pub keyboard: Option<Keyboard>,
    pub shown: RenderedPanel,
    pub input: Input,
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
        let mut input = Input::default();
        input.configure(&config.input, now.real);
        Self {
            shown: panel.render(now),
            parts: PanelParts::new(config.parts()),
            config,
            clock,
            panel,
            keyboard: None,
            input,
            presses: SimulatedPresses::default(),
            changed: false,
        }
    }

    /// What clients have set stays, unless the file has changed that same thing.
    pub fn reconfigure(&mut self, config: PanelConfig, now: &Now) -> Vec<KeyEvent> {
        let effects = self.input.configure(&config.input, now.real);
        let releases = self.apply(effects, now);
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
        self.keyboard.take_if(|_| config.key_codes != self.config.key_codes);
        self.parts.reconfigure(config.parts());
        self.config = config;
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
        [next_change, self.presses.deadline(), self.input.deadline(), self.parts.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Runs the animations and takes in the workers' reports. Gives the key events.
    pub fn poll(&mut self, now: &Now) -> Vec<KeyEvent> {
        if self.shown.deadline.is_some_and(|deadline| deadline <= now.monotonic) {
            self.catch_up(now);
        }
        let events = self.parts.receive(&self.config.board, now.real).inspect(|_| self.changed = true);
        let effects = self.input.update(events.unwrap_or_default(), &self.panel, now);
        self.apply(effects, now)
    }

    /// Holds a key of a simulated panel. `poll_presses` tells when that is over.
    pub fn press(&mut self, key: &Key, hold: Duration) -> PressId {
        let timings = self.parts.iter().map(|part| part.config.key_timing);
        let slowest_scan = timings.map(|timing| 2 * timing.poll + timing.debounce).max().unwrap_or_default();
        let chord_hold = self.config.input.chord(&key.name).map(|chord| chord.hold).unwrap_or_default();
        let hold = if self.config.board.is_knob_key(&key.pins) { Duration::ZERO } else { hold };
        self.presses.add(key.name.clone(), hold, KEY_REPORT_TIMEOUT + slowest_scan + chord_hold)
    }

    pub fn set_simulated_key(&self, key: &str, down: bool) {
        SimulatedKeys { config: &self.config, parts: &self.parts, input: &self.input }.set(key, down);
    }

    pub fn poll_presses(&mut self, now: &Now) -> Vec<PressOutcome> {
        self.presses
            .poll(&SimulatedKeys { config: &self.config, parts: &self.parts, input: &self.input }, now.real)
    }

    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// Gives the events that clients are to be told of.
    fn apply(&mut self, effects: Vec<Effect>, now: &Now) -> Vec<KeyEvent> {
        if effects.is_empty() {
            return Vec::new();
        }
        let mut events = Vec::new();
        for effect in effects {
            match effect {
                Effect::Wake => self.panel.wake(now),
                Effect::KeyBeep => self.panel.beep_for_key(self.config.key_beep, now),
                Effect::Key(event) => {
                    self.type_key(&event);
                    events.push(event);
                }
            }
        }
        self.redraw(now);
        self.changed = true;
        events
    }

    fn type_key(&mut self, KeyEvent { recipient, key, action, .. }: &KeyEvent) {
        let keystroke = match action {
            KeyAction::Pressed => Keystroke::Down,
            KeyAction::Released => Keystroke::Up,
            KeyAction::Gesture(Gesture::Repeat) => Keystroke::Repeat,
            KeyAction::Gesture(_) => return,
        };
        if let (Recipient::Panel, Some(keyboard), Some(&code)) =
            (recipient, &mut self.keyboard, self.config.key_codes.get(key))
            && let Err(error) = keyboard.send(code, keystroke)
        {
            tracing::warn!("panel {}: the uinput keyboard failed and is removed: {error}", self.config.name);
            self.keyboard = None;
        }
    }
}

fn blank_panel(config: &PanelConfig, brightness: u8) -> Panel {
    Panel::new(config.board.clone(), config.glyphs.clone(), brightness, config.max_brightness)
}

struct SimulatedKeys<'a> {
    config: &'a PanelConfig,
    parts: &'a PanelParts,
    input: &'a Input,
}

impl PressableKeys for SimulatedKeys<'_> {
    fn set(&self, key: &str, down: bool) {
        let keys = self.config.input.chord(key).map_or(vec![key.to_owned()], |chord| chord.keys.clone());
        for key in keys.iter().filter_map(|name| self.config.board.key(name).ok()) {
            self.parts.set_simulated_key(&key.pins, down);
        }
    }

    fn is_down(&self, key: &str) -> bool {
        self.input.is_down(key)
    }

    fn detents(&self, key: &str) -> u64 {
        self.input.detents(key)
    }
}
