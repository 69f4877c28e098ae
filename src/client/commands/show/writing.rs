//! `text`, `number`, `clock`, `notify` and `level`.

use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::Args;

use super::options::{Blink, NumberStyle, Passes, Position, TextStyle};
use super::staying::{Feed, Until, hold, show};
use crate::client::commands::{Destination, Misuse};
use crate::client::connection::{Content, Options, Request};
use crate::client::typed;

/// As the daemon has it, for a notification with no duration.
const SHORTEST_NOTIFICATION: Duration = Duration::from_secs(2);

#[derive(Debug, Args)]
pub struct Text {
    /// The text, or - to show each line of standard input
    #[arg(value_parser = typed::text())]
    text: String,
    #[command(flatten)]
    position: Position,
    #[command(flatten)]
    style: TextStyle,
    #[command(flatten)]
    passes: Passes,
}

#[derive(Debug, Args)]
pub struct Number {
    /// The number, or - to show one from each line of standard input
    #[arg(value_parser = |text: &str| Reading::parse(text, typed::number))]
    value: Reading,
    #[command(flatten)]
    position: Position,
    #[command(flatten)]
    style: NumberStyle,
}

#[derive(Debug, Args)]
pub struct Clock {
    /// A strftime format
    #[arg(default_value = "%H:%M", value_parser = typed::text())]
    format: String,
    /// Flash the colon once a second
    #[arg(long)]
    blink_colon: bool,
    #[command(flatten)]
    position: Position,
    #[command(flatten)]
    style: TextStyle,
}

#[derive(Debug, Args)]
pub struct Notify {
    /// The text
    #[arg(value_parser = typed::text())]
    text: String,
    /// For how long [default: one pass of the text, and at least 2 s]
    #[arg(long, default_value_t = 0, hide_default_value = true, value_name = "MS")]
    duration_ms: u32,
    /// Return at the end, with 1 if it was dismissed or replaced first
    #[arg(long)]
    wait: bool,
    /// Scroll only this many times
    #[arg(long, value_name = "N")]
    repeat: Option<u32>,
    #[command(flatten)]
    position: Position,
    #[command(flatten)]
    style: TextStyle,
}

#[derive(Debug, Args)]
pub struct Level {
    /// From 0 to 1, or a percentage such as 75%, or - to show one from each line of standard input
    #[arg(value_parser = |text: &str| Reading::parse(text, typed::fraction))]
    level: Reading,
    #[command(flatten)]
    position: Position,
    #[command(flatten)]
    blink: Blink,
}

#[derive(Clone, Copy, Debug)]
enum Reading {
    Given(f64),
    Piped,
}

impl Reading {
    fn parse(text: &str, read: fn(&str) -> Result<f64, String>) -> Result<Self, String> {
        if text == "-" { Ok(Self::Piped) } else { read(text).map(Self::Given) }
    }

    /// A value that was given goes where `feed` would put each line.
    async fn show(
        self,
        destination: &Destination,
        content: fn(f64) -> Content,
        feed: Feed,
    ) -> Result<ExitCode> {
        let Self::Given(value) = self else { return feed.run(destination).await };
        show(destination, Request::new(content(value), feed.options), feed.place, Until::Shown).await
    }
}

impl Text {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let options = self.position.options().and(self.style.options()).and(self.passes.options());
        let place = self.position.place();
        if self.text != "-" {
            let request = Request::new(Content::Text(self.text), options);
            return show(destination, request, place, self.passes.until()?).await;
        }
        if self.passes.wait {
            bail!(Misuse("--wait is for one text, and not for lines from standard input".into()));
        }
        let read = |line: &str| Ok(Some(Content::Text(line.to_owned())));
        Feed { read, unreadable: None, options, place }.run(destination).await
    }
}

impl Number {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let feed = Feed {
            read: |line| unless_blank(line, |line| typed::number(line).map(Content::Number)),
            unreadable: Some(Content::Number(f64::NAN)),
            options: self.position.options().and(self.style.options()),
            place: self.position.place(),
        };
        self.value.show(destination, Content::Number, feed).await
    }
}

impl Clock {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let options = self.position.options().and(self.style.options());
        let request =
            Request::new(Content::Clock(self.format), options.with_flag("blink_colon", self.blink_colon));
        show(destination, request, self.position.place(), Until::Shown).await
    }
}

impl Notify {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let options = self.position.options().and(self.style.options()).with_any("repeat", self.repeat);
        if self.position.priority.is_some() {
            return self.run_on_layer(destination, options).await;
        }
        let content = Content::Notification { text: self.text, duration_ms: self.duration_ms };
        show(destination, Request::new(content, options), self.position.place(), Until::from_flag(self.wait))
            .await
    }

    /// The daemon's notifications are above every layer, so this is text, held for as long.
    async fn run_on_layer(self, destination: &Destination, options: Options) -> Result<ExitCode> {
        let mut stage = destination.stage(self.position.place()).await?;
        let mut request = Request::new(Content::Text(self.text), options);
        if self.duration_ms == 0 {
            let shortest = tokio::time::sleep(SHORTEST_NOTIFICATION);
            request.options = request.options.with("repeat", self.repeat.unwrap_or(1).max(1));
            hold(&mut stage, Until::Ended, async |_| Ok(request.clone())).await?;
            shortest.await;
        } else {
            let holding = hold(&mut stage, Until::Shown, async |_| Ok(request.clone()));
            let duration = Duration::from_millis(self.duration_ms.into());
            // Holding ends by itself only with an error.
            if let Ok(Err(error)) = tokio::time::timeout(duration, holding).await {
                return Err(error);
            }
        }
        stage.close().await;
        Ok(ExitCode::SUCCESS)
    }
}

impl Level {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let feed = Feed {
            read: |line| unless_blank(line, read_level),
            unreadable: Some(Content::Level(0.0)),
            options: self.position.options().and(self.blink.options()),
            place: self.position.place(),
        };
        self.level.show(destination, Content::Level, feed).await
    }
}

/// The daemon would refuse a level out of range, and that would end the pipeline.
fn read_level(line: &str) -> Result<Content, String> {
    match typed::fraction(line)? {
        level @ 0.0..=1.0 => Ok(Content::Level(level)),
        _ => Err("use 0 to 1, or a percentage such as 75%".into()),
    }
}

fn unless_blank(line: &str, read: fn(&str) -> Result<Content, String>) -> Result<Option<Content>, String> {
    if line.trim().is_empty() { Ok(None) } else { read(line).map(Some) }
}
