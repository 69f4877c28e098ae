//! `timer`.

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;

use super::options::{ALIGNMENTS, BlinkFlags, FieldAndLayer};
use super::wait::{WaitUntil, show};
use crate::client::commands::{Destination, OutputFormat, UsageError};
use crate::client::connection::{ContentArguments, ShowRequest};
use crate::client::parse;
use crate::display::render::TimeUnits;
use crate::question::{Value, ValueKind};

#[derive(Debug, Args)]
#[command(after_help = "pause, resume, add and get print the seconds on the timer.")]
pub struct TimerCommand {
    /// A time, such as 90, 1:30, 1:00:00 or 1m30s; or pause, resume, add or get
    #[arg(value_name = "TIME", value_parser = TimerAction::parse, required_unless_present_any = ["up", "until"])]
    action: Option<TimerAction>,
    /// After add: the time to add, or with a minus to take away
    #[arg(value_name = "SECONDS", value_parser = parse_difference)]
    difference: Option<f64>,
    /// Count up, from TIME or from zero
    #[arg(long)]
    up: bool,
    /// Count down to the next such time of day, such as 6:30
    #[arg(long, value_name = "TIME_OF_DAY", value_parser = parse_time_of_day, conflicts_with_all = ["action", "up", "paused"])]
    until: Option<String>,
    /// Show the time, but do not start until `timer resume`
    #[arg(long)]
    paused: bool,
    /// Return at zero, with 1 if something replaced the countdown first
    #[arg(long, conflicts_with = "up")]
    wait: bool,
    /// The units to show for the whole count [default: the most exact that fit]
    #[arg(long = "format", value_name = "FORMAT", ignore_case = true)]
    #[arg(value_parser = TimeUnits::BY_NAME.map(|(name, _)| name))]
    units: Option<String>,
    /// Digits for parts of a second
    #[arg(long, value_name = "N")]
    decimals: Option<u32>,
    /// Give the first unit two numerals, as in 01:30
    #[arg(long)]
    zero_pad: bool,
    /// Where the time stands [default: right]
    #[arg(long, value_parser = ALIGNMENTS, ignore_case = true)]
    align: Option<String>,
    /// Flash the colon once a second
    #[arg(long)]
    blink_colon: bool,
    #[command(flatten)]
    target: FieldAndLayer,
    #[command(flatten)]
    blink: BlinkFlags,
    #[command(flatten)]
    format: OutputFormat,
}

#[derive(Clone, Copy, Debug)]
enum TimerAction {
    Start(f64),
    Pause,
    Resume,
    Add,
    Get,
}

impl TimerAction {
    fn parse(text: &str) -> Result<Self, String> {
        match text.to_lowercase().as_str() {
            "pause" => Ok(Self::Pause),
            "resume" => Ok(Self::Resume),
            "add" => Ok(Self::Add),
            "get" => Ok(Self::Get),
            time => parse::seconds(time).map(Self::Start),
        }
    }
}

fn parse_time_of_day(text: &str) -> Result<String, String> {
    let position = ValueKind::TimeOfDay.position_of("until", &Value::Text(text.to_owned()));
    position.map(|_| text.to_owned()).map_err(|error| error.to_string())
}

fn parse_difference(text: &str) -> Result<f64, String> {
    match text.trim().strip_prefix(['-', '−']) {
        Some(magnitude) => Ok(-parse::seconds(magnitude)?),
        None => parse::seconds(text.trim().trim_start_matches('+')),
    }
}

impl TimerCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let action = self.action.unwrap_or(TimerAction::Start(0.0));
        if matches!(action, TimerAction::Add) != self.difference.is_some() {
            bail!(UsageError("give one time, as in `timer 90` or `timer add 30`".into()));
        }
        if let TimerAction::Start(seconds) = action {
            let until = WaitUntil::from_flag(self.wait);
            return show(destination, self.request(seconds), self.target.session_layer(), until).await;
        }
        if self.wait || self.target.priority.is_some() {
            bail!(UsageError("--wait and --priority are for starting a timer".into()));
        }
        let panel = destination.panel().await?;
        let field = self.target.field.unwrap_or_default();
        let seconds = match action {
            TimerAction::Pause => panel.pause_timer(&field).await?,
            TimerAction::Resume => panel.resume_timer(&field).await?,
            TimerAction::Add => panel.add_to_timer(&field, self.difference.unwrap_or_default()).await?,
            _ => panel.seconds_on_timer(&field).await?,
        };
        let seconds = (seconds * 1000.0).round() / 1000.0;
        self.format.print(&seconds, seconds)?;
        Ok(ExitCode::SUCCESS)
    }

    fn request(&self, seconds: f64) -> ShowRequest {
        let options = self
            .target
            .options()
            .and(self.blink.options())
            .with_flag("up", self.up)
            .with_flag("paused", self.paused)
            .with_any("until", self.until.clone())
            .with_any("format", self.units.as_deref().map(str::to_uppercase))
            .with_any("decimals", self.decimals)
            .with_any("align", self.align.as_deref().map(str::to_lowercase))
            .with_flag("zero_pad", self.zero_pad)
            .with_flag("blink_colon", self.blink_colon);
        ShowRequest::new(ContentArguments::Timer { seconds }, options)
    }
}
