//! `text`, `number`, `clock` and `level`.

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;

use super::options::{BlinkFlags, FieldAndLayer, NumberStyle, PassesAndWait, StaleFlag, TextStyle};
use super::wait::{PipedContent, WaitUntil, show};
use crate::client::commands::{Destination, UsageError};
use crate::client::connection::{ContentArguments, ShowRequest};
use crate::client::parse;

#[derive(Debug, Args)]
pub struct TextCommand {
    /// The text, or - to show each line of standard input
    #[arg(value_parser = parse::text())]
    text: String,
    #[command(flatten)]
    target: FieldAndLayer,
    #[command(flatten)]
    style: TextStyle,
    #[command(flatten)]
    passes: PassesAndWait,
    #[command(flatten)]
    stale: StaleFlag,
}

#[derive(Debug, Args)]
pub struct NumberCommand {
    /// The number, or - to show one from each line of standard input
    #[arg(value_parser = |text: &str| ValueSource::parse(text, parse::number))]
    value: ValueSource,
    #[command(flatten)]
    target: FieldAndLayer,
    #[command(flatten)]
    style: NumberStyle,
    #[command(flatten)]
    stale: StaleFlag,
}

#[derive(Debug, Args)]
pub struct ClockCommand {
    /// A strftime format
    #[arg(default_value = "%H:%M", value_parser = parse::text())]
    format: String,
    /// Run from this time of day, such as 7:05; the system's clock is left alone
    #[arg(long, value_name = "TIME")]
    start: Option<String>,
    /// Flash the colon once a second
    #[arg(long)]
    blink_colon: bool,
    #[command(flatten)]
    target: FieldAndLayer,
    #[command(flatten)]
    style: TextStyle,
}

#[derive(Debug, Args)]
pub struct LevelCommand {
    /// From 0 to 1, or a percentage such as 75%, or - to show one from each line of standard input
    #[arg(value_parser = |text: &str| ValueSource::parse(text, parse::fraction))]
    level: ValueSource,
    #[command(flatten)]
    target: FieldAndLayer,
    #[command(flatten)]
    blink: BlinkFlags,
    #[command(flatten)]
    stale: StaleFlag,
}

#[derive(Clone, Copy, Debug)]
enum ValueSource {
    Given(f64),
    Piped,
}

impl ValueSource {
    fn parse(text: &str, read: fn(&str) -> Result<f64, String>) -> Result<Self, String> {
        if text == "-" { Ok(Self::Piped) } else { read(text).map(Self::Given) }
    }

    /// A value from the arguments is shown with the options and the layer that `piped` would use for each line.
    async fn show(
        self,
        destination: &Destination,
        content: fn(f64) -> ContentArguments,
        piped: PipedContent,
    ) -> Result<ExitCode> {
        let Self::Given(value) = self else { return piped.run(destination).await };
        show(
            destination,
            ShowRequest::new(content(value), piped.options),
            piped.session_layer,
            WaitUntil::Shown,
        )
        .await
    }
}

impl TextCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let options = self
            .target
            .options()
            .and(self.style.options())
            .and(self.passes.options())
            .and(self.stale.options());
        let session_layer = self.target.session_layer();
        if self.text != "-" {
            let request = ShowRequest::new(ContentArguments::Text(self.text), options);
            return show(destination, request, session_layer, self.passes.until()?).await;
        }
        if self.passes.wait {
            bail!(UsageError("--wait is for one text, and not for lines from standard input".into()));
        }
        let read = |line: &str| Ok(Some(ContentArguments::Text(line.to_owned())));
        PipedContent { read, unreadable: None, options, session_layer }.run(destination).await
    }
}

impl NumberCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let piped = PipedContent {
            read: |line| unless_blank(line, |line| parse::number(line).map(ContentArguments::Number)),
            unreadable: Some(ContentArguments::Number(f64::NAN)),
            options: self.target.options().and(self.style.options()).and(self.stale.options()),
            session_layer: self.target.session_layer(),
        };
        self.value.show(destination, ContentArguments::Number, piped).await
    }
}

impl ClockCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let options = self.target.options().and(self.style.options());
        let request = ShowRequest::new(
            ContentArguments::Clock(self.format),
            options.with_flag("blink_colon", self.blink_colon).with_any("start", self.start),
        );
        show(destination, request, self.target.session_layer(), WaitUntil::Shown).await
    }
}

impl LevelCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let piped = PipedContent {
            read: |line| unless_blank(line, read_level),
            unreadable: Some(ContentArguments::Level(0.0)),
            options: self.target.options().and(self.blink.options()).and(self.stale.options()),
            session_layer: self.target.session_layer(),
        };
        self.level.show(destination, ContentArguments::Level, piped).await
    }
}

/// A sensor's 103% means full, where the daemon would refuse it.
fn read_level(line: &str) -> Result<ContentArguments, String> {
    match parse::fraction(line)? {
        level if level.is_nan() => Err("use 0 to 1, or a percentage such as 75%".into()),
        level => Ok(ContentArguments::Level(level.clamp(0.0, 1.0))),
    }
}

fn unless_blank(
    line: &str,
    read: fn(&str) -> Result<ContentArguments, String>,
) -> Result<Option<ContentArguments>, String> {
    if line.trim().is_empty() { Ok(None) } else { read(line).map(Some) }
}
