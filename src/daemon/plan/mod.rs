//! Panels into buses: who is wired to what, whether they may be, and who shares a worker.

mod gpio;
mod host;
mod wiring_list;

#[cfg(test)]
mod tests;

use std::path::Path;

use gpio::GpioPanel;
pub use host::Host;
pub use wiring_list::wiring_list;

use super::SetupError;
use crate::config::{self, Config, Connection, PanelConfig};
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
    pub panels: Vec<ScheduleConfig>,
    /// Tells a device that has been plugged in again from the one that the worker has open.
    device_inodes: Vec<Option<u64>>,
}

impl WorkerPlan {
    fn new<'a>(bus: Bus, panels: impl IntoIterator<Item = &'a PanelConfig>, host: &Host<'_>) -> Self {
        let device_inodes = bus.devices().into_iter().map(|device| host.inode(device)).collect();
        Self { bus, panels: panels.into_iter().map(schedule).collect(), device_inodes }
    }

    pub fn chips(&self) -> Vec<DriverConfig> {
        self.panels.iter().map(|panel| panel.chip.clone()).collect()
    }
}

#[derive(Debug)]
pub struct Plan {
    pub workers: Vec<WorkerPlan>,
    /// The panels that have no worker, by name, each with the reason.
    pub left_out: Vec<(String, SetupError)>,
    /// What is allowed, and likely to do harm.
    pub warnings: Vec<String>,
}

enum PanelWiring<'a> {
    Gpio(GpioPanel<'a>),
    /// The kernel takes turns on its bus, so it can have a worker of its own.
    Alone(&'a PanelConfig, Bus),
}

impl Plan {
    pub fn new(panels: &[PanelConfig], host: &Host<'_>) -> Self {
        let mut plan = Self { workers: Vec::new(), left_out: Vec::new(), warnings: Vec::new() };
        let mut placed = Vec::new();
        for panel in panels {
            match place(panel, &placed, host) {
                Ok(place) => placed.push(place),
                Err(error) => plan.left_out.push((panel.name.clone(), error)),
            }
        }
        let mut on_gpio = Vec::new();
        for place in placed {
            match place {
                PanelWiring::Gpio(gpio_panel) => on_gpio.push(gpio_panel),
                PanelWiring::Alone(panel, bus) => plan.workers.push(WorkerPlan::new(bus, [panel], host)),
            }
        }
        plan.warnings.extend(panels.iter().flat_map(missing_key_warnings));
        plan.warnings.extend(on_gpio.iter().flat_map(|gpio_panel| gpio_panel.off_header_warnings(host)));
        if !matches!(host, Host::Simulated) {
            plan.warnings.extend(on_gpio.iter().flat_map(GpioPanel::bus_pin_warnings));
        }
        for group in gpio::groups(on_gpio) {
            plan.workers.push(WorkerPlan::new(
                gpio::bus(&group),
                group.iter().map(|gpio_panel| gpio_panel.panel),
                host,
            ));
        }
        plan
    }

    /// Fails for the first panel that is left out for a reason that `is_fatal`.
    pub fn refusing(mut self, is_fatal: impl Fn(&str, &SetupError) -> bool) -> Result<Self, SetupError> {
        match self.left_out.iter().position(|(name, error)| is_fatal(name, error)) {
            Some(index) => Err(self.left_out.swap_remove(index).1),
            None => Ok(self),
        }
    }

    /// Fails if any panel is left out.
    pub fn complete(self) -> Result<Self, SetupError> {
        self.refusing(|_, _| true)
    }

    /// Fails if the file is at fault, or if every panel is left out.
    pub fn viable(self) -> Result<Self, SetupError> {
        let plan = self.refusing(|_, error| matches!(error, SetupError::Config(_)))?;
        if plan.workers.is_empty() { plan.complete() } else { Ok(plan) }
    }
}

/// Reads a configuration, and refuses it unless every panel has a place on `host`.
pub fn load(path: &Path, host: &Host<'_>) -> Result<Config, SetupError> {
    let config = Config::load(path)?;
    Plan::new(&config.panels, host).complete()?;
    Ok(config)
}

fn place<'a>(
    panel: &'a PanelConfig,
    others: &[PanelWiring<'_>],
    host: &Host<'_>,
) -> Result<PanelWiring<'a>, SetupError> {
    let placed = match &panel.connection {
        Connection::Gpio(connection) => PanelWiring::Gpio(GpioPanel::new(panel, connection, host)?),
        Connection::Spi { device, clock_khz, .. } => {
            let miso = if panel.board.chip.answers() { MisoWiring::Wired } else { MisoWiring::Unused };
            PanelWiring::Alone(
                panel,
                Bus::Spi { device: device.value.clone(), hertz: clock_khz * 1000, miso },
            )
        }
        Connection::I2c { device, addresses } => PanelWiring::Alone(
            panel,
            Bus::I2c { device: device.value.clone(), addresses: addresses.value.clone() },
        ),
    };
    for other in others {
        match (&placed, other) {
            (PanelWiring::Gpio(ours), PanelWiring::Gpio(theirs)) => ours.check_beside(theirs)?,
            (PanelWiring::Alone(ours, _), PanelWiring::Alone(theirs, _)) => check_addresses(ours, theirs)?,
            (PanelWiring::Gpio(gpio_panel), PanelWiring::Alone(panel, bus))
            | (PanelWiring::Alone(panel, bus), PanelWiring::Gpio(gpio_panel)) => {
                gpio_panel.check_beside_bus(panel, bus)?;
            }
        }
    }
    match &placed {
        PanelWiring::Gpio(gpio_panel) => host.check(panel, &gpio::bus(std::slice::from_ref(gpio_panel)))?,
        PanelWiring::Alone(_, bus) => host.check(panel, bus)?,
    }
    Ok(placed)
}

fn check_addresses(ours: &PanelConfig, theirs: &PanelConfig) -> Result<(), config::Error> {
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
                ours.board.chip.name,
                device.value.display(),
                theirs.name,
                theirs.board.chip.name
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
    let chip = panel.board.chip;
    panel.board.keys.iter().filter(|key| !chip.has_pins_for(key.switch)).map(|key| {
        let (name, pins) = (quoted(&key.name), chip.switch_name(key.switch));
        format!(
            "panels.{}: key {name} can never be pressed, as a {} lacks a pin of {pins}",
            panel.name, chip.name
        )
    })
}

fn schedule(panel: &PanelConfig) -> ScheduleConfig {
    let mut chip = DriverConfig {
        model: panel.board.chip,
        address: 0,
        addressing: Addressing::default(),
        grids: panel.board.grids_in_use(),
        switches: panel.board.keys.iter().map(|key| key.switch).collect(),
    };
    match &panel.connection {
        Connection::Gpio(connection) => chip.addressing = connection.addressing,
        Connection::Spi { addressing, .. } => chip.addressing = *addressing,
        Connection::I2c { addresses, .. } => chip.address = addresses.value[0],
    }
    ScheduleConfig {
        name: panel.name.clone(),
        chip,
        diodes: panel.board.diodes,
        key_timing: panel.key_timing,
        refresh: panel.refresh,
    }
}
