//! Modules on GPIO lines: who shares which line, and whether they may.

use super::host::{Host, UNKNOWN_OFFSET};
use crate::config::{Error, GpioConnection, ModuleConfig, PinSetting};
use crate::daemon::SetupError;
use crate::hardware::bus::{Bus, GpioController, LineAddress};
use crate::hardware::linux::header::{self, HeaderBus};
use crate::hardware::linux::{ChipRef, Computer};
use crate::hardware::wire::Framing;
use crate::hardware::wire::gpio::{ChipPins, Drive, LineId, WriteDelay};

/// In the order of claiming: with STB high and the data released, a first clock edge does no harm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum PinRole {
    Strobe,
    Data,
    Clock,
}

#[derive(Clone)]
struct PinUse<'a> {
    role: PinRole,
    line: LineAddress,
    pin: &'a PinSetting,
}

impl PinUse<'_> {
    /// The bus that a Raspberry Pi has on this line.
    fn header_bus(&self) -> Option<&'static HeaderBus> {
        HeaderBus::on_line(self.line.controller, self.line.offset)
    }

    /// What is wrong with a line of a Raspberry Pi that is not on its header, and the fix.
    fn off_header_problem(&self) -> Option<String> {
        let LineAddress { offset, controller, .. } = self.line;
        if controller == GpioController::Other || offset <= header::LAST_LINE || offset == UNKNOWN_OFFSET {
            return None;
        }
        let fix = match header::line_at_pin(offset) {
            Some(line) => format!("if you meant header pin {offset}, that is GPIO{line}, so write {line}"),
            None => "give the GPIO's number, not the header pin's".into(),
        };
        Some(format!(
            "GPIO{offset} is not on a Raspberry Pi's header, which has GPIO0 to GPIO{}; {fix}",
            header::LAST_LINE
        ))
    }
}

/// A module whose lines have been found.
pub struct GpioModule<'a> {
    pub module: &'a ModuleConfig,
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
        let find = |key, role, pin| {
            host.find_line(module, &connection.gpiochip, key, pin).map(|line| PinUse { role, line, pin })
        };
        let gpio_module = Self {
            module,
            connection,
            clk: find("clk", PinRole::Clock, &connection.clk)?,
            dio: find("dio", PinRole::Data, &connection.dio)?,
            stb: connection.stb.as_ref().map(|pin| find("stb", PinRole::Strobe, pin)).transpose()?,
            dout: connection.dout.as_ref().map(|pin| find("dout", PinRole::Data, pin)).transpose()?,
        };
        for (index, later) in gpio_module.uses().enumerate() {
            // DIN and DOUT have one role, so they may be tied.
            let clashes = |first: &&PinUse<'_>| first.line == later.line && first.role != later.role;
            if let Some(first) = gpio_module.uses().take(index).find(clashes) {
                let problem = format!("this line is also {}; use a line for each pin", first.pin.key);
                return Err(later.pin.error(problem).into());
            }
        }
        if let Some((pin, problem)) = gpio_module.off_header_lines().next()
            && host.computer() == Computer::RaspberryPi
        {
            return Err(pin.error(problem).into());
        }
        Ok(gpio_module)
    }

    pub fn check_beside(&self, other: &GpioModule<'_>) -> Result<(), Error> {
        let both_strobed =
            [self.connection, other.connection].iter().all(|it| it.framing == Framing::Strobed);
        for ours in self.uses() {
            for theirs in other.uses().filter(|theirs| theirs.line == ours.line) {
                match (ours.role, theirs.role) {
                    (PinRole::Clock, PinRole::Clock) => {}
                    (PinRole::Data, PinRole::Data) if both_strobed => {}
                    _ => {
                        let rule = "modules may share CLK, and DIO too if each has its own STB";
                        return Err(ours.pin.error(format!("this line is also {}; {rule}", theirs.pin.key)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Refuses the pins of the `bus` that the `other` module is on.
    pub fn check_beside_bus(&self, other: &ModuleConfig, bus: &Bus) -> Result<(), Error> {
        for used in self.uses() {
            let Some(header_bus) = used.header_bus() else { continue };
            if let Some(device) = bus.devices().into_iter().find(|device| header_bus.has_device(device)) {
                return Err(used.pin.error(format!(
                    "GPIO{} is a pin of {} ({}), which panel {} is on; use another line",
                    used.line.offset,
                    header_bus.name,
                    device.display(),
                    other.part.name
                )));
            }
        }
        Ok(())
    }

    /// One for each line that an enabled bus of this machine is using.
    pub fn bus_pin_warnings(&self) -> impl Iterator<Item = String> {
        self.uses().filter_map(|used| {
            let bus = used.header_bus().filter(|bus| bus.is_enabled())?.name;
            Some(format!(
                "{}: GPIO{} is a pin of {bus}, which is enabled, and claiming it breaks that until a reboot; use another line, or turn {bus} off",
                used.pin.key, used.line.offset
            ))
        })
    }

    /// One for each line that a Raspberry Pi would refuse, where it is not known whether this is one.
    pub fn off_header_warnings(&self, host: &Host<'_>) -> impl Iterator<Item = String> {
        let unchecked = self.off_header_lines().filter(|_| host.computer() == Computer::Unknown);
        unchecked
            .map(|(pin, problem)| format!("{}: {problem}; only a Compute Module will accept it", pin.key))
    }

    /// Whoever names the GPIO chip knows its lines.
    fn off_header_lines(&self) -> impl Iterator<Item = (&PinSetting, String)> {
        let on_default_chip = self.uses().filter(|_| self.connection.gpiochip == ChipRef::Header);
        on_default_chip.filter_map(|used| Some((used.pin, used.off_header_problem()?)))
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

    fn shares_with(&self, other: &Self) -> bool {
        self.uses().any(|ours| other.uses().any(|theirs| theirs.line == ours.line))
    }

    fn uses(&self) -> impl Iterator<Item = &PinUse<'a>> {
        [&self.clk, &self.dio].into_iter().chain(&self.stb).chain(&self.dout)
    }
}

/// Puts together the modules that share a line, directly or through a third.
pub fn groups(modules: Vec<GpioModule<'_>>) -> Vec<Vec<GpioModule<'_>>> {
    let mut groups: Vec<Vec<GpioModule<'_>>> = Vec::new();
    for module in modules {
        let neighbours = groups.extract_if(.., |group| group.iter().any(|other| module.shares_with(other)));
        let mut joined: Vec<_> = neighbours.flatten().collect();
        joined.push(module);
        groups.push(joined);
    }
    groups
}

pub fn bus(group: &[GpioModule<'_>]) -> Bus {
    let mut claims: Vec<_> =
        group.iter().flat_map(GpioModule::uses).map(|used| (used.role, &used.line)).collect();
    claims.sort();
    claims.dedup();
    let id = |used: &PinUse<'_>| LineId(claims.partition_point(|&claim| claim < (used.role, &used.line)));

    let mut lines: Vec<_> = claims.iter().map(|&(_, line)| (line.clone(), Drive::PushPull)).collect();
    let mut ports = Vec::new();
    for gpio_module in group {
        let port = ChipPins {
            framing: gpio_module.connection.framing,
            clk: id(&gpio_module.clk),
            dio: id(&gpio_module.dio),
            dout: id(gpio_module.dout.as_ref().unwrap_or(&gpio_module.dio)),
            stb: gpio_module.stb.as_ref().map(id),
            period_ns: 1_000_000u32.div_ceil(gpio_module.connection.clock_khz).into(),
            rise_ns: gpio_module.connection.rise_ns,
        };
        if gpio_module.module.chip.answers() {
            lines[port.dio.0].1 = Drive::OpenDrain;
            lines[port.dout.0].1 = Drive::OpenDrain;
        }
        ports.push(port);
    }
    let delayed = group.iter().map(GpioModule::write_delay).find(|&delay| delay != WriteDelay::None);
    Bus::Gpio { lines, ports, write_delay: delayed.unwrap_or(WriteDelay::None) }
}
