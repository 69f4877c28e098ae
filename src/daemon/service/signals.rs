//! The signals that tell of input, content and checkpoints.

use zbus::{Message, ObjectPath};

use super::paths::PanelPaths;
use crate::api;
use crate::display::panel::{ContentEvent, ContentState, EndSignal, Panel, WriteTarget};
use crate::input::{InputSignal, KeyAction, KeyEvent, Recipient};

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
    panel: &Panel,
    layer: WriteTarget,
    path: ObjectPath<'static>,
) -> Option<zbus::Result<Message>> {
    let json = serde_json::to_string(&panel.save_layer(layer)?).ok()?;
    Some(
        Message::signal(path, api::LAYER, "Checkpoint")
            .destination(panel.layer(layer)?.owner.as_str())
            .build(&json),
    )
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
