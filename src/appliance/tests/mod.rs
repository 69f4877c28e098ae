//! The rules that join the features, one case at a time, and a simulation that tries them all together.

mod alarms;
mod preferences;
mod questions;
mod requests;
mod simulation;
mod sounds;
mod stop_keys;
mod time_of_day;
mod without_display;

use std::time::Duration;

use jiff::SignedDuration;

use super::*;
use crate::display::panel::{Content, LayerId, NotifyOptions, WriteTarget};
use crate::errors::RequestError;
use crate::hardware::contacts::ContactChange;
use crate::input::{InputEvent, KeyAction, Recipient};
use crate::question::{Outcome, QuestionChange, StoredChanges, ValueKind};
use crate::testing::{at, panel_config};

const HOB: &str = "board = 'led-and-key'
    text = 'HEAt'
    buzzer = 18
    key_names = { S1 = 'up', S2 = 'down', S3 = 'ok', S4 = 'back', S5 = 'stop', S6 = 'snooze', S7 = '1', S8 = 'setup' }
    preferences_key = 'setup'
    preferences.target = { label = 'SEt', min = 30, max = 90, default = 55 }
    sleep_after_s = 60";

/// An appliance on a fake clock, and one client.
struct Bench {
    appliance: Appliance,
    now: u64,
    /// How far the system clock has been set.
    clock_error: SignedDuration,
    layers_made: u64,
    heard: Vec<String>,
    saves: Vec<StoredChanges>,
}

fn config(settings: &str) -> PanelConfig {
    panel_config(&format!("{HOB}\n{settings}"))
}

fn alarm(keys: &[&str]) -> NotifyOptions {
    NotifyOptions { until_key: Some(requests::names(keys)), ..NotifyOptions::default() }
}

impl Bench {
    fn new(settings: &str) -> Self {
        Self::with(config(settings))
    }

    fn with(config: PanelConfig) -> Self {
        let appliance = Appliance::new(config, StoredValues::new(), &at(0));
        Self {
            appliance,
            now: 0,
            clock_error: SignedDuration::ZERO,
            layers_made: 0,
            heard: Vec::new(),
            saves: Vec::new(),
        }
    }

    fn time(&self) -> Now {
        Now { wall: at(self.now).wall + self.clock_error, ..at(self.now) }
    }

    fn try_call(&mut self, target: WriteTarget, request: Request) -> Result<(), RequestError> {
        let outcome = self.appliance.request("client", target, request, &self.time()).map(drop);
        self.wait(1);
        outcome
    }

    fn call(&mut self, request: Request) {
        self.try_call(WriteTarget::Base, request).unwrap();
    }

    /// Adds a layer that keeps checkpoints.
    fn layer(&mut self, priority: i32, requests: impl IntoIterator<Item = Request>) -> WriteTarget {
        self.layers_made += 1;
        let layer = LayerId(self.layers_made);
        self.call(Request::AcquireLayer { layer, priority });
        for request in [Request::Resume(None)].into_iter().chain(requests) {
            self.try_call(WriteTarget::Layer(layer), request).unwrap();
        }
        WriteTarget::Layer(layer)
    }

    /// The notification's text is also its id.
    fn try_notify(&mut self, text: &str, field: &str, options: NotifyOptions) -> Result<(), RequestError> {
        let options = NotifyOptions { id: requests::content_id(text), ..options };
        self.try_call(
            WriteTarget::Base,
            Request::Notify { field: field.into(), content: Content::plain_text(text), options },
        )
    }

    fn notify(&mut self, text: &str, options: NotifyOptions) {
        self.try_notify(text, "", options).unwrap();
    }

    /// `+ok` goes down, `-ok` comes up, and `ok` does both.
    fn press(&mut self, keys: &str) {
        for word in keys.split_whitespace() {
            let changes = [(ContactChange::Down, '-'), (ContactChange::Up, '+')];
            for (change, _) in changes.into_iter().filter(|(_, left_out_by)| !word.starts_with(*left_out_by))
            {
                let now = self.time();
                let event = InputEvent {
                    name: word.trim_start_matches(['+', '-']).into(),
                    change,
                    time: now.system_monotonic,
                };
                self.appliance.take_contacts(vec![event], now.system_monotonic, &now);
                self.wait(1);
            }
        }
    }

    fn wait(&mut self, milliseconds: u64) {
        self.now += milliseconds;
        let now = self.time();
        self.appliance.tick(&now);
        self.appliance.take_contacts(Vec::new(), now.system_monotonic, &now);
        for event in self.appliance.take_events() {
            self.heard.extend(describe(&event));
            match event {
                Event::Content(event) => self.appliance.note_signalled(&event),
                Event::SavePreferences(changes) => self.saves.push(changes),
                _ => {}
            }
        }
    }

    fn reload(&mut self, config: PanelConfig) {
        self.appliance.reconfigure(config, &self.time());
        self.wait(1);
    }

    fn crash(&mut self, config: PanelConfig) {
        let saved = self.appliance.save();
        self.appliance = Appliance::new(config, StoredValues::new(), &self.time());
        self.appliance.restore(saved, &self.time());
        self.wait(1);
    }

    fn text(&self) -> String {
        self.appliance.shown().scene.text().to_string()
    }

    /// What clients have been told since the last call.
    fn heard(&mut self) -> String {
        std::mem::take(&mut self.heard).join(", ")
    }
}

/// What goes to a layer ends in `@` and its number. Gestures are left out.
fn describe(event: &Event) -> Option<String> {
    Some(match event {
        Event::Key { event, .. } => {
            let sign = match event.action {
                KeyAction::Pressed => '+',
                KeyAction::Released => '-',
                KeyAction::Gesture(_) => return None,
            };
            match event.recipient {
                Recipient::Panel => format!("{sign}{}", event.key),
                Recipient::Layer { id, .. } => format!("{sign}{}@{}", event.key, id.0),
                Recipient::Question { .. } => return None,
            }
        }
        Event::Content(event) if event.state.is_an_end() => {
            format!("{} {}", event.id.as_ref()?, event.state.name())
        }
        Event::Question(event) => match &event.change {
            QuestionChange::Ended { outcome: Outcome::Chosen(_), answer, .. } => {
                format!("answered {}", answer.as_ref()?)
            }
            QuestionChange::Ended { outcome, .. } => format!("{outcome:?}"),
            _ => return None,
        },
        Event::Preference { name, value } => format!("{name} {value}"),
        _ => return None,
    })
}

fn ask_up_to_9(timeout_ms: Option<u64>) -> Request {
    requests::ask("question", requests::number_up_to(9), "", timeout_ms)
}

fn show(text: &str, field: &str) -> Request {
    Request::Show { field: field.into(), content: Content::plain_text(text), id: None }
}
