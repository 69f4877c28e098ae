//! `notify`.

use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::options::{FieldAndLayer, TextStyle};
use super::wait::{WaitUntil, show, wait};
use crate::client::commands::keys::key_names;
use crate::client::commands::{Destination, OutputFormat};
use crate::client::connection::{ContentArguments, Options, SessionLayer, ShowRequest};
use crate::client::parse;
use crate::display::panel::READING_TIME;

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
    /// As --beep, with a tune in RTTTL
    #[arg(long, conflicts_with = "beep")]
    tune: Option<String>,
    /// Make it an alarm: stay until a key is pressed, or for --duration-ms; --wait then gives 124 if no key came.
    /// With names, only those keys end it, programs hear them too, and --wait prints the key
    #[arg(long, value_name = "KEY,...", num_args = 0..=1, require_equals = true)]
    until_key: Option<Vec<String>>,
    /// Scroll only this many times
    #[arg(long, value_name = "N")]
    repeat: Option<u32>,
    #[command(flatten)]
    target: FieldAndLayer,
    #[command(flatten)]
    style: TextStyle,
    #[command(flatten)]
    format: OutputFormat,
}

impl NotifyCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let options = self.target.options().and(self.style.options()).with_any("repeat", self.repeat);
        if let Some(priority) = self
            .target
            .priority
            .filter(|_| self.beep.is_none() && self.tune.is_none() && self.until_key.is_none())
        {
            return self.run_on_layer(destination, priority, options).await;
        }
        let options = options
            .with_any("priority", self.target.priority)
            .with_any("beep", self.beep)
            .with_any("tune", self.tune);
        let content = ContentArguments::Notification { text: self.text, duration_ms: self.duration_ms };
        let until = WaitUntil::from_flag(self.wait);
        let Some(keys) = self.until_key.as_ref().filter(|keys| !keys.is_empty()) else {
            let request = ShowRequest::new(content, options.with_flag("until_key", self.until_key.is_some()));
            return show(destination, request, SessionLayer::Base, until).await;
        };
        let keys = key_names(keys, &destination.panel().await?.status)?;
        let request = ShowRequest::new(content, options.with("until_key", keys));
        if until == WaitUntil::Shown {
            return show(destination, request, SessionLayer::Base, until).await;
        }
        let mut session = destination.session(SessionLayer::Base).await?;
        session.show(request).await?;
        let status = wait(&mut session, until).await?;
        if status == ExitCode::SUCCESS {
            let key = session.alarm_key().await?;
            self.format.print(&json!({ "key": key }), &key)?;
        }
        Ok(status)
    }

    /// Shows the text on a layer, which unlike a notification ends with the command.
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
            _ = wait(&mut session, WaitUntil::Ended).await?;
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
