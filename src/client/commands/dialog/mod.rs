//! `menu` and `ask`: a choice made with the panel's keys, on a layer that has them all to itself.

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
use crate::client::connection::{
    DisplaySession, KeyKind, Options, SessionEvent, SessionLayer, ShowRequest, Status,
};
use crate::client::parse;

/// What is being chosen.
trait Question {
    fn request(&self) -> ShowRequest;
    fn step(&mut self, direction: StepDirection);
    fn print_answer(&self, format: OutputFormat) -> Result<()>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StepDirection {
    Up,
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum KeyRole {
    Step(StepDirection),
    Ok,
    Back,
}

enum DialogOutcome {
    Chosen,
    Cancelled,
    TimedOut,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Dialog")]
struct Dialog {
    /// The key that steps up [default: up]
    #[arg(long, value_name = "KEY")]
    up: Option<String>,
    /// The key that steps down [default: down]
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
    /// Use only this field: its name, or a range such as 4-7
    #[arg(long)]
    field: Option<String>,
    /// The priority of the layer
    #[arg(long, value_name = "N", default_value_t = 100, allow_negative_numbers = true)]
    priority: i32,
    #[command(flatten)]
    format: OutputFormat,
}

/// Each key's name and its role.
struct Keymap(Vec<(String, KeyRole)>);

impl Dialog {
    async fn run(self, destination: &Destination, mut question: impl Question) -> Result<ExitCode> {
        let mut session = destination.session(SessionLayer::Question { priority: self.priority }).await?;
        let keymap = self.keymap(&session.panel().status)?;
        let outcome = self.converse(&mut session, &keymap, &mut question).await?;
        session.close().await;
        match outcome {
            DialogOutcome::Chosen => question.print_answer(self.format).map(|()| ExitCode::SUCCESS),
            DialogOutcome::Cancelled => Ok(ExitCode::FAILURE),
            DialogOutcome::TimedOut => Ok(ExitCode::from(TIMED_OUT)),
        }
    }

    /// Keys that come while the display is being written wait their turn, so none is lost.
    async fn converse(
        &self,
        session: &mut DisplaySession,
        keymap: &Keymap,
        question: &mut impl Question,
    ) -> Result<DialogOutcome> {
        let timeout = self.timeout.unwrap_or(Duration::MAX);
        let mut idle = Box::pin(tokio::time::sleep(timeout));
        self.show(session, question).await?;
        loop {
            let event = tokio::select! {
                biased;
                event = session.next() => event?,
                () = &mut idle => return Ok(DialogOutcome::TimedOut),
            };
            let event = match event {
                SessionEvent::Key(event) => event,
                SessionEvent::Renewed => {
                    session.restore().await?;
                    continue;
                }
                SessionEvent::Completed | SessionEvent::Replaced => continue,
            };
            // A key that is stuck must not keep the question open.
            let role = keymap.role(&event.key);
            let steps = matches!(role, Some(KeyRole::Step(_))) && event.kind.is_step();
            if steps || event.kind == KeyKind::Pressed {
                idle.set(tokio::time::sleep(timeout));
            }
            match role {
                Some(KeyRole::Step(direction)) if steps => {
                    question.step(direction);
                    self.show(session, question).await?;
                }
                Some(KeyRole::Ok) if event.kind == KeyKind::Pressed => return Ok(DialogOutcome::Chosen),
                Some(KeyRole::Back) if event.kind == KeyKind::Pressed => return Ok(DialogOutcome::Cancelled),
                _ => {}
            }
        }
    }

    async fn show(&self, session: &mut DisplaySession, question: &impl Question) -> Result<()> {
        let mut request = question.request();
        request.options = request.options.and(Options::default().with_any("field", self.field.clone()));
        session.show(request).await
    }

    /// A panel needs `ok`, and `up` or `down`. A flag wins over a key's own name.
    fn keymap(&self, status: &Status) -> Result<Keymap> {
        let roles = [
            (&self.up, "up", KeyRole::Step(StepDirection::Up)),
            (&self.down, "down", KeyRole::Step(StepDirection::Down)),
            (&self.ok, "ok", KeyRole::Ok),
            (&self.back, "back", KeyRole::Back),
        ];
        let mut keymap = Keymap(Vec::new());
        for (flag, _, role) in roles {
            for key in key_names(flag.as_slice(), status)? {
                if keymap.role(&key).is_some_and(|other| other != role) {
                    bail!("key {key} is given for two purposes; choose one");
                }
                keymap.0.push((key, role));
            }
        }
        for (_, name, role) in roles.into_iter().filter(|(flag, ..)| flag.is_none()) {
            let named = status.keys.iter().find(|key| key.eq_ignore_ascii_case(name));
            if let Some(key) = named.filter(|key| keymap.role(key).is_none()) {
                keymap.0.push((key.clone(), role));
            }
        }
        let can_step = keymap.0.iter().any(|(_, role)| matches!(role, KeyRole::Step(_)));
        let can_choose = keymap.0.iter().any(|(_, role)| *role == KeyRole::Ok);
        if !can_step || !can_choose {
            let missing = if can_step { "ok" } else { "up or down" };
            let fix =
                format!("choose keys with --up, --down, --ok and --back from: {}", status.keys.join(", "));
            bail!("panel {} has no key for {missing}; {fix}", status.name);
        }
        Ok(keymap)
    }
}

impl Keymap {
    fn role(&self, key: &str) -> Option<KeyRole> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, role)| *role)
    }
}
