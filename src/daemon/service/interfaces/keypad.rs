use zbus::{Message, Variant};

use crate::api;
use crate::daemon::service::Served;
use crate::daemon::service::table::Changes::{Announced, Never};
use crate::daemon::service::table::{Interface, Property};
use crate::display::board::Key;
use crate::hardware::keypad::{Action, Event};

pub static KEYPAD: Interface = Interface {
    name: api::KEYPAD,
    methods: &[],
    properties: &[
        Property::new("Keys", "as", Never, |served, _| names(served, |_| true)),
        Property::new("Pressed", "as", Announced, |served, _| {
            names(served, |key| served.running.pressed.contains(key.switch))
        }),
    ],
    signals: &[
        ("KeyPressed", &[("key", "s"), ("time_us", "t")]),
        ("KeyReleased", &[("key", "s"), ("time_us", "t")]),
        ("KeyGesture", &[("key", "s"), ("gesture", "s"), ("time_us", "t")]),
    ],
};

fn names(served: &Served, wanted: impl Fn(&Key) -> bool) -> Variant<'static> {
    served
        .running
        .config
        .board
        .keys
        .iter()
        .filter(|key| wanted(key))
        .map(|key| key.name.clone())
        .collect::<Vec<_>>()
        .into()
}

pub fn signal(path: &str, key: &str, event: &Event) -> zbus::Result<Message> {
    let (signal, time_us) = (|name| Message::signal(path, api::KEYPAD, name), event.time.as_micros() as u64);
    match event.action {
        Action::Pressed => signal("KeyPressed").build(&(key, time_us)),
        Action::Released => signal("KeyReleased").build(&(key, time_us)),
        Action::Gesture(gesture) => signal("KeyGesture").build(&(key, gesture.name(), time_us)),
    }
}
