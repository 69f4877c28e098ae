//! The core: all that a panel decides. It joins `display`, `input` and `question`, does no I/O, and reads no clock.
//!
//! Each kind of input has one way in: `request`, `take_contacts`, `tick`, `reconfigure`, and the few in `layers.rs`,
//! `preferences.rs` and `stored.rs`. All that follows from an input comes out as one ordered list, from `take_events`.

mod dispatch;
mod event;
mod keys;
mod layers;
mod preferences;
mod reload;
mod request;
mod status;
mod stored;

#[cfg(test)]
mod tests;

use std::time::Duration;

pub use event::{Event, Urgency};
pub use request::{Checkpoint, Request};
pub use stored::SavedAppliance;

use crate::clock::Now;
use crate::config::{OnExit, PanelConfig};
use crate::display::panel::{LaidOutContent, Panel, RenderedPanel, earliest};
use crate::input::{Input, SavedInput};
use crate::question::{OpenQuestions, Preferences, PreferencesMenu, StoredValues};

pub struct Appliance {
    config: PanelConfig,
    panel: Panel,
    input: Input,
    questions: OpenQuestions,
    preferences: Preferences,
    menu: Option<PreferencesMenu>,
    shown: RenderedPanel,
    /// The lock and the grabs, as they were when a save was last asked for.
    saved_input: SavedInput,
    events: Vec<Event>,
}

impl Appliance {
    pub fn new(config: PanelConfig, preferences: StoredValues, now: &Now) -> Self {
        let mut panel = blank_panel(&config, config.brightness);
        panel.put_on_base(config.start.clone(), now);
        panel.idle_settings = config.idle_settings;
        panel.wake(now);
        let mut appliance = Self {
            shown: panel.render(now),
            panel,
            input: Input::new(&config.input),
            config,
            questions: OpenQuestions::default(),
            preferences: Preferences::default(),
            menu: None,
            saved_input: SavedInput::default(),
            events: Vec::new(),
        };
        appliance.preferences.load(preferences);
        appliance.configure_preferences();
        appliance.apply_kept_lock(now);
        appliance.settle(now);
        appliance
    }

    /// What has happened since the last call, oldest first.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// When `tick` next has something to do.
    pub fn deadline(&self) -> Option<Duration> {
        earliest(self.shown.deadline, self.next_timeout())
    }

    /// Like `deadline`, but ignores scrolling and blinking: when something next ends, or the panel dims or sleeps.
    pub fn next_end(&self, now: &Now) -> Option<Duration> {
        earliest(self.panel.next_event(now), self.next_timeout())
    }

    /// Ends what has run out by `now`, and shows the rest as it is then.
    pub fn tick(&mut self, now: &Now) {
        self.panel.end_due_content(now);
        self.retire_overdue_layers(now);
        self.questions.end_due(&mut self.panel, now);
        if self.menu_deadline().is_some_and(|deadline| deadline <= now.monotonic) {
            self.close_menu(now);
        }
        self.settle(now);
    }

    pub fn note_clock_set(&mut self, now: &Now) {
        self.panel.note_clock_set(now);
        self.events.push(Event::SaveState(Urgency::Soon));
        self.settle(now);
    }

    /// The picture to leave on a part that is no longer driven. `None` keeps the current picture.
    pub fn exit_picture(&self, now: &Now) -> Option<RenderedPanel> {
        let mut panel = blank_panel(&self.config, self.shown.brightness);
        match &self.config.on_exit {
            OnExit::Keep => return None,
            OnExit::Blank => panel.set_enabled(false),
            OnExit::Show(laid_out) => panel.put_on_base(LaidOutContent::clone(laid_out), now),
        }
        Some(panel.render(now))
    }

    fn next_timeout(&self) -> Option<Duration> {
        let leaving = self.panel.layers().filter_map(|layer| layer.leaves_at);
        leaving.chain(self.questions.deadline()).chain(self.menu_deadline()).min()
    }

    /// The last step of every input.
    fn settle(&mut self, now: &Now) {
        self.show_anew(now);
        self.finish_input();
    }

    /// Lets the preferences, the questions and the keys follow what has changed, and works out what is on top.
    fn show_anew(&mut self, now: &Now) {
        self.follow_preferences(now);
        self.questions.cancel_those_without_layer(&mut self.panel, now);
        self.collect_events();
        let effects = self.input.follow_layers(&self.panel, now.system_monotonic);
        self.apply(effects, now);
        let idle_before = self.shown.idle_state;
        self.shown = self.panel.render(now);
        if self.shown.idle_state != idle_before {
            self.events.push(Event::Idle(self.shown.idle_state));
        }
    }

    fn finish_input(&mut self) {
        self.events.push(Event::Redrawn);
        self.save_input_if_changed();
    }

    /// Moves the events of the display and of the questions into `events`.
    fn collect_events(&mut self) {
        self.events.extend(self.panel.take_events().into_iter().map(Event::Content));
        self.events.extend(self.questions.take_events().into_iter().map(Event::Question));
    }
}

fn blank_panel(config: &PanelConfig, brightness: u8) -> Panel {
    Panel::new(config.board.clone(), config.glyphs.clone(), brightness, config.max_brightness)
}
