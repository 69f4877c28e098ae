//! The commands that work on the panel as a whole.

use std::time::Duration;

use anyhow::Result;
use clap::Subcommand;
use clap::builder::BoolishValueParser;

use super::OutputFormat;
use super::report::hex;
use crate::api::{DISPLAY, KEYPAD, PANEL, SIMULATOR};
use crate::client::connection::{ObjectProxy, Status};
use crate::client::parse::{self, Bytes};
use crate::display::board::find_name;
use crate::errors::on_or_off;

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Set the brightness, or print it
    Brightness {
        /// From 0, the dimmest, to the panel's maximum; or max; or a step, such as +1 or -1
        #[arg(value_parser = Brightness::parse)]
        level: Option<Brightness>,
        #[command(flatten)]
        format: OutputFormat,
    },
    /// Turn the display on
    On,
    /// Turn the display off, keeping its content and its keys
    Off,
    /// Blank the digits and the indicators
    Clear {
        /// Clear only this field, so that what lies beneath it shows again
        #[arg(long)]
        field: Option<String>,
    },
    /// End the notification, and every alarm
    Dismiss,
    /// Sound the buzzer, and return at once
    Beep {
        /// Sound, silence, sound and so on; 0 stops the pattern or the tune that is running
        #[arg(value_name = "MS", default_value = "100")]
        pattern_ms: Vec<u32>,
    },
    /// Wake a dim or sleeping panel, as a key does
    Wake,
    /// Turn the child lock on, so that keys reach no program
    Lock,
    /// Turn the child lock off
    Unlock,
    /// Print whether a switch is on or off, or flip one of a simulated panel
    Switch {
        /// The switch, as `status` lists it
        name: String,
        /// on or off
        #[arg(value_parser = BoolishValueParser::new(), hide_possible_values = true)]
        state: Option<bool>,
        #[command(flatten)]
        format: OutputFormat,
    },
    /// Move a simulation's time on, for timers, clocks, notifications, animations and sleep
    Advance {
        /// Such as 90, 1:30, 1:00:00 or 1m30s
        #[arg(value_parser = parse::seconds)]
        time: f64,
        /// Stop at each end until programs have answered it, so that the time runs through a chain of timers
        #[arg(long)]
        stepwise: bool,
    },
    /// Read or write the chips' display memory
    #[command(subcommand)]
    Ram(RamCommand),
}

#[derive(Debug, Subcommand)]
pub enum RamCommand {
    /// Print the image last sent
    Read(OutputFormat),
    /// Write bytes
    Write {
        /// The first address, such as 0 or 0x0C
        #[arg(value_parser = parse::offset)]
        offset: u32,
        /// In hex, such as 3F 06 or 3f06, or in binary, such as 0b00111111
        #[arg(required = true, value_parser = parse::bytes)]
        bytes: Vec<Bytes>,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Brightness {
    Level(u32),
    Step(i32),
}

impl Command {
    /// How much longer than a usual call the command may take.
    pub fn extra_time(&self) -> Duration {
        Duration::from_secs(if matches!(self, Self::Advance { stepwise: true, .. }) { 3600 } else { 0 })
    }

    pub async fn run(self, panel: &ObjectProxy) -> Result<()> {
        let status = &panel.status;
        match self {
            Self::Brightness { level: Some(brightness), .. } => {
                panel.call(PANEL, "SetBrightness", &brightness.level(status)).await
            }
            Self::Brightness { level: None, format } => format.print(&status.brightness, status.brightness),
            Self::On => panel.call(PANEL, "SetEnabled", &true).await,
            Self::Off => panel.call(PANEL, "SetEnabled", &false).await,
            Self::Clear { field: None } => panel.call(PANEL, "Clear", &()).await,
            Self::Clear { field: Some(field) } => panel.call(DISPLAY, "ClearField", &field).await,
            Self::Dismiss => panel.call(PANEL, "Dismiss", &()).await,
            Self::Beep { pattern_ms } => panel.call(PANEL, "Beep", &pattern_ms).await,
            Self::Wake => panel.call(PANEL, "Wake", &()).await,
            Self::Lock => panel.call(KEYPAD, "SetLocked", &true).await,
            Self::Unlock => panel.call(KEYPAD, "SetLocked", &false).await,
            Self::Switch { name, state: Some(is_on), .. } => {
                panel.call(SIMULATOR, "SetSwitch", &(name, is_on)).await
            }
            Self::Switch { name, state: None, format } => {
                let index = find_name("switch", &name, status.switches.keys().map(String::as_str))?;
                let is_on = status.switches.values().nth(index) == Some(&true);
                format.print(&is_on, on_or_off(is_on))
            }
            Self::Advance { time, stepwise } => {
                panel.call(SIMULATOR, if stepwise { "AdvanceStepwise" } else { "Advance" }, &time).await
            }
            Self::Ram(RamCommand::Read(format)) => format.print(&status.ram, hex(&status.ram)),
            Self::Ram(RamCommand::Write { offset, bytes }) => {
                panel.call(PANEL, "WriteRam", &(offset, bytes.concat())).await
            }
        }
    }
}

impl Brightness {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let brightness = match text.trim() {
            word if word.eq_ignore_ascii_case("max") => Ok(Self::Step(i32::MAX)),
            step if step.starts_with(['+', '-']) => step.parse().map(Self::Step),
            level => level.parse().map(Self::Level),
        };
        brightness.or(Err("use a level such as 3, a step such as +1 or -1, or max"))
    }

    /// A step stops at the lowest and the highest level.
    pub fn level(self, status: &Status) -> u32 {
        match self {
            Self::Level(level) => level,
            Self::Step(step) => status.brightness.saturating_add_signed(step).min(status.max_brightness),
        }
    }
}
