//! One line of a device, as the file gives it: `6`, or `{ line = 6, active = "high" }`.

use crate::config::Error;
use crate::config::connection::{PinSetting, read_line};
use crate::config::setting::Setting;
use crate::config::table::Table;
use crate::hardware::linux::LineRef;
use crate::hardware::own_lines::{Line, LineFunction, Pull};

pub const LINE_KEYS: &[&str] = &["line", "active", "pull", "debounce_ms"];

/// Says where a line's wire goes, for the wiring list. Takes the line's offset if the line is on the header.
pub type DescribeWire = fn(&Line<WrittenLine>, Option<u32>) -> String;

#[derive(Clone, Debug)]
pub struct WrittenLine {
    /// What is wired to the line, such as `switch door`.
    pub label: String,
    pub place: WrittenAddress,
    pub pin: PinSetting,
    pub describe_wire: DescribeWire,
}

#[derive(Clone, Debug)]
pub enum WrittenAddress {
    Gpio(LineRef),
    PwmChannel { chip: u32, channel: u32 },
}

impl WrittenLine {
    /// `setting` is a line's number or its name.
    pub(super) fn read(
        setting: &Setting<'_>,
        label: String,
        describe_wire: DescribeWire,
    ) -> Result<Self, Error> {
        let line = read_line(setting)?;
        Ok(Self {
            label,
            pin: setting.locate(Some(line.clone())),
            place: WrittenAddress::Gpio(line),
            describe_wire,
        })
    }

    /// The line's name, which is the same however the file spells the line.
    pub fn name(&self) -> String {
        match &self.place {
            WrittenAddress::Gpio(line) => {
                line.conventional_offset().map_or_else(|| line.to_string(), |offset| format!("GPIO{offset}"))
            }
            WrittenAddress::PwmChannel { chip, channel } => format!("pwmchip{chip} channel {channel}"),
        }
    }
}

/// Whether an entry of `keys`, `switches` or `indicators` gives a GPIO line, and not a chip's pins.
pub fn is_own_line(entry: &Setting<'_>) -> bool {
    entry.is_table() || entry.as_str().and_then(LineRef::after_prefix).is_some()
}

pub fn entries_on_own_lines<'a>(table: &Setting<'a>) -> Result<Vec<Setting<'a>>, Error> {
    Ok(table.entries()?.into_iter().filter(is_own_line).collect())
}

/// The options in a line's setting. Only a setting that is a table has any.
pub fn options<'a>(setting: &Setting<'a>, known: &[&str]) -> Result<Table<'a>, Error> {
    if setting.is_table() { Table::new(setting, known) } else { Ok(Table::empty(setting)) }
}

/// A contact closes to ground, unless its `options` say otherwise.
pub fn read_contact(options: &Table<'_>, label: String) -> Result<Line<WrittenLine>, Error> {
    let address = WrittenLine::read(line_in(options)?, label, describe_contact)?;
    let is_active_high = read_active_level(options)?.unwrap_or(false);
    let pulls = [("up", Pull::Up), ("down", Pull::Down), ("none", Pull::None)];
    let pull = options.read("pull", |pull| pull.choice("pull", &pulls))?;
    Ok(Line {
        address,
        function: LineFunction::Input(pull.unwrap_or(Pull::towards(!is_active_high))),
        is_active_high,
    })
}

/// An output is active while it is high, unless its `options` say otherwise.
pub fn read_output(options: &Table<'_>, address: WrittenLine) -> Result<Line<WrittenLine>, Error> {
    options.forbid(&["pull", "debounce_ms"], "a lamp or a buzzer has no contact")?;
    Ok(Line {
        address,
        function: LineFunction::Output,
        is_active_high: read_active_level(options)?.unwrap_or(true),
    })
}

pub fn line_in<'t, 'a>(options: &'t Table<'a>) -> Result<&'t Setting<'a>, Error> {
    let missing = || options.whole.error("`line` is missing; add for example line = 6");
    if options.whole.is_table() { options.get("line").ok_or_else(missing) } else { Ok(&options.whole) }
}

pub fn rail(is_high: bool) -> &'static str {
    if is_high { "3.3 V" } else { "ground" }
}

/// `Some(true)` is high.
fn read_active_level(options: &Table<'_>) -> Result<Option<bool>, Error> {
    options.read("active", |level| level.choice("level", &[("high", true), ("low", false)]))
}

fn describe_contact(&Line { function, is_active_high, .. }: &Line<WrittenLine>, _: Option<u32>) -> String {
    let closing = format!("closing to {}", rail(is_active_high));
    match function == LineFunction::Input(Pull::towards(!is_active_high)) {
        true => closing,
        false => format!("{closing}, with a resistor to {}", rail(!is_active_high)),
    }
}
