//! Panels into buses: who shares which line, and whether they may.

use std::path::PathBuf;

use crate::config::{ChipRef, Config, Connection, Error, LineRef, Located, PanelConfig, SerialConnection};
use crate::hardware::chip::SerialChip;
use crate::hardware::wire::{Drive, Framing, LineId, Port};
use crate::hardware::worker::Duties;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineAddress {
    pub device: PathBuf,
    pub offset: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BusPlan {
    /// The lines are in the order in which to claim them.
    Serial {
        lines: Vec<(LineAddress, Drive)>,
        chips: Vec<SerialChip>,
    },
    I2c {
        device: PathBuf,
        address: u8,
        grids: u8,
    },
}

/// All that a worker depends on: a reload leaves one alone if its plan is equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkerPlan {
    pub bus: BusPlan,
    /// One for each chip of the bus.
    pub panels: Vec<Duties>,
}

impl WorkerPlan {
    /// Each panel's name, and what tells its physical chip from others: lines, or bus and address.
    pub fn sites(&self) -> impl Iterator<Item = (&str, Vec<LineAddress>)> {
        let site = |chip: usize| match &self.bus {
            BusPlan::I2c { device, address, .. } => {
                vec![LineAddress { device: device.clone(), offset: (*address).into() }]
            }
            BusPlan::Serial { lines, chips } => {
                let Port { clk, dio, stb, .. } = chips[chip].port;
                [clk, dio].into_iter().chain(stb).map(|line| lines[line.0].0.clone()).collect()
            }
        };
        self.panels.iter().enumerate().map(move |(chip, panel)| (panel.name.as_str(), site(chip)))
    }
}

/// Finds the line that a configuration means.
pub trait Resolver {
    type Error: From<Error>;

    fn resolve(
        &mut self,
        chip: &Located<ChipRef>,
        line: &Located<LineRef>,
    ) -> Result<LineAddress, Self::Error>;
}

/// Tells lines apart as well as can be done without hardware.
#[derive(Default)]
pub struct Unwired {
    names: Vec<String>,
}

impl Resolver for Unwired {
    type Error = Error;

    fn resolve(&mut self, chip: &Located<ChipRef>, line: &Located<LineRef>) -> Result<LineAddress, Error> {
        let offset = line.value.conventional_offset().unwrap_or_else(|| {
            // A name counts down from the top, by its first appearance.
            self.names.push(format!("{:?}", line.value).to_lowercase());
            u32::MAX - self.names.iter().take_while(|name| Some(*name) != self.names.last()).count() as u32
        });
        Ok(LineAddress { device: format!("{:?}", chip.value).into(), offset })
    }
}

/// In the order of claiming: with STB high and the data released, a first clock edge does no harm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Strobe,
    Data,
    Clock,
}

struct Use<'a> {
    line: LineAddress,
    role: Role,
    setting: &'a Located<LineRef>,
}

struct Wired<'a> {
    panel: &'a PanelConfig,
    connection: &'a SerialConnection,
    /// CLK, DIO, then STB and DOUT where there are any.
    uses: Vec<Use<'a>>,
}

impl Config {
    pub fn plan<R: Resolver>(&self, resolver: &mut R) -> Result<Vec<WorkerPlan>, R::Error> {
        let mut plans: Vec<WorkerPlan> = Vec::new();
        let mut groups: Vec<Vec<Wired<'_>>> = Vec::new();
        for panel in &self.panels {
            match &panel.connection {
                Connection::I2c { device, address } => plans.push(i2c_plan(panel, device, address, &plans)?),
                Connection::Serial(connection) => {
                    let wired = Wired::new(panel, connection, resolver)?;
                    let mut group = Vec::new();
                    for mut other in std::mem::take(&mut groups) {
                        let shared = other.iter().try_fold(false, |shared, other| {
                            Ok::<_, Error>(shared | wired.shares_with(other)?)
                        })?;
                        if shared { group.append(&mut other) } else { groups.push(other) }
                    }
                    group.push(wired);
                    groups.push(group);
                }
            }
        }
        plans.extend(groups.iter().map(|group| serial_plan(group)));
        Ok(plans)
    }
}

impl<'a> Wired<'a> {
    fn new<R: Resolver>(
        panel: &'a PanelConfig,
        connection: &'a SerialConnection,
        resolver: &mut R,
    ) -> Result<Self, R::Error> {
        let SerialConnection { clk, dio, stb, dout, gpiochip, .. } = connection;
        let mut uses: Vec<Use<'a>> = Vec::new();
        for (setting, role) in [
            (Some(clk), Role::Clock),
            (Some(dio), Role::Data),
            (stb.as_ref(), Role::Strobe),
            (dout.as_ref(), Role::Data),
        ] {
            let Some(setting) = setting else { continue };
            let line = resolver.resolve(gpiochip, setting)?;
            // DIN and DOUT may be tied.
            if let Some(first) = uses.iter().find(|first| first.line == line && first.role != role) {
                return Err(setting
                    .error(format!("this line is also {}; use a line for each pin", first.setting.key))
                    .into());
            }
            uses.push(Use { line, role, setting });
        }
        Ok(Self { panel, connection, uses })
    }

    fn shares_with(&self, other: &Self) -> Result<bool, Error> {
        let both_strobed = [self, other].iter().all(|wired| wired.connection.framing == Framing::Strobed);
        let mut shared = false;
        for ours in &self.uses {
            for theirs in other.uses.iter().filter(|theirs| theirs.line == ours.line) {
                shared = ours.role == theirs.role
                    && (ours.role == Role::Clock || (ours.role == Role::Data && both_strobed));
                if !shared {
                    let rule = "panels may share CLK, and DIO too if each has its own STB";
                    return Err(ours
                        .setting
                        .error(format!("this line is also {}; {rule}", theirs.setting.key)));
                }
            }
        }
        Ok(shared)
    }
}

fn serial_plan(group: &[Wired<'_>]) -> WorkerPlan {
    let mut used: Vec<(Role, &LineAddress)> =
        group.iter().flat_map(|wired| &wired.uses).map(|used| (used.role, &used.line)).collect();
    used.sort();
    used.dedup();
    let mut lines: Vec<_> = used.iter().map(|&(_, line)| (line.clone(), Drive::PushPull)).collect();
    let mut chips = Vec::new();
    for Wired { panel, connection, uses } in group {
        let id = |of: &Use<'_>| LineId(used.partition_point(|&other| other < (of.role, &of.line)));
        let last_as = |role| uses.iter().rfind(|used| used.role == role).map(id);
        let (clk, dio) = (id(&uses[0]), id(&uses[1]));
        let dout = last_as(Role::Data).unwrap_or(dio);
        let model = panel.board.chip;
        if model.answers() {
            (lines[dio.0].1, lines[dout.0].1) = (Drive::OpenDrain, Drive::OpenDrain);
        }
        let SerialConnection { framing, period_ns, rise_ns, addressing, .. } = **connection;
        let port = Port { framing, clk, dio, dout, stb: last_as(Role::Strobe), period_ns, rise_ns };
        chips.push(SerialChip { model, port, addressing, key_bytes: panel.board.key_bytes_in_use() });
    }
    WorkerPlan {
        bus: BusPlan::Serial { lines, chips },
        panels: group.iter().map(|wired| duties(wired.panel)).collect(),
    }
}

/// The kernel takes turns on an I2C bus, so each chip can have a worker of its own.
fn i2c_plan(
    panel: &PanelConfig,
    device: &PathBuf,
    address: &Located<u8>,
    others: &[WorkerPlan],
) -> Result<WorkerPlan, Error> {
    let clashes = |other: &&WorkerPlan| matches!(&other.bus, BusPlan::I2c { device: d, address: a, .. } if (d, *a) == (device, address.value));
    if let Some(other) = others.iter().find(clashes) {
        let (bus, name) = (device.display(), &other.panels[0].name);
        return Err(address.error(format!(
            "address {:#x} on {bus} is also panel {name}'s; use another address or bus",
            address.value
        )));
    }
    let bus = BusPlan::I2c {
        device: device.clone(),
        address: address.value,
        grids: panel.board.grids_in_use() as u8,
    };
    Ok(WorkerPlan { bus, panels: vec![duties(panel)] })
}

fn duties(panel: &PanelConfig) -> Duties {
    Duties {
        name: panel.name.clone(),
        answers: panel.board.chip.answers(),
        switches: panel.board.keys.iter().map(|key| key.switch).collect(),
        diodes: panel.board.diodes,
        key_timing: panel.key_timing,
        refresh: panel.refresh,
    }
}
