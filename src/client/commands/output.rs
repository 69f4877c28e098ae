//! What the commands print, and how they end.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use crate::errors::printable;

/// The exit status for a mistake in the arguments, as in clap.
const MISUSED: u8 = 2;
/// The exit status of timeout(1).
pub const TIMED_OUT: u8 = 124;

/// A mistake in the arguments that clap cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(pub String);

#[derive(Clone, Copy, Debug, Args)]
pub struct OutputFormat {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl OutputFormat {
    /// Prints `value` as one line of JSON, or else `text`.
    pub fn print(self, value: &impl Serialize, text: impl Display) -> Result<()> {
        match self.json {
            true => say(serde_json::to_string(value)?),
            false => say(text),
        }
    }
}

/// `println!`, but a closed pipe is an error and not a panic.
pub fn say(text: impl Display) -> Result<()> {
    Ok(io::stdout().write_all(format!("{text}\n").as_bytes())?)
}

pub fn complain(problem: &str) {
    // If this fails, there is nowhere else to say so.
    _ = writeln!(io::stderr(), "segpanel: {}", printable(problem));
}

/// Reports the error that ends a command, and gives the exit status for it.
pub fn fail(error: &anyhow::Error) -> ExitCode {
    // Whoever read our output, `head` perhaps, has had enough.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    complain(&format!("{error:#}"));
    if error.is::<UsageError>() { ExitCode::from(MISUSED) } else { ExitCode::FAILURE }
}
