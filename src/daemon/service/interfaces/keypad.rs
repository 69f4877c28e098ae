use zbus::Variant;

use crate::api;
use crate::daemon::running::RunningPanel;
use crate::daemon::service::table::ChangeSignal::{Announced, Never};
use crate::daemon::service::table::{Interface, Property, Scope};
use crate::display::board::Key;
use crate::display::panel::WriteTarget;

pub static KEYPAD: Interface = Interface {
    name: api::KEYPAD,
    scope: Scope::Panel(|running, _| !running.panel.board().keys.is_empty()),
    methods: &[],
    properties: &[
        Property::new("Keys", "as", Never, |running, _| names(running, |_| true)),
        Property::new("Pressed", "as", Announced, |running, target| {
            // Anyone in the group can read a property, so a grabbed key is in none.
            names(running, |key| target == WriteTarget::Base && running.input.is_down_on_panel(&key.name))
        }),
    ],
    signals: &[
        ("KeyPressed", &[("key", "s"), ("time_us", "t")]),
        ("KeyReleased", &[("key", "s"), ("time_us", "t")]),
        ("KeyGesture", &[("key", "s"), ("gesture", "s"), ("time_us", "t")]),
    ],
};

fn names(running: &RunningPanel, wanted: impl Fn(&Key) -> bool) -> Variant<'static> {
    let keys = running.config.board.keys.iter().filter(|key| wanted(key));
    keys.map(|key| key.name.clone()).collect::<Vec<_>>().into()
}
