//! The process between `simulate` and its command.
//!
//! It adopts whatever the command leaves running, and ends all of that when the command ends or
//! `simulate` does. Being a process apart, it can do so even after `simulate` has had SIGKILL.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::Args;
use rustix::process::{self, Pid, Signal, WaitOptions};
use signal_hook::iterator::Signals;
use signal_hook::low_level::signal_name;

use crate::errors::quoted;

/// The signals that are passed on to the command.
pub const FORWARDED: [Signal; 7] =
    [Signal::HUP, Signal::INT, Signal::QUIT, Signal::TERM, Signal::USR1, Signal::USR2, Signal::WINCH];
/// Has the supervisor end the command and all that it started.
pub const END: Signal = Signal::ALARM;

/// The time from SIGTERM to SIGKILL.
const GRACE: Duration = Duration::from_secs(2);
/// The time from SIGTERM to giving up on what cannot be killed, such as another user's process.
const LONGEST_WAIT: Duration = Duration::from_secs(4);
const POLL: Duration = Duration::from_millis(5);

/// A shell's exit statuses.
const NOT_EXECUTABLE: u8 = 126;
const NOT_FOUND: u8 = 127;
const KILLED: i32 = 128;

#[derive(Debug, Args)]
pub struct Supervisor {
    /// The process of `simulate`
    #[arg(value_parser = clap::value_parser!(i32).range(1..))]
    parent: i32,
    program: OsString,
    arguments: Vec<OsString>,
}

struct ProcessTree {
    command: Pid,
    /// The command's exit status, once it has ended.
    status: Option<u8>,
    has_members: bool,
}

impl Supervisor {
    pub fn run(self) -> Result<ExitCode> {
        let heard = FORWARDED.into_iter().chain([END, Signal::CHILD]);
        let mut signals = Signals::new(heard.map(Signal::as_raw))?;
        process::set_child_subreaper(Some(process::getpid()))?;
        process::set_parent_process_death_signal(Some(END))?;
        if process::getppid() != Pid::from_raw(self.parent) {
            return Ok(ExitCode::FAILURE);
        }
        let command = match Command::new(&self.program).args(&self.arguments).spawn() {
            Ok(child) => Pid::from_child(&child),
            Err(error) => return Ok(self.cannot_run(&error)),
        };
        // The command stays in the terminal's process group. The supervisor leaves that group, so that it
        // neither repeats the signals that the whole group is sent nor dies with the group.
        process::setpgid(None, None)?;

        let mut process_tree = ProcessTree { command, status: None, has_members: true };
        for signal in signals.forever().filter_map(Signal::from_named_raw) {
            match signal {
                END => break,
                Signal::CHILD => process_tree.reap(),
                // Signal every descendant, as Ctrl-C does. A shell acts on SIGINT only once the child that it
                // waits for has done so.
                Signal::INT => signal_descendants(signal),
                _ => _ = process::kill_process(command, signal),
            }
            if process_tree.status.is_some() {
                break;
            }
        }
        process_tree.end();
        Ok(process_tree.status.map_or(ExitCode::FAILURE, ExitCode::from))
    }

    fn cannot_run(&self, error: &io::Error) -> ExitCode {
        eprintln!("segpanel: cannot run {}: {error}", quoted(&self.program.to_string_lossy()));
        ExitCode::from(if error.kind() == ErrorKind::NotFound { NOT_FOUND } else { NOT_EXECUTABLE })
    }
}

impl ProcessTree {
    fn reap(&mut self) {
        loop {
            match process::wait(WaitOptions::NOHANG) {
                Ok(Some((member, status))) if member == self.command => {
                    self.status = Some(shell_status(status.exit_status(), status.terminating_signal()));
                }
                Ok(Some(_)) => {}
                Ok(None) => return,
                Err(_) => {
                    self.has_members = false;
                    return;
                }
            }
        }
    }

    fn end(&mut self) {
        let start = Instant::now();
        if self.has_members {
            signal_descendants(Signal::TERM);
            signal_descendants(Signal::CONT);
        }
        while self.has_members && start.elapsed() < LONGEST_WAIT {
            std::thread::sleep(POLL);
            if start.elapsed() > GRACE {
                signal_descendants(Signal::KILL);
            }
            self.reap();
        }
    }
}

/// The exit code, or 128 and the signal's number.
pub fn shell_status(code: Option<i32>, signal: Option<i32>) -> u8 {
    code.unwrap_or(KILLED + signal.unwrap_or(0)) as u8
}

/// A sentence about a program that has ended with this `shell_status`.
pub fn describe_status(status: u8) -> String {
    match signal_name(i32::from(status) - KILLED) {
        Some("SIGINT") => "The program has been stopped with Ctrl-C.".into(),
        Some(signal) => format!("The program has been killed by {signal}."),
        None if status == 0 => "The program has ended without an error.".into(),
        None => format!("The program has failed, with exit status {status}. Its terminal may say why."),
    }
}

fn signal_descendants(signal: Signal) {
    let everyone = processes_with_parents();
    let mut parents = vec![process::getpid()];
    while let Some(parent) = parents.pop() {
        for &(child, _) in everyone.iter().filter(|(_, its_parent)| *its_parent == parent) {
            // The child may have ended meanwhile.
            _ = process::kill_process(child, signal);
            parents.push(child);
        }
    }
}

/// Not from `/proc/PID/task/TID/children`, which a kernel can be built without.
fn processes_with_parents() -> Vec<(Pid, Pid)> {
    let read = |entry: std::fs::DirEntry| {
        let process = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?;
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        // "PID (NAME) STATE PARENT ...", where the name can hold anything.
        let (_, after_name) = stat.rsplit_once(')')?;
        let parent = after_name.split_whitespace().nth(1)?.parse().ok()?;
        Some((process, Pid::from_raw(parent)?))
    };
    let Ok(entries) = std::fs::read_dir("/proc") else { return Vec::new() };
    entries.flatten().filter_map(read).collect()
}
