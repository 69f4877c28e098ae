//! How long a command stays with its content: not at all, until its end, or while lines come.

use std::process::ExitCode;

use anyhow::{Context, Result};
use tokio::sync::mpsc;

use crate::client::commands::{Destination, complain};
use crate::client::connection::{Content, Cue, Options, Place, Request, STARTUP, Stage};
use crate::client::typed;
use crate::refusal::quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Until {
    /// On a layer, which would go with this process, that is until it is killed.
    Shown,
    Ended,
}

impl Until {
    pub fn from_flag(wait: bool) -> Self {
        if wait { Self::Ended } else { Self::Shown }
    }
}

pub async fn show(
    destination: &Destination,
    request: Request,
    place: Place,
    until: Until,
) -> Result<ExitCode> {
    if let (Place::Base, Until::Shown) = (place, until) {
        request.show_on(&destination.panel().await?).await?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut stage = destination.stage(place).await?;
    let status = hold(&mut stage, until, async |_| Ok(request.clone())).await?;
    stage.close().await;
    Ok(status)
}

/// Shows what `request` gives, and asks it again whenever the daemon may have lost that.
pub async fn hold(
    stage: &mut Stage,
    until: Until,
    mut request: impl AsyncFnMut(&Stage) -> Result<Request>,
) -> Result<ExitCode> {
    let mut cue = Cue::Renewed;
    loop {
        match cue {
            Cue::Renewed => stage.show(&request(stage).await?).await?,
            Cue::Completed if until == Until::Ended => return Ok(ExitCode::SUCCESS),
            Cue::Replaced if until == Until::Ended => return Ok(ExitCode::FAILURE),
            _ => {}
        }
        cue = stage.next().await?;
    }
}

/// Shows each line of standard input as it comes.
pub struct Feed {
    pub read: fn(&str) -> Result<Option<Content>, String>,
    /// What stands in for a line that cannot be read, so that an old value does not pass for new.
    pub unreadable: Option<Content>,
    pub options: Options,
    pub place: Place,
}

impl Feed {
    /// A line that cannot be read is reported at once, and makes the status 1 at the end.
    pub async fn run(self, destination: &Destination) -> Result<ExitCode> {
        let mut stage = destination.stage(self.place).await?;
        let mut lines = input_lines()?;
        let mut status = ExitCode::SUCCESS;
        let mut latest = None;
        loop {
            tokio::select! {
                // Signals first, or a fast pipe would let them pile up.
                biased;
                cue = stage.next() => if !matches!(cue?, Cue::Renewed) {
                    continue;
                },
                line = lines.recv() => {
                    let Some(line) = line.transpose()? else { break };
                    let content = (self.read)(&line).unwrap_or_else(|problem| {
                        complain(&format!("cannot show {}: {problem}", quoted(&line)));
                        status = ExitCode::FAILURE;
                        self.unreadable.clone()
                    });
                    let Some(content) = content else { continue };
                    latest = Some(Request::new(content, self.options.clone()));
                }
            }
            if let Some(request) = &latest {
                stage.show(request).await?;
            }
        }
        if let (Place::Base, Some(request)) = (self.place, &latest) {
            let catching_up = tokio::time::timeout(STARTUP, catch_up(&mut stage, request));
            catching_up.await.ok().context("segpaneld has stopped, so the last line is not shown")??;
        }
        stage.close().await;
        Ok(status)
    }
}

async fn catch_up(stage: &mut Stage, request: &Request) -> Result<()> {
    while !stage.is_up_to_date() {
        if let Cue::Renewed = stage.next().await? {
            stage.show(request).await?;
        }
    }
    Ok(())
}

/// From a thread, since a read cannot be cancelled.
fn input_lines() -> Result<mpsc::Receiver<std::io::Result<String>>> {
    let (sender, lines) = mpsc::channel(1);
    let read = move || typed::lines(std::io::stdin().lock()).try_for_each(|line| sender.blocking_send(line));
    std::thread::Builder::new().name("input".into()).spawn(read)?;
    Ok(lines)
}
