//! `segpanel`: the command line, and a module for each group of commands.

mod bench;
mod control;
mod demo;
mod destination;
mod doctor;
mod identify;
mod keys;
mod manuals;
mod report;
mod show;
mod simulate;
mod watch;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Parser, Subcommand};
use destination::Destination;

/// Show text on the LED panels that segpaneld drives, and read their keys
#[derive(Debug, Parser)]
#[command(name = "segpanel", version)]
struct Arguments {
    #[command(flatten)]
    destination: Destination,
    #[command(subcommand)]
    command: Command,
}

#[derive(Clone, Copy, Debug, Args)]
struct Format {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// List the panels
    List(Format),
    /// Describe a panel and what it shows
    Status(Format),
    #[command(flatten)]
    Show(show::Command),
    #[command(flatten)]
    Control(control::Command),
    /// Print a line for each key event
    Keys(Format),
    /// Wait for a key press, and print the key's name
    WaitKey(keys::WaitKey),
    /// Draw the panels live in the terminal
    Watch,
    /// Run a daemon with simulated panels, and draw them; needs no hardware, bus or root
    Demo,
    /// Run a command against simulated panels; needs no hardware, bus or root
    Simulate(simulate::Simulate),
    /// Check the installation, the configuration and the chips, and say how to fix each fault
    Doctor(doctor::Doctor),
    /// Work out an unknown board's wiring by asking what lights, and print its [boards] table
    Identify(identify::Identify),
    /// Measure a panel's frame times, and the daemon's CPU and memory
    Bench(bench::Bench),
    /// Have the daemon read its configuration again
    Reload,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Write the man pages, for packaging
    #[command(hide = true)]
    Manuals { directory: PathBuf },
    /// Look after the command of `simulate`
    #[command(hide = true)]
    Keep(simulate::Keeper),
}

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    match runtime.map_err(Into::into).and_then(|runtime| runtime.block_on(run(arguments))) {
        Ok(status) => status,
        // Whoever read our output, `head` perhaps, has had enough.
        Err(error)
            if error
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("segpanel: {}", printable(&format!("{error:#}")));
            ExitCode::FAILURE
        }
    }
}

async fn run(Arguments { destination, command }: Arguments) -> Result<ExitCode> {
    match command {
        Command::List(format) => report::list(&destination.client().await?, format).await?,
        Command::Status(format) => report::status(&destination.panel().await?, format).await?,
        Command::Show(command) => command.run(destination.panel().await?).await?,
        Command::Control(command) => command.run(&destination.panel().await?).await?,
        Command::Keys(format) => keys::follow(&destination, format).await?,
        Command::WaitKey(command) => return command.run(&destination).await,
        Command::Watch => watch::run(&destination).await?,
        Command::Demo => demo::run().await?,
        Command::Simulate(command) => return command.run(&destination).await,
        Command::Keep(keeper) => return keeper.run(),
        Command::Doctor(command) => return command.run(&destination).await,
        Command::Identify(command) => command.run(&destination).await?,
        Command::Bench(command) => command.run(&destination).await?,
        Command::Reload => destination.client().await?.reload().await?,
        Command::Completions { shell } => manuals::completions(shell)?,
        Command::Manuals { directory } => manuals::man_pages(&directory)?,
    }
    Ok(ExitCode::SUCCESS)
}

impl Format {
    /// Prints `value` as one line of JSON, or else `text`.
    fn print(self, value: &impl serde::Serialize, text: impl std::fmt::Display) -> Result<()> {
        match self.json {
            true => say(serde_json::to_string(value)?),
            false => say(text),
        }
    }
}

/// `println!`, but a closed pipe is an error and not a panic.
fn say(text: impl std::fmt::Display) -> Result<()> {
    Ok(io::Write::write_all(&mut io::stdout(), format!("{text}\n").as_bytes())?)
}

/// Keeps control characters from reaching the terminal.
fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}
