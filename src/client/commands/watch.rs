//! `watch`: a running daemon's panels, live.

use anyhow::Result;

use super::Destination;
use crate::client::screen::Screen;

pub async fn run(destination: &Destination) -> Result<()> {
    let client = destination.client().await?;
    let mut panels = Vec::new();
    if let Some(name) = destination.panel_name() {
        panels.push(client.panel(Some(&name)).await?.status.name);
    }
    let title = format!("watching {}", destination.bus());
    Screen { client, title, panels, notes: Vec::new(), output: None }.run().await
}
