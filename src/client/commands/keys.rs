//! `keys` and `wait-key`.

use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;

use super::{Destination, Format};
use crate::client::connection::{Remote, Signals};
use crate::display::board::{find_name, same_name};

/// As timeout(1) has it.
const TIMED_OUT: u8 = 124;

#[derive(Debug, Args)]
pub struct WaitKey {
    /// The keys to wait for [default: any]
    keys: Vec<String>,
    /// Give up after this long, with exit status 124
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    format: Format,
}

pub async fn follow(destination: &Destination, format: Format) -> Result<()> {
    let (panel, mut signals) = listen(destination).await?;
    loop {
        let event = signals.next_key(&panel.path).await?;
        format.print(&event, format!("{} {}", event.event, event.key))?;
    }
}

impl WaitKey {
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let (panel, mut signals) = listen(destination).await?;
        for key in &self.keys {
            find_name("key", key, panel.status.keys.iter().map(String::as_str))?;
        }
        let press = async {
            loop {
                let event = signals.next_key(&panel.path).await?;
                if event.event == "pressed"
                    && (self.keys.is_empty() || self.keys.iter().any(|key| same_name(key, &event.key)))
                {
                    return self.format.print(&event, &event.key);
                }
            }
        };
        match tokio::time::timeout(self.timeout.unwrap_or(Duration::MAX), press).await {
            Ok(printed) => printed.map(|()| ExitCode::SUCCESS),
            Err(_) => Ok(ExitCode::from(TIMED_OUT)),
        }
    }
}

async fn listen(destination: &Destination) -> Result<(Remote, Signals)> {
    let client = destination.client().await?;
    let signals = client.signals().await?;
    let panel = client.panel(destination.panel_name().as_deref()).await?;
    ensure!(!panel.status.keys.is_empty(), "panel {} has no keys", panel.status.name);
    Ok((panel, signals))
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("use a number of seconds, such as 2.5")
}
