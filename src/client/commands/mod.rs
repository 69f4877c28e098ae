//! `segpanel`: the command line, and a module for each group of commands.

mod bench;
mod control;
mod demo;
mod destination;
mod doctor;
mod history;
mod identify;
mod keys;
mod manuals;
mod output;
mod preference;
mod question;
mod report;
mod show;
mod simulate;
mod snapshot;
mod watch;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use destination::Destination;
use output::{OutputFormat, TIMED_OUT, UsageError, complain, say};
use watch::WebFlag;

use crate::arguments::parse_or_exit;
use crate::client::parse;

/// Show text on the LED panels that segpaneld drives, and read their keys
#[derive(Debug, Parser)]
#[command(name = "segpanel", version)]
struct Arguments {
    #[command(flatten)]
    destination: Destination,
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// List the panels
    List(OutputFormat),
    /// Describe a panel and what it shows
    Status(OutputFormat),
    #[command(flatten)]
    Show(show::Command),
    #[command(flatten)]
    Control(control::Command),
    /// Print a line for each event of a key or a switch
    Keys(keys::KeysCommand),
    /// Wait for a key press, or another kind of event, and print the key's name
    WaitKey(keys::WaitKeyCommand),
    /// Press keys of a simulated panel
    Press(keys::PressCommand),
    /// Let someone choose an item with the panel's keys, and print it
    Menu(question::MenuCommand),
    /// Let someone set a number, a time or a code with the panel's keys, and print it
    Ask(question::AskCommand),
    /// Print or set preferences, or open their menu
    Preference(preference::PreferenceCommand),
    /// Print what has happened: keys, switches, writes, beeps and more
    History(history::HistoryCommand),
    /// Write a picture of the panels, as SVG
    Snapshot(snapshot::SnapshotCommand),
    /// Draw the panels live, in the terminal or in a browser
    Watch(WebFlag),
    /// Run a daemon with simulated panels, and draw them; needs no hardware, bus or root
    Demo(WebFlag),
    /// Run a command against simulated panels; needs no hardware, bus or root
    Simulate(simulate::SimulateCommand),
    /// Check the installation, the configuration and the chips, and say how to fix each fault
    Doctor(doctor::DoctorCommand),
    /// Work out an unknown board's wiring by asking what lights, and print its [boards] table
    Identify(identify::IdentifyCommand),
    /// Measure a panel's frame times, and the daemon's CPU and memory
    Bench(bench::BenchCommand),
    /// Have the daemon read its configuration again
    Reload,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Write the man pages, for packaging
    #[command(hide = true)]
    Manuals { directory: PathBuf },
    /// Start and end the command of `simulate`
    #[command(hide = true)]
    Supervise(simulate::Supervisor),
}

pub fn main() -> ExitCode {
    let arguments =
        parse_or_exit(|words| Arguments::try_parse_from(parse::set_values_apart(words, Arguments::command)?));
    let outcome = match tokio::runtime::Builder::new_current_thread().enable_all().build() {
        Ok(runtime) => runtime.block_on(run(arguments)),
        Err(error) => Err(error.into()),
    };
    outcome.unwrap_or_else(|error| output::fail(&error))
}

async fn run(Arguments { destination, command }: Arguments) -> Result<ExitCode> {
    match command {
        Command::List(format) => report::list(&destination.client().await?, format).await?,
        Command::Status(format) => report::status(&destination.panel().await?, format).await?,
        Command::Show(command) => return command.run(&destination).await,
        Command::Control(command) => {
            let panel = destination.panel_for_calls_of(command.extra_time()).await?;
            command.run(&panel).await?
        }
        Command::Keys(command) => command.run(&destination).await?,
        Command::WaitKey(command) => return command.run(&destination).await,
        Command::Press(command) => command.run(&destination).await?,
        Command::Menu(command) => return command.run(&destination).await,
        Command::Ask(command) => return command.run(&destination).await,
        Command::Preference(command) => command.run(&destination.panel().await?).await?,
        Command::History(command) => command.run(&destination).await?,
        Command::Snapshot(command) => command.run(&destination).await?,
        Command::Watch(web) => watch::run(&destination, &web).await?,
        Command::Demo(web) => demo::run(destination.panel_flag(), &web).await?,
        Command::Simulate(command) => return command.run(&destination).await,
        Command::Supervise(supervisor) => return supervisor.run(),
        Command::Doctor(command) => return command.run(&destination).await,
        Command::Identify(command) => command.run(&destination).await?,
        Command::Bench(command) => command.run(&destination).await?,
        Command::Reload => destination.client().await?.reload().await?,
        Command::Completions { shell } => manuals::completions(shell)?,
        Command::Manuals { directory } => manuals::man_pages(&directory)?,
    }
    Ok(ExitCode::SUCCESS)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<String, clap::Error> {
        let words = ["segpanel"].into_iter().chain(line.split(' ')).map(Into::into).collect();
        let words = parse::set_values_apart(words, Arguments::command)?;
        Arguments::try_parse_from(words).map(|arguments| format!("{arguments:?}"))
    }

    #[test]
    fn the_definition_is_consistent() {
        Arguments::command().debug_assert();
    }

    #[test]
    fn a_value_may_start_with_a_hyphen() {
        for (line, parts) in [
            ("text -5.2°", &[r#""-5.2°""#][..]),
            ("text --:-- --blink", &[r#""--:--""#, "blink: true"]),
            ("-p a text -Err- --priority -3", &[r#""-Err-""#, r#"Some("a")"#, "Some(-3)"]),
            ("text -pfront -hot-", &[r#""-hot-""#, r#"Some("front")"#]),
            ("text ----", &[r#""----""#]),
            ("text --HI--", &[r#""--HI--""#]),
            ("text -- --blink", &[r#""--blink""#, "blink: false"]),
            ("notify --align right -5°C", &[r#""-5°C""#, r#""right""#]),
            ("notify --until-key -5°C", &[r#""-5°C""#, "until_key: Some([])"]),
            ("notify --until-key=a,b -5°C", &[r#""-5°C""#, r#"until_key: Some(["a,b"])"#]),
            ("number -1e3 --suffix -x", &["-1000.0", r#"Some("-x")"#]),
            ("number -inf --prefix -=-", &["-inf", r#"Some("-=-")"#]),
            ("brightness -1", &["Step(-1)"]),
            ("menu -1- two --ok S1 -3-", &[r#"["-1-", "two", "-3-"]"#, r#"Some("S1")"#]),
            ("ask --min -5 -3", &["min: -5.0", r#"Some("-3")"#]),
            ("simulate ls -la --board", &[r#"["ls", "-la", "--board"]"#]),
        ] {
            let parsed = parse(line).unwrap_or_else(|error| panic!("{line}: {error}"));
            assert!(parts.iter().all(|part| parsed.contains(part)), "{line}: {parsed}");
        }
    }

    #[test]
    fn a_misspelt_flag_is_still_a_mistake() {
        for line in
            ["text --blnk", "text -5° --blnk", "text -blink", "text -x", "text --alig=left", "menu a --okk"]
        {
            assert_eq!(parse(line).unwrap_err().kind(), clap::error::ErrorKind::UnknownArgument, "{line}");
        }
    }
}
