//! Parts into buses: who is wired to what, whether they may be, and who shares a worker.

mod gpio;
mod host;
mod key_warnings;
mod pins;
mod wiring_list;

#[cfg(test)]
mod tests;

use std::path::Path;

use gpio::GpioModule;
pub use host::Host;
use pins::{PartPins, PinRole, PinUse};
pub use wiring_list::wiring_list;

use super::SetupError;
use crate::config::{
    self, Config, Connection, ModuleConfig, OwnLinesConfig, PanelConfig, WrittenAddress, WrittenLine,
};
use crate::hardware::bus::{Bus, LineAddress};
use crate::hardware::chip::{Addressing, DriverConfig};
use crate::hardware::linux::{DeviceError, header, pwm};
use crate::hardware::own_lines::{Line, LineFunction, Pull};
use crate::hardware::wire::spi::MisoWiring;
use crate::hardware::worker::ScheduleConfig;

/// All that a worker depends on. A reload leaves a worker alone if its plan is unchanged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkerPlan {
    pub bus: Bus,
    /// The names of the parts on the bus.
    pub parts: Vec<String>,
    /// A schedule for each part that is a module.
    pub schedules: Vec<ScheduleConfig>,
    /// Tells a device that has been plugged in again from the one that the worker has open.
    device_inodes: Vec<Option<u64>>,
}

impl WorkerPlan {
    fn new(bus: Bus, parts: Vec<String>, schedules: Vec<ScheduleConfig>, host: &Host<'_>) -> Self {
        let device_inodes = bus.devices().into_iter().map(|device| host.inode(device)).collect();
        Self { bus, parts, schedules, device_inodes }
    }

    fn for_modules<'a>(
        bus: Bus,
        modules: impl IntoIterator<Item = &'a ModuleConfig>,
        host: &Host<'_>,
    ) -> Self {
        let schedules: Vec<ScheduleConfig> = modules.into_iter().map(schedule).collect();
        Self::new(bus, schedules.iter().map(|schedule| schedule.name.clone()).collect(), schedules, host)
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
    /// The parts that run without one of their own lines, since another program holds it or it has no PWM.
    pub lacking_lines: Vec<(String, SetupError)>,
    /// Warnings about what is allowed, but likely to do harm.
    pub warnings: Vec<String>,
}

enum PartWiring<'a> {
    Gpio(Box<GpioModule<'a>>),
    /// A module on I2C or SPI. Transfers there take turns already, so the module can have a worker of its own.
    Alone(&'a ModuleConfig, Bus),
    OwnLines(&'a OwnLinesConfig, PartPins<'a>, Bus),
}

impl Plan {
    pub fn new(panels: &[PanelConfig], host: &Host<'_>) -> Self {
        let mut plan = Self {
            workers: Vec::new(),
            left_out: Vec::new(),
            lacking_lines: Vec::new(),
            warnings: Vec::new(),
        };
        let mut placed = Vec::new();
        for panel in panels {
            let modules = panel.modules.iter().map(|module| PartWiring::of_module(module, host));
            let own_lines = panel.own_lines.iter().map(|lines| PartWiring::of_own_lines(lines, host));
            for (part, wiring) in panel.parts().zip(modules.chain(own_lines)) {
                let checked = wiring.and_then(|wiring| wiring.check_beside(&placed));
                match checked.map(|wiring| (wiring.check_devices(panel, host), wiring)) {
                    Ok((Ok(()), wiring)) => placed.push(wiring),
                    Ok((
                        Err(error @ SetupError::Device(DeviceError::Held(_) | DeviceError::NoPwm(_))),
                        wiring @ PartWiring::OwnLines(..),
                    )) => {
                        plan.lacking_lines.push((part.name.clone(), error));
                        placed.push(wiring);
                    }
                    Ok((Err(error), _)) | Err(error) => plan.left_out.push((part.name.clone(), error)),
                }
            }
        }
        let all_pins = || placed.iter().filter_map(PartWiring::pins);
        plan.warnings.extend(panels.iter().flat_map(key_warnings::of_panel));
        plan.warnings.extend(panels.iter().flat_map(PanelConfig::preference_warnings));
        plan.warnings.extend(all_pins().flat_map(|pins| pins.off_header_warnings(host)));
        plan.warnings.extend(all_pins().flat_map(PartPins::unknown_name_warnings));
        plan.warnings.extend(placed.iter().flat_map(PartWiring::fixed_pull_up_warnings));
        if !matches!(host, Host::Simulated) {
            plan.warnings.extend(all_pins().flat_map(PartPins::bus_pin_warnings));
        }
        let mut on_gpio = Vec::new();
        for wiring in placed {
            match wiring {
                PartWiring::Gpio(gpio_module) => on_gpio.push(*gpio_module),
                PartWiring::Alone(module, bus) => {
                    plan.workers.push(WorkerPlan::for_modules(bus, [module], host))
                }
                PartWiring::OwnLines(lines, _, bus) => {
                    plan.workers.push(WorkerPlan::new(bus, vec![lines.part.name.clone()], Vec::new(), host));
                }
            }
        }
        for group in gpio::groups(on_gpio) {
            let modules = group.iter().map(|gpio_module| gpio_module.module);
            plan.workers.push(WorkerPlan::for_modules(gpio::bus(&group), modules, host));
        }
        plan
    }

    /// Fails for the first part that is left out, or lacks a line, if `is_fatal` is true of the reason.
    pub fn refusing(mut self, is_fatal: impl Fn(&str, &SetupError) -> bool) -> Result<Self, SetupError> {
        for problems in [&mut self.left_out, &mut self.lacking_lines] {
            if let Some(index) = problems.iter().position(|(name, error)| is_fatal(name, error)) {
                return Err(problems.swap_remove(index).1);
            }
        }
        Ok(self)
    }

    /// Fails if any part is left out, or lacks a line.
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

impl<'a> PartWiring<'a> {
    fn of_module(module: &'a ModuleConfig, host: &Host<'_>) -> Result<Self, SetupError> {
        Ok(match &module.connection {
            Connection::Gpio(connection) => Self::Gpio(Box::new(GpioModule::new(module, connection, host)?)),
            Connection::Spi { device, clock_khz, .. } => {
                let miso = if module.chip.answers() { MisoWiring::Wired } else { MisoWiring::Unused };
                Self::Alone(module, Bus::Spi { device: device.value.clone(), hertz: clock_khz * 1000, miso })
            }
            Connection::I2c { device, addresses } => Self::Alone(
                module,
                Bus::I2c { device: device.value.clone(), addresses: addresses.value.clone() },
            ),
        })
    }

    fn of_own_lines(config: &'a OwnLinesConfig, host: &Host<'_>) -> Result<Self, SetupError> {
        let find = |WrittenLine { place, pin, .. }: &WrittenLine| match place {
            WrittenAddress::Gpio(line) => host.find_line(&config.gpiochip, line, pin),
            WrittenAddress::PwmChannel { chip, channel } => Ok(pwm::numbered_channel(*chip, *channel)),
        };
        let found = config.lines.try_map(find)?;
        let pin_use = |(found, written): (&Line<LineAddress>, &'a Line<WrittenLine>)| PinUse {
            role: PinRole::Own,
            line: found.address.clone(),
            pin: &written.address.pin,
        };
        let pins = PartPins::new(
            found.lines().zip(config.lines.lines()).map(pin_use).collect(),
            &config.gpiochip,
            host,
        )?;
        Ok(Self::OwnLines(config, pins, Bus::OwnLines(found)))
    }

    fn pins(&self) -> Option<&PartPins<'a>> {
        match self {
            Self::Gpio(gpio_module) => Some(&gpio_module.pins),
            Self::OwnLines(_, pins, _) => Some(pins),
            Self::Alone(..) => None,
        }
    }

    fn fixed_pull_up_warnings(&self) -> Vec<String> {
        let Self::OwnLines(config, _, Bus::OwnLines(found)) = self else { return Vec::new() };
        let needs_pull_down = |line: &Line<LineAddress>| match line.function {
            LineFunction::Input(pull) => line.is_active_high || pull == Pull::Down,
            _ => false,
        };
        let warning = |(written, found): (&Line<WrittenLine>, &Line<LineAddress>)| {
            format!(
                "{}: GPIO{} has a fixed pull-up, so it is high while its contact is open; wire the contact to ground and leave out `active` and `pull`, or use another line",
                written.address.pin.key, found.address.offset
            )
        };
        let lines = config.lines.lines().zip(found.lines());
        lines
            .filter(|(_, found)| needs_pull_down(found) && header::has_fixed_pull_up(&found.address))
            .map(warning)
            .collect()
    }

    /// Fails if this part clashes with one of the `others`.
    fn check_beside(self, others: &[Self]) -> Result<Self, SetupError> {
        for other in others {
            match ((&self, self.pins()), (other, other.pins())) {
                ((_, Some(ours)), (_, Some(theirs))) => ours.check_beside(theirs)?,
                ((Self::Alone(ours, _), _), (Self::Alone(theirs, _), _)) => check_addresses(ours, theirs)?,
                ((_, Some(pins)), (Self::Alone(module, bus), _))
                | ((Self::Alone(module, bus), _), (_, Some(pins))) => {
                    pins.check_beside_bus(module, bus)?;
                }
                _ => {}
            }
        }
        Ok(self)
    }

    /// Fails if one of this part's devices cannot be opened.
    fn check_devices(&self, panel: &PanelConfig, host: &Host<'_>) -> Result<(), SetupError> {
        match self {
            Self::Gpio(gpio_module) => host.check(&gpio::bus(std::slice::from_ref(gpio_module)), panel),
            Self::Alone(_, bus) | Self::OwnLines(_, _, bus) => host.check(bus, panel),
        }
    }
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

fn schedule(module: &ModuleConfig) -> ScheduleConfig {
    let mut chip = DriverConfig {
        model: module.chip,
        chain: module.chain,
        address: 0,
        addressing: Addressing::default(),
        grids: module.grids,
        contacts: module.part.contacts.iter().map(|(contact, _)| *contact).collect(),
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
