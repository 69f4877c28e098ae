//! `watch`: a running daemon's panels, live.

use anyhow::Result;

use super::Destination;
use crate::client::screen::Screen;

pub async fn run(destination: &Destination) -> Result<()> {
    let client = destination.client().await?;
    if let Some(name) = &destination.panel_name() {
        client.panel(Some(name)).await?;
    }
    let title = format!("watching {}", destination.bus());
    Screen { client, title, panels: destination.panel_name().into_iter().collect(), notes: Vec::new() }
        .run()
        .await
}
