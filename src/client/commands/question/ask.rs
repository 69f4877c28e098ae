//! `ask`: a number from a range, a time of day or a code.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use super::QuestionFlags;
use crate::client::commands::show::options::NumberStyle;
use crate::client::commands::{Destination, OutputFormat, UsageError};
use crate::client::connection::{ContentArguments, ShowRequest};
use crate::client::parse;
use crate::display::render::TimeUnits;
use crate::errors::quoted;
use crate::question::{LARGEST, NumberRange, Value, ValueKind};

const OF_A_NUMBER: [&str; 12] = [
    "min",
    "max",
    "step",
    "wrap",
    "accelerate",
    "typed",
    "time",
    "prefix",
    "suffix",
    "base",
    "decimals",
    "zero_pad",
];

#[derive(Debug, Args)]
pub struct AskCommand {
    /// The value to start at [default: the least]
    start: Option<String>,
    /// The least value
    #[arg(long, default_value_t = NumberRange::USUAL_MIN, value_parser = parse_value)]
    min: f64,
    /// The greatest value
    #[arg(long, default_value_t = NumberRange::USUAL_MAX, value_parser = parse_value)]
    max: f64,
    /// What a key adds or takes away
    #[arg(long, default_value_t = NumberRange::USUAL_STEP, value_parser = parse_value)]
    step: f64,
    /// Go on from one end at the other, in place of stopping there
    #[arg(long)]
    wrap: bool,
    /// Show the value as a time, such as 1:30; it is printed in seconds
    #[arg(long, conflicts_with_all = ["prefix", "suffix", "base"])]
    time: bool,
    /// With --time, the units to show [default: the most exact that fit]
    #[arg(long = "format", value_name = "FORMAT", ignore_case = true, requires = "time")]
    #[arg(value_parser = TimeUnits::BY_NAME.map(|(name, _)| name))]
    units: Option<String>,
    /// Take larger steps for a fast turn or a long hold
    #[arg(long)]
    accelerate: bool,
    /// Begin as if these numerals had been typed, such as the key that has led to the question
    #[arg(long, value_name = "NUMERALS")]
    typed: Option<String>,
    /// Ask for a time of day, hours and then minutes; it is printed as 07:05
    #[arg(long, conflicts_with_all = OF_A_NUMBER)]
    time_of_day: bool,
    /// Ask for a code of this many digits
    #[arg(long, value_name = "N", conflicts_with_all = OF_A_NUMBER, conflicts_with_all = ["start", "time_of_day"])]
    digits: Option<u32>,
    /// With --digits, show a dash for each that has been entered
    #[arg(long, requires = "digits", conflicts_with = "live")]
    secret: bool,
    #[command(flatten)]
    style: NumberStyle,
    #[command(flatten)]
    flags: QuestionFlags,
}

impl AskCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let (question, decimals) = self.question().map_err(UsageError)?;
        let print = |value: &Value, format: OutputFormat| match *value {
            Value::Whole(number) => format.print(&(number as f64), number),
            Value::Decimal(number) => format.print(&number, format!("{number:.decimals$}")),
            _ => format.print(value, value),
        };
        self.flags.run(destination, question, print).await
    }

    /// Also returns the decimals of the answer. The daemon checks all this too, but a mistake in the arguments
    /// has an exit status of its own.
    fn question(&self) -> Result<(ShowRequest, usize), String> {
        let options = self.style.options();
        if let Some(count) = self.digits {
            ValueKind::code(count as usize, self.secret).map_err(|error| error.to_string())?;
            return Ok((
                ShowRequest::new(
                    ContentArguments::AskDigits(count),
                    options.with_flag("secret", self.secret),
                ),
                0,
            ));
        }
        if self.time_of_day {
            let check =
                |start: &String| ValueKind::TimeOfDay.position_of("the start", &Value::Text(start.clone()));
            self.start.as_ref().map(check).transpose().map_err(|error| error.to_string())?;
            return Ok((
                ShowRequest::new(
                    ContentArguments::AskTimeOfDay,
                    options.with_any("start", self.start.clone()),
                ),
                0,
            ));
        }
        let parse_start = |text: &String| {
            parse_value(text).map_err(|problem| format!("invalid start {}: {problem}", quoted(text)))
        };
        let start = self.start.as_ref().map_or(Ok(self.min), parse_start)?;
        let range = NumberRange::new([self.min, self.max, self.step, start], "--")
            .map_err(|error| error.to_string())?;
        if self.time && self.min < 0.0 {
            return Err("a time cannot be negative; use --min 0 or more".into());
        }
        let options = [("min", self.min), ("max", self.max), ("step", self.step), ("start", start)]
            .into_iter()
            .fold(options, |options, (name, value)| options.with(name, value))
            .with_flag("wrap", self.wrap)
            .with_flag("accelerate", self.accelerate)
            .with_any("typed", self.typed.clone())
            .with_flag("time", self.time)
            .with_any("format", self.units.as_deref().map(str::to_uppercase));
        Ok((ShowRequest::new(ContentArguments::AskNumber, options), range.decimals as usize))
    }
}

/// A number, or a time.
fn parse_value(text: &str) -> Result<f64, String> {
    match parse::number_or_time(text)? {
        value if value.abs() <= LARGEST => Ok(value),
        _ => Err(format!("use a number from -{LARGEST} to {LARGEST}")),
    }
}
