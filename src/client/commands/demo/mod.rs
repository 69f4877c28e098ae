//! `demo`: a private bus, the real daemon on simulated chips, an appliance and the live picture,
//! all in this process.

mod kitchen;

use anyhow::Result;

use super::WebFlag;
use crate::client::connection::Client;
use crate::client::screen::Screen;
use crate::client::simulation::Simulation;

const PANELS: &str = include_str!("panels.toml");

/// Draws the `only` panel, if one is named.
pub async fn run(only: Option<&str>, web: &WebFlag) -> Result<()> {
    let simulation = Simulation::of_text(PANELS).await?;
    let program = std::env::args_os().next().unwrap_or_default().display().to_string();
    let notes = vec![
        format!("From a second terminal: {program} \\"),
        format!("    --address {} --panel sign text Hello", simulation.address),
    ];
    let show = async |client: Client| {
        let kitchen = kitchen::KitchenTimer::start(&client).await?;
        let panels = match only {
            Some(_) => vec![client.panel(only).await?.status.name],
            None => ["timer", "cup", "sign", "gauge"].map(String::from).to_vec(),
        };
        let screen = Screen { client, title: "demo on simulated chips".into(), panels, notes, output: None };
        tokio::select! {
            outcome = web.show(screen) => outcome,
            outcome = kitchen.run() => outcome,
        }
    };
    simulation.serve(show).await
}
