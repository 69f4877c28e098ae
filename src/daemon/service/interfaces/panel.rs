use std::collections::BTreeMap;

use zbus::Variant;

use super::layer;
use crate::api::{self, Layout};
use crate::daemon::service::call::{Call, Outcome};
use crate::daemon::service::table::Changes::{Announced, Never, Throttled};
use crate::daemon::service::table::{Interface, Method, Property};
use crate::daemon::service::{Served, Service, options};
use crate::display::panel::{Lamp, Panel, Target};
use crate::refusal::{Refusal, quoted};

pub static PANEL: Interface = Interface {
    name: api::PANEL,
    methods: &[
        Method::new("SetBrightness", &[("level", "u")], set_brightness),
        Method::new("SetEnabled", &[("enabled", "b")], set_enabled),
        Method::new("WriteRam", &[("offset", "u"), ("bytes", "ay")], write_ram),
        Method::new("ReadRam", &[], read_ram).giving(&[("bytes", "ay")]),
        Method::new("Clear", &[], clear),
        SET_INDICATOR,
        SET_INDICATORS,
        Method::new("Dismiss", &[], dismiss),
        Method::new("GetStatistics", &[], get_statistics).giving(&[("counters", "a{st}")]),
        Method::new("GetLayout", &[], get_layout).giving(&[("layout", "a{sv}")]),
        Method::new("AcquireLayer", &[("priority", "i")], layer::acquire).giving(&[("layer", "o")]),
    ],
    properties: &[
        Property::new("Name", "s", Never, |served, _| served.running.config.name.clone().into()),
        Property::new("Chip", "s", Never, |served, _| served.running.config.board.chip.name.into()),
        Property::new("Board", "s", Never, |served, _| served.running.config.board.name.clone().into()),
        Property::new("Simulated", "b", Never, |served, _| {
            served.running.attachment.simulated().is_some().into()
        }),
        Property::new("Health", "s", Announced, |served, _| served.running.attachment.health().name().into()),
        Property::new("Problem", "s", Announced, |served, _| {
            served.running.attachment.problem().to_owned().into()
        }),
        Property::new("Brightness", "u", Announced, |served, _| {
            u32::from(served.running.shown.frame.brightness).into()
        })
        .writable(|panel, level| panel.set_brightness(options::integer("Brightness", level)?)),
        Property::new("MaxBrightness", "u", Announced, |served, _| {
            u32::from(served.running.config.max_brightness).into()
        }),
        Property::new("Enabled", "b", Announced, |served, _| served.running.shown.frame.enabled.into())
            .writable(write_enabled),
        Property::new("Ram", "ay", Throttled, |served, _| ram(served).into()),
        Property::new("Indicators", "a{sb}", Announced, indicators),
        Property::new("Blinking", "as", Announced, blinking),
    ],
    signals: &[],
};

pub const SET_INDICATOR: Method = Method::new("SetIndicator", &[("name", "s"), ("on", "b")], set_indicator);
pub const SET_INDICATORS: Method = Method::new("SetIndicators", &[("states", "a{ss}")], set_indicators);

fn set_brightness(service: &mut Service, call: &Call) -> Outcome {
    let level: u32 = call.arguments()?;
    service.change(call, |panel, _, _| panel.set_brightness(level.into()))
}

fn set_enabled(service: &mut Service, call: &Call) -> Outcome {
    let enabled: bool = call.arguments()?;
    service.change(call, |panel, _, _| write_enabled(panel, &enabled.into()))
}

fn write_enabled(panel: &mut Panel, enabled: &Variant<'_>) -> Result<(), Refusal> {
    panel.enabled = options::boolean("Enabled", enabled)?;
    Ok(())
}

fn write_ram(service: &mut Service, call: &Call) -> Outcome {
    let (offset, bytes): (u32, Vec<u8>) = call.arguments()?;
    service.change(call, |panel, _, now| panel.write_ram(offset as usize, &bytes, now))
}

fn read_ram(service: &mut Service, call: &Call) -> Outcome {
    service.reply(call, &ram(service.served(call)?))
}

fn ram(served: &Served) -> Vec<u8> {
    served.running.shown.frame.ram[..served.running.config.board.chip.ram_bytes()].to_vec()
}

fn clear(service: &mut Service, call: &Call) -> Outcome {
    service.change(call, |panel, _, now| {
        panel.clear(now);
        Ok(())
    })
}

fn dismiss(service: &mut Service, call: &Call) -> Outcome {
    service.change(call, |panel, _, now| {
        panel.dismiss(now);
        Ok(())
    })
}

fn set_indicator(service: &mut Service, call: &Call) -> Outcome {
    let (name, on): (&str, bool) = call.arguments()?;
    let lamp = if on { Lamp::On } else { Lamp::Off };
    service.change(call, |panel, target, now| panel.set_indicators(target, &[(name, lamp)], now))
}

fn set_indicators(service: &mut Service, call: &Call) -> Outcome {
    let given: BTreeMap<&str, &str> = call.arguments()?;
    let lamps = [("on", Lamp::On), ("off", Lamp::Off), ("blink", Lamp::Blink)];
    let mut states = Vec::new();
    for (name, word) in given {
        states.push((name, options::pick(&format!("indicator {}", quoted(name)), word, &lamps)?));
    }
    service.change(call, |panel, target, now| panel.set_indicators(target, &states, now))
}

fn indicators(served: &Served, _: Target) -> Variant<'static> {
    let scene = &served.running.shown.scene;
    let on = scene.lit | scene.blinking;
    let indicators = served.running.config.board.indicators.iter();
    let states = indicators.map(|indicator| (indicator.name.clone(), indicator.leds().overlaps(on)));
    states.collect::<BTreeMap<_, _>>().into()
}

fn blinking(served: &Served, _: Target) -> Variant<'static> {
    let indicators = served.running.config.board.indicators.iter();
    let blinking =
        indicators.filter(|indicator| indicator.leds().overlaps(served.running.shown.scene.blinking));
    blinking.map(|indicator| indicator.name.clone()).collect::<Vec<_>>().into()
}

fn get_statistics(service: &mut Service, call: &Call) -> Outcome {
    let statistics = service.served(call)?.running.attachment.statistics();
    let counters = BTreeMap::from([
        ("frames", statistics.frames),
        ("frame_time_us", statistics.frame_time.as_micros() as u64),
        ("refreshes", statistics.refreshes),
        ("bytes", statistics.bytes),
        ("scans", statistics.scans),
        ("rejected_scans", statistics.rejected_scans),
        ("errors", statistics.errors),
        ("recoveries", statistics.recoveries),
    ]);
    service.reply(call, &counters)
}

fn get_layout(service: &mut Service, call: &Call) -> Outcome {
    service.reply(call, &Layout::of(&service.served(call)?.running.config.board))
}
