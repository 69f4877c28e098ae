//! The programs behind the connections that call the daemon, by the names that people know them by.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::rc::Rc;

use crate::display::board::NAME_CHARS;
use crate::errors::printable;

const SHELLS: [&str; 5] = ["sh", "bash", "dash", "zsh", "ash"];
/// Commands that make a call for whatever runs them.
const COMMANDS: [&str; 4] = ["segpanel", "busctl", "gdbus", "dbus-send"];
/// The interpreters' flags after which a script follows, and no code or value.
const PLAIN_FLAGS: &str = "BEISeuvx";
const COMMAND_LINE_BYTES: u64 = 1024;

pub struct Program {
    connection: Box<str>,
    name: OnceCell<Box<str>>,
}

/// The programs, by the unique names of their connections. Clones share one map.
#[derive(Clone, Default)]
pub struct Programs(Rc<RefCell<BTreeMap<Box<str>, Rc<Program>>>>);

impl Program {
    /// The connection's name stands in until the bus has said which process owns the connection.
    pub fn name(&self) -> &str {
        self.name.get().unwrap_or(&self.connection)
    }

    pub fn is_identified(&self) -> bool {
        self.name.get().is_some()
    }

    pub fn identify(&self, process: u32) {
        let name = name_of(process).unwrap_or_else(|| format!("process {process}"));
        self.name.get_or_init(|| name.into());
    }
}

impl Programs {
    pub fn get(&self, connection: &str) -> Option<Rc<Program>> {
        self.0.borrow().get(connection).cloned()
    }

    pub fn add(&self, connection: &str) -> Rc<Program> {
        let program = Rc::new(Program { connection: connection.into(), name: OnceCell::new() });
        self.0.borrow_mut().insert(connection.into(), program.clone());
        program
    }

    pub fn remove(&self, connection: &str) {
        self.0.borrow_mut().remove(connection);
    }

    /// Call this after a move to a new connection, in which departures and the bus's answers are lost.
    pub fn keep_identified(&self, connections: &[String]) {
        self.0.borrow_mut().retain(|connection, program| {
            program.is_identified() && connections.iter().any(|present| **present == **connection)
        });
    }
}

/// Such as `washer.py`, or `segpanel in heater.sh`. `None` if the process has gone.
fn name_of(process: u32) -> Option<String> {
    let own = name_in(&read(process, "cmdline")?)?;
    let parent = || {
        let status = read(process, "status")?;
        let parent = status.lines().find_map(|line| line.strip_prefix("PPid:"))?;
        name_in(&read(parent.trim().parse().ok()?, "cmdline")?)
    };
    Some(match COMMANDS.contains(&&*own).then(parent).flatten() {
        Some(parent) => format!("{own} in {parent}"),
        None => own,
    })
}

fn read(process: u32, file: &str) -> Option<String> {
    let mut bytes = Vec::with_capacity(COMMAND_LINE_BYTES as usize);
    File::open(format!("/proc/{process}/{file}"))
        .ok()?
        .take(COMMAND_LINE_BYTES)
        .read_to_end(&mut bytes)
        .ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

/// The file name of an interpreter's script, or else of the program. Any other argument could be a secret.
fn name_in(command_line: &str) -> Option<String> {
    let file_name =
        |path: &str| path.rsplit('/').next().unwrap_or_default().trim_start_matches('-').to_owned();
    let mut words = command_line.split('\0');
    let program = file_name(words.next()?.split(' ').next()?);
    let is_interpreter = program.starts_with("python") || SHELLS.contains(&&*program);
    let is_plain_flag = |word: &&str| {
        let letters = word.strip_prefix('-').unwrap_or_default();
        *word == "-m" || (!letters.is_empty() && letters.chars().all(|letter| PLAIN_FLAGS.contains(letter)))
    };
    let script = words
        .find(|word| !is_plain_flag(word))
        .filter(|word| !word.is_empty() && !word.starts_with(['-', '+']));
    let name = script.filter(|_| is_interpreter).map_or(program, file_name);
    (!name.is_empty()).then(|| printable(&name).chars().take(NAME_CHARS).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_is_named_for_its_script_and_never_for_another_argument() {
        for (words, name) in [
            ("/opt/oven/bin/oven --pin 1234", "oven"),
            ("/opt/venv/bin/python3.11 -u /opt/washer.py 1234", "washer.py"),
            ("python3 -m oven", "oven"),
            ("python3 -c print(1234)", "python3"),
            ("python3 - 1234", "python3"),
            ("/bin/sh -e ./heater.sh", "heater.sh"),
            ("sh -ec pin=1234", "sh"),
            ("sh -ce pin=1234", "sh"),
            ("sh -s 1234", "sh"),
            ("python3 -moven 1234", "python3"),
            ("bash -o pipefail heater.sh", "bash"),
            ("-bash", "bash"),
            ("/tmp/\x1b[2J", "\\u{1b}[2J"),
        ] {
            assert_eq!(name_in(&(words.replace(' ', "\0") + "\0")).unwrap(), name, "{words}");
        }
        assert_eq!(name_in(""), None);
    }
}
