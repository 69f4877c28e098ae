use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::rig::*;

fn json_of(rig: &Rig, arguments: &str) -> Value {
    serde_json::from_str(&run(rig.segpanel(arguments)).1).unwrap()
}

#[tokio::test]
async fn each_command_reaches_the_chip() {
    let (rig, client) = Rig::serving(CLOCK).await;
    for (arguments, ram) in [
        ("text 12:34", "06 DB 4F 66"),
        ("text -- ----", "40 40 40 40"),
        ("text -1 --align right", "00 00 40 06"),
        ("text 123456 --overflow clip", "06 5B 4F 66"),
        ("number -7.5", "40 07 08 6D"),
        ("number -7 --zero-pad", "40 3F 3F 07"),
        ("number --decimals 0 --suffix °C 21.2", "5B 06 63 39"),
        ("clock %C", "5B 3F"),
        ("level 0.5", "36 36"),
        ("segments 1 49 0x49", "36 49 49"),
        ("clear", ""),
        ("led colon on", "00 80"),
        ("ram write 0x2 3f06 5B", "00 80 3F 06 5B"),
    ] {
        assert_eq!(run(rig.segpanel(arguments)), (0, String::new()), "{arguments}");
        assert_eq!(client.chip_ram("clock").await, hex(ram), "{arguments}");
    }
    assert_eq!(run(rig.segpanel("ram read")).1, "00 80 3F 06 5B 00\n");
    run(rig.segpanel("brightness 5"));
    assert_eq!(run(rig.segpanel("brightness")).1, "5\n");
    for (command, on) in [("off", false), ("on", true)] {
        run(rig.segpanel(command));
        assert_eq!(client.get::<bool>("clock", "Simulator.ChipOn").await, on);
    }
}

#[tokio::test]
async fn pixels_are_drawn_from_rows() {
    let (rig, client) = Rig::serving(SIGN).await;
    run(rig.segpanel(&format!("pixels .......# {}10000000", "00000000 ".repeat(6))));
    assert_eq!(client.chip_ram("sign").await, hex("01 00 00 00 00 00 00 80"));
}

#[tokio::test]
async fn text_from_standard_input_shows_each_line_as_it_comes() {
    let (rig, client) = Rig::serving(CLOCK).await;
    let mut process = Process(rig.segpanel("text -").stdin(Stdio::piped()).spawn().unwrap());
    let mut input = process.0.stdin.take().unwrap();
    for (line, ram) in [(&b"1\r\n"[..], "06"), (b"2\xFF\0\n", "5B 53 53")] {
        input.write_all(line).unwrap();
        client.until_shown("clock", ram).await;
    }
    drop(input);
    assert!(process.exit().await.success());
}

#[tokio::test]
async fn reports_are_json_or_text_that_is_safe_for_a_terminal() {
    let (rig, client) = Rig::serving(&[FRONT, SIGN].concat()).await;
    client.call("front", "Display.SetText", &"\x1b[2J").await;
    let list = json_of(&rig, "list --json");
    assert_eq!((&list[0]["name"], &list[1]["width"]), (&json!("front"), &json!(8)));
    let status = json_of(&rig, "status --json --panel front");
    assert_eq!((&status["text"], &status["indicators"]["LED1"]), (&json!("\x1b[2J"), &json!(false)));
    assert!(status["statistics"]["frames"].is_u64());
    assert_contains(&run(rig.segpanel("--panel front status")).1, &["led-and-key", r#""\u{1b}[2J""#]);
    assert_contains(&run(rig.segpanel("list")).1, &["sign   vk1640  matrix-8x8"]);
    let figures = json_of(&rig, "bench -p front --json --frames 4 --idle-ms 1");
    assert!(figures["full_frame"]["wire_mean_us"].as_f64().unwrap() > 0.0);
    assert_eq!(client.get::<String>("front", "Display.Text").await, "\x1b[2J");
}

#[tokio::test]
async fn mistakes_are_explained() {
    let (rig, _client) = Rig::serving(&[FRONT, SIGN].concat()).await;
    for (arguments, parts) in [
        ("text 1", &["--panel", "front, sign"][..]),
        ("-p frnot text 1", &["did you mean \"front\""]),
        ("-p front brightness 9", &["0 to 7"]),
        ("-p front pixels 1", &["no matrix"]),
        ("-p front ram write 0 xyz", &["hex"]),
        ("-p sign keys", &["no keys"]),
        ("-p front wait-key S9", &["unknown key"]),
    ] {
        let (status, output) = run(rig.segpanel(arguments));
        assert_ne!(status, 0);
        assert_contains(&output, parts);
    }
}

#[tokio::test]
async fn key_events_are_printed_and_waited_for() {
    let (rig, _client) = Rig::serving(FRONT).await;
    let to_file = |arguments, name| {
        Process(
            rig.segpanel(arguments).stdout(std::fs::File::create(rig.path(name)).unwrap()).spawn().unwrap(),
        )
    };
    let (_keys, mut waiter) = (to_file("keys", "keys"), to_file("wait-key s2 --json", "waited"));
    until("both have heard", async || {
        run(rig.segpanel("press S1"));
        run(rig.segpanel("press S2"));
        rig.read("keys").contains("pressed S1\nreleased S1\n") && !rig.read("waited").is_empty()
    })
    .await;
    assert!(waiter.exit().await.success());
    assert_eq!(serde_json::from_str::<Value>(&rig.read("waited")).unwrap()["key"], "S2");
    assert_eq!(run(rig.segpanel("wait-key S8 --timeout 0.01")), (124, String::new()));
}

#[tokio::test]
async fn watch_and_demo_print_frames_without_a_terminal() {
    let (rig, _client) = Rig::serving(&format!("{CLOCK}text = '7'")).await;
    assert_contains(&run(rig.segpanel("watch")).1, &["clock tm1637", "│   ▄▄▄▄     ", "│       █   "]);
    let mut demo = rig.segpanel("demo");
    demo.env("PATH", std::env::var("SEGPANEL_TEST_RUNNER").map_or("/nonexistent", |_| "/usr/bin"));
    let (status, output) = run(demo);
    assert_eq!(status, 0);
    assert_contains(&output, &["timer vk1638", "● LED1", "sign vk1640"]);
    assert!(output.lines().all(|line| line.chars().count() <= 80));
}

#[tokio::test]
async fn doctor_gives_a_fix_for_each_failure() {
    let mut rig = Rig::idle("[panels.timer]\nchip = 'vk16d33'\ni2c = '/nonexistent/i2c-1'").await;
    let (status, output) = run(rig.segpanel("doctor --config segpanel.toml"));
    assert_eq!(status, 1);
    assert_contains(
        &output,
        &[
            "ok   bus",
            "FAIL daemon: segpaneld is not running",
            "start it",
            "ok   configuration",
            "enable I2C",
        ],
    );
    let client = rig.start(&[]).await;
    assert_eq!(run(rig.segpanel("doctor")).0, 0);
    client.call("timer", "Simulator.SetConnected", &false).await;
    client.error("timer", "Display.SetText", &"1").await;
    assert_contains(&run(rig.segpanel("doctor")).1, &["FAIL panel timer chip", "power"]);
}
