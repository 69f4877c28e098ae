//! Panels into buses: who is wired to what, whether they may be, and who shares a worker.

mod gpio;
mod host;

#[cfg(test)]
mod tests;

use std::path::Path;

use gpio::Wired;
pub use host::Host;

use super::SetupError;
use crate::config::{self, Config, Connection, PanelConfig};
use crate::hardware::bus::Bus;
use crate::hardware::chip::{Addressing, Fitting};
use crate::hardware::worker::Duties;

/// All that a worker depends on: a reload leaves one alone if its plan is equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkerPlan {
    pub bus: Bus,
    /// One for each chip of the bus.
    pub panels: Vec<Duties>,
}

impl WorkerPlan {
    pub fn chips(&self) -> Vec<Fitting> {
        self.panels.iter().map(|panel| panel.chip.clone()).collect()
    }
}

#[derive(Debug)]
pub struct Plan {
    pub workers: Vec<WorkerPlan>,
    /// The panels that have no worker, by name, each with the reason.
    pub left_out: Vec<(String, SetupError)>,
}

/// A panel that has found its place.
enum Placed<'a> {
    Gpio(Wired<'a>),
    /// The kernel takes turns on its bus, so it can have a worker of its own.
    Alone(&'a PanelConfig, Bus),
}

impl Plan {
    pub fn new(config: &Config, host: &Host<'_>) -> Self {
        let mut placed = Vec::new();
        let mut left_out = Vec::new();
        for panel in &config.panels {
            match place(panel, &placed, host) {
                Ok(place) => placed.push(place),
                Err(error) => left_out.push((panel.name.clone(), error)),
            }
        }
        let mut workers = Vec::new();
        let mut wired = Vec::new();
        for place in placed {
            match place {
                Placed::Gpio(panel) => wired.push(panel),
                Placed::Alone(panel, bus) => workers.push(WorkerPlan { bus, panels: vec![duties(panel)] }),
            }
        }
        for group in gpio::groups(wired) {
            let panels = group.iter().map(|wired| duties(wired.panel)).collect();
            workers.push(WorkerPlan { bus: gpio::bus(&group), panels });
        }
        Self { workers, left_out }
    }

    /// Fails if any panel is left out.
    pub fn complete(mut self) -> Result<Self, SetupError> {
        if self.left_out.is_empty() { Ok(self) } else { Err(self.left_out.remove(0).1) }
    }
}

/// Reads a configuration, and checks as much of its wiring as can be told without hardware.
pub fn load(path: &Path, simulate: bool) -> Result<Config, SetupError> {
    let config = Config::load(path)?;
    Plan::new(&config, if simulate { &Host::Simulated } else { &Host::Unseen }).complete()?;
    Ok(config)
}

fn place<'a>(
    panel: &'a PanelConfig,
    others: &[Placed<'_>],
    host: &Host<'_>,
) -> Result<Placed<'a>, SetupError> {
    let placed = match &panel.connection {
        Connection::Gpio(connection) => Placed::Gpio(Wired::new(panel, connection, host)?),
        Connection::I2c { device, addresses } => Placed::Alone(
            panel,
            Bus::I2c { device: device.value.clone(), addresses: addresses.value.clone() },
        ),
    };
    for other in others {
        match (&placed, other) {
            (Placed::Gpio(ours), Placed::Gpio(theirs)) => ours.check_beside(theirs)?,
            (Placed::Alone(ours, _), Placed::Alone(theirs, _)) => check_addresses(ours, theirs)?,
            _ => {}
        }
    }
    match &placed {
        Placed::Gpio(wired) => host.check(panel, &gpio::bus(std::slice::from_ref(wired)))?,
        Placed::Alone(_, bus) => host.check(panel, bus)?,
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
        _ => Ok(()),
    }
}

fn duties(panel: &PanelConfig) -> Duties {
    let mut chip = Fitting {
        model: panel.board.chip,
        address: 0,
        addressing: Addressing::default(),
        grids: panel.board.grids_in_use(),
        switches: panel.board.keys.iter().map(|key| key.switch).collect(),
    };
    match &panel.connection {
        Connection::Gpio(connection) => chip.addressing = connection.addressing,
        Connection::I2c { addresses, .. } => chip.address = addresses.value[0],
    }
    Duties {
        name: panel.name.clone(),
        chip,
        diodes: panel.board.diodes,
        key_timing: panel.key_timing,
        refresh: panel.refresh,
    }
}
