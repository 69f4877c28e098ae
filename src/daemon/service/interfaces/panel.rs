use std::collections::BTreeMap;

use zbus::Variant;

use crate::api::{self, Layout};
use crate::daemon::history::{Kind, describe_beep};
use crate::daemon::parts::Part;
use crate::daemon::running::RunningPanel;
use crate::daemon::service::call::{Call, CallResult};
use crate::daemon::service::table::ChangeSignal::{Announced, Never, Throttled, Unannounced};
use crate::daemon::service::table::{Interface, Method, Property, Scope, Subject};
use crate::daemon::service::{Service, options};
use crate::display::panel::{IndicatorState, LayerId, Panel, Scene, WriteTarget};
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
        Method::new("Clear", &[], clear),
        SET_INDICATOR,
        SET_INDICATORS,
        GET_OWN_INDICATORS,
        Method::new("Dismiss", &[], dismiss),
        Method::new("Beep", &[("pattern_ms", "au")], beep),
        Method::new("Wake", &[], wake),
        Method::new("GetStatistics", &[], get_statistics).giving(&[("counters", "a{st}")]),
        Method::new("GetLayout", &[], get_layout).giving(&[("layout", "a{sv}")]),
        Method::new("AcquireLayer", &[("priority", "i")], acquire_layer).giving(&[("layer", "o")]),
    ],
    properties: &[
        Property::new("Name", "s", Never, |running, _| running.config.name.clone().into()),
        Property::new("Chip", "s", Never, |running, _| running.config.modules[0].chip.name.into()),
        Property::new("Board", "s", Never, |running, _| running.config.board.name.clone().into()),
        Property::new("Simulated", "b", Never, |running, _| running.parts.is_simulated().into()),
        Property::new("Health", "s", Announced, |running, _| running.parts.worst_health().name().into()),
        Property::new("Problem", "s", Announced, |running, _| running.parts.problem().into()),
        Property::new("Modules", "a(ssuss)", Announced, modules),
        Property::new("Brightness", "u", Announced, |running, _| u32::from(running.shown.brightness).into())
            .writable(|panel, level| panel.set_brightness(options::integer("Brightness", level)?)),
        Property::new("MaxBrightness", "u", Announced, |running, _| {
            u32::from(running.config.max_brightness).into()
        }),
        Property::new("Enabled", "b", Announced, |running, _| running.shown.enabled.into())
            .writable(write_enabled),
        Property::new("Idle", "s", Announced, |running, _| running.shown.idle_state.name().into()),
        Property::new("Beeping", "b", Announced, |running, _| running.shown.is_beeping.into()),
        Property::new("Ram", "ay", Throttled, |running, _| ram(running).into()),
        Property::new("SteadyRam", "ay", Unannounced, |running, _| {
            let Scene { lit, blinking, .. } = running.shown.scene;
            (lit | blinking).bytes(0..running.config.board.ram_bytes).collect::<Vec<_>>().into()
        }),
        Property::new("Layers", "a(isas)", Unannounced, layers),
        Property::new("Indicators", "a{sb}", Announced, |running, _| {
            indicators(running, &running.shown.scene).into()
        }),
        Property::new("Blinking", "as", Announced, blinking),
    ],
    signals: &[],
};

pub const SET_INDICATOR: Method = Method::new("SetIndicator", &[("name", "s"), ("on", "b")], set_indicator);
pub const SET_INDICATORS: Method = Method::new("SetIndicators", &[("states", "a{ss}")], set_indicators);
pub const GET_OWN_INDICATORS: Method =
    Method::new("GetOwnIndicators", &[], get_own_indicators).giving(&[("states", "a{sb}")]);

fn set_brightness(service: &mut Service, call: &Call) -> CallResult {
    let level: u32 = call.arguments()?;
    service.change(call, |panel, _, _| panel.set_brightness(level.into()))?;
    service.record_setting(call, "brightness", &|| format!("brightness {level}"))
}

fn set_enabled(service: &mut Service, call: &Call) -> CallResult {
    let enabled: bool = call.arguments()?;
    service.change(call, |panel, _, _| write_enabled(panel, &enabled.into()))?;
    service.record_setting(call, "display", &|| if enabled { "display on" } else { "display off" }.into())
}

fn write_enabled(panel: &mut Panel, enabled: &Variant<'_>) -> Result<(), RequestError> {
    panel.set_enabled(options::boolean("Enabled", enabled)?);
    Ok(())
}

fn write_ram(service: &mut Service, call: &Call) -> CallResult {
    let (offset, bytes): (u32, Vec<u8>) = call.arguments()?;
    service.change(call, |panel, _, now| panel.write_ram(offset as usize, &bytes, now))?;
    service.record_setting(call, "ram", &|| format!("ram {bytes:02X?} at {offset}"))
}

fn read_ram(service: &mut Service, call: &Call) -> CallResult {
    service.reply(call, &ram(service.running(call)?))
}

fn ram(running: &RunningPanel) -> Vec<u8> {
    running.shown.scene.lit.bytes(0..running.config.board.ram_bytes).collect()
}

fn modules(running: &RunningPanel, _: &Subject) -> Variant<'static> {
    let modules = running.config.modules.iter().zip(running.parts.iter());
    let described = modules.map(|(module, Part { config, connection, .. })| {
        let (health, problem) = (connection.health().name(), connection.problem().to_owned());
        (module.chip.name, module.board_name.clone(), config.addresses.len() as u32, health, problem)
    });
    described.collect::<Vec<_>>().into()
}

/// From the top.
fn layers(running: &RunningPanel, _: &Subject) -> Variant<'static> {
    let described = running.panel.layers_with_the_menu().rev().map(|layer| {
        let program = running.history.programs.get(&layer.owner);
        let keys = running.config.board.keys.iter().map(|key| key.name.clone());
        let grabbed: Vec<String> = keys.filter(|key| layer.grab.has(key)).collect();
        let unnamed = if layer.id == LayerId::PREFERENCES { "segpaneld" } else { &layer.owner };
        (layer.rank.priority, program.as_ref().map_or(unnamed, |program| program.name()).to_owned(), grabbed)
    });
    described.collect::<Vec<_>>().into()
}

fn clear(service: &mut Service, call: &Call) -> CallResult {
    service.change(call, |panel, _, now| {
        panel.clear(now);
        Ok(())
    })?;
    service.record_content(call, "", &|| "clear".into())
}

fn dismiss(service: &mut Service, call: &Call) -> CallResult {
    service.change(call, |panel, _, now| {
        panel.dismiss(now);
        Ok(())
    })?;
    service.record_content(call, "", &|| "dismiss".into())
}

/// It waits for no worker, so that a stuck bus cannot hold up its caller.
fn beep(service: &mut Service, call: &Call) -> CallResult {
    let (pattern_ms, now): (Vec<u32>, _) = (call.arguments()?, service.clock.now());
    let running = &mut service.panel_object_mut(call)?.running;
    running.panel.beep(&pattern_ms, &now)?;
    running.redraw(&now);
    service.record(call, Kind::Beep, describe_beep(&pattern_ms))?;
    service.reply(call, &())
}

fn wake(service: &mut Service, call: &Call) -> CallResult {
    service.change(call, |panel, _, now| {
        panel.wake(now);
        Ok(())
    })
}

fn set_indicator(service: &mut Service, call: &Call) -> CallResult {
    let (name, on): (&str, bool) = call.arguments()?;
    write_indicators(service, call, std::iter::once((name, if on { "on" } else { "off" })).collect_tree())
}

fn set_indicators(service: &mut Service, call: &Call) -> CallResult {
    write_indicators(service, call, call.arguments()?)
}

fn write_indicators(service: &mut Service, call: &Call, given: BTreeMap<&str, &str>) -> CallResult {
    let choices =
        [("on", IndicatorState::On), ("off", IndicatorState::Off), ("blink", IndicatorState::Blink)];
    let mut states = Vec::new();
    for (&name, word) in &given {
        states.push((name, options::pick(&format!("indicator {}", quoted(name)), word, &choices)?));
    }
    service.change(call, |panel, target, now| panel.set_indicators(target, &states, now))?;
    let describe = || given.iter().fold("led".into(), |text, (name, word)| format!("{text} {name} {word}"));
    service.record_setting(call, given.keys().next().unwrap_or(&"led"), &describe)
}

fn get_own_indicators(service: &mut Service, call: &Call) -> CallResult {
    let (running, (_, target)) = (service.running(call)?, call.object.panel()?);
    service.reply(call, &indicators(running, &running.panel.uncovered_scene(target, &service.clock.now())))
}

fn indicators(running: &RunningPanel, scene: &Scene) -> BTreeMap<String, bool> {
    let on = scene.lit | scene.blinking;
    let indicators = running.config.board.indicators.iter();
    let states = indicators.map(|indicator| (indicator.name.clone(), on.contains_any(&indicator.bits)));
    states.collect_tree()
}

fn blinking(running: &RunningPanel, _: &Subject) -> Variant<'static> {
    let indicators = running.config.board.indicators.iter();
    let blinking = indicators.filter(|indicator| running.shown.scene.blinking.contains_any(&indicator.bits));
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
    service.reply(call, &Layout::of(&service.running(call)?.config.board))
}

fn acquire_layer(service: &mut Service, call: &Call) -> CallResult {
    let priority = call.arguments()?;
    let owner = &call.sender;
    let layers = || service.panels.iter().flat_map(|object| object.running.panel.layers());
    for (count, limit, whose) in [
        (layers().filter(|layer| layer.owner == *owner).count(), LAYERS_PER_CLIENT, "a client"),
        (layers().count(), LAYERS, "all clients together"),
    ] {
        if count >= limit {
            return Err(RequestError::LimitExceeded(format!(
                "{whose} may hold {limit} layers; release one first"
            ))
            .into());
        }
    }
    service.layers_made += 1;
    let id = LayerId(service.layers_made);
    let object = service.panel_object_mut(call)?;
    object.running.panel.add_layer(id, owner, priority, &object.running.clock.now());
    object.announce_soon();
    let path = object.paths.of(WriteTarget::Layer(id));
    service.record(call, Kind::Layer, format!("layer {} acquired, at priority {priority}", id.0))?;
    service.reply(call, &path)
}
