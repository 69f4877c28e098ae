//! The pins, the devices and the chips, looked at without the daemon.

use std::iter::repeat;
use std::path::Path;

use super::access::check_service_may_use;
use super::results::CheckResults;
use crate::api::BusAddress;
use crate::config::Config;
use crate::daemon::plan::{Host, Plan, WorkerPlan};
use crate::hardware::bus::Bus;
use crate::hardware::chip::{Frame, SendMode};
use crate::hardware::linux::{self, UINPUT};
use crate::hardware::progress::Progress;
use crate::hardware::worker::Health;

/// Touches no line, so the daemon may be running.
pub fn check_pins(results: &mut CheckResults, config: &Config) {
    // A user who may not open the GPIO chip still hears of the lines that the file gives by number.
    let plan = Plan::new(&config.panels, &Host::Unclaimed).complete();
    let plan = plan.unwrap_or_else(|_| Plan::new(&config.panels, &Host::without_devices(false)));
    for warning in plan.warnings {
        results.warn("pins", warning);
    }
}

/// Opens each part as the daemon on `dbus` would, and starts each chip.
pub fn check_chips(results: &mut CheckResults, config: &Config, dbus: &BusAddress) {
    let plan = Plan::new(&config.panels, &Host::Real { held: &[] });
    for (panel, part) in config.panels.iter().flat_map(|panel| repeat(panel).zip(panel.parts())) {
        let has_part = |worker: &&WorkerPlan| worker.parts.contains(&part.name);
        let lacks_a_line = plan.lacking_lines.iter().any(|(name, _)| *name == part.name);
        if let Some(worker) = plan.workers.iter().find(has_part).filter(|_| !lacks_a_line) {
            let uinput = (!panel.key_codes.is_empty()).then_some(Path::new(UINPUT));
            results.note(format!("panel {} devices", part.name), check_devices(&worker.bus, uinput, dbus));
        }
    }
    for (part, error) in plan.left_out.iter().chain(&plan.lacking_lines) {
        results.note(format!("panel {part} devices"), Err(error.to_string()));
    }
    for worker in plan.workers.iter().filter(|worker| !worker.schedules.is_empty()) {
        probe(results, worker);
    }
}

fn check_devices(bus: &Bus, uinput: Option<&Path>, dbus: &BusAddress) -> Result<String, String> {
    let mut devices = bus.devices();
    devices.extend(uinput);
    if matches!(dbus, BusAddress::System) {
        devices.iter().try_for_each(|device| check_service_may_use(device))?;
    }
    let names: Vec<String> = devices.iter().map(|device| device.display().to_string()).collect();
    Ok(format!("free on {}", names.join(" and ")))
}

fn probe(results: &mut CheckResults, plan: &WorkerPlan) {
    let drivers = match linux::open(&plan.bus, &plan.chips(), &Progress::default()) {
        Ok(drivers) => drivers,
        Err(error) => {
            results.note("lines", Err(error.to_string()));
            return;
        }
    };
    for (mut driver, schedule) in drivers.into_iter().zip(&plan.schedules) {
        match driver.send(&Frame::default(), SendMode::Start) {
            Ok(_) => results.note_health(&schedule.name, schedule.health_once_started().name(), ""),
            Err(fault) => results.note_health(&schedule.name, Health::NoResponse.name(), &fault.with_fix()),
        }
    }
}
