//! Panels on GPIO lines: who shares which line, and whether they may.

use super::Host;
use crate::config::{Error, GpioConnection, PanelConfig, Pin};
use crate::daemon::SetupError;
use crate::hardware::bus::{Bus, Controller, LineAddress};
use crate::hardware::linux::header::HeaderBus;
use crate::hardware::wire::Framing;
use crate::hardware::wire::gpio::{Arrival, Drive, LineId, Port};

/// In the order of claiming: with STB high and the data released, a first clock edge does no harm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Strobe,
    Data,
    Clock,
}

#[derive(Clone)]
struct Use<'a> {
    role: Role,
    line: LineAddress,
    pin: &'a Pin,
}

impl Use<'_> {
    /// The bus that a Raspberry Pi has on this line.
    fn header_bus(&self) -> Option<&'static HeaderBus> {
        HeaderBus::on_line(self.line.offset).filter(|_| self.line.controller != Controller::Other)
    }
}

/// A panel whose lines have been found.
pub struct Wired<'a> {
    pub panel: &'a PanelConfig,
    connection: &'a GpioConnection,
    clk: Use<'a>,
    dio: Use<'a>,
    stb: Option<Use<'a>>,
    dout: Option<Use<'a>>,
}

impl<'a> Wired<'a> {
    pub fn new(
        panel: &'a PanelConfig,
        connection: &'a GpioConnection,
        host: &Host<'_>,
    ) -> Result<Self, SetupError> {
        let find = |key, role, pin| {
            host.find_line(panel, &connection.gpiochip, key, pin).map(|line| Use { role, line, pin })
        };
        let wired = Self {
            panel,
            connection,
            clk: find("clk", Role::Clock, &connection.clk)?,
            dio: find("dio", Role::Data, &connection.dio)?,
            stb: connection.stb.as_ref().map(|pin| find("stb", Role::Strobe, pin)).transpose()?,
            dout: connection.dout.as_ref().map(|pin| find("dout", Role::Data, pin)).transpose()?,
        };
        for (index, later) in wired.uses().enumerate() {
            // DIN and DOUT have one role, so they may be tied.
            let clashes = |first: &&Use<'_>| first.line == later.line && first.role != later.role;
            if let Some(first) = wired.uses().take(index).find(clashes) {
                let problem = format!("this line is also {}; use a line for each pin", first.pin.key);
                return Err(later.pin.error(problem).into());
            }
        }
        Ok(wired)
    }

    pub fn check_beside(&self, other: &Wired<'_>) -> Result<(), Error> {
        let both_strobed =
            [self.connection, other.connection].iter().all(|it| it.framing == Framing::Strobed);
        for ours in self.uses() {
            for theirs in other.uses().filter(|theirs| theirs.line == ours.line) {
                match (ours.role, theirs.role) {
                    (Role::Clock, Role::Clock) => {}
                    (Role::Data, Role::Data) if both_strobed => {}
                    _ => {
                        let rule = "panels may share CLK, and DIO too if each has its own STB";
                        return Err(ours.pin.error(format!("this line is also {}; {rule}", theirs.pin.key)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Refuses the pins of the `bus` that the `other` panel is on.
    pub fn check_beside_bus(&self, other: &PanelConfig, bus: &Bus) -> Result<(), Error> {
        for used in self.uses() {
            let Some(header_bus) = used.header_bus() else { continue };
            if let Some(device) = bus.devices().into_iter().find(|device| header_bus.has_device(device)) {
                return Err(used.pin.error(format!(
                    "GPIO{} is a pin of {} ({}), which panel {} is on; use another line",
                    used.line.offset,
                    header_bus.name,
                    device.display(),
                    other.name
                )));
            }
        }
        Ok(())
    }

    /// One for each line that an enabled bus of this machine is using.
    pub fn cautions(&self) -> impl Iterator<Item = String> {
        self.uses().filter_map(|used| {
            let bus = used.header_bus().filter(|bus| bus.is_enabled())?.name;
            Some(format!(
                "{}: GPIO{} is a pin of {bus}, which is enabled, and claiming it breaks that until a reboot; use another line, or turn {bus} off",
                used.pin.key, used.line.offset
            ))
        })
    }

    fn reads_back(&self) -> bool {
        self.connection.read_back.unwrap_or(self.clk.line.controller == Controller::Pi5Header)
    }

    fn shares_with(&self, other: &Self) -> bool {
        self.uses().any(|ours| other.uses().any(|theirs| theirs.line == ours.line))
    }

    fn uses(&self) -> impl Iterator<Item = &Use<'a>> {
        [&self.clk, &self.dio].into_iter().chain(&self.stb).chain(&self.dout)
    }
}

/// Puts together the panels that share a line, directly or through a third.
pub fn groups(panels: Vec<Wired<'_>>) -> Vec<Vec<Wired<'_>>> {
    let mut groups: Vec<Vec<Wired<'_>>> = Vec::new();
    for panel in panels {
        let neighbours = groups.extract_if(.., |group| group.iter().any(|other| panel.shares_with(other)));
        let mut joined: Vec<_> = neighbours.flatten().collect();
        joined.push(panel);
        groups.push(joined);
    }
    groups
}

pub fn bus(group: &[Wired<'_>]) -> Bus {
    let mut claims: Vec<_> = group.iter().flat_map(Wired::uses).map(|used| (used.role, &used.line)).collect();
    claims.sort();
    claims.dedup();
    let id = |used: &Use<'_>| LineId(claims.partition_point(|&claim| claim < (used.role, &used.line)));

    let mut lines: Vec<_> = claims.iter().map(|&(_, line)| (line.clone(), Drive::PushPull)).collect();
    let mut ports = Vec::new();
    for wired in group {
        let port = Port {
            framing: wired.connection.framing,
            clk: id(&wired.clk),
            dio: id(&wired.dio),
            dout: id(wired.dout.as_ref().unwrap_or(&wired.dio)),
            stb: wired.stb.as_ref().map(id),
            period_ns: 1_000_000u32.div_ceil(wired.connection.clock_khz).into(),
            rise_ns: wired.connection.rise_ns,
        };
        if wired.panel.board.chip.answers() {
            lines[port.dio.0].1 = Drive::OpenDrain;
            lines[port.dout.0].1 = Drive::OpenDrain;
        }
        ports.push(port);
    }
    let arrival = if group.iter().any(Wired::reads_back) { Arrival::Posted } else { Arrival::Prompt };
    Bus::Gpio { lines, ports, arrival }
}
