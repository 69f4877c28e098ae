//! Where a panel is plugged in.

use std::path::PathBuf;

use super::Error;
use super::field::{Field, Located, Table};
use crate::hardware::chip::{Addressing, Interface, Model};
use crate::hardware::wire::Framing;

pub const SERIAL_KEYS: &[&str] =
    &["clk", "sclk", "dio", "din", "stb", "dout", "gpiochip", "clock_khz", "rise_us", "addressing"];
pub const I2C_KEYS: &[&str] = &["i2c", "address"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineRef {
    Offset(u32),
    Name(String),
}

impl LineRef {
    /// The offset that this has on a Raspberry Pi header, where `GPIO17` is line 17.
    pub fn conventional_offset(&self) -> Option<u32> {
        match self {
            Self::Offset(offset) => Some(*offset),
            Self::Name(name) => name.to_ascii_lowercase().strip_prefix("gpio")?.parse().ok(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChipRef {
    /// The Raspberry Pi header, or else the only chip.
    Header,
    Path(PathBuf),
    Label(String),
}

#[derive(Clone, Debug)]
pub struct SerialConnection {
    pub framing: Framing,
    pub gpiochip: Located<ChipRef>,
    pub clk: Located<LineRef>,
    pub dio: Located<LineRef>,
    pub stb: Option<Located<LineRef>>,
    pub dout: Option<Located<LineRef>>,
    pub period_ns: u64,
    pub rise_ns: Option<u64>,
    pub addressing: Addressing,
}

#[derive(Clone, Debug)]
pub enum Connection {
    Serial(Box<SerialConnection>),
    I2c { device: PathBuf, address: Located<u8> },
}

impl Connection {
    pub fn read(table: &Table<'_>, chip: &Model) -> Result<Self, Error> {
        let Interface::Serial(framing) = chip.interface else {
            table.forbid(SERIAL_KEYS, format!("a {} is on I2C and takes `i2c` and `address`", chip.name))?;
            let device = table.read("i2c", read_i2c_device)?.unwrap_or_else(|| "/dev/i2c-1".into());
            let address = table.read("address", read_address)?.unwrap_or_else(|| table.whole.locate(0x42));
            return Ok(Self::I2c { device, address });
        };
        table.forbid(I2C_KEYS, format!("a {} is not an I2C chip and takes `clk` and `dio`", chip.name))?;
        if framing != Framing::Strobed {
            table.forbid(&["stb"], format!("a {} has no STB pin", chip.name))?;
        }
        if !chip.has_dout {
            table.forbid(&["dout"], format!("a {} has no DOUT pin", chip.name))?;
        }
        let required = |spellings: &[&str]| {
            let (index, field) = spellings
                .iter()
                .enumerate()
                .find_map(|(index, key)| Some((index, table.get(key)?)))
                .ok_or_else(|| {
                    table.whole.error(format!(
                        "`{}` is missing; a {} needs it: use {LINE_FORMS}",
                        spellings[0], chip.name
                    ))
                })?;
            table.forbid(&spellings[index + 1..], format!("this repeats {}", field.path))?;
            read_line(field)
        };
        let modes =
            [("auto", Addressing::Auto), ("increment", Addressing::Increment), ("fixed", Addressing::Fixed)];
        let fastest_khz = if framing == Framing::TwoWireAck { 500 } else { 1000 };
        Ok(Self::Serial(Box::new(SerialConnection {
            framing,
            gpiochip: table
                .read("gpiochip", read_gpiochip)?
                .unwrap_or_else(|| table.whole.locate(ChipRef::Header)),
            clk: required(&["clk", "sclk"])?,
            dio: required(&["dio", "din"])?,
            stb: (framing == Framing::Strobed).then(|| required(&["stb"])).transpose()?,
            dout: table.read("dout", read_line)?,
            period_ns: table
                .read("clock_khz", |khz| khz.integer(1..=fastest_khz))?
                .map_or(0, |khz| 1_000_000u64.div_ceil(khz)),
            rise_ns: table
                .read("rise_us", |us| us.decimal(0.0..=2000.0))?
                .map(|us| (us * 1000.0).ceil() as u64),
            addressing: table
                .read("addressing", |mode| mode.choice("mode", &modes))?
                .unwrap_or(Addressing::Auto),
        })))
    }
}

const LINE_FORMS: &str = "a line offset such as 27, or a line name such as \"GPIO27\"";

/// A name or a path, which is safe to repeat in a message.
fn printable<'a>(field: &Field<'a>) -> Option<&'a str> {
    field.as_str().map(str::trim).filter(|text| !text.is_empty() && !text.chars().any(char::is_control))
}

fn read_line(field: &Field<'_>) -> Result<Located<LineRef>, Error> {
    let line = match field.as_integer() {
        Some(offset) => u16::try_from(offset).ok().map(|offset| LineRef::Offset(offset.into())),
        None => printable(field).map(|name| LineRef::Name(name.to_owned())),
    };
    line.map(|line| field.locate(line)).ok_or_else(|| field.refuse(LINE_FORMS))
}

/// A device given by its number, by its name in `/dev` or by its path.
fn device_path(field: &Field<'_>, prefix: &str) -> Option<PathBuf> {
    let text = printable(field).unwrap_or_default();
    let named = || text.to_ascii_lowercase().strip_prefix(prefix)?.parse().ok();
    match field.as_integer().or_else(named) {
        Some(number) => (number >= 0).then(|| format!("/dev/{prefix}{number}").into()),
        None => text.starts_with('/').then(|| text.into()),
    }
}

fn read_gpiochip(field: &Field<'_>) -> Result<Located<ChipRef>, Error> {
    let label = || printable(field).map(|label| ChipRef::Label(label.to_owned()));
    let chip = device_path(field, "gpiochip").map(ChipRef::Path).or_else(label);
    chip.map(|chip| field.locate(chip))
        .ok_or_else(|| field.refuse("a label, a number, or a path such as \"/dev/gpiochip0\""))
}

fn read_i2c_device(field: &Field<'_>) -> Result<PathBuf, Error> {
    device_path(field, "i2c-").ok_or_else(|| field.refuse("a bus number, or a path such as \"/dev/i2c-1\""))
}

fn read_address(field: &Field<'_>) -> Result<Located<u8>, Error> {
    match field.as_integer() {
        Some(address @ (0x42 | 0x43)) => Ok(field.locate(address as u8)),
        Some(byte @ 0x84..=0x87) => Err(field.error(format!(
            "{byte:#x} is the datasheet's 8-bit form, with the read/write bit; Linux takes 7-bit addresses, so use {:#x}",
            byte >> 1
        ))),
        _ => Err(field.refuse("the 7-bit address 0x42 or 0x43")),
    }
}
