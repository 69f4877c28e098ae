//! The user's command, as `simulate` sees it: through the supervisor.

use std::ffi::OsString;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use anyhow::{Context, Result};
use rustix::process::{self, Pid, Signal};
use signal_hook::iterator::SignalsInfo;
use signal_hook::iterator::exfiltrator::WithRawSiginfo;
use tokio::sync::oneshot;

use super::supervisor::{FORWARDED, shell_status};

/// Ends, with all that it has started, when this process does.
pub struct SupervisedCommand {
    supervisor: Pid,
    ended: oneshot::Receiver<std::io::Result<ExitStatus>>,
}

impl SupervisedCommand {
    /// What [`SupervisedCommand::start`] takes, once the caller has given it an environment and its output.
    pub fn command(words: &[OsString]) -> Result<Command> {
        let this_program = std::env::current_exe().context("cannot find the segpanel program")?;
        let mut command = Command::new(&this_program);
        // So that the command finds `segpanel`, even in a virtual environment that has not been activated.
        command.envs(path_with(this_program.parent()).map(|path| ("PATH", path)));
        command.args(["supervise", "--"]).arg(std::process::id().to_string()).args(words);
        Ok(command)
    }

    /// From here on, signals to this process go to the job.
    pub fn start(mut command: Command) -> Result<Self> {
        let signals = SignalsInfo::new(FORWARDED.map(Signal::as_raw))?;
        let mut child = command.spawn().context("cannot start the command")?;
        let supervisor = Pid::from_child(&child);
        let (report, ended) = oneshot::channel();
        std::thread::Builder::new().name("signals".into()).spawn(move || forward(signals, supervisor))?;
        std::thread::Builder::new().name("job".into()).spawn(move || report.send(child.wait()))?;
        Ok(Self { supervisor, ended })
    }

    pub fn signal(&self, signal: Signal) {
        // If the supervisor has just ended, `wait` reports that.
        _ = process::kill_process(self.supervisor, signal);
    }

    /// Returns the status as a shell would. Cancel-safe, but must not be called again after it has returned.
    pub async fn wait(&mut self) -> Result<u8> {
        let status = (&mut self.ended).await??;
        Ok(shell_status(status.code(), status.signal()))
    }
}

/// The search path with `directory` in front, unless it is there already.
fn path_with(directory: Option<&Path>) -> Option<OsString> {
    let mut directories: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let missing = directory.filter(|&directory| directories.iter().all(|known| known != directory))?;
    directories.insert(0, missing.to_owned());
    std::env::join_paths(directories).ok()
}

fn forward(mut signals: SignalsInfo<WithRawSiginfo>, supervisor: Pid) {
    for received in signals.forever() {
        let Some(signal) = Signal::from_named_raw(received.si_signo) else { continue };
        // The terminal signals the command too, and a second Ctrl-C would cut its clean-up short.
        // Only a hang-up goes to the session's leader alone.
        let is_from_terminal = received.si_code > 0;
        if !is_from_terminal || signal == Signal::HUP {
            _ = process::kill_process(supervisor, signal);
        }
    }
}
