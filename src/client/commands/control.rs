//! The commands that work on the panel as a whole.

use std::time::Duration;

use anyhow::Result;
use clap::Subcommand;
use clap::builder::BoolishValueParser;

use super::Format;
use super::report::hex;
use crate::api::{PANEL, SIMULATOR};
use crate::client::connection::Remote;

/// One argument's worth; under this name clap takes it for a single value.
pub type Bytes = Vec<u8>;

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Set the brightness, or print it
    Brightness {
        /// From 0, the dimmest, to the panel's maximum
        level: Option<u32>,
        #[command(flatten)]
        format: Format,
    },
    /// Turn the display on
    On,
    /// Turn the display off, keeping its content and its keys
    Off,
    /// Blank the digits and the indicators
    Clear,
    /// Turn an indicator on or off
    Led {
        /// The indicator, as `status` lists it
        name: String,
        /// on or off
        #[arg(value_parser = BoolishValueParser::new(), action = clap::ArgAction::Set, hide_possible_values = true)]
        state: bool,
    },
    /// Read or write the chip's display memory
    #[command(subcommand)]
    Ram(Ram),
    /// Press a key of a simulated panel
    Press {
        /// The key, as `status` lists it
        key: String,
        /// For how long
        #[arg(long, default_value_t = 100, value_name = "MS")]
        duration_ms: u64,
    },
}

#[derive(Debug, Subcommand)]
pub enum Ram {
    /// Print the image last sent; no chip can be read back
    Read(Format),
    /// Write bytes
    Write {
        /// The first address, such as 0 or 0x0C
        #[arg(value_parser = parse_offset)]
        offset: u32,
        /// In hex, such as 3F 06 or 3f06
        #[arg(required = true, value_parser = parse_bytes)]
        bytes: Vec<Bytes>,
    },
}

impl Command {
    pub async fn run(self, panel: &Remote) -> Result<()> {
        let status = &panel.status;
        match self {
            Self::Brightness { level: Some(level), .. } => panel.call(PANEL, "SetBrightness", &level).await,
            Self::Brightness { level: None, format } => format.print(&status.brightness, status.brightness),
            Self::On => panel.call(PANEL, "SetEnabled", &true).await,
            Self::Off => panel.call(PANEL, "SetEnabled", &false).await,
            Self::Clear => panel.call(PANEL, "Clear", &()).await,
            Self::Led { name, state } => panel.call(PANEL, "SetIndicator", &(name, state)).await,
            Self::Ram(Ram::Read(format)) => format.print(&status.ram, hex(&status.ram)),
            Self::Ram(Ram::Write { offset, bytes }) => {
                panel.call(PANEL, "WriteRam", &(offset, bytes.concat())).await
            }
            Self::Press { key, duration_ms } => {
                panel.call(SIMULATOR, "SetKey", &(&key, true)).await?;
                tokio::time::sleep(Duration::from_millis(duration_ms)).await;
                panel.call(SIMULATOR, "SetKey", &(&key, false)).await
            }
        }
    }
}

fn parse_offset(text: &str) -> Result<u32, std::num::ParseIntError> {
    text.to_ascii_lowercase()
        .strip_prefix("0x")
        .map_or_else(|| text.parse(), |digits| u32::from_str_radix(digits, 16))
}

pub fn parse_bytes(text: &str) -> Result<Bytes, &'static str> {
    let mut bytes = Vec::new();
    for word in text.to_ascii_lowercase().split([' ', ',']) {
        let digits: Option<Vec<u32>> =
            word.strip_prefix("0x").unwrap_or(word).chars().map(|c| c.to_digit(16)).collect();
        let digits = digits
            .filter(|digits| digits.len() == 1 || digits.len() % 2 == 0)
            .ok_or("use bytes in hex, such as 3F")?;
        bytes
            .extend(digits.chunks(2).map(|pair| pair.iter().fold(0, |byte, &digit| byte << 4 | digit as u8)));
    }
    Ok(bytes)
}
