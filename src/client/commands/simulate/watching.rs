//! `simulate --watch`: the picture has the terminal, and the command's output goes under it.

use std::fs::File;
use std::io::{IsTerminal, Read, Write, stderr, stdout};
use std::os::fd::OwnedFd;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use nix::pty::{Winsize, openpty};
use rustix::io::FdFlags;
use rustix::process::Signal;
use tokio::sync::{mpsc, watch};

use super::job::SupervisedCommand;
use super::supervisor::END;
use crate::client::screen::{CapturedOutput, QuitRequest, Screen};

/// How long to wait for the last output, should a process that could not be ended still have the terminal open.
const LAST_OUTPUT: Duration = Duration::from_secs(1);

/// Leaves the last picture on the terminal, and then all that the command printed. Gives the command's status,
/// unless the user has quit with a key.
pub async fn run(mut command: Command, mut screen: Screen) -> Result<Option<u8>> {
    if !Screen::can_be_live() {
        let status = SupervisedCommand::start(command)?.wait().await?;
        // A reader that has gone must not change the command's status.
        _ = stdout().write_all(screen.text().await?.as_bytes());
        return Ok(Some(status));
    }
    let mut output = capture(&mut command).context("cannot open a pseudo-terminal")?;
    screen.output = Some(output.clone());
    let mut job = SupervisedCommand::start(command)?;
    let (status, last_picture) =
        screen.show_until(async |quits| supervise(&mut job, &screen, quits).await).await?;

    _ = tokio::time::timeout(LAST_OUTPUT, output.wait_for(|_| false)).await;
    stdout().write_all(last_picture.as_bytes())?;
    output.borrow().replay(&mut stdout())?;
    Ok(status)
}

/// Returns the status and the last picture. After quitting with a key, the picture is the one from before the
/// command was ended.
async fn supervise(
    job: &mut SupervisedCommand,
    screen: &Screen,
    mut quits: mpsc::UnboundedReceiver<QuitRequest>,
) -> Result<(Option<u8>, String)> {
    loop {
        tokio::select! {
            status = job.wait() => return Ok((Some(status?), screen.text().await?)),
            Some(quit) = quits.recv() => match quit {
                QuitRequest::CtrlC => job.signal(Signal::INT),
                QuitRequest::Key => break,
            },
        }
    }
    let picture = screen.text().await;
    job.signal(END);
    _ = job.wait().await?;
    Ok((None, picture?))
}

/// Captures through a pseudo-terminal, since on a pipe most programs would hold their output back.
fn capture(command: &mut Command) -> Result<watch::Receiver<CapturedOutput>> {
    let (ws_col, ws_row) = ratatui::crossterm::terminal::size()?;
    let pty = openpty(&Winsize { ws_row, ws_col, ws_xpixel: 0, ws_ypixel: 0 }, None)?;
    for end in [&pty.master, &pty.slave] {
        rustix::io::fcntl_setfd(end, FdFlags::CLOEXEC)?;
    }
    command.stdin(Stdio::null());
    if stderr().is_terminal() {
        command.stderr(pty.slave.try_clone()?);
    }
    command.stdout(pty.slave);
    let (captured_output, output) = watch::channel(CapturedOutput::default());
    std::thread::Builder::new().name("output".into()).spawn(move || record(pty.master, &captured_output))?;
    Ok(output)
}

/// Returns once every writer has closed the terminal.
fn record(terminal: OwnedFd, captured_output: &watch::Sender<CapturedOutput>) {
    let mut terminal = File::from(terminal);
    let mut buffer = [0; 4096];
    while let Ok(count @ 1..) = terminal.read(&mut buffer) {
        captured_output.send_modify(|captured_output| captured_output.push(&buffer[..count]));
    }
}
