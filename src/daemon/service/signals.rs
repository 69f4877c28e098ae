//! The signals that tell of keys, content and checkpoints.

use zbus::{Message, ObjectPath};

use crate::api;
use crate::daemon::keys::{KeyRecipient, RoutedKeyEvent};
use crate::display::board::Board;
use crate::display::panel::{ContentEvent, ContentState, EndSignal, Panel, WriteTarget};
use crate::hardware::keypad::KeyAction;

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

/// `None` if there is nobody to tell.
pub fn key(
    board: &Board,
    RoutedKeyEvent { recipient, event }: &RoutedKeyEvent,
    path_of: impl Fn(WriteTarget) -> ObjectPath<'static>,
) -> Option<zbus::Result<Message>> {
    let key = &board.keys.iter().find(|key| key.pins == event.key)?.name;
    let member = match event.action {
        KeyAction::Pressed => "KeyPressed",
        KeyAction::Released => "KeyReleased",
        KeyAction::Gesture(_) => "KeyGesture",
    };
    let from = |target| Message::signal(path_of(target), api::KEYPAD, member);
    let signal = match recipient {
        KeyRecipient::Panel => from(WriteTarget::Base),
        KeyRecipient::Layer { id, owner } => from(WriteTarget::Layer(*id)).destination(owner.as_str()),
        KeyRecipient::Nobody => return None,
    };
    let time_us = event.time.as_micros() as u64;
    Some(match event.action {
        KeyAction::Gesture(gesture) => signal.build(&(key, gesture.name(), time_us)),
        KeyAction::Pressed | KeyAction::Released => signal.build(&(key, time_us)),
    })
}
