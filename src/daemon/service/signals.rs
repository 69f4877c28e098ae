//! The signals that tell of input, content, questions, preferences, checkpoints and the history.

use zbus::{Message, ObjectPath};

use super::checkpoints::Checkpoint;
use super::paths::PanelPaths;
use crate::api::{self, value::to_variant};
use crate::clock::monotonic;
use crate::daemon::running::RunningPanel;
use crate::display::panel::{ContentEvent, ContentState, EndSignal, Panel, WriteTarget};
use crate::input::{InputSignal, KeyAction, KeyEvent, Recipient};
use crate::question::{Outcome, QuestionSignal, Value};

pub fn content(
    event: &ContentEvent,
    path: &ObjectPath<'static>,
) -> impl Iterator<Item = zbus::Result<Message>> + use<> {
    let signal = |member| Message::signal(path.clone(), api::DISPLAY, member);
    let completed = event.state == ContentState::Completed;
    let for_everyone = event.end_signal.as_ref().map(|end_signal| match end_signal {
        EndSignal::Finished { field } => signal("Finished").build(&(field, completed)),
        EndSignal::NotifyEnded => signal("NotifyEnded").build(&completed),
    });
    let seconds = event.time_on_timer.as_secs_f64();
    let for_writer =
        event.id.as_ref().map(|id| signal("ContentChanged").build(&(id, event.state.name(), seconds)));
    for_everyone.into_iter().chain(for_writer)
}

/// `None` if there is no such layer.
pub fn checkpoint(
    RunningPanel { panel, questions, .. }: &RunningPanel,
    layer: WriteTarget,
    path: ObjectPath<'static>,
) -> Option<zbus::Result<Message>> {
    let json = serde_json::to_string(&Checkpoint {
        layer: panel.save_layer(layer)?,
        question: questions.save(layer),
    })
    .ok()?;
    Some(
        Message::signal(path, api::LAYER, "Checkpoint")
            .destination(panel.layer(layer)?.owner.as_str())
            .build(&json),
    )
}

/// `None` if there is nothing to tell, or nobody.
pub fn question(
    QuestionSignal { layer, id, outcome, value, .. }: &QuestionSignal,
    panel: &Panel,
    paths: &PanelPaths,
) -> Option<zbus::Result<Message>> {
    let owner = panel.layer(*layer)?.owner.as_str();
    let signal = |member| Message::signal(paths.of(*layer), api::QUESTION, member).destination(owner);
    let value = value.as_ref().map(to_variant);
    let (outcome, value) = match outcome {
        None => return Some(signal("ValueChanged").build(&(id, value?))),
        Some(Outcome::Chosen(_)) => ("chosen", value?),
        Some(Outcome::Cancelled) => ("cancelled", "".into()),
        Some(Outcome::TimedOut) => ("timed-out", "".into()),
        Some(Outcome::Failed(cause)) => ("failed", cause.clone().into()),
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

pub fn input(signal: &InputSignal, paths: &PanelPaths) -> zbus::Result<Message> {
    match signal {
        InputSignal::Key(event) => key(event, paths),
        InputSignal::Switch { name, is_on, time } => Message::signal(
            paths.of(WriteTarget::Base),
            api::SWITCHES,
            "SwitchChanged",
        )
        .build(&(name, is_on, time.as_micros() as u64)),
        InputSignal::GrabLost { layer, owner, keys } => {
            Message::signal(paths.of(WriteTarget::Layer(*layer)), api::LAYER, "GrabLost")
                .destination(owner.as_str())
                .build(keys)
        }
    }
}

fn key(KeyEvent { recipient, key, action, time }: &KeyEvent, paths: &PanelPaths) -> zbus::Result<Message> {
    let member = match action {
        KeyAction::Pressed => "KeyPressed",
        KeyAction::Released => "KeyReleased",
        KeyAction::Gesture(_) => "KeyGesture",
    };
    let from = |target| Message::signal(paths.of(target), api::KEYPAD, member);
    let signal = match recipient {
        Recipient::Panel => from(WriteTarget::Base),
        Recipient::Layer { id, owner } => from(WriteTarget::Layer(*id)).destination(owner.as_str()),
    };
    let time_us = time.as_micros() as u64;
    match action {
        KeyAction::Gesture(gesture) => signal.build(&(key, gesture.name(), time_us)),
        KeyAction::Pressed | KeyAction::Released => signal.build(&(key, time_us)),
    }
}
