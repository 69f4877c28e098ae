//! `ask`: a number from a range.

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;

use super::{Dialog, Question, StepDirection};
use crate::client::commands::show::options::NumberStyle;
use crate::client::commands::{Destination, OutputFormat, UsageError};
use crate::client::connection::{ContentArguments, Options, ShowRequest};
use crate::client::parse;

const MOST_DECIMALS: u32 = 6;
/// With six decimals, every count of them up to this is still exact in an `f64`.
const LARGEST: f64 = 4e9;

#[derive(Debug, Args)]
pub struct AskCommand {
    /// The value to start at [default: the least]
    #[arg(value_parser = parse_value)]
    start: Option<f64>,
    /// The least value
    #[arg(long, default_value = "0", value_parser = parse_value)]
    min: f64,
    /// The greatest value
    #[arg(long, default_value = "100", value_parser = parse_value)]
    max: f64,
    /// What a key adds or takes away
    #[arg(long, default_value = "1", value_parser = parse_value)]
    step: f64,
    /// Go on from one end at the other, in place of stopping there
    #[arg(long)]
    wrap: bool,
    /// Show the value as a time, such as 1:30; it is printed in seconds
    #[arg(long, conflicts_with_all = ["prefix", "suffix", "base"])]
    time: bool,
    #[command(flatten)]
    style: NumberStyle,
    #[command(flatten)]
    dialog: Dialog,
}

/// Counts in units of the last decimal, so that steps of 0.1 add up exactly.
struct NumberQuestion {
    value: i64,
    min: i64,
    max: i64,
    step: i64,
    decimals: u32,
    wraps: bool,
    is_time: bool,
    options: Options,
}

impl AskCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let question = self.question()?;
        self.dialog.run(destination, question).await
    }

    fn question(&self) -> Result<NumberQuestion> {
        let start = self.start.unwrap_or(self.min);
        let decimals = [start, self.min, self.max, self.step].map(decimals_of).into_iter().max().unwrap_or(0);
        let units = |value: f64| (value * scale(decimals)).round() as i64;
        let problem = if self.min > self.max {
            format!("--min {} is above --max {}", self.min, self.max)
        } else if !(self.min..=self.max).contains(&start) {
            format!("the start, {start}, is not from --min {} to --max {}", self.min, self.max)
        } else if units(self.step) <= 0 {
            "--step must be 0.000001 or more".to_owned()
        } else if self.time && self.min < 0.0 {
            "a time cannot be negative; use --min 0 or more".to_owned()
        } else {
            let shown_decimals = self.style.decimals.or(self.style.base.is_none().then_some(decimals));
            return Ok(NumberQuestion {
                value: units(start),
                min: units(self.min),
                max: units(self.max),
                step: units(self.step),
                decimals,
                wraps: self.wrap,
                is_time: self.time,
                options: self
                    .style
                    .options()
                    .with_any("decimals", shown_decimals)
                    .with_flag("paused", self.time),
            });
        };
        bail!(UsageError(problem))
    }
}

impl NumberQuestion {
    fn number(&self) -> f64 {
        self.value as f64 / scale(self.decimals)
    }
}

impl Question for NumberQuestion {
    fn request(&self) -> ShowRequest {
        let content = match self.is_time {
            true => ContentArguments::Timer { seconds: self.number() },
            false => ContentArguments::Number(self.number()),
        };
        ShowRequest::new(content, self.options.clone())
    }

    fn step(&mut self, direction: StepDirection) {
        self.value = match direction {
            StepDirection::Up if self.wraps && self.value == self.max => self.min,
            StepDirection::Down if self.wraps && self.value == self.min => self.max,
            StepDirection::Up => (self.value + self.step).min(self.max),
            StepDirection::Down => (self.value - self.step).max(self.min),
        };
    }

    fn print_answer(&self, format: OutputFormat) -> Result<()> {
        format.print(&self.number(), format!("{:.*}", self.decimals as usize, self.number()))
    }
}

/// A number, or a time.
fn parse_value(text: &str) -> Result<f64, String> {
    match parse::number(text).or_else(|problem| parse::seconds(text).or(Err(problem)))? {
        value if value.abs() <= LARGEST => Ok(value),
        _ => Err(format!("use a number from -{LARGEST} to {LARGEST}")),
    }
}

fn decimals_of(value: f64) -> u32 {
    let is_exact = |&decimals: &u32| (value * scale(decimals)).round() / scale(decimals) == value;
    (0..MOST_DECIMALS).find(is_exact).unwrap_or(MOST_DECIMALS)
}

fn scale(decimals: u32) -> f64 {
    10u32.pow(decimals).into()
}
