use std::time::Duration;

use zbus::Variant;

use crate::api;
use crate::daemon::service::call::{Call, CallResult};
use crate::daemon::service::table::ChangeSignal::{Announced, Throttled};
use crate::daemon::service::table::{Interface, Method, Property, Scope};
use crate::daemon::service::{PanelObject, Service};
use crate::display::panel::WriteTarget;
use crate::hardware::sim::{ChipState, SimulatedChip};

pub static SIMULATOR: Interface = Interface {
    name: api::SIMULATOR,
    scope: Scope::Panel(|running, target| target == WriteTarget::Base && running.chip.simulated().is_some()),
    methods: &[
        Method::new("SetKey", &[("key", "s"), ("down", "b")], set_key),
        Method::new("Press", &[("key", "s"), ("duration_ms", "u")], press),
        Method::new("PowerCycle", &[], |service, call| act(service, call, SimulatedChip::power_cycle)),
        Method::new("SetConnected", &[("connected", "b")], set_connected),
    ],
    properties: &[
        Property::new("ChipRam", "ay", Throttled, |object, _| inspect(object, |chip| chip.ram.clone())),
        Property::new("ChipOn", "b", Announced, |object, _| inspect(object, |chip| chip.lit)),
        Property::new("ChipBrightness", "u", Announced, |object, _| {
            inspect(object, |chip| u32::from(chip.brightness))
        }),
        Property::new("Violations", "a{st}", Announced, |object, _| {
            inspect(object, |chip| chip.violations.clone())
        }),
    ],
    signals: &[],
};

fn inspect<T: Default + Into<Variant<'static>>>(
    object: &PanelObject,
    look: impl FnOnce(&ChipState) -> T,
) -> Variant<'static> {
    object.running.chip.simulated().map(|chip| chip.inspect(look)).unwrap_or_default().into()
}

fn act(service: &mut Service, call: &Call, action: impl FnOnce(&SimulatedChip)) -> CallResult {
    let object = service.panel_object_mut(call)?;
    if let Some(chip) = object.running.chip.simulated() {
        action(chip);
    }
    object.announce_soon();
    service.reply(call, &())
}

fn set_key(service: &mut Service, call: &Call) -> CallResult {
    let (name, down): (&str, bool) = call.arguments()?;
    let board = &service.panel_object(call)?.running.config.board;
    let switch = board.keys[board.key(name)?].switch;
    let diodes = board.diodes;
    act(service, call, |chip| chip.set_key(switch, down, diodes))
}

fn press(service: &mut Service, call: &Call) -> CallResult {
    let (name, duration_ms): (&str, u32) = call.arguments()?;
    let object = service.panel_object_mut(call)?;
    let board = &object.running.config.board;
    let switch = board.keys[board.key(name)?].switch;
    object.press(call, switch, Duration::from_millis(duration_ms.into()))
}

fn set_connected(service: &mut Service, call: &Call) -> CallResult {
    let connected = call.arguments()?;
    act(service, call, |chip| chip.set_connected(connected))
}
