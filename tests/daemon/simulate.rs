//! `simulate`: the command's environment, status and signals, and what is left afterwards.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use crate::rig::*;
use crate::shell::simulate;

#[test]
fn the_command_reaches_a_preset_or_a_chip() {
    for (flags, listed) in [
        (&[][..], "front  vk1638  led-and-key"),
        (&["--board", "Clock-4"], "front  tm1637  clock-4"),
        (&["--board", "TM1628"], "front  tm1628  plain"),
        (&["--board", "ht16k33-14seg"], "front  ht16k33  ht16k33-14seg"),
    ] {
        let (status, output) = run(simulate(flags, "segpanel text 42; shows 42; segpanel list"));
        assert_eq!(status, 0, "{output}");
        assert_contains(&output, &[listed]);
    }
    let (status, output) = run(simulate(&["--board", "clok-4"], "echo ran"));
    assert_eq!((status, output.contains("ran")), (1, false));
    assert_contains(&output, &["did you mean \"clock-4\""]);
}

#[test]
fn an_inherited_panel_does_not_reach_the_command() {
    let directory = tempfile::tempdir().unwrap();
    let config = directory.path().join("two.toml");
    std::fs::write(&config, "[panels.a]\nboard = 'clock-4'\n[panels.b]\nchip = 'tm1650'").unwrap();
    let config = config.to_str().unwrap();
    for (flags, panel) in
        [(&[][..], "front\n"), (&["--config", config], "unset\n"), (&["--config", config, "-p", "B"], "b\n")]
    {
        let mut command = simulate(flags, "segpanel list >/dev/null; echo ${SEGPANEL_PANEL-unset}");
        command.env("SEGPANEL_PANEL", "real").env("SEGPANEL_ADDRESS", "unix:path=/nonexistent");
        assert_eq!(run(command), (0, panel.to_owned()));
    }
}

#[test]
fn the_status_is_the_commands() {
    assert_eq!(run(simulate(&[], "exit 7")).0, 7);
    assert_eq!(run(simulate(&[], "kill -KILL $$")).0, 128 + 9);
    assert_eq!(run(simulate(&[], "segpanel simulate no-such-program")).0, 127);
}

#[test]
fn without_a_terminal_watch_prints_the_last_picture() {
    let (status, output) = run(simulate(&["--watch"], "segpanel led LED2 on; echo said; exit 3"));
    assert_eq!(status, 3);
    assert_contains(&output, &["said\n", "front vk1638", "· LED1", "● LED2"]);
}

/// Gives the status of `simulate`, once all that it started has gone.
async fn end_with(signal: &str, script: &str) -> Option<i32> {
    let temporary = tempfile::tempdir().unwrap();
    let script = format!("setsid sleep 600 & {script}; echo $! $$ $PPID; wait");
    let mut command = simulate(&[], &script);
    let mut process =
        Process(command.env("TMPDIR", temporary.path()).stdout(Stdio::piped()).spawn().unwrap());
    let mut started = String::new();
    BufReader::new(process.0.stdout.take().unwrap()).read_line(&mut started).unwrap();
    assert_eq!(started.split_whitespace().count(), 3);

    process.signal(signal);
    let status = process.exit().await;
    // Whoever adopts the supervisor may be slow to reap it, and a zombie has no program.
    let is_running = |process: &str| Path::new(&format!("/proc/{process}/exe")).exists();
    until("all have gone", async || !started.split_whitespace().any(is_running)).await;
    assert_eq!(temporary.path().read_dir().unwrap().count(), 0);
    status.code()
}

#[tokio::test]
async fn signals_reach_the_command_while_the_daemon_still_answers() {
    for signal in ["INT", "TERM", "HUP", "USR1"] {
        let script = format!("trap 'segpanel text bye; exit 5' {signal}");
        assert_eq!(end_with(signal, &script).await, Some(5), "{signal}");
    }
    assert_eq!(end_with("TERM", "true").await, Some(128 + 15));
}

#[tokio::test]
async fn even_sigkill_leaves_no_process_and_no_file() {
    assert_eq!(end_with("KILL", "trap '' TERM").await, None);
}
