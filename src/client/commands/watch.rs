//! `watch`: a running daemon's panels, live. `demo` and `simulate` share its flag `--web`.

use anyhow::Result;
use clap::Args;

use super::{Destination, complain, say};
use crate::client::screen::{Screen, unsubscribe_at_each_stop, until_terminated};
use crate::client::web::{ListenAddress, WebServer};

#[derive(Debug, Args)]
pub struct WebFlag {
    /// Show the panels in a browser, and print the page's address [default: a free port, for this machine alone]
    #[arg(long, value_name = "ADDRESS:PORT", num_args = 0..=1, default_missing_value = "127.0.0.1:0")]
    web: Option<ListenAddress>,
}

impl WebFlag {
    /// Prints the page's address, if the flag is given.
    pub async fn listen(&self, screen: &Screen) -> Result<Option<WebServer>> {
        let Some(address) = &self.web else { return Ok(None) };
        let server = WebServer::listen(address, &screen.client, &screen.panels).await?;
        say(&server.url)?;
        if !server.is_on_loopback {
            complain("this is plain HTTP: whoever can see the traffic can use the page too");
        }
        Ok(Some(server))
    }

    /// Shows the panels in a browser or else in the terminal, until the user quits.
    pub async fn show(&self, screen: Screen) -> Result<()> {
        let Some(server) = self.listen(&screen).await? else { return screen.run().await };
        let terminated = until_terminated()?;
        let stopping = unsubscribe_at_each_stop(&screen.client)?;
        say("Open that address in a browser. Ctrl-C ends this.")?;
        tokio::select! {
            outcome = server.serve_during(terminated) => outcome,
            failure = stopping => failure,
        }
    }
}

pub async fn run(destination: &Destination, web: &WebFlag) -> Result<()> {
    let client = destination.client().await?;
    let panels = destination.chosen_panels(&client).await?;
    let title = format!("watching {}", destination.bus());
    web.show(Screen { client, title, panels, notes: Vec::new(), output: None }).await
}
