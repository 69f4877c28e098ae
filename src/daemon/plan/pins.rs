//! The GPIO lines that one part uses, and whether the part may use them.

use super::host::{Host, UNKNOWN_OFFSET};
use crate::config::{Error, ModuleConfig, PinSetting};
use crate::errors::quoted;
use crate::hardware::bus::{Bus, GpioController, LineAddress};
use crate::hardware::linux::header::{self, HeaderBus};
use crate::hardware::linux::{ChipRef, Computer, LineRef};

/// In the order of claiming: with STB high and the data released, a first clock edge does no harm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PinRole {
    Strobe,
    Data,
    Clock,
    /// One of a panel's own lines.
    Own,
}

#[derive(Clone)]
pub struct PinUse<'a> {
    pub role: PinRole,
    pub line: LineAddress,
    pub pin: &'a PinSetting,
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

pub struct PartPins<'a> {
    pub uses: Vec<PinUse<'a>>,
    gpiochip: &'a ChipRef,
}

impl<'a> PartPins<'a> {
    pub fn new(uses: Vec<PinUse<'a>>, gpiochip: &'a ChipRef, host: &Host<'_>) -> Result<Self, Error> {
        for (index, later) in uses.iter().enumerate() {
            // DIN and DOUT may be tied.
            let may_be_one = |first: &PinUse<'_>| first.role == PinRole::Data && later.role == PinRole::Data;
            if let Some(first) =
                uses[..index].iter().find(|first| first.line == later.line && !may_be_one(first))
            {
                let problem = format!("this line is also {}; use a line for each pin", first.pin.key);
                return Err(later.pin.error(problem));
            }
        }
        let pins = Self { uses, gpiochip };
        if let Some((pin, problem)) = pins.off_header_lines().next()
            && host.computer() == Computer::RaspberryPi
        {
            return Err(pin.error(problem));
        }
        Ok(pins)
    }

    pub fn check_beside(&self, other: &PartPins<'_>) -> Result<(), Error> {
        let both_strobed = self.has_strobe() && other.has_strobe();
        for ours in &self.uses {
            for theirs in other.uses.iter().filter(|theirs| theirs.line == ours.line) {
                let rule = match (ours.role, theirs.role) {
                    (PinRole::Clock, PinRole::Clock) => continue,
                    (PinRole::Data, PinRole::Data) if both_strobed => continue,
                    (PinRole::Own, _) | (_, PinRole::Own) => "use another",
                    _ => "modules may share CLK, and DIO too if each has its own STB",
                };
                return Err(ours.pin.error(format!("this line is also {}; {rule}", theirs.pin.key)));
            }
        }
        Ok(())
    }

    pub fn shares_with(&self, other: &Self) -> bool {
        self.uses.iter().any(|ours| other.uses.iter().any(|theirs| theirs.line == ours.line))
    }

    /// Refuses the pins of the `bus` that the `other` module is on.
    pub fn check_beside_bus(&self, other: &ModuleConfig, bus: &Bus) -> Result<(), Error> {
        for used in &self.uses {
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

    /// A warning for each line that an enabled bus of this machine is using.
    pub fn bus_pin_warnings(&self) -> impl Iterator<Item = String> {
        self.uses.iter().filter_map(|used| {
            let bus = used.header_bus().filter(|bus| bus.is_enabled())?.name;
            Some(format!(
                "{}: GPIO{} is a pin of {bus}, which is enabled, and claiming it breaks that until a reboot; use another line, or turn {bus} off",
                used.pin.key, used.line.offset
            ))
        })
    }

    /// A warning for each line that a Raspberry Pi would refuse, if this machine is not known to be a Raspberry Pi.
    pub fn off_header_warnings(&self, host: &Host<'_>) -> impl Iterator<Item = String> {
        let unchecked = self.off_header_lines().filter(|_| host.computer() == Computer::Unknown);
        unchecked.map(|(pin, problem)| {
            format!("{}: {problem}; only a Compute Module 1, 3 or 4S will accept it", pin.key)
        })
    }

    /// A warning for each name that no line of a Raspberry Pi's header has, and that this machine has not found.
    pub fn unknown_name_warnings(&self) -> impl Iterator<Item = String> {
        let unfound = self
            .uses
            .iter()
            .filter(|used| *self.gpiochip == ChipRef::Header && used.line.offset == UNKNOWN_OFFSET);
        unfound.filter_map(|used| match used.pin.value.as_ref()? {
            LineRef::Name(name) if !header::is_function_name(name) => Some(format!(
                "{}: a Raspberry Pi has no line {}; write one line, such as \"GPIO6\", or leave this key out",
                used.pin.key,
                quoted(name)
            )),
            _ => None,
        })
    }

    /// A line with an explicit GPIO chip is exempt, as whoever names the chip knows its lines.
    fn off_header_lines(&self) -> impl Iterator<Item = (&PinSetting, String)> {
        let on_default_chip = self.uses.iter().filter(|_| *self.gpiochip == ChipRef::Header);
        on_default_chip.filter_map(|used| Some((used.pin, used.off_header_problem()?)))
    }

    fn has_strobe(&self) -> bool {
        self.uses.iter().any(|used| used.role == PinRole::Strobe)
    }
}
