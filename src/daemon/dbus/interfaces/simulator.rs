use std::collections::BTreeMap;
use std::time::Duration;

use zbus::Variant;

use crate::api;
use crate::appliance::{Appliance, Urgency};
use crate::daemon::dbus::Service;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::table::ChangeSignal::{Announced, Throttled, Unannounced};
use crate::daemon::dbus::table::{Interface, Method, Property, PropertyContext, Scope};
use crate::daemon::running::RunningPanel;
use crate::display::board::Indicator;
use crate::display::panel::{Timer, WriteTarget};
use crate::errors::RequestError;
use crate::hardware::own_lines::DeviceKind;
use crate::hardware::ram::LAMP_ADDRESSES;
use crate::hardware::sim::{ChipState, SimulatedChip};
use crate::trees::CollectTree;

pub static SIMULATOR: Interface = Interface {
    name: api::SIMULATOR,
    scope: Scope::Panel(|running, target| target == WriteTarget::Base && running.parts.is_simulated()),
    methods: &[
        Method::new("SetKey", &[("key", "s"), ("down", "b")], set_key),
        Method::new("Press", &[("key", "s"), ("duration_ms", "u")], press),
        Method::new("SetSwitch", &[("name", "s"), ("on", "b")], set_switch),
        Method::new("PowerCycle", &[], |service, call| act(service, call, None, SimulatedChip::power_cycle)),
        Method::new("PowerCycleModule", &[("module", "u")], |service, call| {
            act(service, call, Some(call.arguments()?), SimulatedChip::power_cycle)
        }),
        Method::new("SetConnected", &[("connected", "b")], set_connected),
        Method::new("SetModuleConnected", &[("module", "u"), ("connected", "b")], set_module_connected),
        Method::new("Advance", &[("seconds", "d")], |service, call| advance(service, call, false)),
        Method::new("AdvanceStepwise", &[("seconds", "d")], |service, call| advance(service, call, true)),
        Method::new("Reboot", &[], reboot),
    ],
    properties: &[
        Property::new("ChipRam", "ay", Throttled, |running, _| {
            inspect(running, |chip| chip.ram.clone()).concat().into()
        }),
        Property::new("ChipOn", "b", Announced, |running, _| {
            (!inspect(running, |chip| chip.lit).contains(&false)).into()
        }),
        Property::new("ChipBrightness", "u", Announced, |running, _| {
            inspect(running, |chip| u32::from(chip.brightness)).first().copied().unwrap_or(0).into()
        }),
        Property::new("Lamps", "a{sb}", Announced, lamps),
        Property::new("BuzzerOn", "b", Announced, |running, _| {
            running.parts.simulated_lines().is_some_and(|lines| lines.is_on(DeviceKind::Buzzer)).into()
        }),
        Property::new("KeysDown", "as", Unannounced, |running, _| {
            let names = running.config().board.keys.iter().map(|key| key.name.clone());
            names.filter(|name| running.appliance().is_key_down(name)).collect::<Vec<_>>().into()
        }),
        Property::new("Violations", "a{st}", Announced, violations),
    ],
    signals: &[],
};

/// Returns an item for each module.
fn inspect<T>(running: &RunningPanel, look: impl Fn(&ChipState) -> T) -> Vec<T> {
    running.parts.simulated_chips().map(|chip| chip.inspect(&look)).collect()
}

fn violations(running: &RunningPanel, _: &PropertyContext) -> Variant<'static> {
    let mut counts: BTreeMap<&str, u64> = BTreeMap::new();
    for (rule, count) in inspect(running, |chip| chip.violations.clone()).into_iter().flatten() {
        *counts.entry(rule).or_default() += count;
    }
    counts.into()
}

fn lamps(running: &RunningPanel, _: &PropertyContext) -> Variant<'static> {
    let lamp = |indicator: &Indicator| {
        let number = indicator.bits.first()?.number().checked_sub(8 * LAMP_ADDRESSES.start)?;
        Some((indicator.name.clone(), running.parts.simulated_lines()?.is_on(DeviceKind::Lamp { number })))
    };
    running.config().board.indicators.iter().filter_map(lamp).collect_tree::<BTreeMap<_, _>>().into()
}

/// Acts on the chip of `module`, or on every module's chip for `None`.
fn act(
    service: &mut Service,
    call: &Call,
    module: Option<u32>,
    action: impl Fn(&SimulatedChip),
) -> CallResult {
    let (running, object) = service.panel_mut(call)?;
    let count = running.config().modules.len();
    if count == 0 {
        return Err(RequestError::NotSupported("this panel has no chip".into()).into());
    }
    if let Some(module) = module.filter(|&module| !(1..=count).contains(&(module as usize))) {
        return Err(
            RequestError::InvalidArgument(format!("there is no module {module}; use 1 to {count}")).into()
        );
    }
    let chips = (1..).zip(running.parts.simulated_chips());
    chips
        .filter(|(number, _)| module.is_none_or(|module| module == *number))
        .for_each(|(_, chip)| action(chip));
    object.announce_soon();
    service.reply(call, &())
}

fn set_key(service: &mut Service, call: &Call) -> CallResult {
    let (name, down): (&str, bool) = call.arguments()?;
    let (running, object) = service.panel_mut(call)?;
    let config = running.config();
    let key = config.board.key(name)?.name.clone();
    // A chord with a knob's key cannot be held, and its keys must be down before the knob turns.
    match config.input.chord(&key).is_some_and(|chord| chord.knob_key.is_some()) {
        true if down => {
            object.simulate(running, None, |input, config| input.press(&key, Duration::ZERO, config))?
        }
        true => {}
        false => running.simulate(|input, contacts| input.set_key(&key, down, contacts)),
    }
    service.reply(call, &())
}

fn press(service: &mut Service, call: &Call) -> CallResult {
    let (name, duration_ms): (&str, u32) = call.arguments()?;
    let (running, object) = service.panel_mut(call)?;
    let key = running.config().board.key(name)?.name.clone();
    let hold = Duration::from_millis(duration_ms.into());
    object.simulate(running, call.deferred_reply(&())?, |input, config| input.press(&key, hold, config))
}

fn set_switch(service: &mut Service, call: &Call) -> CallResult {
    let (name, is_on): (&str, bool) = call.arguments()?;
    service.storage.state.schedule(Urgency::AtOnce);
    let (running, object) = service.panel_mut(call)?;
    let switch = running.config().board.switch(name)?.name.clone();
    object.simulate(running, call.deferred_reply(&())?, |input, config| {
        input.set_switch(&switch, is_on, config)
    })
}

fn set_connected(service: &mut Service, call: &Call) -> CallResult {
    let connected = call.arguments()?;
    act(service, call, None, |chip| chip.set_connected(connected))
}

fn set_module_connected(service: &mut Service, call: &Call) -> CallResult {
    let (module, connected) = call.arguments()?;
    act(service, call, Some(module), |chip| chip.set_connected(connected))
}

fn advance(service: &mut Service, call: &Call, is_stepwise: bool) -> CallResult {
    service.begin_time_advance(call, Timer::seconds(call.arguments()?)?, is_stepwise)
}

/// Reboots every panel, and not only the panel that was called.
fn reboot(service: &mut Service, call: &Call) -> CallResult {
    for index in 0..service.panels.len() {
        service.panels[index].drive(Appliance::close);
        service.publish(index);
        let running = &mut service.panels[index];
        running.reboot(service.storage.preferences.values_of(&running.config().name));
        service.server.objects[index].announce_soon();
    }
    service.reply(call, &())
}
