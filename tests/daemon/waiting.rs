//! Commands that wait or stay, while content, panels and the daemon come and go.

use std::process::{Command, Stdio};

use zbus::Message;

use crate::rig::*;

#[tokio::test]
async fn waiting_ends_with_the_content() {
    let (rig, client) = Rig::serving(FRONT).await;
    for (arguments, text) in [
        ("timer 0.05 --wait", "0:00"),
        ("timer 0 --wait --field 4-7", "0:00"),
        ("text fits --repeat 1 --wait", "fits"),
        ("text 0123456789 --repeat 2 --scroll-ms 1 --wait", "0123456789"),
        ("notify gone --duration-ms 10 --wait", "0123456789"),
        ("notify gone --duration-ms 10 --priority 1", "0123456789"),
        ("timer 0.01 --wait --priority 1", "0123456789"),
        ("frames 1,0,0,0,0,0,0,0 1,1,1,1,1,1,1,1 --field LEDS --frame-ms 1 --repeat 1 --wait", "0123456789"),
    ] {
        rig.output_of(arguments);
        assert_eq!(client.get::<String>("front", "Display.Text").await, text, "{arguments}");
    }
}

#[tokio::test]
async fn waiting_fails_only_if_its_own_content_is_replaced() {
    let (rig, client) = Rig::serving(FRONT).await;
    // The end of the countdown that it replaces is not its own.
    rig.output_of("timer 1h");
    rig.output_of("timer 0.05 --wait");
    for (waiting, text, replacing) in [
        ("timer 9:00 --paused --wait", "9:00", "text other"),
        ("timer 8:00 --paused --wait --field 0-3", "8:00", "clear --field 2"),
        ("notify long --duration-ms 600000 --wait", "long", "dismiss"),
    ] {
        rig.output_of("clear");
        let mut process = rig.background(waiting, "log");
        client.until_text("front", text).await;
        rig.output_of(replacing);
        assert_eq!(process.code().await, 1, "{waiting}");
    }
}

#[tokio::test]
async fn another_fields_end_and_a_strangers_signal_are_ignored() {
    let (rig, client) = Rig::serving(FRONT).await;
    let mut process = rig.background("timer 0.1 --paused --wait --field 0-3", "log");
    client.until_text("front", "0:01").await;
    rig.output_of("timer 1h --field 4-7");
    rig.output_of("clear --field 4-7");
    let bus = Some("org.freedesktop.DBus");
    let names = client.0.call_method(bus, "/org/freedesktop/DBus", bus, "ListNames", &()).await.unwrap();
    for name in names.body().deserialize::<Vec<String>>().unwrap().iter().filter(|name| name.starts_with(':'))
    {
        let forged = Message::signal(format!("{ROOT}/panels/front"), "io.segpanel1.Display", "Finished");
        client.0.send(&forged.destination(name.as_str()).build(&("0-3", false)).unwrap()).await.unwrap();
    }
    assert_eq!(rig.output_of("timer resume --field 0-3"), "0.1\n");
    assert_eq!(process.code().await, 0);
}

#[tokio::test]
async fn every_kind_of_content_can_be_held_on_a_layer() {
    let (rig, client) = Rig::serving(FRONT).await;
    for (arguments, ram) in [
        ("text 1 --field 1", "00 00 06"),
        ("number 2 --field 0-1", "00 00 5B"),
        ("clock %C --field 0-1", "5B 00 3F"),
        ("timer 7 --paused --field 0", "07"),
        ("notify 4 --duration-ms 600000 --field 1", "00 00 66"),
        ("level 25% --field leds", "00 01 00 01"),
        ("segments 1 49", "00 00 49"),
        ("segments 1 48 --field 1-4", "00 00 00 00 48"),
        ("frames 01,08 --field 0-1", "01 00 08"),
        ("led led2 on", "00 00 00 01"),
    ] {
        let process = rig.background(&format!("{arguments} --priority 5"), "log");
        client.until_shown("front", ram).await;
        drop(process);
        client.until_shown("front", "").await;
    }
}

#[tokio::test]
async fn a_command_waits_for_a_daemon_that_is_starting() {
    let mut rig = Rig::idle(CLOCK).await;
    let (status, output) = run(rig.segpanel("text 1"));
    assert_eq!(status, 1);
    assert_contains(&output, &["segpaneld is not running"]);
    let mut early = rig.background("text 1", "early");
    let client = rig.start(&[]).await;
    assert_eq!(early.code().await, 0, "{}", rig.read("early"));
    assert_eq!(client.chip_ram("clock").await, hex("06"));
}

#[tokio::test]
async fn a_layer_and_a_pipe_carry_on_after_a_restart() {
    let (mut rig, client) = Rig::serving(&[FRONT, CLOCK].concat()).await;
    let _held = rig.background("-p front text HELD --priority 5", "held");
    let mut piped = rig.background("-p clock text -", "piped");
    piped.feed(b"1\n");
    client.until_text("front", "HELD").await;
    client.until_text("clock", "1").await;
    rig.daemon = None;
    piped.feed(b"2\n");
    let client = rig.start(&[]).await;
    client.until_text("front", "HELD").await;
    client.until_text("clock", "2").await;
    piped.feed(b"3\n");
    assert_eq!(piped.code().await, 0);
    assert_eq!(client.get::<String>("clock", "Display.Text").await, "3");
}

#[tokio::test]
async fn busy_pipes_on_layers_carry_on_after_a_restart() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    let pipe = |digit: &str| {
        let mut source = Process(Command::new("yes").arg(digit).stdout(Stdio::piped()).spawn().unwrap());
        let mut command = rig.segpanel(&format!("number - --priority 1 --field {digit}"));
        [Process(command.stdin(source.0.stdout.take().unwrap()).spawn().unwrap()), source]
    };
    let _pipes = ["1", "2", "3"].map(pipe);
    client.until_text("front", "1 2 3").await;
    rig.start(&[]).await.until_text("front", "1 2 3").await;
}

#[tokio::test]
async fn a_layer_comes_back_after_a_reload_has_changed_its_board() {
    let (rig, client) = Rig::serving(FRONT).await;
    let _held = rig.background("text 1 --align right --priority 5", "held");
    client.until_text("front", "1").await;
    rig.write("segpanel.toml", &format!("{FRONT}digits = 2"));
    rig.output_of("reload");
    client.until_shown("front", "00 00 06").await;
}

#[tokio::test]
async fn a_countdown_that_a_clean_restart_loses_is_still_waited_for() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    let mut process = rig.background("timer 0.1 --paused --wait", "log");
    client.until_text("front", "0:01").await;
    rig.restart().await.until_text("front", "0:01").await;
    rig.output_of("timer resume");
    assert_eq!(process.code().await, 0);
}

#[tokio::test]
async fn keys_reports_a_release_when_the_daemon_dies_and_fails_when_its_panel_goes() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    let mut keys = rig.background("keys --kind pressed,released", "keys");
    until("it listens", async || rig.output_of("press S2").is_empty() && !rig.read("keys").is_empty()).await;
    client.call("front", "Simulator.SetKey", &("S1", true)).await;
    until("the press", async || rig.read("keys").ends_with("pressed S1\n")).await;
    rig.daemon = None;
    until("the release", async || rig.read("keys").ends_with("pressed S1\nreleased S1\n")).await;

    rig.start(&[]).await;
    rig.output_of("press S3");
    until("it carries on", async || rig.read("keys").ends_with("pressed S3\nreleased S3\n")).await;
    rig.write("segpanel.toml", CLOCK);
    rig.output_of("reload");
    assert_eq!(keys.code().await, 1);
    assert_contains(&rig.read("keys"), &["panel front has been removed"]);
}

#[tokio::test]
async fn every_press_counts_and_an_interrupted_one_ends() {
    let (rig, client) = Rig::serving(FRONT).await;
    let mut signals = client.signals(&["KeyPressed", "KeyReleased"]).await;
    for _ in 0..3 {
        rig.output_of("press S1");
    }
    for event in ["KeyPressed S1", "KeyReleased S1"].repeat(3) {
        assert_eq!(signals.next_key().await, event);
    }
    let press = rig.background("press S2 --duration-ms 1000", "log");
    assert_eq!(signals.next_key().await, "KeyPressed S2");
    press.signal("INT");
    assert_eq!(signals.next_key().await, "KeyReleased S2");
}
