//! A panel at run time: what it shows, its input and its parts. Knows no D-Bus.

use std::collections::BTreeSet;
use std::time::Duration;

use tracing::warn;

use super::contacts::NamedContacts;
use super::history::History;
use super::parts::{PanelParts, Part, Submission};
use super::running_preferences::RunningPreferences;
use super::simulated_input::{ActionOutcome, SimulatedInput};
use crate::clock::{Now, PanelClock};
use crate::config::{OnExit, PanelConfig};
use crate::display::board::Leds;
use crate::display::panel::{
    LaidOutContent, LayerId, LockOverlay, Panel, RenderedPanel, WriteTarget, earliest,
};
use crate::hardware::linux::{Keyboard, Keystroke};
use crate::input::{
    Effect, Gesture, Input, InputConfig, InputSignal, KeyAction, KeyEvent, Recipient, SavedInput,
};
use crate::question::{OpenQuestions, StoredValues};

/// How often to look whether a chip that has a key down is being scanned again.
const LATE_SCAN_POLL: Duration = Duration::from_millis(20);

pub struct RunningPanel {
    pub config: PanelConfig,
    pub clock: PanelClock,
    pub panel: Panel,
    pub parts: PanelParts,
    pub keyboard: Option<Keyboard>,
    pub shown: RenderedPanel,
    pub input: Input,
    pub questions: OpenQuestions,
    pub preferences: RunningPreferences,
    pub history: History,
    pub simulated_input: SimulatedInput,
    /// What input has to tell clients, oldest first.
    pub input_signals: Vec<InputSignal>,
    /// Gestures wait until then, as a scan is late.
    gestures_wait_until: Duration,
    /// Whether anything that clients can see may have changed since `take_changed`.
    changed: bool,
}

impl RunningPanel {
    /// The chips are left alone until `submit`.
    pub fn new(config: PanelConfig, clock: PanelClock, stored: StoredValues, history: History) -> Self {
        let now = &clock.now();
        let mut panel = blank_panel(&config, config.brightness);
        panel.put_on_base(config.start.clone(), now);
        panel.idle_settings = config.idle_settings;
        panel.wake(now);
        Self {
            preferences: RunningPreferences::new(&config, stored, &mut panel),
            questions: OpenQuestions::default(),
            shown: panel.render(now),
            parts: PanelParts::new(config.parts()),
            input: Input::new(&config.input),
            config,
            clock,
            panel,
            history,
            keyboard: None,
            simulated_input: SimulatedInput::default(),
            input_signals: Vec::new(),
            gestures_wait_until: Duration::ZERO,
            changed: false,
        }
    }

    /// What clients have set stays, unless the file has changed that same thing.
    pub fn reconfigure(&mut self, config: PanelConfig, now: &Now) {
        self.reconfigure_input(&config.input, now);
        self.simulated_input.forget_held_keys();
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
        self.preferences.reconfigure(&self.config, &config, &mut self.panel, now);
        self.questions.follow_board(&mut self.panel, now);
        self.config = config;
        self.show_lock();
    }

    pub fn reconfigure_input(&mut self, config: &InputConfig, now: &Now) {
        let effects = self.input.reconfigure(config, &self.panel, now.real);
        self.apply(effects, now);
    }

    pub fn save_input(&self) -> SavedInput {
        self.input.save(&self.panel, self.parts.is_simulated())
    }

    pub fn restore_input(&mut self, saved: SavedInput, now: &Now) {
        self.close_new_simulated_switches(&saved.simulated_switches);
        self.input.restore(saved, now.real);
        self.show_lock();
    }

    pub fn set_locked(&mut self, is_locked: bool, now: &Now) {
        let effects = self.input.set_locked(is_locked, now.real);
        self.apply(effects, now);
    }

    pub fn contacts(&self) -> NamedContacts<'_> {
        NamedContacts { board: &self.config.board, parts: &self.parts }
    }

    /// A simulated part is made anew with its worker. Real switches would have stayed as they were.
    pub fn close_new_simulated_switches(&self, names: &BTreeSet<String>) {
        let contacts = self.contacts();
        let is_new =
            |name: &&String| self.config.input.switches.contains(name) && contacts.is_closed(name).is_none();
        names.iter().filter(is_new).for_each(|name| contacts.simulate(name, true));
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
            OnExit::Blank => exit_panel.set_enabled(false),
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

    /// As `redraw`, after a call. Gives the parts that answer for it.
    pub fn redraw_written(&mut self, now: &Now) -> Submission {
        let frames_before = self.parts.frames_made();
        self.redraw(now);
        self.parts.answering_for(&self.shown, &self.panel.take_written(), frames_before)
    }

    /// Ends what has run out by `now`, and shows the rest as it is then.
    pub fn catch_up(&mut self, now: &Now) {
        self.panel.end_due_content(now);
        self.questions.catch_up(&mut self.panel, now);
        self.preferences.catch_up(&mut self.panel, now);
        self.redraw(now);
    }

    /// When something next ends or times out, or the panel dims or goes to sleep.
    pub fn next_event(&self, now: &Now) -> Option<Duration> {
        earliest(self.panel.next_event(now), self.next_timeout())
    }

    /// When `poll` or `poll_simulated_input` next has something to do by itself.
    pub fn deadline(&self) -> Option<Duration> {
        let next_change = self.next_change().map(|time| self.clock.real_time_of(time));
        let next_gesture = self.input.deadline().map(|time| time.max(self.gestures_wait_until));
        [next_change, self.simulated_input.deadline(), next_gesture, self.parts.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Runs the animations and takes in the workers' reports.
    pub fn poll(&mut self, now: &Now) {
        self.questions.forget_those_without_layer(&self.panel);
        if self.next_change().is_some_and(|deadline| deadline <= now.monotonic) {
            self.catch_up(now);
        }
        let reported = self.parts.receive(now.real).inspect(|_| self.changed = true);
        if reported.is_some() {
            self.history.record_problem(&self.parts.problem());
        }
        let events = reported.map(|reported| self.contacts().events(reported, &self.input, now.real));
        let known_until = self.contacts().known_until(&self.input, now.real);
        self.gestures_wait_until =
            if known_until < now.real { now.real + LATE_SCAN_POLL } else { Duration::ZERO };
        let effects =
            self.input.update(events.unwrap_or_default(), &self.panel, &Now { real: known_until, ..*now });
        if !effects.is_empty() {
            self.apply(effects, now);
            self.redraw(now);
        }
        self.history.record_lock(self.input.is_locked(), "");
        self.history.record_idle_state(self.shown.idle_state);
        self.history.record_preferences_menu(self.preferences.is_menu_open());
    }

    pub fn set_simulated_key(&mut self, key: &String, is_down: bool) {
        let contacts = NamedContacts { board: &self.config.board, parts: &self.parts };
        self.simulated_input.set_key(key, is_down, &self.config, contacts);
    }

    pub fn poll_simulated_input(&mut self, now: &Now) -> Vec<ActionOutcome> {
        let contacts = NamedContacts { board: &self.config.board, parts: &self.parts };
        self.simulated_input.poll(contacts, &self.input, now.real)
    }

    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    fn apply(&mut self, effects: Vec<Effect>, now: &Now) {
        self.changed = true;
        for effect in effects {
            let recipient = match &effect {
                Effect::Signal(InputSignal::Key(event)) => event.recipient.target(),
                _ => WriteTarget::Base,
            };
            // Even the number of steps between two presses of `ok` would tell a digit.
            if !self.questions.may_be_secret(recipient) {
                self.history.record_key(&effect);
            }
            match effect {
                Effect::Wake => self.panel.wake(now),
                Effect::KeyBeep if self.preferences.allows_key_beep() => {
                    self.panel.beep_for_key(self.config.key_beep, now)
                }
                Effect::KeyBeep | Effect::Unheard { .. } => {}
                Effect::Acknowledge => self.panel.acknowledge(now),
                Effect::OpenPreferences => {
                    if let Err(error) = self.preferences.open_menu(&mut self.panel, now) {
                        warn!("panel {}: cannot open the menu of preferences: {error}", self.config.name);
                    }
                }
                Effect::Signal(InputSignal::Key(event)) if self.give_to_question(&event, now) => {}
                Effect::LockChanged => self.show_lock(),
                Effect::Refusal => {
                    if let Some(text) = &self.config.lock_feedback.text {
                        self.panel.lock_overlay.show_text(text.clone(), now);
                    }
                }
                Effect::Signal(signal) => {
                    match &signal {
                        InputSignal::Key(event) => self.type_key(event),
                        InputSignal::Switch { name, is_on, .. } => self.history.record_switch(name, *is_on),
                        InputSignal::GrabLost { owner, keys, .. } => {
                            warn!(
                                "panel {}: a layer of {owner} has grabbed {keys:?}, which the panel no longer has",
                                self.config.name
                            );
                        }
                    }
                    self.input_signals.push(signal);
                }
            }
        }
    }

    /// Tells whether one has taken it.
    fn give_to_question(&mut self, event: &KeyEvent, now: &Now) -> bool {
        match event.recipient {
            Recipient::Panel => false,
            Recipient::Layer { id: LayerId::PREFERENCES, .. } => {
                self.preferences.take_key(event, &mut self.panel, now);
                true
            }
            Recipient::Layer { id, .. } => {
                self.questions.take_key(WriteTarget::Layer(id), event, &mut self.panel, now)
            }
        }
    }

    fn next_change(&self) -> Option<Duration> {
        earliest(self.shown.deadline, self.next_timeout())
    }

    fn next_timeout(&self) -> Option<Duration> {
        earliest(self.questions.deadline(), self.preferences.deadline())
    }

    fn show_lock(&mut self) {
        let indicator =
            if self.input.is_locked() { self.config.lock_feedback.indicator } else { Leds::default() };
        self.panel.lock_overlay = LockOverlay::lighting(indicator);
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
            warn!("panel {}: the uinput keyboard failed and is removed: {error}", self.config.name);
            self.keyboard = None;
        }
    }
}

fn blank_panel(config: &PanelConfig, brightness: u8) -> Panel {
    Panel::new(config.board.clone(), config.glyphs.clone(), brightness, config.max_brightness)
}
