//! How long a command stays with its content: not at all, until its end, or while lines come.

use std::process::ExitCode;

use anyhow::{Context, Result};
use tokio::sync::mpsc;

use crate::client::commands::{Destination, TIMED_OUT, complain};
use crate::client::connection::{
    ContentArguments, DisplaySession, Options, STARTUP_TIMEOUT, SessionEvent, SessionLayer, ShowRequest,
};
use crate::client::parse;
use crate::errors::quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WaitUntil {
    /// A layer goes with this process, so on a layer the command stays until it is killed.
    Shown,
    Ended,
}

impl WaitUntil {
    pub fn from_flag(wait: bool) -> Self {
        if wait { Self::Ended } else { Self::Shown }
    }
}

pub async fn show(
    destination: &Destination,
    request: ShowRequest,
    session_layer: SessionLayer,
    until: WaitUntil,
) -> Result<ExitCode> {
    if let (SessionLayer::Base, WaitUntil::Shown) = (session_layer, until) {
        request.show_on(&destination.panel().await?).await?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut session = destination.session(session_layer).await?;
    session.show(request).await?;
    let status = wait(&mut session, until).await?;
    session.close().await;
    Ok(status)
}

/// Keeps up what the session has shown.
pub async fn wait(session: &mut DisplaySession, until: WaitUntil) -> Result<ExitCode> {
    loop {
        match session.next().await? {
            SessionEvent::Renewed => session.restore().await?,
            SessionEvent::Completed if until == WaitUntil::Ended => return Ok(ExitCode::SUCCESS),
            SessionEvent::Replaced if until == WaitUntil::Ended => return Ok(ExitCode::FAILURE),
            SessionEvent::TimedOut if until == WaitUntil::Ended => return Ok(ExitCode::from(TIMED_OUT)),
            _ => {}
        }
    }
}

/// Shows each line of standard input as it comes.
pub struct PipedContent {
    pub read: fn(&str) -> Result<Option<ContentArguments>, String>,
    /// What stands in for a line that cannot be read, so that an old value does not pass for new.
    pub unreadable: Option<ContentArguments>,
    pub options: Options,
    pub session_layer: SessionLayer,
}

impl PipedContent {
    /// A line that cannot be read is reported at once, and makes the status 1 at the end.
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let mut session = destination.session(self.session_layer).await?;
        let mut lines = input_lines()?;
        let mut status = ExitCode::SUCCESS;
        loop {
            tokio::select! {
                // Signals first, or a fast pipe would let them pile up.
                biased;
                event = session.next() => if let SessionEvent::Renewed = event? {
                    session.restore().await?;
                },
                line = lines.recv() => {
                    let Some(line) = line.transpose()? else { break };
                    let content = (self.read)(&line).unwrap_or_else(|problem| {
                        complain(&format!("cannot show {}: {problem}", quoted(&line)));
                        status = ExitCode::FAILURE;
                        self.unreadable.clone()
                    });
                    if let Some(content) = content {
                        session.show(ShowRequest::new(content, self.options.clone())).await?;
                    }
                }
            }
        }
        if let SessionLayer::Base = self.session_layer {
            let catching_up = tokio::time::timeout(STARTUP_TIMEOUT, catch_up(&mut session));
            catching_up.await.ok().context("segpaneld has stopped, so the last line is not shown")??;
        }
        session.close().await;
        Ok(status)
    }
}

async fn catch_up(session: &mut DisplaySession) -> Result<()> {
    while !session.is_up_to_date() {
        if let SessionEvent::Renewed = session.next().await? {
            session.restore().await?;
        }
    }
    Ok(())
}

/// Reads on a thread of its own, since a read cannot be cancelled.
fn input_lines() -> Result<mpsc::Receiver<std::io::Result<String>>> {
    let (sender, lines) = mpsc::channel(1);
    let read = move || parse::lines(std::io::stdin().lock()).try_for_each(|line| sender.blocking_send(line));
    std::thread::Builder::new().name("input".into()).spawn(read)?;
    Ok(lines)
}
