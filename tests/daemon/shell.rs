//! Running `segpanel` as a script does, for the tests of its commands.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::rig::*;

impl Rig {
    /// Runs a command that must succeed, and gives what it printed.
    #[track_caller]
    pub fn output_of(&self, arguments: &str) -> String {
        let (status, output) = run(self.segpanel(arguments));
        assert_eq!(status, 0, "{arguments}: {output}");
        output
    }

    /// Starts a command that stays. It reads a pipe, and all that it prints goes to the file `log`.
    pub fn background(&self, arguments: &str, log: &str) -> Process {
        let log = File::create(self.path(log)).unwrap();
        let mut command = self.segpanel(arguments);
        command.stdin(Stdio::piped()).stdout(log.try_clone().unwrap()).stderr(log);
        Process(command.spawn().unwrap())
    }
}

impl Process {
    pub fn feed(&mut self, bytes: &[u8]) {
        self.0.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Ends its input, and waits for it to end.
    pub async fn code(&mut self) -> i32 {
        self.0.stdin = None;
        self.exit().await.code().unwrap()
    }
}

impl Client {
    pub async fn until_text(&self, panel: &str, text: &str) {
        until(text, async || self.get::<String>(panel, "Display.Text").await == text).await;
    }
}

/// Defines `shows TEXT`, which waits until the panel's text matches that regular expression.
const PRELUDE: &str = r#"
set -eu
shows() {
    for _ in $(seq 600); do
        if segpanel status | grep -Eq "^text: +\"$1\"$"; then return; fi
        /bin/sleep 0.05
    done
    echo "never showed $1"
    segpanel status
    exit 1
}
"#;

/// `segpanel simulate` on a shell script, in the project's directory and with no bus in reach.
pub fn simulate(flags: &[&str], script: &str) -> Command {
    let program = Path::new(env!("CARGO_BIN_EXE_segpanel"));
    let mut command = Command::new(program);
    command.arg("simulate").args(flags).args(["--", "sh", "-c", &format!("{PRELUDE}{script}")]);
    command.env_clear().env("PATH", format!("{}:/usr/bin:/bin", program.parent().unwrap().display()));
    command.env("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/nonexistent");
    command.current_dir(env!("CARGO_MANIFEST_DIR")).stdin(Stdio::null());
    command
}
