//! Modules into buses: who is wired to what, whether they may be, and who shares a worker.

mod gpio;
mod host;
mod wiring_list;

#[cfg(test)]
mod tests;

use std::iter::repeat;
use std::path::Path;

use gpio::GpioModule;
pub use host::Host;
pub use wiring_list::wiring_list;

use super::SetupError;
use crate::config::{self, Config, Connection, ModuleConfig, PanelConfig};
use crate::display::board::Key;
use crate::errors::quoted;
use crate::hardware::bus::Bus;
use crate::hardware::chip::{Addressing, DriverConfig};
use crate::hardware::wire::spi::MisoWiring;
use crate::hardware::worker::ScheduleConfig;

/// All that a worker depends on: a reload leaves one alone if its plan is equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkerPlan {
    pub bus: Bus,
    /// One for each chip of the bus.
    pub schedules: Vec<ScheduleConfig>,
    /// Tells a device that has been plugged in again from the one that the worker has open.
    device_inodes: Vec<Option<u64>>,
}

impl WorkerPlan {
    fn new<'a>(bus: Bus, modules: impl IntoIterator<Item = &'a ModuleConfig>, host: &Host<'_>) -> Self {
        let device_inodes = bus.devices().into_iter().map(|device| host.inode(device)).collect();
        Self { bus, schedules: modules.into_iter().map(schedule).collect(), device_inodes }
    }

    pub fn chips(&self) -> Vec<DriverConfig> {
        self.schedules.iter().map(|schedule| schedule.chip.clone()).collect()
    }
}

#[derive(Debug)]
pub struct Plan {
    pub workers: Vec<WorkerPlan>,
    /// The parts that have no worker, by name, each with the reason.
    pub left_out: Vec<(String, SetupError)>,
    /// What is allowed, and likely to do harm.
    pub warnings: Vec<String>,
}

enum ModuleWiring<'a> {
    Gpio(GpioModule<'a>),
    /// The kernel takes turns on its bus, so it can have a worker of its own.
    Alone(&'a ModuleConfig, Bus),
}

impl Plan {
    pub fn new(panels: &[PanelConfig], host: &Host<'_>) -> Self {
        let mut plan = Self { workers: Vec::new(), left_out: Vec::new(), warnings: Vec::new() };
        let mut placed = Vec::new();
        for (panel, module) in panels.iter().flat_map(|panel| repeat(panel).zip(&panel.modules)) {
            match place(panel, module, &placed, host) {
                Ok(place) => placed.push(place),
                Err(error) => plan.left_out.push((module.part.name.clone(), error)),
            }
        }
        let mut on_gpio = Vec::new();
        for place in placed {
            match place {
                ModuleWiring::Gpio(gpio_module) => on_gpio.push(gpio_module),
                ModuleWiring::Alone(module, bus) => plan.workers.push(WorkerPlan::new(bus, [module], host)),
            }
        }
        plan.warnings.extend(panels.iter().flat_map(missing_key_warnings));
        plan.warnings.extend(on_gpio.iter().flat_map(|gpio_module| gpio_module.off_header_warnings(host)));
        if !matches!(host, Host::Simulated) {
            plan.warnings.extend(on_gpio.iter().flat_map(GpioModule::bus_pin_warnings));
        }
        for group in gpio::groups(on_gpio) {
            plan.workers.push(WorkerPlan::new(
                gpio::bus(&group),
                group.iter().map(|gpio_module| gpio_module.module),
                host,
            ));
        }
        plan
    }

    /// Fails for the first part that is left out for a reason that `is_fatal`.
    pub fn refusing(mut self, is_fatal: impl Fn(&str, &SetupError) -> bool) -> Result<Self, SetupError> {
        match self.left_out.iter().position(|(name, error)| is_fatal(name, error)) {
            Some(index) => Err(self.left_out.swap_remove(index).1),
            None => Ok(self),
        }
    }

    /// Fails if any part is left out.
    pub fn complete(self) -> Result<Self, SetupError> {
        self.refusing(|_, _| true)
    }

    /// Fails if the file is at fault, or if every part is left out.
    pub fn viable(self) -> Result<Self, SetupError> {
        let plan = self.refusing(|_, error| matches!(error, SetupError::Config(_)))?;
        if plan.workers.is_empty() { plan.complete() } else { Ok(plan) }
    }
}

/// Reads a configuration, and refuses it unless every part has a place on `host`.
pub fn load(path: &Path, host: &Host<'_>) -> Result<Config, SetupError> {
    let config = Config::load(path)?;
    Plan::new(&config.panels, host).complete()?;
    Ok(config)
}

fn place<'a>(
    panel: &PanelConfig,
    module: &'a ModuleConfig,
    others: &[ModuleWiring<'_>],
    host: &Host<'_>,
) -> Result<ModuleWiring<'a>, SetupError> {
    let placed = match &module.connection {
        Connection::Gpio(connection) => ModuleWiring::Gpio(GpioModule::new(module, connection, host)?),
        Connection::Spi { device, clock_khz, .. } => {
            let miso = if module.chip.answers() { MisoWiring::Wired } else { MisoWiring::Unused };
            ModuleWiring::Alone(
                module,
                Bus::Spi { device: device.value.clone(), hertz: clock_khz * 1000, miso },
            )
        }
        Connection::I2c { device, addresses } => ModuleWiring::Alone(
            module,
            Bus::I2c { device: device.value.clone(), addresses: addresses.value.clone() },
        ),
    };
    for other in others {
        match (&placed, other) {
            (ModuleWiring::Gpio(ours), ModuleWiring::Gpio(theirs)) => ours.check_beside(theirs)?,
            (ModuleWiring::Alone(ours, _), ModuleWiring::Alone(theirs, _)) => check_addresses(ours, theirs)?,
            (ModuleWiring::Gpio(gpio_module), ModuleWiring::Alone(module, bus))
            | (ModuleWiring::Alone(module, bus), ModuleWiring::Gpio(gpio_module)) => {
                gpio_module.check_beside_bus(module, bus)?;
            }
        }
    }
    match &placed {
        ModuleWiring::Gpio(gpio_module) => {
            host.check(&gpio::bus(std::slice::from_ref(gpio_module)), panel)?
        }
        ModuleWiring::Alone(_, bus) => host.check(bus, panel)?,
    }
    Ok(placed)
}

fn check_addresses(ours: &ModuleConfig, theirs: &ModuleConfig) -> Result<(), config::Error> {
    match (&ours.connection, &theirs.connection) {
        (
            Connection::I2c { device, addresses },
            Connection::I2c { device: their_device, addresses: taken },
        ) if device.value == their_device.value => {
            let Some(address) = addresses.value.iter().find(|address| taken.value.contains(address)) else {
                return Ok(());
            };
            Err(addresses.error(format!(
                "this {} needs address {address:#x} on {}, which is also panel {}'s, a {}; use another address or bus",
                ours.chip.name,
                device.value.display(),
                theirs.part.name,
                theirs.chip.name
            )))
        }
        (Connection::Spi { device, .. }, Connection::Spi { device: taken, .. })
            if device.value == taken.value =>
        {
            Err(device.error(format!("this chip select is also {}; use another", taken.key)))
        }
        _ => Ok(()),
    }
}

fn missing_key_warnings(panel: &PanelConfig) -> impl Iterator<Item = String> {
    let warning = |module: &ModuleConfig, key: &Key| {
        let chip = module.chip;
        let switch = module.part.switch_of(&key.id).filter(|&switch| !chip.has_pins_for(switch))?;
        let (name, pins) = (quoted(&key.name), chip.switch_name(switch));
        Some(format!(
            "panels.{}: key {name} can never be pressed, as a {} lacks a pin of {pins}",
            panel.name, chip.name
        ))
    };
    panel
        .board
        .keys
        .iter()
        .filter_map(move |key| panel.modules.iter().find_map(|module| warning(module, key)))
}

fn schedule(module: &ModuleConfig) -> ScheduleConfig {
    let mut chip = DriverConfig {
        model: module.chip,
        chain: module.chain,
        address: 0,
        addressing: Addressing::default(),
        grids: module.grids,
        switches: module.part.keys.iter().map(|(switch, _)| *switch).collect(),
    };
    match &module.connection {
        Connection::Gpio(connection) => chip.addressing = connection.addressing,
        Connection::Spi { addressing, .. } => chip.addressing = *addressing,
        Connection::I2c { addresses, .. } => chip.address = addresses.value[0],
    }
    ScheduleConfig {
        name: module.part.name.clone(),
        chip,
        diodes: module.part.diodes,
        key_timing: module.part.key_timing,
        refresh: module.refresh,
    }
}
