//! `demo`: a private bus, the real daemon on simulated chips, an appliance and the live picture,
//! all in this process.

mod timer;

use anyhow::Result;

use crate::client::connection::Client;
use crate::client::screen::Screen;
use crate::client::simulation::Simulation;

const PANELS: &str = include_str!("panels.toml");

pub async fn run() -> Result<()> {
    let simulation = Simulation::of_text(PANELS).await?;
    let program = std::env::args_os().next().unwrap_or_default().display().to_string();
    let notes = vec![
        format!("From a second terminal: {program} \\"),
        format!("    --address {} --panel sign text Hello", simulation.address),
    ];
    let show = async |client: Client| {
        let appliance = timer::Appliance::start(client.clone()).await?;
        let panels = ["timer", "sign", "clock", "gauge"].map(String::from).to_vec();
        let screen = Screen { client, title: "demo on simulated chips".into(), panels, notes };
        tokio::select! {
            outcome = screen.run() => outcome,
            outcome = appliance.run() => outcome,
        }
    };
    simulation.serve(show).await
}
