//! `text`, `number`, `clock`, `notify` and `level`.

use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::Args;

use super::options::{BlinkFlags, FieldAndLayer, NumberStyle, PassesAndWait, StaleFlag, TextStyle};
use super::wait::{PipedContent, WaitUntil, show, wait};
use crate::client::commands::{Destination, UsageError};
use crate::client::connection::{ContentArguments, Options, SessionLayer, ShowRequest};
use crate::client::parse;
use crate::display::panel::READING_TIME;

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
pub struct NotifyCommand {
    /// The text
    #[arg(value_parser = parse::text())]
    text: String,
    /// For how long [default: one pass of the text, and at least 2 s]
    #[arg(long, default_value_t = 0, hide_default_value = true, value_name = "MS")]
    duration_ms: u32,
    /// Return at the end, with 1 if it was dismissed or replaced first
    #[arg(long)]
    wait: bool,
    /// Sound this pattern, in milliseconds of sound and silence, again and again while it lasts
    #[arg(long, value_name = "MS,...", value_delimiter = ',')]
    beep: Option<Vec<u32>>,
    /// Stay until a key is pressed, or for --duration-ms; --wait then gives 124 if no key came
    #[arg(long)]
    until_key: bool,
    /// Scroll only this many times
    #[arg(long, value_name = "N")]
    repeat: Option<u32>,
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

    /// A value that was given goes where `piped` would put each line.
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

impl NotifyCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let options = self.target.options().and(self.style.options()).with_any("repeat", self.repeat);
        if let Some(priority) = self.target.priority.filter(|_| self.beep.is_none() && !self.until_key) {
            return self.run_on_layer(destination, priority, options).await;
        }
        let options = options
            .with_any("priority", self.target.priority)
            .with_any("beep", self.beep)
            .with_flag("until_key", self.until_key);
        let content = ContentArguments::Notification { text: self.text, duration_ms: self.duration_ms };
        show(
            destination,
            ShowRequest::new(content, options),
            SessionLayer::Base,
            WaitUntil::from_flag(self.wait),
        )
        .await
    }

    /// This is text on a layer, which unlike a notification goes with the command.
    async fn run_on_layer(
        self,
        destination: &Destination,
        priority: i32,
        mut options: Options,
    ) -> Result<ExitCode> {
        let mut session = destination.session(SessionLayer::Notification { priority }).await?;
        let waits_for_scroll = self.duration_ms == 0;
        let mut least_time = Duration::from_millis(self.duration_ms.into());
        if waits_for_scroll {
            options = options.with("repeat", self.repeat.unwrap_or(1).max(1));
            least_time = READING_TIME;
        }
        session.show(ShowRequest::new(ContentArguments::Text(self.text), options)).await?;
        let earliest_end = tokio::time::Instant::now() + least_time;
        if waits_for_scroll {
            wait(&mut session, WaitUntil::Ended).await?;
        }
        // This wait ends by itself only with an error.
        if let Ok(Err(error)) =
            tokio::time::timeout_at(earliest_end, wait(&mut session, WaitUntil::Shown)).await
        {
            return Err(error);
        }
        session.close().await;
        Ok(ExitCode::SUCCESS)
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
