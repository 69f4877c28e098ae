//! `segpaneld` as a process: arguments, signals and exit status.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::mpsc;

use super::log::{self, LogLevel};
use super::plan::{self, Host, Plan, wiring_list};
use super::storage::buzzers_file;
use super::{Daemon, DaemonCommand, DaemonSettings};
use crate::api::BusAddress;
use crate::arguments::parse_or_exit;
use crate::clock;
use crate::config;
use crate::daemon::SetupError;

/// From sysexits.h.
const EX_UNAVAILABLE: u8 = 69;
const EX_CONFIG: u8 = 78;

/// Drive LED display and keypad chips, and serve them on D-Bus as io.segpanel1
#[derive(Debug, Parser)]
#[command(name = "segpaneld", version)]
#[command(
    after_long_help = "SIGHUP reloads the configuration. The exit status is 78 for a bad configuration, and 69 if the bus cannot be had or no panel can be opened."
)]
pub struct Arguments {
    /// The configuration file
    #[arg(long, value_name = "FILE", default_value = config::DEFAULT_PATH)]
    config: PathBuf,
    /// Serve on the session bus, not the system bus
    #[arg(long)]
    session: bool,
    /// Put simulated chips behind every panel
    #[arg(long)]
    simulate: bool,
    /// Keep no history, so that not even root can look up which keys were pressed
    #[arg(long)]
    no_history: bool,
    /// How much to log
    #[arg(long, value_name = "LEVEL", default_value = "info")]
    log_level: LogLevel,
    /// Check the configuration, list its wiring and exit, claiming no line
    #[arg(long)]
    check: bool,
    /// Silence the buzzers of a daemon that has been killed, and exit. The unit runs this after every stop
    #[arg(long, hide = true, exclusive = true)]
    silence: bool,
}

pub fn main() -> ExitCode {
    let arguments = parse_or_exit(Arguments::try_parse_from);
    log::start(arguments.log_level, !arguments.no_history);
    if arguments.silence {
        runtime_directory().inspect(|directory| buzzers_file::silence(directory));
        return ExitCode::SUCCESS;
    }
    let outcome = if arguments.check { check(&arguments) } else { run(arguments) };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    tracing::error!("{error}");
    ExitCode::from(match error {
        SetupError::Config(_) => EX_CONFIG,
        SetupError::Device(_) | SetupError::Unavailable(_) => EX_UNAVAILABLE,
    })
}

fn check(arguments: &Arguments) -> Result<(), SetupError> {
    let host = Host::without_devices(arguments.simulate);
    let config = plan::load(&arguments.config, &host)?;
    let describe = |panel: &config::PanelConfig| {
        let modules: Vec<String> = panel.modules.iter().map(config::ModuleConfig::describe).collect();
        format!(
            "{}: {}\n",
            panel.name,
            if modules.is_empty() { "no chip".into() } else { modules.join(" + ") }
        )
    };
    let report = config.panels.iter().map(describe).collect::<String>()
        + &format!("ok: {} panel(s)\n", config.panels.len())
        + &config.panels.iter().map(|panel| format!("\n{}", wiring_list(panel))).collect::<String>();
    // The reader may have left, and the exit status says it all.
    _ = std::io::Write::write_all(&mut std::io::stdout(), report.as_bytes());
    Plan::new(&config.panels, &host).warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    Ok(())
}

fn run(arguments: Arguments) -> Result<(), SetupError> {
    let settings = DaemonSettings {
        keeps_history: !arguments.no_history,
        config: arguments.config,
        bus: if arguments.session { BusAddress::Session } else { BusAddress::System },
        simulate: arguments.simulate,
        runtime_directory: runtime_directory(),
    };
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let commands = listen_for_commands()?;
        Daemon::start(settings).await?.run(commands).await
    })
}

fn runtime_directory() -> Option<PathBuf> {
    std::env::split_paths(&std::env::var_os("RUNTIME_DIRECTORY")?).next()
}

fn listen_for_commands() -> std::io::Result<mpsc::Receiver<DaemonCommand>> {
    let (sender, commands) = mpsc::channel(1);
    for (kind, command) in [
        (SignalKind::hangup(), DaemonCommand::Reload),
        (SignalKind::terminate(), DaemonCommand::Stop),
        (SignalKind::interrupt(), DaemonCommand::Stop),
    ] {
        tokio::spawn(send_at_each(signal(kind)?, command, sender.clone()));
    }
    clock::watch_wall_clock(move || sender.blocking_send(DaemonCommand::ClockSet).unwrap_or_default())?;
    Ok(commands)
}

async fn send_at_each(mut signals: Signal, command: DaemonCommand, sender: mpsc::Sender<DaemonCommand>) {
    while signals.recv().await.is_some() {
        if sender.send(command).await.is_err() {
            return;
        }
    }
}
