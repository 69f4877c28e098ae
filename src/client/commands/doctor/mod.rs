//! `doctor`: each link of the chain from the user to the chip, with or without the daemon.

mod access;
mod hardware;
mod results;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use results::CheckResults;

use super::{Destination, OutputFormat};
use crate::api::BusAddress;
use crate::client::connection::{Client, ObjectProxy, Status};
use crate::config::{self, Config, OWN_LINES_LABEL, name_suffix};
use crate::daemon::plan::{self, Host};
use crate::display::board::{Board, KeyPins};
use crate::hardware::chip::ChipModel;

#[derive(Debug, Args)]
#[command(after_help = "With the daemon down, each chip is tried directly, which blanks its display.")]
pub struct DoctorCommand {
    /// The configuration file [default: /etc/segpanel/segpanel.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    format: OutputFormat,
}

impl DoctorCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let mut results = CheckResults::default();
        let bus = destination.bus();
        let is_system = matches!(bus, BusAddress::System);
        if is_system {
            results.note("group", access::check_group());
            results.note("bus policy", access::check_policy());
        }
        let running = check_daemon(&mut results, &bus).await;
        // A daemon on another bus was most likely given another file.
        let knows_the_file = self.config.is_some() || is_system || !running;
        let path = self.config.unwrap_or_else(|| config::DEFAULT_PATH.into());
        if knows_the_file && let Some(config) = check_config(&mut results, &path) {
            hardware::check_pins(&mut results, &config);
            if !running {
                hardware::check_chips(&mut results, &config, &bus);
            }
        }
        self.format.print(&results, &results)?;
        Ok(if results.all_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

/// Returns true if the daemon is running.
async fn check_daemon(results: &mut CheckResults, bus: &BusAddress) -> bool {
    let client = match Client::connect(bus).await {
        Ok(client) => client,
        Err(error) => {
            return results
                .note("bus", Err(format!("{error}; install and start D-Bus: sudo apt install dbus")));
        }
    };
    results.note("bus", Ok(format!("connected to {bus}")));
    let start = match bus {
        BusAddress::System => "sudo systemctl start segpaneld",
        _ => "segpaneld --session",
    };
    let process = client.daemon_process().await.map(|process| format!("running as process {process}"));
    if !results.note("daemon", process.map_err(|error| format!("{error}; start it: {start}"))) {
        return false;
    }
    match client.panels().await {
        Ok(panels) => {
            for panel in &panels {
                note_health(results, panel).await;
            }
            if let Some(problem) =
                panels.iter().map(|panel| &panel.status.save_problem).find(|problem| !problem.is_empty())
            {
                results.note(
                    "preferences",
                    Err(format!("{problem}; check that disk's room and mount, and the file's owner")),
                );
            }
            let warnings: BTreeSet<&String> =
                panels.iter().flat_map(|panel| &panel.status.warnings).collect();
            warnings.into_iter().for_each(|warning| results.warn("preferences", warning.clone()));
        }
        Err(error) => _ = results.note("access", Err(error.to_string())),
    }
    true
}

async fn note_health(results: &mut CheckResults, panel: &ObjectProxy) {
    let Status { name, chip, health, problem, modules, .. } = &panel.status;
    match &modules[..] {
        [] if chip.is_empty() => {}
        [] => results.note_health(name, health, problem),
        [only] => results.note_health(name, &only.health, &only.problem),
        _ => (1..).zip(modules).for_each(|(number, module)| {
            results.note_health(&format!("{name} module {number}"), &module.health, &module.problem);
        }),
    }
    // The lines come last among a panel's problems.
    let label = format!("{OWN_LINES_LABEL}: ");
    let of_lines =
        problem.strip_prefix(&label).or_else(|| Some(problem.split_once(&format!("; {label}"))?.1));
    if of_lines.is_some() || panel.board().await.is_ok_and(|board| has_own_lines(&board, &panel.status)) {
        let outcome = of_lines.map_or(Ok("claimed".into()), |problem| Err(problem.into()));
        results.note(format!("panel {name} {OWN_LINES_LABEL}"), outcome);
    }
}

fn has_own_lines(board: &Board, status: &Status) -> bool {
    let has_lamps = board.leds().bits().any(|bit| bit.address() >= board.ram_bytes);
    let is_on_chip = |pins: &KeyPins| {
        (1..).zip(&status.modules).any(|(number, module)| {
            let name = pins.as_str().strip_suffix(&name_suffix(number));
            ChipModel::named(&module.chip)
                .zip(name)
                .is_some_and(|(chip, name)| chip.contact_named(name).is_some())
        })
    };
    has_lamps
        || board.buzzer.is_some()
        || board.keys_and_switches().any(|key| !key.pins.is_chord() && !is_on_chip(&key.pins))
}

fn check_config(results: &mut CheckResults, path: &Path) -> Option<Config> {
    let config = plan::load(path, &Host::without_devices(false));
    let file = path.display();
    let outcome = match &config {
        Ok(config) if config.panels.is_empty() => {
            Err(format!("{file} has no panel; add a [panels.NAME] table"))
        }
        Ok(config) => Ok(format!("{file} has {} panel(s)", config.panels.len())),
        Err(error) if !path.exists() => Err(format!("{error}; create it, or name another with --config")),
        Err(error) => Err(error.to_string()),
    };
    results.note("configuration", outcome);
    config.ok()
}
