use std::collections::BTreeMap;

use zbus::Variant;

use super::buzzer;
use crate::api::{self, Layout};
use crate::appliance::Request;
use crate::clock::Now;
use crate::daemon::dbus::call::{Call, CallResult};
use crate::daemon::dbus::table::ChangeSignal::{Announced, Never, Throttled, Unannounced};
use crate::daemon::dbus::table::{Interface, Method, Property, PropertyContext, Scope};
use crate::daemon::dbus::{Service, options};
use crate::daemon::parts::Part;
use crate::daemon::running::RunningPanel;
use crate::display::panel::{IndicatorState, LayerId, Scene, WriteTarget};
use crate::errors::{RequestError, quoted};
use crate::limits::{LAYERS, LAYERS_PER_CLIENT};
use crate::trees::CollectTree;

pub static PANEL: Interface = Interface {
    name: api::PANEL,
    scope: Scope::Panel(|_, target| target == WriteTarget::Base),
    methods: &[
        Method::new("SetBrightness", &[("level", "u")], set_brightness),
        Method::new("SetEnabled", &[("enabled", "b")], set_enabled),
        Method::new("WriteRam", &[("offset", "u"), ("bytes", "ay")], write_ram),
        Method::new("ReadRam", &[], read_ram).giving(&[("bytes", "ay")]),
        Method::new("Clear", &[], |service, call| service.request(call, Request::Clear)),
        SET_INDICATOR,
        SET_INDICATORS,
        GET_OWN_INDICATORS,
        Method::new("Dismiss", &[], |service, call| service.request(call, Request::Dismiss)),
        Method::new("GetAlarmKey", &[("id", "s")], get_alarm_key).giving(&[("key", "s")]),
        Method::new("Beep", &[("pattern_ms", "au")], buzzer::beep),
        Method::new("Wake", &[], |service, call| service.request(call, Request::Wake)),
        Method::new("GetTime", &[], get_time).giving(&[("time", "(xis)")]),
        Method::new("GetStatistics", &[], get_statistics).giving(&[("counters", "a{st}")]),
        Method::new("GetLayout", &[], get_layout).giving(&[("layout", "a{sv}")]),
        Method::new("AcquireLayer", &[("priority", "i")], acquire_layer).giving(&[("layer", "o")]),
    ],
    properties: &[
        Property::new("Name", "s", Never, |running, _| running.config().name.clone().into()),
        Property::new("Chip", "s", Never, |running, _| {
            running.config().modules.first().map_or("", |module| module.chip.name).into()
        }),
        Property::new("Board", "s", Never, |running, _| running.config().board.name.clone().into()),
        Property::new("Simulated", "b", Never, |running, _| running.parts.is_simulated().into()),
        Property::new("Health", "s", Announced, |running, _| running.parts.worst_health().name().into()),
        Property::new("Problem", "s", Announced, |running, _| running.parts.problem().into()),
        Property::new("Modules", "a(ssuss)", Announced, modules),
        Property::new("Brightness", "u", Announced, |running, _| {
            u32::from(running.appliance().shown().brightness).into()
        })
        .writable(|level| options::integer("Brightness", level).map(Request::SetBrightness)),
        Property::new("MaxBrightness", "u", Announced, |running, _| {
            u32::from(running.config().max_brightness).into()
        }),
        Property::new("Enabled", "b", Announced, |running, _| running.appliance().shown().enabled.into())
            .writable(|enabled| options::boolean("Enabled", enabled).map(Request::SetEnabled)),
        Property::new("Idle", "s", Announced, |running, _| {
            running.appliance().shown().idle_state.name().into()
        }),
        Property::new("Beeping", "b", Announced, |running, _| {
            running.appliance().shown().is_beeping().into()
        }),
        Property::new("Ringing", "b", Unannounced, |running, _| {
            running.appliance().shown().buzzer.is_ringing.into()
        }),
        Property::new("Ram", "ay", Throttled, |running, _| ram(running).into()),
        Property::new("SteadyRam", "ay", Unannounced, |running, _| {
            let Scene { lit, blinking, .. } = running.appliance().shown().scene;
            (lit | blinking).bytes(0..running.config().board.ram_bytes).collect::<Vec<_>>().into()
        }),
        Property::new("Layers", "a(isas)", Unannounced, layers),
        Property::new("HiddenTimers", "a{sd}", Unannounced, hidden_timers),
        Property::new("Alarms", "as", Announced, |running, _| {
            running.appliance().alarms().map(|alarm| alarm.text().to_owned()).collect::<Vec<_>>().into()
        }),
        Property::new("AlarmKeys", "as", Announced, |running, _| {
            running
                .appliance()
                .alarms()
                .next()
                .and_then(|alarm| alarm.keys.names())
                .unwrap_or_default()
                .into()
        }),
        Property::new("Indicators", "a{sb}", Announced, |running, _| {
            indicators(running, &running.appliance().shown().scene).into()
        }),
        Property::new("Blinking", "as", Announced, blinking),
    ],
    signals: &[("StatusChanged", &[("name", "s"), ("value", "v"), ("time_us", "t")])],
};

pub const SET_INDICATOR: Method = Method::new("SetIndicator", &[("name", "s"), ("on", "b")], set_indicator);
pub const SET_INDICATORS: Method = Method::new("SetIndicators", &[("states", "a{ss}")], set_indicators);
pub const GET_OWN_INDICATORS: Method =
    Method::new("GetOwnIndicators", &[], get_own_indicators).giving(&[("states", "a{sb}")]);

fn set_brightness(service: &mut Service, call: &Call) -> CallResult {
    let level: u32 = call.arguments()?;
    service.request(call, Request::SetBrightness(level.into()))
}

fn set_enabled(service: &mut Service, call: &Call) -> CallResult {
    service.request(call, Request::SetEnabled(call.arguments()?))
}

fn write_ram(service: &mut Service, call: &Call) -> CallResult {
    let (offset, bytes): (u32, _) = call.arguments()?;
    service.request(call, Request::WriteRam { offset: offset as usize, bytes })
}

fn read_ram(service: &mut Service, call: &Call) -> CallResult {
    service.reply(call, &ram(service.running(call)?))
}

fn ram(running: &RunningPanel) -> Vec<u8> {
    running.appliance().shown().scene.lit.bytes(0..running.config().board.ram_bytes).collect()
}

fn modules(running: &RunningPanel, _: &PropertyContext) -> Variant<'static> {
    let modules = running.config().modules.iter().zip(running.parts.iter());
    let described = modules.map(|(module, Part { config, connection, .. })| {
        let (health, problem) = (connection.health().name(), connection.problem().to_owned());
        (module.chip.name, module.board_name.clone(), config.addresses.len() as u32, health, problem)
    });
    described.collect::<Vec<_>>().into()
}

/// Lists the layers from the top.
fn layers(running: &RunningPanel, _: &PropertyContext) -> Variant<'static> {
    let described = running.appliance().layers().rev().map(|layer| {
        let program = layer.owner.client().and_then(|client| running.history.programs.get(client));
        let keys = running.config().board.keys.iter().map(|key| key.name.clone());
        let grabbed: Vec<String> = keys.filter(|key| layer.is_asking() || layer.grab.has(key)).collect();
        let name = program.map_or_else(|| layer.owner.to_string(), |program| program.name().to_owned());
        (layer.rank.priority, name, grabbed)
    });
    described.collect::<Vec<_>>().into()
}

fn hidden_timers(running: &RunningPanel, _: &PropertyContext) -> Variant<'static> {
    let now = running.clock.now();
    let seconds = running.appliance().hidden_timers(&now).map(|(name, time)| (name, time.as_secs_f64()));
    seconds.collect_tree::<BTreeMap<_, _>>().into()
}

fn get_time(service: &mut Service, call: &Call) -> CallResult {
    let Now { wall, zone, .. } = service.clock.now();
    let zone = zone();
    let time = (wall.as_microsecond(), zone.to_offset(wall).seconds(), zone.iana_name().unwrap_or_default());
    service.reply(call, &(time,))
}

fn get_alarm_key(service: &mut Service, call: &Call) -> CallResult {
    let key = service.appliance(call)?.alarm_key(call.arguments()?).unwrap_or_default().to_owned();
    service.reply(call, &key)
}

fn set_indicator(service: &mut Service, call: &Call) -> CallResult {
    let (name, is_on) = call.arguments()?;
    let state = if is_on { IndicatorState::On } else { IndicatorState::Off };
    service.request(call, Request::SetIndicators(vec![(name, state)]))
}

fn set_indicators(service: &mut Service, call: &Call) -> CallResult {
    let choices = IndicatorState::ALL.map(|state| (state.name(), state));
    let mut states = Vec::new();
    for (name, word) in call.arguments::<BTreeMap<&str, &str>>()? {
        states
            .push((name.to_owned(), options::pick(&format!("indicator {}", quoted(name)), word, &choices)?));
    }
    service.request(call, Request::SetIndicators(states))
}

fn get_own_indicators(service: &mut Service, call: &Call) -> CallResult {
    let (running, (_, target)) = (service.running(call)?, call.object.panel()?);
    service
        .reply(call, &indicators(running, &running.appliance().uncovered_scene(target, &service.clock.now())))
}

fn indicators(running: &RunningPanel, scene: &Scene) -> BTreeMap<String, bool> {
    let on = scene.lit | scene.blinking;
    let indicators = running.config().board.indicators.iter();
    let states = indicators.map(|indicator| (indicator.name.clone(), on.contains_any(&indicator.bits)));
    states.collect_tree()
}

fn blinking(running: &RunningPanel, _: &PropertyContext) -> Variant<'static> {
    let indicators = running.config().board.indicators.iter();
    let blinking = indicators
        .filter(|indicator| running.appliance().shown().scene.blinking.contains_any(&indicator.bits));
    blinking.map(|indicator| indicator.name.clone()).collect::<Vec<_>>().into()
}

fn get_statistics(service: &mut Service, call: &Call) -> CallResult {
    let mut counters: BTreeMap<&str, u64> = BTreeMap::new();
    for statistics in service.running(call)?.parts.statistics() {
        for (name, count) in [
            ("frames", statistics.frames),
            ("frame_time_us", statistics.frame_time.as_micros() as u64),
            ("refreshes", statistics.refreshes),
            ("bytes", statistics.bytes),
            ("scans", statistics.scans),
            ("rejected_scans", statistics.rejected_scans),
            ("errors", statistics.errors),
            ("recoveries", statistics.recoveries),
        ] {
            *counters.entry(name).or_default() += count;
        }
    }
    service.reply(call, &counters)
}

fn get_layout(service: &mut Service, call: &Call) -> CallResult {
    service.reply(call, &Layout::of(&service.running(call)?.config().board))
}

fn acquire_layer(service: &mut Service, call: &Call) -> CallResult {
    let priority = call.arguments()?;
    let layers = || {
        service
            .panels
            .iter()
            .flat_map(|running| running.appliance().client_layers().filter(|layer| layer.leaves_at.is_none()))
    };
    for (count, limit, whose) in [
        (
            layers().filter(|layer| layer.owner.client() == Some(&call.sender)).count(),
            LAYERS_PER_CLIENT,
            "a client",
        ),
        (layers().count(), LAYERS, "all clients together"),
    ] {
        if count >= limit {
            return Err(RequestError::LimitExceeded(format!(
                "{whose} may hold {limit} layers; release one first"
            ))
            .into());
        }
    }
    service.server.layers_made += 1;
    let layer = LayerId(service.server.layers_made);
    service.carry_out(call, Request::AcquireLayer { layer, priority })?;
    let path = service.panel_mut(call)?.1.paths.of(WriteTarget::Layer(layer));
    service.reply(call, &path)
}
