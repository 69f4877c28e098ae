use std::time::Duration;

use zbus::Variant;

use crate::api;
use crate::daemon::service::call::{Call, Outcome};
use crate::daemon::service::table::Changes::{Announced, Throttled};
use crate::daemon::service::table::{Interface, Method, Property};
use crate::daemon::service::{Served, Service};
use crate::hardware::sim::{Device, SimulatedChip};

pub static SIMULATOR: Interface = Interface {
    name: api::SIMULATOR,
    methods: &[
        Method::new("SetKey", &[("key", "s"), ("down", "b")], set_key),
        Method::new("Press", &[("key", "s"), ("duration_ms", "u")], press),
        Method::new("PowerCycle", &[], |service, call| act(service, call, SimulatedChip::power_cycle)),
        Method::new("SetConnected", &[("connected", "b")], set_connected),
    ],
    properties: &[
        Property::new("ChipRam", "ay", Throttled, |served, _| inspect(served, |chip| chip.ram.clone())),
        Property::new("ChipOn", "b", Announced, |served, _| inspect(served, |chip| chip.lit)),
        Property::new("ChipBrightness", "u", Announced, |served, _| {
            inspect(served, |chip| u32::from(chip.brightness))
        }),
        Property::new("Violations", "a{st}", Announced, |served, _| {
            inspect(served, |chip| chip.violations.clone())
        }),
    ],
    signals: &[],
};

fn inspect<T: Default + Into<Variant<'static>>>(
    served: &Served,
    look: impl FnOnce(&Device) -> T,
) -> Variant<'static> {
    served.running.attachment.simulated().map(|chip| chip.inspect(look)).unwrap_or_default().into()
}

fn act(service: &mut Service, call: &Call, action: impl FnOnce(&SimulatedChip)) -> Outcome {
    let served = service.served_mut(call)?;
    if let Some(chip) = served.running.attachment.simulated() {
        action(chip);
    }
    served.announce_soon();
    service.reply(call, &())
}

fn set_key(service: &mut Service, call: &Call) -> Outcome {
    let (name, down): (&str, bool) = call.arguments()?;
    let board = &service.served(call)?.running.config.board;
    let switch = board.keys[board.key(name)?].switch;
    let diodes = board.diodes;
    act(service, call, |chip| chip.set_key(switch, down, diodes))
}

fn press(service: &mut Service, call: &Call) -> Outcome {
    let (name, duration_ms): (&str, u32) = call.arguments()?;
    let served = service.served_mut(call)?;
    let board = &served.running.config.board;
    let switch = board.keys[board.key(name)?].switch;
    served.press(call, switch, Duration::from_millis(duration_ms.into()))
}

fn set_connected(service: &mut Service, call: &Call) -> Outcome {
    let connected = call.arguments()?;
    act(service, call, |chip| chip.set_connected(connected))
}
