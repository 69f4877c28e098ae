//! The signals that tell of keys, and of content that has ended.

use zbus::{Message, ObjectPath};

use crate::api;
use crate::daemon::key_router::{KeyRecipient, RoutedKeyEvent};
use crate::display::board::Board;
use crate::display::panel::{Ending, WriteTarget};
use crate::hardware::keypad::KeyAction;

pub fn ending(
    ending: &Ending,
    path_of: impl Fn(WriteTarget) -> ObjectPath<'static>,
) -> zbus::Result<Message> {
    match ending {
        Ending::Content { target, field, completed } => {
            Message::signal(path_of(*target), api::DISPLAY, "Finished").build(&(field, completed))
        }
        Ending::Notification { completed } => {
            Message::signal(path_of(WriteTarget::Base), api::DISPLAY, "NotifyEnded").build(completed)
        }
    }
}

/// `None` if there is nobody to tell.
pub fn key(
    board: &Board,
    RoutedKeyEvent { recipient, event }: &RoutedKeyEvent,
    path_of: impl Fn(WriteTarget) -> ObjectPath<'static>,
) -> Option<zbus::Result<Message>> {
    let key = &board.keys.iter().find(|key| key.switch == event.switch)?.name;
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
