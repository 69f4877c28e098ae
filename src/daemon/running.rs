//! A panel at run time: its core, and the parts, the keyboard and the history that follow the core's events. It
//! knows no D-Bus.

use std::time::Duration;

use tracing::warn;

use super::history::{History, Kind};
use super::log;
use super::parts::{ActionOutcome, NamedContacts, PanelParts, Part, SimulatedInput, Submission};
use crate::appliance::{Appliance, Event, Request};
use crate::clock::{Now, PanelClock};
use crate::config::PanelConfig;
use crate::display::panel::WriteTarget;
use crate::errors::RequestError;
use crate::hardware::contacts::ContactChange;
use crate::hardware::linux::{EvKeyValue, Keyboard};
use crate::input::{Gesture, InputEvent, KeyAction, KeyEvent, Recipient};
use crate::question::StoredValues;

/// How often to check whether scans have resumed on a chip that has a key down.
const LATE_SCAN_POLL: Duration = Duration::from_millis(20);

pub struct RunningPanel {
    appliance: Appliance,
    pub clock: PanelClock,
    pub parts: PanelParts,
    pub keyboard: Option<Keyboard>,
    pub history: History,
    pub simulated_input: SimulatedInput,
    /// Why the preferences are not on the disk; else empty.
    pub save_problem: String,
    /// Warnings about the file of preferences.
    pub file_warnings: Vec<String>,
    /// The events that the files and the bus have yet to follow.
    events: Vec<Event>,
    lighting: Option<Submission>,
    /// A late scan may hide a release, so no gesture fires before this time.
    gestures_wait_until: Duration,
    /// Whether anything that clients can see may have changed since `take_changed`.
    changed: bool,
}

impl RunningPanel {
    /// The chips are left alone until `submit`.
    pub fn new(config: PanelConfig, clock: PanelClock, preferences: StoredValues, history: History) -> Self {
        Self {
            parts: PanelParts::new(config.parts()),
            appliance: Appliance::new(config, preferences, &clock.now()),
            clock,
            history,
            keyboard: None,
            simulated_input: SimulatedInput::default(),
            save_problem: String::new(),
            file_warnings: Vec::new(),
            events: Vec::new(),
            lighting: None,
            gestures_wait_until: Duration::ZERO,
            changed: false,
        }
    }

    pub fn appliance(&self) -> &Appliance {
        &self.appliance
    }

    pub fn config(&self) -> &PanelConfig {
        self.appliance.config()
    }

    pub fn contacts(&self) -> NamedContacts<'_> {
        NamedContacts { appliance: &self.appliance, parts: &self.parts }
    }

    /// Gives the core an input, and follows its events.
    pub fn drive(&mut self, input: impl FnOnce(&mut Appliance, &Now)) {
        input(&mut self.appliance, &self.clock.now());
        self.follow_events("");
    }

    /// Returns the parts whose reports decide the reply, and the losses of a checkpoint.
    pub fn request(
        &mut self,
        client: &str,
        target: WriteTarget,
        request: Request,
        now: &Now,
    ) -> Result<(Submission, Vec<String>), RequestError> {
        let frames_before = self.parts.frames_made();
        let receipt = self.appliance.request(client, target, request, now)?;
        self.follow_events(client);
        Ok((
            self.parts.answering_for(self.appliance.shown(), &receipt.written, frames_before),
            receipt.losses,
        ))
    }

    pub fn reconfigure(&mut self, config: PanelConfig) {
        if config.key_codes != self.config().key_codes {
            self.keyboard = None;
        }
        self.simulated_input.forget_held_keys();
        self.parts.reconfigure(config.parts());
        self.drive(|appliance, now| appliance.reconfigure(config, now));
    }

    /// A power cut, for a simulated panel. Only the `preferences` and the switches stay as they were.
    pub fn reboot(&mut self, preferences: StoredValues) {
        let (config, now) = (self.config().clone(), self.clock.now());
        let closed = config.input.switches.iter().filter(|name| self.appliance.is_switch_on(name));
        let closing = |name: &String| InputEvent {
            name: name.clone(),
            change: ContactChange::Down,
            time: now.system_monotonic,
        };
        let switches = closed.map(closing).collect();
        self.history.record(Kind::Daemon, "rebooted".into(), "");
        self.appliance = Appliance::new(config, preferences, &now);
        self.drive(|appliance, now| appliance.take_contacts(switches, now.system_monotonic, now));
    }

    /// Hands every part its frame, changed or not, for `is_lit` to wait for.
    pub fn light(&mut self) {
        self.lighting = Some(self.submit());
    }

    /// Whether the frames of `light` have been tried or are overdue, and the switches have been read.
    pub fn is_lit(&self) -> bool {
        self.lighting.is_none_or(|frames| self.parts.has_tried(frames)) && self.contacts().are_switches_read()
    }

    /// Hands every part its frame, changed or not.
    pub fn submit(&mut self) -> Submission {
        self.parts.submit(self.appliance.shown(), |_| true)
    }

    /// Hands the `on_exit` frame to the parts that are leaving.
    pub fn submit_exit_frame(&mut self, is_leaving: impl Fn(&Part) -> bool) {
        if let Some(picture) = self.appliance.exit_picture(&self.clock.now()) {
            self.parts.submit(&picture, is_leaving);
        }
    }

    /// When `poll` or `poll_simulated_input` next has something to do by itself.
    pub fn deadline(&self) -> Option<Duration> {
        let next_tick = self.appliance.deadline().map(|time| self.clock.system_monotonic_of(time));
        let next_gesture = self.appliance.keys_deadline().map(|time| time.max(self.gestures_wait_until));
        [next_tick, self.simulated_input.deadline(), next_gesture, self.parts.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Lets the time pass, and takes in the workers' reports.
    pub fn poll(&mut self, now: &Now) {
        if self.appliance.deadline().is_some_and(|deadline| deadline <= now.monotonic) {
            self.appliance.tick(now);
        }
        self.follow_events("");
        let mut contact_events = Vec::new();
        if let Some(reported) = self.parts.receive(now.system_monotonic) {
            self.changed = true;
            self.history.record_problem(&self.parts.problem());
            contact_events = self.contacts().events(reported, now.system_monotonic);
        }
        let scanned_until = self.contacts().scanned_until(now.system_monotonic);
        self.gestures_wait_until = if scanned_until < now.system_monotonic {
            now.system_monotonic + LATE_SCAN_POLL
        } else {
            Duration::ZERO
        };
        self.appliance.take_contacts(contact_events, scanned_until, now);
        self.follow_events("");
    }

    /// Lets `act` work the simulated keys and switches.
    pub fn simulate<T>(&mut self, act: impl FnOnce(&mut SimulatedInput, NamedContacts<'_>) -> T) -> T {
        act(&mut self.simulated_input, NamedContacts { appliance: &self.appliance, parts: &self.parts })
    }

    pub fn poll_simulated_input(&mut self, now: &Now) -> Vec<ActionOutcome> {
        self.simulate(|input, contacts| input.poll(contacts, now.system_monotonic))
    }

    /// Returns true if `problem` or `warnings` have changed.
    pub fn note_save_report(&mut self, problem: &String, warnings: &[String]) -> bool {
        if (problem, warnings) == (&self.save_problem, &self.file_warnings) {
            return false;
        }
        let is_new = |text: &&String| {
            !text.is_empty() && **text != self.save_problem && !self.file_warnings.contains(text)
        };
        for text in warnings.iter().chain([problem]).filter(is_new) {
            self.history.record(Kind::Daemon, text.clone(), "");
        }
        (self.save_problem, self.file_warnings) = (problem.clone(), warnings.to_vec());
        true
    }

    /// Oldest first.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    pub fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// `caller` is the connection whose request caused the events, or is empty.
    fn follow_events(&mut self, caller: &str) {
        if self.appliance.has_asked_for_secret() {
            self.history.leave_out_numerals();
        }
        for event in self.appliance.take_events() {
            self.history.record_event(&event, caller);
            log::input_event(&self.config().name, &event);
            match &event {
                // If a worker's report follows, the change is noted at that report, so that signalling the
                // change does not compete with the frame for the CPU.
                Event::Redrawn => self.changed |= !self.parts.submit_changes(self.appliance.shown()),
                Event::Key { event, .. } if event.recipient == Recipient::Panel => {
                    self.changed = true;
                    self.type_key(event);
                }
                Event::Switch(_) | Event::Lock { .. } => self.changed = true,
                Event::GrabLost(lost) => self.warn(&format!(
                    "a layer of {} has grabbed {:?}, which the panel no longer has",
                    lost.client, lost.keys
                )),
                Event::Warning(problem) => self.warn(problem),
                _ => {}
            }
            self.events.push(event);
        }
    }

    fn type_key(&mut self, KeyEvent { key, action, .. }: &KeyEvent) {
        let value = match action {
            KeyAction::Pressed => EvKeyValue::Down,
            KeyAction::Released => EvKeyValue::Up,
            KeyAction::Gesture(Gesture::Repeat) => EvKeyValue::Repeat,
            KeyAction::Gesture(_) => return,
        };
        if let (Some(keyboard), Some(&code)) =
            (&mut self.keyboard, self.appliance.config().key_codes.get(key))
            && let Err(error) = keyboard.send(code, value)
        {
            self.warn(&format!("the uinput keyboard failed and is removed: {error}"));
            self.keyboard = None;
        }
    }

    fn warn(&self, problem: &str) {
        warn!("panel {}: {problem}", self.config().name);
    }
}
