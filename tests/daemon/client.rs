//! The commands that do one thing and return.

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
        ("text -52°", "40 6D 5B 63"),
        ("text --:--", "40 C0 40 40"),
        ("text -Err", "40 79 50 50"),
        ("text 12\r", "06 5B"),
        ("-p CLOCK text 1 --align RIGHT", "00 00 00 06"),
        ("text -1 --align right", "00 00 40 06"),
        ("text 123456 --overflow clip", "06 5B 4F 66"),
        ("number -7.5", "40 07 08 6D"),
        ("number -7 --zero-pad", "40 3F 3F 07"),
        ("number --decimals 0 --suffix °C 21.2", "5B 06 63 39"),
        ("number \t21\r", "00 00 5B 06"),
        ("number 0xFF", "00 5B 6D 6D"),
        ("number 255 --base 16 --prefix P", "73 00 71 71"),
        ("number 7,0 --align left", "07"),
        ("timer 1m30s --paused --zero-pad", "3F 86 4F 3F"),
        ("text 1 --field 0", "06 86 4F 3F"),
        ("clear --field 0", "3F 86 4F 3F"),
        ("frames 01,02,04,08", "01 02 04 08"),
        ("clock %C", "5B 3F"),
        ("level 0.5", "36 36"),
        ("segments 1 49 0x49", "36 49 49"),
        ("segments 0 0b00111111", "3F 49 49"),
        ("clear", ""),
        ("led colon on", "00 80"),
        ("led COLON toggle", ""),
        ("led colon toggle", "00 80"),
        ("ram write 0x2 3f06 5B", "00 80 3F 06 5B"),
    ] {
        assert_eq!(run(rig.segpanel(arguments)), (0, String::new()), "{arguments}");
        assert_eq!(client.chip_ram("clock").await, hex(ram), "{arguments}");
    }
    assert_eq!(run(rig.segpanel("ram read")).1, "00 80 3F 06 5B 00\n");
    for (change, level) in [("5", 5), ("+1", 6), ("+3", 7), ("-1", 6), ("-9", 0), ("max", 7)] {
        rig.output_of(&format!("brightness {change}"));
        assert_eq!(rig.output_of("brightness"), format!("{level}\n"), "{change}");
    }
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
    rig.output_of("pixels --field 1-2 #. .. .. .. .. .. .. .#");
    assert_eq!(client.chip_ram("sign").await, hex("05 00 00 00 00 00 00 82"));
    rig.output_of("frames --field 1-2 ../../../../../../##/..");
    assert_eq!(client.chip_ram("sign").await, hex("01 06 00 00 00 00 00 80"));
    let (status, output) = run(rig.segpanel(&format!("pixels{}", " ....".repeat(16))));
    assert_eq!(
        (status, output.as_str()),
        (1, "segpanel: this picture has 16 row(s) of 4 pixel(s); use 8 rows of 8 pixels\n")
    );
}

#[tokio::test]
async fn fourteen_segments_are_written_wide_or_narrow() {
    let (rig, client) = Rig::serving("[panels.word]\nboard = 'ht16k33-14seg'").await;
    for (arguments, ram) in [
        ("segments --wide 0 2470 0x2D00", "70 24 00 2D"),
        ("segments 0 C0 --field 1-2", "70 24 C0 40"),
        ("segments --wide 1 1201 --field 1-2", "70 24 00 00 01 12"),
    ] {
        rig.output_of(arguments);
        assert_eq!(client.chip_ram("word").await, hex(ram), "{arguments}");
    }
}

#[tokio::test]
async fn text_from_standard_input_shows_each_line_as_it_comes() {
    let (rig, client) = Rig::serving(CLOCK).await;
    let mut process = rig.background("text -", "log");
    for (line, ram) in [(&b"\xEF\xBB\xBF1\r\n"[..], "06"), (b"2\xB0\0\n", "5B 63 53")] {
        process.feed(line);
        client.until_shown("clock", ram).await;
    }
    assert_eq!(process.code().await, 0);
}

#[tokio::test]
async fn a_line_that_is_no_number_shows_dashes_and_the_pipe_goes_on() {
    let (rig, client) = Rig::serving(CLOCK).await;
    let mut process = rig.background("number -", "log");
    for (line, ram) in [(" 21\r\n\n", "00 00 5B 06"), ("n/a\n", "40 40 40 40"), ("0x10\n", "00 00 06 7D")] {
        process.feed(line.as_bytes());
        client.until_shown("clock", ram).await;
    }
    assert_eq!(process.code().await, 1);
    assert_eq!(rig.read("log").lines().count(), 1);
    assert_contains(&rig.read("log"), &["\"n/a\"", "use a number"]);
}

#[tokio::test]
async fn the_environment_stands_in_for_the_flags() {
    let (rig, client) = Rig::serving(&[FRONT, CLOCK].concat()).await;
    for (arguments, variable, panel) in [("text 1", "clock", "clock"), ("text 2 -p front", "clock", "front")]
    {
        let mut command = rig.segpanel(arguments);
        command.env("SEGPANEL_PANEL", variable).env("SEGPANEL_ADDRESS", "unix:path=/nonexistent");
        assert_eq!(run(command).0, 0);
        assert_eq!(client.get::<String>(panel, "Display.Text").await, arguments[5..6]);
    }
}

#[tokio::test]
async fn status_has_fields_blinking_and_the_problem() {
    let (rig, client) = Rig::serving(&format!("{FRONT}fields = {{ temp = '0-2' }}")).await;
    rig.output_of("number 21 --field temp --blink-digits 1");
    rig.output_of("led LED1 blink LED2 on");
    let status = json_of(&rig, "status --json");
    assert_eq!(status["fields"]["temp"], "21");
    assert_eq!(status["blinking"], json!(["LED1"]));
    assert_eq!(status["blinking_digits"], json!([1]));
    assert_eq!(status["problem"], "");
    assert_contains(&rig.output_of("status"), &["temp \"21\"", "LED1 blink, LED2 on, LED3 off"]);

    client.call("front", "Simulator.SetConnected", &false).await;
    let problem = async || client.get::<String>("front", "Panel.Problem").await;
    until("it is noticed", async || !problem().await.is_empty()).await;
    for command in ["status", "list"] {
        assert_contains(&rig.output_of(command), &["no-response", "temp", &problem().await]);
    }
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
        ("-p front text --blnk", &["--blink"]),
        ("-p front number 1,234", &["ambiguous", "1234 or 1.234"]),
        ("-p front timer -5", &["use a time"]),
        ("-p front text 1 --field tmep", &["unknown field"]),
        ("-p front text 1 --wait", &["--repeat"]),
        ("-p front text 1 --wait --repeat 0", &["for ever"]),
        ("-p front led LED1 dim", &["on, off, blink or toggle"]),
        ("-p front led LED1 on LED2", &["needs a state"]),
        ("-p front segments 0 1 2 3 --field 0-1", &["only 2 digits"]),
        ("-p front keys --kind hold", &["long-press"]),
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
    let _all = rig.background("keys", "all");
    let _some = rig.background("keys --key s2,S3 --kind released", "some");
    let mut waiter = rig.background("wait-key s2 --kind long_press --json", "waited");
    until("all have heard", async || {
        rig.output_of("press S1");
        rig.output_of("press S2 --duration-ms 1000");
        let has_heard = |log| !rig.read(log).is_empty();
        rig.read("all").contains("pressed S1\nreleased S1\n") && has_heard("some") && has_heard("waited")
    })
    .await;
    assert!(rig.read("some").lines().all(|line| line == "released S2"));
    assert_eq!(waiter.code().await, 0);
    assert_contains(&rig.read("waited"), &[r#""event":"long-press""#]);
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
    assert_contains(&output, &["timer vk1638", "● LED1", "↻+10s", "cup vk1640", "sign 2 x ht16k33"]);
    assert!(output.lines().all(|line| line.chars().count() <= 80));
}

#[tokio::test]
async fn watch_draws_diagonals_two_colour_bars_and_every_key() {
    let config = "[panels.word]\nboard = 'ht16k33-14seg'\ntext = 'X'\n\
        [panels.bar]\nboard = 'ht16k33-bar24'\naddress = 0x71\n\
        [panels.pad]\nchip = 'ht16k33'\naddress = 0x72\n";
    let (rig, _client) = Rig::serving(config).await;
    rig.output_of("-p bar level 0.125 --field green");
    let picture = rig.output_of("watch");
    assert_contains(&picture, &["▀▄   ▄▀", " ▀▄▀ ", "▄▀ ▀▄", "· red", "█ █ █ · ·", "K1-KS0", "K13-KS2"]);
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
