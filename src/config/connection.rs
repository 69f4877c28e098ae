//! Where a module is plugged in.

use std::path::PathBuf;

use super::Error;
use super::setting::{Located, Setting};
use super::table::Table;
use crate::hardware::chip::{Addressing, ChipInterface, ChipModel, I2cAddresses};
use crate::hardware::linux::{ChipRef, LineRef};
use crate::hardware::wire::Framing;

const CLOCK_PIN: &[&str] = &["clk", "sclk"];
const DATA_PIN: &[&str] = &["dio", "din"];
const STROBE_PIN: &[&str] = &["stb", "load", "cs"];
const GPIO_KEYS: &[&str] =
    &["clk", "sclk", "dio", "din", "stb", "load", "cs", "dout", "gpiochip", "rise_us", "read_back"];
const SERIAL_KEYS: &[&str] = &["spi", "clock_khz", "addressing"];
const I2C_KEYS: &[&str] = &["i2c", "address"];

pub const LINE_FORMS: &str = "a line offset such as 27, or a line name such as \"GPIO27\"";

pub fn keys() -> Vec<&'static str> {
    [GPIO_KEYS, SERIAL_KEYS, I2C_KEYS].concat()
}

/// `None` where the file leaves a chip's pin out, as it may for a simulation.
pub type PinSetting = Located<Option<LineRef>>;

#[derive(Clone, Debug)]
pub struct GpioConnection {
    pub framing: Framing,
    pub gpiochip: ChipRef,
    pub clk: PinSetting,
    pub dio: PinSetting,
    pub stb: Option<PinSetting>,
    pub dout: Option<PinSetting>,
    pub clock_khz: u32,
    pub rise_ns: Option<u64>,
    /// `None` lets the kind of machine decide.
    pub read_back: Option<bool>,
    pub addressing: Addressing,
}

#[derive(Clone, Debug)]
pub enum Connection {
    Gpio(Box<GpioConnection>),
    Spi { device: Located<PathBuf>, clock_khz: u32, addressing: Addressing },
    I2c { device: Located<PathBuf>, addresses: Located<Vec<u8>> },
}

impl Connection {
    /// `board_address` is the default on I2C, if the board has one of its own.
    pub fn read(table: &Table<'_>, chip: &ChipModel, board_address: Option<u8>) -> Result<Self, Error> {
        match &chip.family.interface {
            ChipInterface::I2c(addresses) => read_i2c(table, chip, addresses, board_address),
            ChipInterface::Serial(framing) => {
                table.forbid(
                    I2C_KEYS,
                    format!("a {} is not an I2C chip and takes `clk` and `dio`", chip.name),
                )?;
                // A module's own GPIO lines override the panel's `spi`.
                let has_own_lines = GPIO_KEYS.iter().any(|key| table.own(key).is_some());
                match if has_own_lines { table.own("spi") } else { table.get("spi") } {
                    Some(setting) => read_spi(table, setting, chip, *framing),
                    None => read_gpio(table, chip, *framing),
                }
            }
        }
    }
}

fn read_gpio(table: &Table<'_>, chip: &ChipModel, framing: Framing) -> Result<Connection, Error> {
    if framing != Framing::Strobed {
        table.forbid(STROBE_PIN, format!("a {} has no STB pin", chip.name))?;
    }
    if !chip.has_dout {
        table.forbid(&["dout"], format!("a {} has no DOUT pin", chip.name))?;
    }
    let rise_us = table.read("rise_us", |time| time.decimal(0.0..=2000.0))?;
    Ok(Connection::Gpio(Box::new(GpioConnection {
        framing,
        gpiochip: read_gpiochip(table)?,
        clk: read_pin(table, CLOCK_PIN)?,
        dio: read_pin(table, DATA_PIN)?,
        stb: (framing == Framing::Strobed).then(|| read_pin(table, STROBE_PIN)).transpose()?,
        dout: if chip.has_dout { table.read("dout", locate_line)? } else { None },
        clock_khz: read_clock_khz(table, chip)?.unwrap_or(chip.fastest_clock_khz),
        rise_ns: rise_us.map(|time| (time * 1000.0).ceil() as u64),
        read_back: table.read("read_back", Setting::boolean)?,
        addressing: read_addressing(table, chip)?,
    })))
}

fn read_spi(
    table: &Table<'_>,
    setting: &Setting<'_>,
    chip: &ChipModel,
    framing: Framing,
) -> Result<Connection, Error> {
    if framing != Framing::Strobed {
        return Err(setting.error(format!(
            "a {} has no STB pin, and an SPI controller cannot make its start and stop conditions; use `clk` and `dio`",
            chip.name
        )));
    }
    table.forbid(
        GPIO_KEYS,
        format!("{} gives the SPI controller's own pins in place of GPIO lines", setting.path),
    )?;
    Ok(Connection::Spi {
        device: setting.locate(read_spi_device(setting)?),
        clock_khz: read_clock_khz(table, chip)?.unwrap_or(chip.spi_clock_khz),
        addressing: read_addressing(table, chip)?,
    })
}

fn read_i2c(
    table: &Table<'_>,
    chip: &ChipModel,
    addresses: &I2cAddresses,
    board_address: Option<u8>,
) -> Result<Connection, Error> {
    let reason = format!("a {} is on I2C and takes `i2c`", chip.name);
    table.forbid(&[GPIO_KEYS, SERIAL_KEYS].concat(), reason)?;
    let device = match table.get("i2c") {
        Some(setting) => setting.locate(read_i2c_device(setting)?),
        None => table.whole.locate("/dev/i2c-1".into()),
    };
    let addresses = match addresses {
        I2cAddresses::OneOf(range) => match table.get("address") {
            Some(setting) => setting.locate(vec![read_address(setting, chip)?]),
            None => table.whole.locate(vec![board_address.unwrap_or(*range.start())]),
        },
        I2cAddresses::AllOf(all) => {
            let listed: Vec<String> = all.iter().map(|address| format!("{address:#x}")).collect();
            table.forbid(
                &["address"],
                format!("a {} has no choice, and takes {}", chip.name, listed.join(", ")),
            )?;
            table.whole.locate(all.to_vec())
        }
    };
    Ok(Connection::I2c { device, addresses })
}

fn read_clock_khz(table: &Table<'_>, chip: &ChipModel) -> Result<Option<u32>, Error> {
    table.read("clock_khz", |rate| rate.integer(1..=chip.fastest_clock_khz))
}

fn read_addressing(table: &Table<'_>, chip: &ChipModel) -> Result<Addressing, Error> {
    if !chip.has_addressing_modes {
        let reason = format!("a {} takes an address with every byte", chip.name);
        return table.forbid(&["addressing"], reason).map(|()| Addressing::default());
    }
    let modes =
        [("auto", Addressing::Auto), ("increment", Addressing::Increment), ("fixed", Addressing::Fixed)];
    Ok(table.read("addressing", |mode| mode.choice("mode", &modes))?.unwrap_or_default())
}

/// Takes the pin under one of its `spellings`.
fn read_pin(table: &Table<'_>, spellings: &[&str]) -> Result<PinSetting, Error> {
    table.get_spelled(spellings)?.map_or_else(|| Ok(table.whole.locate(None)), locate_line)
}

/// A name or a path, which is safe to repeat in a message.
fn printable<'a>(setting: &Setting<'a>) -> Option<&'a str> {
    setting.as_str().map(str::trim).filter(|text| !text.is_empty() && !text.chars().any(char::is_control))
}

fn locate_line(setting: &Setting<'_>) -> Result<PinSetting, Error> {
    Ok(setting.locate(Some(read_line(setting)?)))
}

pub fn read_line(setting: &Setting<'_>) -> Result<LineRef, Error> {
    let line = match setting.as_integer() {
        Some(offset) => u16::try_from(offset).ok().map(|offset| LineRef::Offset(offset.into())),
        None => printable(setting).map(|name| LineRef::Name(name.to_owned())),
    };
    line.ok_or_else(|| setting.refuse(LINE_FORMS))
}

/// A device given by its number, by its name in `/dev` or by its path.
fn device_path(setting: &Setting<'_>, prefix: &str) -> Option<PathBuf> {
    let text = printable(setting).unwrap_or_default();
    let named = || text.to_ascii_lowercase().strip_prefix(prefix)?.parse().ok();
    match setting.as_integer().or_else(named) {
        Some(number) => (number >= 0).then(|| format!("/dev/{prefix}{number}").into()),
        None => text.starts_with('/').then(|| text.into()),
    }
}

pub fn read_gpiochip(table: &Table<'_>) -> Result<ChipRef, Error> {
    let Some(setting) = table.get("gpiochip") else { return Ok(ChipRef::Header) };
    let label = || printable(setting).map(|label| ChipRef::Label(label.to_owned()));
    let chip = device_path(setting, "gpiochip").map(ChipRef::Path).or_else(label);
    chip.ok_or_else(|| setting.refuse("a label, a number, or a path such as \"/dev/gpiochip0\""))
}

fn read_i2c_device(setting: &Setting<'_>) -> Result<PathBuf, Error> {
    device_path(setting, "i2c-")
        .ok_or_else(|| setting.refuse("a bus number, or a path such as \"/dev/i2c-1\""))
}

fn read_spi_device(setting: &Setting<'_>) -> Result<PathBuf, Error> {
    // Without quotes, 0.1 is a number to TOML.
    let unquoted = || setting.decimal(0.0..=255.0).ok().map(|number| format!("{number:?}"));
    let text = printable(setting).map(str::to_owned).or_else(unquoted).unwrap_or_default();
    let numbered = || {
        let lower = text.to_ascii_lowercase();
        let (bus, chip_select) = lower.trim_start_matches("spidev").split_once('.')?;
        Some(format!("/dev/spidev{}.{}", bus.parse::<u16>().ok()?, chip_select.parse::<u8>().ok()?))
    };
    let path = if text.starts_with('/') { Some(text.clone()) } else { numbered() };
    let allowed = "a bus and a chip select, such as \"0.0\", or a path such as \"/dev/spidev0.0\"";
    path.map(PathBuf::from).ok_or_else(|| setting.refuse(allowed))
}

pub fn read_address(setting: &Setting<'_>, chip: &ChipModel) -> Result<u8, Error> {
    let ChipInterface::I2c(I2cAddresses::OneOf(range)) = &chip.family.interface else {
        return Err(setting.error(format!("a {} has no choice of I2C address; remove this key", chip.name)));
    };
    match setting.as_integer().and_then(|number| u8::try_from(number).ok()) {
        Some(address) if range.contains(&address) => Ok(address),
        Some(byte) if range.contains(&(byte >> 1)) => Err(setting.error(format!(
            "{byte:#x} is the datasheet's 8-bit form, with the read/write bit; Linux takes 7-bit addresses, so use {:#x}",
            byte >> 1
        ))),
        _ => Err(setting.refuse(format!(
            "one of the 7-bit addresses of a {}, {:#x} to {:#x}",
            chip.name,
            range.start(),
            range.end()
        ))),
    }
}
