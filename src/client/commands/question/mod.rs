//! `menu` and `ask`. The daemon holds the conversation; these only ask, and wait for the answer.

mod ask;
mod menu;

use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail};
pub use ask::AskCommand;
use clap::Args;
pub use menu::MenuCommand;

use super::keys::key_names;
use super::{Destination, OutputFormat, TIMED_OUT};
use crate::client::connection::{Options, QuestionChange, SessionEvent, SessionLayer, ShowRequest, Status};
use crate::client::parse;
use crate::question::Value;

#[derive(Debug, Args)]
#[command(next_help_heading = "Keys and place")]
struct QuestionFlags {
    /// The key that steps up [default: up, or else right]
    #[arg(long, value_name = "KEY")]
    up: Option<String>,
    /// The key that steps down [default: down, or else left]
    #[arg(long, value_name = "KEY")]
    down: Option<String>,
    /// The key that prints the choice [default: ok]
    #[arg(long, value_name = "KEY")]
    ok: Option<String>,
    /// The key that cancels, with exit status 1 [default: back]
    #[arg(long, value_name = "KEY")]
    back: Option<String>,
    /// Give up after this long without a key, with exit status 124
    #[arg(long, value_name = "SECONDS", value_parser = parse::duration)]
    timeout: Option<Duration>,
    /// Print each value as it is reached, before the answer
    #[arg(long)]
    live: bool,
    /// Use only this field: its name, or a range such as 4-7
    #[arg(long)]
    field: Option<String>,
    /// The priority of the layer
    #[arg(long, value_name = "N", default_value_t = 100, allow_negative_numbers = true)]
    priority: i32,
    #[command(flatten)]
    format: OutputFormat,
}

impl QuestionFlags {
    async fn run(
        self,
        destination: &Destination,
        mut question: ShowRequest,
        print: impl Fn(&Value, OutputFormat) -> Result<()>,
    ) -> Result<ExitCode> {
        let mut session = destination.session(SessionLayer::Layer { priority: self.priority }).await?;
        question.options = question.options.and(self.options(&session.panel().status)?);
        session.show(question).await?;
        let (outcome, value) = loop {
            match session.next().await? {
                SessionEvent::Question(QuestionChange { outcome: Some(outcome), value, .. }) => {
                    break (outcome, value);
                }
                SessionEvent::Question(QuestionChange { value, .. }) => print(&value, self.format)?,
                SessionEvent::Renewed => session.restore().await?,
                _ => {}
            }
        };
        session.close().await;
        match outcome.as_str() {
            "chosen" => print(&value, self.format).map(|()| ExitCode::SUCCESS),
            "cancelled" => Ok(ExitCode::FAILURE),
            "timed-out" => Ok(ExitCode::from(TIMED_OUT)),
            _ => bail!("{value}"),
        }
    }

    fn options(&self, status: &Status) -> Result<Options> {
        let mut options = Options::default()
            .with_any("field", self.field.clone())
            .with_any("timeout", self.timeout.map(|timeout| timeout.as_secs_f64()))
            .with_flag("live", self.live);
        for (role, flag) in [("up", &self.up), ("down", &self.down), ("ok", &self.ok), ("back", &self.back)] {
            let keys = key_names(flag.as_slice(), status)?;
            options = options.with_any(role, flag.is_some().then_some(keys));
        }
        Ok(options)
    }
}
