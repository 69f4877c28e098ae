use zbus::{Message, Variant};

use crate::api;
use crate::daemon::service::Served;
use crate::daemon::service::table::Changes::{Announced, Never};
use crate::daemon::service::table::{Interface, Property};
use crate::daemon::touches::{Delivery, Holder};
use crate::display::board::Key;
use crate::display::panel::Target;
use crate::hardware::keypad::Action;

pub static KEYPAD: Interface = Interface {
    name: api::KEYPAD,
    methods: &[],
    properties: &[
        Property::new("Keys", "as", Never, |served, _| names(served, |_| true)),
        Property::new("Pressed", "as", Announced, |served, target| {
            // Anyone in the group can read a property, so a grabbed key is in none.
            names(served, |key| target == Target::Base && served.running.touches.is_down_on_panel(key.switch))
        }),
    ],
    signals: &[
        ("KeyPressed", &[("key", "s"), ("time_us", "t")]),
        ("KeyReleased", &[("key", "s"), ("time_us", "t")]),
        ("KeyGesture", &[("key", "s"), ("gesture", "s"), ("time_us", "t")]),
    ],
};

fn names(served: &Served, wanted: impl Fn(&Key) -> bool) -> Variant<'static> {
    let keys = served.running.config.board.keys.iter().filter(|key| wanted(key));
    keys.map(|key| key.name.clone()).collect::<Vec<_>>().into()
}

/// `None` if there is nobody to tell.
pub fn signal(served: &Served, Delivery { holder, event }: &Delivery) -> Option<zbus::Result<Message>> {
    let key = &served.running.panel.board().keys.iter().find(|key| key.switch == event.switch)?.name;
    let member = match event.action {
        Action::Pressed => "KeyPressed",
        Action::Released => "KeyReleased",
        Action::Gesture(_) => "KeyGesture",
    };
    let from = |target| Message::signal(served.path_of(target), api::KEYPAD, member);
    let signal = match holder {
        Holder::Panel => from(Target::Base),
        Holder::Layer { id, owner } => from(Target::Layer(*id)).destination(owner.as_str()),
        Holder::Nobody => return None,
    };
    let time_us = event.time.as_micros() as u64;
    Some(match event.action {
        Action::Gesture(gesture) => signal.build(&(key, gesture.name(), time_us)),
        Action::Pressed | Action::Released => signal.build(&(key, time_us)),
    })
}
