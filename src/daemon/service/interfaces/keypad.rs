use zbus::{Message, Variant};

use crate::api;
use crate::daemon::key_router::{KeyRecipient, RoutedKeyEvent};
use crate::daemon::service::PanelObject;
use crate::daemon::service::table::ChangeSignal::{Announced, Never};
use crate::daemon::service::table::{Interface, Property};
use crate::display::board::Key;
use crate::display::panel::WriteTarget;
use crate::hardware::keypad::KeyAction;

pub static KEYPAD: Interface = Interface {
    name: api::KEYPAD,
    methods: &[],
    properties: &[
        Property::new("Keys", "as", Never, |object, _| names(object, |_| true)),
        Property::new("Pressed", "as", Announced, |object, target| {
            // Anyone in the group can read a property, so a grabbed key is in none.
            names(object, |key| {
                target == WriteTarget::Base && object.running.key_router.is_down_on_panel(key.switch)
            })
        }),
    ],
    signals: &[
        ("KeyPressed", &[("key", "s"), ("time_us", "t")]),
        ("KeyReleased", &[("key", "s"), ("time_us", "t")]),
        ("KeyGesture", &[("key", "s"), ("gesture", "s"), ("time_us", "t")]),
    ],
};

fn names(object: &PanelObject, wanted: impl Fn(&Key) -> bool) -> Variant<'static> {
    let keys = object.running.config.board.keys.iter().filter(|key| wanted(key));
    keys.map(|key| key.name.clone()).collect::<Vec<_>>().into()
}

/// `None` if there is nobody to tell.
pub fn signal(
    object: &PanelObject,
    RoutedKeyEvent { recipient, event }: &RoutedKeyEvent,
) -> Option<zbus::Result<Message>> {
    let key = &object.running.panel.board().keys.iter().find(|key| key.switch == event.switch)?.name;
    let member = match event.action {
        KeyAction::Pressed => "KeyPressed",
        KeyAction::Released => "KeyReleased",
        KeyAction::Gesture(_) => "KeyGesture",
    };
    let from = |target| Message::signal(object.path_of(target), api::KEYPAD, member);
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
