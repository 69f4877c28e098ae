use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::unix::net::{UnixDatagram, UnixListener, UnixStream};

use zbus::Variant;

use crate::rig::*;

#[tokio::test]
async fn a_bad_configuration_exits_with_78_whether_checked_or_run() {
    let rig = Rig::idle(&format!("{FRONT}brightness = 9")).await;
    for flags in [&["--check"][..], &[]] {
        let mut command = rig.segpaneld();
        command.args(flags);
        let (status, output) = run(command);
        assert_eq!(status, 78);
        assert_contains(&output, &["segpanel.toml:6", "brightness", "0 to 7"]);
    }
}

#[tokio::test]
async fn the_example_loads_as_it_is_and_with_every_setting_uncommented() {
    let example = include_str!("../../config/segpanel.toml");
    let uncomment = |line: &'static str| {
        line.strip_prefix("# ")
            .filter(|rest| rest.starts_with('[') || rest.split(' ').nth(1) == Some("="))
            .unwrap_or(line)
    };
    for (config, report) in [
        (example.to_owned(), "1 panel"),
        (example.lines().map(uncomment).collect::<Vec<_>>().join("\n"), "7 panel"),
    ] {
        assert_contains(&Rig::idle(&config).await.check().1, &[report]);
    }
}

#[tokio::test]
async fn a_check_lists_the_wiring_and_warns_of_lines_that_it_cannot_judge() {
    let rig = Rig::idle(&FRONT.replace("stb = 17", "stb = 36")).await;
    let (status, output) = rig.check();
    assert!(status == 0 && output.starts_with("front: vk1638, led-and-key\nok: 1 panel(s)\n"), "{output}");
    assert_contains(
        &output,
        &["\nfront CLK: GPIO27, header pin 13\n", "WARN", "header pin 36, that is GPIO16"],
    );
}

#[tokio::test]
async fn a_second_instance_cannot_take_the_name() {
    let (rig, client) = Rig::serving(FRONT).await;
    client.call("front", "Display.SetText", &"1").await;
    let (status, output) = run(rig.segpaneld());
    assert_eq!(status, 69);
    assert_contains(&output, &["already owns"]);
    assert_eq!(client.chip_ram("front").await, hex("06"));
}

#[tokio::test]
async fn a_reload_adds_changes_and_removes_panels_and_leaves_the_rest_alone() {
    let (rig, client) = Rig::serving(&[FRONT, CLOCK, SIGN].concat()).await;
    for panel in ["front", "clock"] {
        client.call(panel, "Display.SetText", &"12:34").await;
    }
    let frames = client.statistic("front", "frames").await;
    rig.write("segpanel.toml", &format!("{FRONT}{CLOCK}rotate = 180\nbrightness = 7\n{TIMER}text = '1'"));
    client.call(ROOT, "Manager.Reload", &()).await;
    assert_eq!(client.statistic("front", "frames").await, frames);
    assert_eq!(client.chip_ram("clock").await, hex("74 F9 5B 30"));
    assert_eq!(client.get::<u32>("clock", "Simulator.ChipBrightness").await, 7);
    assert_eq!(client.chip_ram("timer").await, hex("06"));
    assert_contains(&client.error("sign", "Panel.Clear", &()).await, &["UnknownObject"]);

    rig.write("segpanel.toml", "[panels.front]\nbord = 1");
    assert_contains(
        &client.error(ROOT, "Manager.Reload", &()).await,
        &["Error.InvalidConfig", "segpanel.toml:2"],
    );
    assert_eq!(client.chip_ram("timer").await, hex("06"));

    rig.write("segpanel.toml", &format!("{FRONT}text = '7'"));
    rig.daemon.as_ref().unwrap().signal("HUP");
    client.until_shown("front", "07").await;
}

#[tokio::test]
async fn the_base_layer_survives_a_crash_but_not_a_clean_stop() {
    let (mut rig, client) = Rig::serving(&format!("{FRONT}text = '8'")).await;
    client.call("front", "Panel.SetBrightness", &6u32).await;
    client.call("front", "Panel.SetIndicator", &("LED1", true)).await;
    client.call("front", "Display.SetText", &"17").await;
    until("the state is saved", async || rig.read("state.json").contains("\"17\"")).await;
    let client = rig.start(&[]).await;
    assert_eq!(client.chip_ram("front").await, hex("06 01 07"));
    assert_eq!(client.get::<u32>("front", "Simulator.ChipBrightness").await, 6);

    assert_eq!(rig.restart().await.chip_ram("front").await, hex("7F"));
}

#[tokio::test]
async fn state_of_format_version_1_opens_whole() {
    let mut rig = Rig::idle(&[FRONT, CLOCK, TIMER].concat()).await;
    rig.write("state.json", include_str!("state-v1.json"));
    let client = rig.start(&[]).await;
    assert_eq!(client.chip_ram("front").await, hex("00 01 00 00 00 00 86 00 5B"));
    assert_eq!(client.chip_ram("clock").await, hex("06 DB 4F 66"));
    assert!(!client.get::<bool>("clock", "Simulator.ChipOn").await);
    assert_eq!(client.chip_ram("timer").await, hex("5B 3F"), "the century");
    assert_eq!(client.get::<u32>("timer", "Simulator.ChipBrightness").await, 9);
}

#[tokio::test]
async fn state_of_format_version_2_opens_whole() {
    let mut rig = Rig::idle(&format!("{FRONT}fields.time = '4-7'\n{CLOCK}{SIGN}")).await;
    rig.write("state.json", include_str!("state-v2.json"));
    let client = rig.start(&[]).await;
    assert_eq!(client.chip_ram("front").await, hex("5B 01 06 01 63 00 49 00 00 00 86 00 4F 00 3F 01"));
    assert_eq!(client.get::<u32>("front", "Simulator.ChipBrightness").await, 6);
    assert_eq!(rig.output_of("-p front timer get --field time"), "90\n");
    assert_eq!(client.chip_ram("clock").await, hex("06 DB 4F 66"));
    assert!(!client.get::<bool>("clock", "Simulator.ChipOn").await);
    assert_eq!(client.chip_ram("sign").await, hex("80 40 20 10 08 04 02 01"));
    assert!(!rig.read("log").contains("WARN"));
}

#[tokio::test]
async fn state_and_a_checkpoint_of_format_version_3_open_whole() {
    let own_lines = "indicators.heat = 'GPIO12'\nkeys.ok = 'GPIO6'\nchords.both = ['S7', 'S8']";
    let mut rig = Rig::idle(&format!("{FRONT}{own_lines}")).await;
    rig.write("state.json", include_str!("state-v3.json"));
    let client = rig.start(&[]).await;
    assert_eq!(client.chip_ram("front").await, hex("5B 01 06 00 63 00 00 00 00 00 86 00 4F 00 3F"));
    assert_contains(&rig.output_of("status"), &["heat on", "6 of 7"]);
    assert!(!rig.read("log").contains("WARN"));

    let layer = client.acquire("front", 5).await;
    let losses = client.call(&layer, "Layer.Resume", &include_str!("checkpoint-v3.json")).await;
    assert_eq!(losses.body().deserialize::<Vec<String>>().unwrap(), [""; 0]);
    assert_eq!(client.chip_ram("front").await, hex("76 01 30 01 63 00 00 00 00 00 86 00 06 00 6D"));
    assert_contains(&rig.output_of("status"), &["heat off"]);
    let mut signals = client.signals(&["KeyPressed"]).await;
    rig.output_of("press S1 S2 ok both");
    for is_grabbed in [false, true, true, false, false, true] {
        assert_eq!(signals.next().await.header().path().unwrap().as_str() == layer, is_grabbed);
    }
}

#[tokio::test]
async fn state_and_a_checkpoint_of_format_version_4_open_whole() {
    let settings = "buzzer = 18\nswitches.door = 'GPIO13'\nkey_names = { S1 = 'up', S8 = 'ok' }";
    let mut rig = Rig::idle(&format!("{FRONT}{settings}")).await;
    // The files were written an hour after a boot, and this machine may not have been up for so long.
    let just_after_boot = |file: &str| file.replace(":3678,", ":0,").replace(":3679,", ":1,");
    rig.write("state.json", &just_after_boot(include_str!("state-v4.json")));
    let client = rig.start(&[]).await;
    assert_eq!(client.chip_ram("front").await, hex("5B 01 06 00 00 00 00 00 79 00 54 00 5E"));
    let status = rig.output_of("status");
    assert_contains(&status, &["6 of 7", "sounding", "locked:      yes", "door on", "\"End\" until a key"]);
    assert!(!rig.read("log").contains("WARN"));

    let mut signals = client.signals(&["Answered"]).await;
    let layer = client.acquire("front", 100).await;
    client.call(&layer, "Layer.Resume", &just_after_boot(include_str!("checkpoint-v4.json"))).await;
    client
        .call(&layer, "Question.AskNumber", &options([("id", "question".into()), ("field", "2-3".into())]))
        .await;
    rig.output_of("unlock");
    rig.output_of("press up up ok --duration-ms 1");
    let answered = signals.next().await.body();
    assert_eq!(
        answered.deserialize::<(&str, &str, Variant<'_>)>().unwrap(),
        ("question", "chosen", 4i64.into())
    );
}

#[tokio::test]
async fn one_damaged_content_costs_nothing_else() {
    let mut rig = Rig::idle(&format!("{FRONT}text = '8'")).await;
    rig.write("state.json", &include_str!("state-v1.json").replace("1.2", "\\u0000"));
    assert_eq!(rig.start(&[]).await.chip_ram("front").await, hex("7F 01"));
    assert_contains(&rig.read("log"), &["WARN", "ignoring the whole display's content", "NUL"]);
}

#[tokio::test]
async fn damaged_state_is_ignored_with_a_warning() {
    let saved = include_str!("state-v1.json");
    let mut rig = Rig::idle(&format!("{FRONT}text = '8'")).await;
    for damaged in [
        saved[..200].to_owned(),
        saved.replace("\"version\": 1", "\"version\": 99"),
        saved.replace("\"scroll_ms\": 100", "\"scroll_ms\": 0"),
        saved.replace("led-and-key", "qyf-1638"),
    ] {
        rig.write("state.json", &damaged);
        assert_eq!(rig.start(&[]).await.chip_ram("front").await, hex("7F"));
        assert_contains(&rig.read("log"), &["WARN", "ignoring"]);
    }
}

#[tokio::test]
async fn losing_the_bus_saves_the_state_and_exits_to_be_restarted() {
    let mut rig = Rig::idle(FRONT).await;
    let (relay, bus) =
        (UnixListener::bind(rig.path("relay")).unwrap(), UnixStream::connect(rig.path("bus")).unwrap());
    let cable = std::thread::spawn(move || {
        let daemon = relay.accept().unwrap().0;
        for ends in [[&daemon, &bus], [&bus, &daemon]] {
            let [mut from, mut to] = ends.map(|end| end.try_clone().unwrap());
            std::thread::spawn(move || {
                let mut buffer = [0; 4096];
                while let Ok(count @ 1..) = from.read(&mut buffer) {
                    _ = to.write_all(&buffer[..count]);
                }
            });
        }
        daemon
    });
    let address = format!("unix:path={}", rig.path("relay").display());
    let client = rig.start(&[("DBUS_SESSION_BUS_ADDRESS", &address)]).await;
    client.call("front", "Display.SetText", &"kept").await;
    cable.join().unwrap().shutdown(Shutdown::Both).unwrap();
    assert_eq!(rig.daemon.as_mut().unwrap().exit().await.code(), Some(69));
    assert_contains(&rig.read("state.json"), &["kept"]);
}

#[tokio::test]
async fn systemd_hears_of_readiness_and_then_of_progress() {
    let mut rig = Rig::idle(FRONT).await;
    let path = rig.path("notify");
    let socket = UnixDatagram::bind(&path).unwrap();
    socket.set_nonblocking(true).unwrap();
    rig.start(&[("NOTIFY_SOCKET", path.to_str().unwrap()), ("WATCHDOG_USEC", "90000")]).await;
    for expected in ["READY=1", "WATCHDOG=1", "WATCHDOG=1"] {
        let mut message = [0; 64];
        until(expected, async || socket.recv(&mut message).is_ok()).await;
        assert_contains(&String::from_utf8_lossy(&message), &[expected]);
    }
}
