//! `demo`: a private bus, the real daemon on simulated chips, an appliance and the live picture,
//! all in this process.

mod timer;

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result};
use tokio::sync::{mpsc, oneshot};

use crate::api::BusAddress;
use crate::client::connection::Client;
use crate::client::screen::Screen;
use crate::daemon::{Daemon, Settings};

const PANELS: &str = include_str!("panels.toml");

pub async fn run() -> Result<()> {
    // Only this user can enter the directory, which is all the access control that the bus has.
    let private = Permissions::from_mode(0o700);
    let directory = tempfile::Builder::new()
        .prefix("segpanel-")
        .permissions(private)
        .tempdir()
        .context("cannot make a temporary directory")?;
    let config = directory.path().join("panels.toml");
    std::fs::write(&config, PANELS)?;
    let address = start_bus(&directory.path().join("bus")).await?;
    let bus = BusAddress::Other(address.clone());

    let daemon =
        Daemon::start(Settings { config, bus: bus.clone(), simulate: true, state_directory: None }).await?;
    let (_never_ordered, orders) = mpsc::channel(1);
    let show = async {
        let appliance = timer::Appliance::start(Client::connect(&bus).await?).await?;
        let program = std::env::args_os().next().unwrap_or_default().display().to_string();
        let notes = vec![
            format!("From a second terminal: {program} \\"),
            format!("    --address {address} --panel sign text Hello"),
        ];
        let panels = ["timer", "sign", "clock", "gauge"].map(String::from).to_vec();
        let screen = Screen {
            client: Client::connect(&bus).await?,
            title: "demo on simulated chips".into(),
            panels,
            notes,
        };
        tokio::select! {
            outcome = screen.run() => outcome,
            outcome = appliance.run() => outcome,
        }
    };
    tokio::select! {
        outcome = daemon.run(orders) => Ok(outcome?),
        outcome = show => outcome,
    }
}

/// A broker on a thread of its own needs no dbus-daemon, and cannot outlive the demo.
async fn start_bus(socket: &Path) -> Result<String> {
    let address = format!("unix:path={}", socket.display());
    let (listening, started) = oneshot::channel();
    let listen_on = address.clone();
    let serve = async move {
        match busd::bus::Bus::for_address(Some(&listen_on)).await {
            Ok(mut bus) => {
                _ = listening.send(Ok(()));
                let _daemon_reports_the_loss = bus.run().await;
            }
            Err(error) => _ = listening.send(Err(error)),
        }
    };
    std::thread::Builder::new().name("demo-bus".into()).spawn(|| zruntime::block_on(serve))?;
    started.await?.context("cannot start a private bus")?;
    Ok(address)
}
