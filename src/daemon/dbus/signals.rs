//! The signals that tell of input, content, questions, preferences, checkpoints and the history.

use zbus::{Message, ObjectPath};

use super::paths::PanelPaths;
use crate::api::{self, value::to_variant};
use crate::appliance::Appliance;
use crate::clock::monotonic;
use crate::display::panel::{ContentEvent, ContentState, EndSignal, WriteTarget};
use crate::input::{KeyAction, KeyEvent, LostGrab, Recipient, SwitchEvent};
use crate::question::{Outcome, QuestionChange, QuestionEvent, Value};

pub fn content(
    event: &ContentEvent,
    path: &ObjectPath<'static>,
) -> impl Iterator<Item = zbus::Result<Message>> + use<> {
    let interface = if event.end_signal == Some(EndSignal::TuneEnded) { api::BUZZER } else { api::DISPLAY };
    let signal = |member| Message::signal(path.clone(), interface, member);
    let completed = event.state == ContentState::Completed;
    let for_everyone = match &event.end_signal {
        Some(EndSignal::Finished { field }) => Some(signal("Finished").build(&(field, completed))),
        Some(EndSignal::NotifyEnded { .. }) => Some(signal("NotifyEnded").build(&completed)),
        Some(EndSignal::TuneEnded) | None => None,
    };
    let seconds = event.time_on_timer.as_secs_f64();
    let for_writer =
        event.id.as_ref().map(|id| signal("ContentChanged").build(&(id, event.state.name(), seconds)));
    for_everyone.into_iter().chain(for_writer)
}

/// `None` unless the layer is there, and its client keeps checkpoints.
pub fn checkpoint(
    appliance: &Appliance,
    layer: WriteTarget,
    paths: &PanelPaths,
) -> Option<zbus::Result<Message>> {
    let json = serde_json::to_string(&appliance.checkpoint(layer)?).ok()?;
    let client = appliance.client_layer(layer)?.owner.client()?;
    Some(Message::signal(paths.of(layer), api::LAYER, "Checkpoint").destination(client).build(&json))
}

/// `None` if there is nothing to tell.
pub fn question(
    QuestionEvent { layer, client, id, change }: &QuestionEvent,
    paths: &PanelPaths,
) -> Option<zbus::Result<Message>> {
    let signal =
        |member| Message::signal(paths.of(*layer), api::QUESTION, member).destination(client.as_str());
    let (outcome, value) = match change {
        QuestionChange::Asked(_) => return None,
        QuestionChange::Progressed { live_value } => {
            return live_value.as_ref().map(|value| signal("ValueChanged").build(&(id, to_variant(value))));
        }
        QuestionChange::Ended { outcome, answer, .. } => match outcome {
            Outcome::Chosen(_) => ("chosen", to_variant(answer.as_ref()?)),
            Outcome::Cancelled => ("cancelled", "".into()),
            Outcome::TimedOut => ("timed-out", "".into()),
            Outcome::Failed(cause) => ("failed", cause.clone().into()),
        },
    };
    Some(signal("Answered").build(&(id, outcome, value)))
}

pub fn preference(name: &str, value: &Value, paths: &PanelPaths) -> zbus::Result<Message> {
    Message::signal(paths.of(WriteTarget::Base), api::PREFERENCES, "PreferenceChanged").build(&(
        name,
        to_variant(value),
        monotonic().as_micros() as u64,
    ))
}

pub fn history_changed(reader: &str, paths: &PanelPaths) -> zbus::Result<Message> {
    Message::signal(paths.of(WriteTarget::Base), api::HISTORY, "HistoryChanged")
        .destination(reader)
        .build(&())
}

pub fn switch(SwitchEvent { name, is_on, time }: &SwitchEvent, paths: &PanelPaths) -> zbus::Result<Message> {
    let signal = Message::signal(paths.of(WriteTarget::Base), api::SWITCHES, "SwitchChanged");
    signal.build(&(name, is_on, time.as_micros() as u64))
}

pub fn grab_lost(LostGrab { layer, client, keys }: &LostGrab, paths: &PanelPaths) -> zbus::Result<Message> {
    let signal = Message::signal(paths.of(WriteTarget::Layer(*layer)), api::LAYER, "GrabLost");
    signal.destination(client.as_str()).build(keys)
}

/// `None` for a key that a question has taken.
pub fn key(
    KeyEvent { recipient, key, action, time, .. }: &KeyEvent,
    paths: &PanelPaths,
) -> Option<zbus::Result<Message>> {
    let member = match action {
        KeyAction::Pressed => "KeyPressed",
        KeyAction::Released => "KeyReleased",
        KeyAction::Gesture(_) => "KeyGesture",
    };
    let broadcast = || Message::signal(paths.of(recipient.target()), api::KEYPAD, member);
    let signal = match recipient {
        Recipient::Panel => broadcast(),
        Recipient::Layer { owner, .. } => {
            let client = owner.client()?;
            broadcast().destination(client)
        }
        Recipient::Question { .. } => return None,
    };
    let time_us = time.as_micros() as u64;
    Some(match action {
        KeyAction::Gesture(gesture) => signal.build(&(key, gesture.name(), time_us)),
        KeyAction::Pressed | KeyAction::Released => signal.build(&(key, time_us)),
    })
}
