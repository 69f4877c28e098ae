//! `simulate`: a user's command, against a daemon and a bus that last as long as it does.

mod job;
mod keeper;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;
use job::Job;
pub use keeper::Keeper;

use super::destination::{ADDRESS_VARIABLE, Destination, PANEL_VARIABLE};
use crate::client::connection::Client;
use crate::client::simulation::Simulation;
use crate::display::board::{PRESETS, same_name};
use crate::hardware::chip::{Model, models};
use crate::refusal::unknown;

#[derive(Debug, Args)]
#[command(after_help = "The command finds the daemon through SEGPANEL_ADDRESS and SEGPANEL_PANEL.")]
pub struct Simulate {
    /// Simulate the panels of this configuration, which need no pins
    #[arg(long, value_name = "FILE", conflicts_with = "board")]
    config: Option<PathBuf>,
    /// Simulate one panel, called front: a preset, or a chip in its plain layout
    #[arg(long, value_name = "NAME", default_value = "led-and-key")]
    board: String,
    /// The command and its arguments
    #[arg(required = true, trailing_var_arg = true, value_hint = clap::ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

impl Simulate {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let simulation = match &self.config {
            Some(file) => Simulation::of_file(file.clone()).await?,
            None => Simulation::of_text(&config_for(&self.board)?).await?,
        };
        let mut command = Job::command(&self.command)?;
        command.env(ADDRESS_VARIABLE, &simulation.address);
        let work = async |client: Client| {
            match default_panel(&client, destination).await? {
                Some(name) => command.env(PANEL_VARIABLE, name),
                None => command.env_remove(PANEL_VARIABLE),
            };
            Job::start(command)?.wait().await
        };
        simulation.serve(work).await
    }
}

/// The panel that `--panel` names, or else the only one. An inherited variable names a real panel.
async fn default_panel(client: &Client, destination: &Destination) -> Result<Option<String>> {
    if let Some(name) = destination.panel_flag() {
        return Ok(Some(client.panel(Some(name)).await?.status.name));
    }
    match client.panels().await?.as_slice() {
        [only] => Ok(Some(only.status.name.clone())),
        _ => Ok(None),
    }
}

fn config_for(board: &str) -> Result<String> {
    let choice = if let Some(preset) = preset_names().find(|preset| same_name(preset, board)) {
        format!("board = \"{preset}\"")
    } else if let Some(chip) = Model::named(board) {
        format!("chip = \"{}\"", chip.name)
    } else {
        let chips = models().map(|model| model.name);
        bail!(unknown("board or chip", board, preset_names().chain(chips)));
    };
    let with_pins = |pins| format!("[panels.front]\n{choice}\n{pins}");
    let tables = ["clk = 5\ndio = 6\nstb = 7\n", "clk = 5\ndio = 6\n"].map(with_pins);
    let loads = |table: &String| crate::config::Config::parse("", table.as_bytes()).is_ok();
    Ok(tables.into_iter().find(loads).unwrap_or_else(|| with_pins("")))
}

fn preset_names() -> impl Iterator<Item = &'static str> {
    let tables = PRESETS.lines().filter_map(|line| line.strip_prefix("[boards.")?.strip_suffix(']'));
    tables.filter(|name| !name.contains('.'))
}
