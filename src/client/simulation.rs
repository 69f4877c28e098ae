//! The real daemon on simulated chips and a private bus, all in this process.
//!
//! The socket and the configuration have no name in any directory. They are reached through
//! `/proc/PID/fd`, which only this user can enter, and so even SIGKILL leaves no file behind.

use std::fs::{File, Permissions};
use std::io::Write;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use rustix::fs::{MemfdFlags, Mode, OFlags};
use tokio::sync::{mpsc, oneshot};

use super::connection::Client;
use crate::api::BusAddress;
use crate::daemon::{Daemon, DaemonSettings};

/// A peer that reads nothing holds up the bus for this long, and is then dropped. The broker's own
/// 100 ms would drop a program that is merely busy.
const SEND_TIMEOUT: Duration = Duration::from_secs(5);

pub struct Simulation {
    pub address: String,
    daemon: Daemon,
    /// What the address and the configuration's path refer to.
    files: Vec<OwnedFd>,
}

impl Simulation {
    /// Returns once the panels are served.
    pub async fn of_file(config: PathBuf) -> Result<Self> {
        let socket = start_bus().await.context("cannot start a private bus")?;
        let address = format!("unix:path={}", path_of(&socket).display());
        let bus = BusAddress::Other(address.clone());
        let daemon = Daemon::start(DaemonSettings {
            config,
            bus,
            simulate: true,
            keeps_history: true,
            runtime_directory: None,
        })
        .await?;
        Ok(Self { address, daemon, files: vec![socket] })
    }

    pub async fn of_text(config: &str) -> Result<Self> {
        let mut file = File::from(rustix::fs::memfd_create("segpanel.toml", MemfdFlags::CLOEXEC)?);
        file.write_all(config.as_bytes())?;
        let mut simulation = Self::of_file(path_of(&file)).await?;
        simulation.files.push(file.into());
        Ok(simulation)
    }

    /// Runs the daemon for as long as `work` takes. `work` is given a connection to it.
    pub async fn serve<T>(self, work: impl AsyncFnOnce(Client) -> Result<T>) -> Result<T> {
        let Self { address, daemon, files: _files } = self;
        let client = Client::connect(&BusAddress::Other(address)).await?;
        // The daemon stops when the sender is dropped.
        let (_sender, commands) = mpsc::channel(1);
        tokio::select! {
            outcome = work(client) => outcome,
            outcome = daemon.run(commands) => {
                outcome?;
                bail!("the simulated daemon has stopped")
            }
        }
    }
}

fn path_of(file: &impl AsRawFd) -> PathBuf {
    format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd()).into()
}

/// Returns the bus's socket, whose name has been removed again.
async fn start_bus() -> Result<OwnedFd> {
    let directory = tempfile::Builder::new()
        .prefix("segpanel-")
        .permissions(Permissions::from_mode(0o700))
        .tempdir()
        .context("cannot make a temporary directory")?;
    // By way of /proc, as a socket's path holds 107 bytes at most and TMPDIR can be longer.
    let opened = File::open(directory.path())?;
    let socket = path_of(&opened).join("bus");
    start_broker(&socket).await?;
    Ok(rustix::fs::open(&socket, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?)
}

/// A broker on a thread of its own needs no dbus-daemon, and cannot outlive this process.
async fn start_broker(socket: &Path) -> Result<()> {
    let address = format!("unix:path={}", socket.display());
    let (report, started) = oneshot::channel();
    let serve = async move {
        match busd::bus::Bus::for_address(Some(&address)).await {
            Ok(mut bus) => {
                bus.set_send_timeout(SEND_TIMEOUT);
                _ = report.send(Ok(()));
                // If the bus fails, the daemon reports the loss.
                _ = bus.run().await;
            }
            Err(error) => _ = report.send(Err(error)),
        }
    };
    std::thread::Builder::new().name("bus".into()).spawn(|| zruntime::block_on(serve))?;
    started.await?
}
