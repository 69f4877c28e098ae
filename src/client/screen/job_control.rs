//! Ctrl-Z, for the commands that follow every change of a panel.

use anyhow::Result;
use rustix::process::{self, Signal};
use tokio::signal::unix::{self, SignalKind};

use crate::client::connection::Client;

/// While this process is stopped, the bus keeps each signal that it has subscribed to. A stopwatch makes enough of
/// them to use up a small Pi's memory. So the process takes SIGTSTP over, and unsubscribes before it stops.
pub struct StopRequests(unix::Signal);

impl StopRequests {
    pub fn take_over() -> Result<Self> {
        Ok(Self(unix::signal(SignalKind::from_raw(Signal::TSTP.as_raw()))?))
    }

    /// Cancel-safe.
    pub async fn next(&mut self) {
        self.0.recv().await;
        // In the session leader's own group, as under `ssh -t`, there is no shell to continue the process.
        if process::getsid(None) == Ok(process::getpgrp()) {
            std::future::pending().await
        }
    }
}

/// For a command that leaves the terminal as it is. Takes SIGTSTP over at once, and ends only with an error.
pub fn unsubscribe_at_each_stop(client: &Client) -> Result<impl Future<Output = Result<()>>> {
    let mut requests = StopRequests::take_over()?;
    Ok(async move {
        loop {
            requests.next().await;
            client.unsubscribed_during(stop).await?;
        }
    })
}

/// Does what a terminal that is not in raw mode does at Ctrl-Z.
pub fn request_stop() -> Result<()> {
    Ok(process::kill_current_process_group(Signal::TSTP)?)
}

/// Returns when the process has been continued.
pub fn stop() -> Result<()> {
    Ok(signal_hook::low_level::raise(Signal::STOP.as_raw())?)
}
