//! Modules on GPIO lines, and which of them share a worker.

use super::host::Host;
use super::pins::{PartPins, PinRole, PinUse};
use crate::config::{GpioConnection, LINE_FORMS, ModuleConfig, PinSetting};
use crate::daemon::SetupError;
use crate::hardware::bus::{Bus, GpioController};
use crate::hardware::wire::gpio::{ChipPins, Drive, LineId, WriteDelay};

/// A module whose lines have been found.
pub struct GpioModule<'a> {
    pub module: &'a ModuleConfig,
    pub pins: PartPins<'a>,
    connection: &'a GpioConnection,
    clk: PinUse<'a>,
    dio: PinUse<'a>,
    stb: Option<PinUse<'a>>,
    dout: Option<PinUse<'a>>,
}

impl<'a> GpioModule<'a> {
    pub fn new(
        module: &'a ModuleConfig,
        connection: &'a GpioConnection,
        host: &Host<'_>,
    ) -> Result<Self, SetupError> {
        let find = |key: &str, role, pin: &'a PinSetting| {
            let missing = || {
                pin.error(format!("`{key}` is missing; a {} needs it: use {LINE_FORMS}", module.chip.name))
            };
            let line = match &pin.value {
                Some(line) => host.find_line(&connection.gpiochip, line, pin)?,
                None => host.spare_line(&format!("{}.{key}", module.part.name)).ok_or_else(missing)?,
            };
            Ok::<_, SetupError>(PinUse { role, line, pin })
        };
        let clk = find("clk", PinRole::Clock, &connection.clk)?;
        let dio = find("dio", PinRole::Data, &connection.dio)?;
        let stb = connection.stb.as_ref().map(|pin| find("stb", PinRole::Strobe, pin)).transpose()?;
        let dout = connection.dout.as_ref().map(|pin| find("dout", PinRole::Data, pin)).transpose()?;
        let uses = [&clk, &dio].into_iter().chain(&stb).chain(&dout).cloned().collect();
        let pins = PartPins::new(uses, &connection.gpiochip, host)?;
        Ok(Self { module, pins, connection, clk, dio, stb, dout })
    }

    fn write_delay(&self) -> WriteDelay {
        match (self.connection.read_back, self.clk.line.controller) {
            (Some(false), _) => WriteDelay::None,
            (_, GpioController::Pi4Header) => WriteDelay::UntilNextAccess,
            (_, GpioController::Pi5Header) => WriteDelay::Posted,
            (Some(true), _) => WriteDelay::Unknown,
            (None, _) => WriteDelay::None,
        }
    }
}

/// Puts together the modules that share a line, directly or through a third.
pub fn groups(modules: Vec<GpioModule<'_>>) -> Vec<Vec<GpioModule<'_>>> {
    let mut groups: Vec<Vec<GpioModule<'_>>> = Vec::new();
    for module in modules {
        let neighbours =
            groups.extract_if(.., |group| group.iter().any(|other| module.pins.shares_with(&other.pins)));
        let mut joined: Vec<_> = neighbours.flatten().collect();
        joined.push(module);
        groups.push(joined);
    }
    groups
}

pub fn bus(group: &[GpioModule<'_>]) -> Bus {
    let mut claims: Vec<_> =
        group.iter().flat_map(|module| &module.pins.uses).map(|used| (used.role, &used.line)).collect();
    claims.sort_unstable();
    claims.dedup();
    let id = |used: &PinUse<'_>| LineId(claims.partition_point(|&claim| claim < (used.role, &used.line)));

    let mut lines: Vec<_> = claims.iter().map(|&(_, line)| (line.clone(), Drive::PushPull)).collect();
    let mut pins_of_chips = Vec::new();
    for gpio_module in group {
        let chip_pins = ChipPins {
            framing: gpio_module.connection.framing,
            clk: id(&gpio_module.clk),
            dio: id(&gpio_module.dio),
            dout: id(gpio_module.dout.as_ref().unwrap_or(&gpio_module.dio)),
            stb: gpio_module.stb.as_ref().map(id),
            period_ns: 1_000_000u32.div_ceil(gpio_module.connection.clock_khz).into(),
            rise_ns: gpio_module.connection.rise_ns,
        };
        if gpio_module.module.chip.answers() {
            lines[chip_pins.dio.0].1 = Drive::OpenDrain;
            lines[chip_pins.dout.0].1 = Drive::OpenDrain;
        }
        pins_of_chips.push(chip_pins);
    }
    let delayed = group.iter().map(GpioModule::write_delay).find(|&delay| delay != WriteDelay::None);
    Bus::Gpio { lines, pins_of_chips, write_delay: delayed.unwrap_or(WriteDelay::None) }
}
