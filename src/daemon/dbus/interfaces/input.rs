use std::collections::BTreeMap;

use zbus::Variant;

use crate::api;
use crate::appliance::Request;
use crate::daemon::dbus::Service;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::table::ChangeSignal::{Announced, Never};
use crate::daemon::dbus::table::{Interface, Method, Property, Scope};
use crate::daemon::running::RunningPanel;
use crate::display::board::Key;
use crate::display::panel::WriteTarget;
use crate::trees::CollectTree;

pub static KEYPAD: Interface = Interface {
    name: api::KEYPAD,
    scope: Scope::Panel(|running, _| !running.config().board.keys.is_empty()),
    methods: &[Method::new("SetLocked", &[("locked", "b")], set_locked)],
    properties: &[
        Property::new("Keys", "as", Never, |running, _| names(running, |_| true)),
        Property::new("StopKeys", "as", Never, |running, _| running.config().input.stop_keys.clone().into()),
        Property::new("Pressed", "as", Announced, |running, context| {
            // Anyone in the group can read a property, so no property lists a grabbed key.
            names(running, |key| {
                context.target == WriteTarget::Base && running.appliance().is_key_down_on_panel(&key.name)
            })
        }),
        Property::new("Locked", "b", Announced, |running, _| running.appliance().is_locked().into()),
    ],
    signals: &[
        ("KeyPressed", &[("key", "s"), ("time_us", "t")]),
        ("KeyReleased", &[("key", "s"), ("time_us", "t")]),
        ("KeyGesture", &[("key", "s"), ("gesture", "s"), ("time_us", "t")]),
    ],
};

/// Switches are not part of `Keypad`, as a client may take every signal of `Keypad` for a key's.
pub static SWITCHES: Interface = Interface {
    name: api::SWITCHES,
    scope: Scope::Panel(|running, target| {
        target == WriteTarget::Base && !running.config().board.switches.is_empty()
    }),
    methods: &[],
    properties: &[Property::new("Switches", "a{sb}", Announced, |running, _| {
        let state = |name: &String| (name.clone(), running.appliance().is_switch_on(name));
        running.config().input.switches.iter().map(state).collect_tree::<BTreeMap<_, _>>().into()
    })],
    signals: &[("SwitchChanged", &[("name", "s"), ("on", "b"), ("time_us", "t")])],
};

fn set_locked(service: &mut Service, call: &Call) -> CallResult {
    let request = Request::SetLocked(call.arguments()?);
    match service.appliance(call)?.config().input.lock.is_kept {
        true => service.request_and_save(call, request),
        false => service.request(call, request),
    }
}

fn names(running: &RunningPanel, wanted: impl Fn(&Key) -> bool) -> Variant<'static> {
    let keys = running.config().board.keys.iter().filter(|key| wanted(key));
    keys.map(|key| key.name.clone()).collect::<Vec<_>>().into()
}
