//! `menu` and `ask`: a choice made with the panel's keys, on a layer that has them all to itself.

mod ask;
mod menu;

use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail};
pub use ask::Ask;
use clap::Args;
pub use menu::Menu;

use super::keys::key_names;
use super::{Destination, Format, TIMED_OUT};
use crate::client::connection::{Cue, KeyKind, Options, Place, Request, Stage, Status};
use crate::client::typed;

/// What is being chosen.
trait Question {
    fn request(&self) -> Request;
    fn step(&mut self, direction: Direction);
    fn print_answer(&self, format: Format) -> Result<()>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Direction {
    Up,
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Step(Direction),
    Ok,
    Back,
}

enum Outcome {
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
    #[arg(long, value_name = "SECONDS", value_parser = typed::duration)]
    timeout: Option<Duration>,
    /// Use only this field: its name, or a range such as 4-7
    #[arg(long)]
    field: Option<String>,
    /// The priority of the layer
    #[arg(long, value_name = "N", default_value_t = 100, allow_negative_numbers = true)]
    priority: i32,
    #[command(flatten)]
    format: Format,
}

/// Each key's name and its role.
struct Keymap(Vec<(String, Role)>);

impl Dialog {
    async fn run(self, destination: &Destination, mut question: impl Question) -> Result<ExitCode> {
        let mut stage = destination.stage(Place::LayerWithKeys { priority: self.priority }).await?;
        let keymap = self.keymap(&stage.panel().status)?;
        let outcome = self.converse(&mut stage, &keymap, &mut question).await?;
        stage.close().await;
        match outcome {
            Outcome::Chosen => question.print_answer(self.format).map(|()| ExitCode::SUCCESS),
            Outcome::Cancelled => Ok(ExitCode::FAILURE),
            Outcome::TimedOut => Ok(ExitCode::from(TIMED_OUT)),
        }
    }

    /// Keys that come while the display is being written wait their turn, so none is lost.
    async fn converse(
        &self,
        stage: &mut Stage,
        keymap: &Keymap,
        question: &mut impl Question,
    ) -> Result<Outcome> {
        let patience = self.timeout.unwrap_or(Duration::MAX);
        let mut idle = Box::pin(tokio::time::sleep(patience));
        self.show(stage, question).await?;
        loop {
            let cue = tokio::select! {
                biased;
                cue = stage.next() => cue?,
                () = &mut idle => return Ok(Outcome::TimedOut),
            };
            let event = match cue {
                Cue::Key(event) => event,
                Cue::Renewed => {
                    self.show(stage, question).await?;
                    continue;
                }
                Cue::Completed | Cue::Replaced => continue,
            };
            idle.set(tokio::time::sleep(patience));
            match keymap.role(&event.key) {
                Some(Role::Step(direction)) if event.kind.is_step() => {
                    question.step(direction);
                    self.show(stage, question).await?;
                }
                Some(Role::Ok) if event.kind == KeyKind::Pressed => return Ok(Outcome::Chosen),
                Some(Role::Back) if event.kind == KeyKind::Pressed => return Ok(Outcome::Cancelled),
                _ => {}
            }
        }
    }

    async fn show(&self, stage: &mut Stage, question: &impl Question) -> Result<()> {
        let mut request = question.request();
        request.options = request.options.and(Options::default().with_any("field", self.field.clone()));
        stage.show(&request).await
    }

    /// A panel needs `ok`, and `up` or `down`. A flag wins over a key's own name.
    fn keymap(&self, status: &Status) -> Result<Keymap> {
        let roles = [
            (&self.up, "up", Role::Step(Direction::Up)),
            (&self.down, "down", Role::Step(Direction::Down)),
            (&self.ok, "ok", Role::Ok),
            (&self.back, "back", Role::Back),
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
        let can_step = keymap.0.iter().any(|(_, role)| matches!(role, Role::Step(_)));
        let can_choose = keymap.0.iter().any(|(_, role)| *role == Role::Ok);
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
    fn role(&self, key: &str) -> Option<Role> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, role)| *role)
    }
}
