//! `simulate`: a user's command, against a daemon and a bus that last as long as it does.

mod job;
mod supervisor;
mod watching;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::{Args, ValueHint};
use job::SupervisedCommand;
pub use supervisor::Supervisor;
use supervisor::describe_status;

use super::destination::{ADDRESS_VARIABLE, Destination, PANEL_VARIABLE};
use super::{WebFlag, say};
use crate::client::connection::Client;
use crate::client::screen::{Screen, until_terminated};
use crate::client::simulation::Simulation;
use crate::config;
use crate::display::board::same_name;
use crate::errors::unknown;
use crate::hardware::chip::{self, ChipModel};

#[derive(Debug, Args)]
#[command(after_help = "The command finds the daemon through SEGPANEL_ADDRESS and SEGPANEL_PANEL.")]
pub struct SimulateCommand {
    /// Simulate the panels of this configuration, which need no pins
    #[arg(long, value_name = "FILE", conflicts_with = "board")]
    config: Option<PathBuf>,
    /// Simulate one panel, called front: a preset, or a chip in its plain layout
    #[arg(long, value_name = "NAME", default_value = "led-and-key")]
    board: String,
    /// Draw the panels meanwhile, with working keys, and the command's output below them
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    web: WebFlag,
    /// The command and its arguments
    #[arg(required_unless_present_any = ["watch", "web"], trailing_var_arg = true, value_hint = ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

impl SimulateCommand {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let simulation = match &self.config {
            Some(file) => Simulation::of_file(file.clone()).await?,
            None => Simulation::of_text(&config_for(&self.board)?).await?,
        };
        let address = simulation.address.clone();
        let status =
            simulation.serve(async |client| self.run_command(client, &address, destination).await).await?;
        Ok(status.map_or(ExitCode::SUCCESS, ExitCode::from))
    }

    /// Returns the command's status, unless the user has ended the simulation itself.
    async fn run_command(
        &self,
        client: Client,
        address: &str,
        destination: &Destination,
    ) -> Result<Option<u8>> {
        let panel = default_panel(&client, destination).await?;
        let mut screen = Screen {
            client,
            title: "on simulated chips".into(),
            panels: panel.iter().filter(|_| destination.panel_flag().is_some()).cloned().collect(),
            notes: vec![format!("In a second terminal: export {ADDRESS_VARIABLE}={address}")],
            output: None,
        };
        let Some(server) = self.web.listen(&screen).await? else {
            return self.show_and_run(screen, address, panel).await;
        };
        if self.command.is_empty() && !self.watch {
            screen.notes.iter().try_for_each(say)?;
            return server.serve_during(until_terminated()?).await.map(|()| None);
        }
        screen.notes.push(format!("In a browser: {}", server.url));
        let describe_end = |outcome: &Result<Option<u8>>| outcome.as_ref().ok()?.map(describe_status);
        server.serve_and_tell_end(self.show_and_run(screen, address, panel), describe_end).await?
    }

    async fn show_and_run(&self, screen: Screen, address: &str, panel: Option<String>) -> Result<Option<u8>> {
        if self.command.is_empty() {
            return screen.run().await.map(|()| None);
        }
        let mut command = SupervisedCommand::command(&self.command)?;
        command.env(ADDRESS_VARIABLE, address);
        match panel {
            Some(name) => command.env(PANEL_VARIABLE, name),
            None => command.env_remove(PANEL_VARIABLE),
        };
        match self.watch {
            true => watching::run(command, screen).await,
            false => SupervisedCommand::start(command)?.wait().await.map(Some),
        }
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
    let presets = config::preset_names()?;
    let choice = if let Some(preset) = presets.iter().find(|preset| same_name(preset, board)) {
        format!("board = \"{preset}\"")
    } else if let Some(chip) = ChipModel::named(board) {
        format!("chip = \"{}\"", chip.name)
    } else {
        let chips = chip::models().map(|model| model.name);
        bail!(unknown("board or chip", board, presets.iter().map(String::as_str).chain(chips)));
    };
    Ok(format!("[panels.front]\n{choice}\n"))
}
