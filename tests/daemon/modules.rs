//! A panel of several modules is one display with one set of keys.

use std::collections::HashMap;

use crate::rig::*;
use crate::shell::simulate;

const PAIR: &str =
    "[panels.front]\nboard = 'led-and-key'\nclk = 27\ndio = 22\nmodules = [{ stb = 17 }, { stb = 5 }]\n";
const CHAIN: &str = "[panels.sign]\nboard = 'max7219-8x8'\nchain = 4\nspi = '0.0'\n";
const CLOCK_AND_KEYPAD: &str = "[panels.front]
modules = [{ board = 'clock-4' }, { board = 'qyf-1638', digits = 0 }]
key_names = { S1_2 = 'up', S2_2 = 'down', S3_2 = 'ok' }\n";

fn zeros(count: usize) -> String {
    "00 ".repeat(count)
}

#[tokio::test]
async fn content_indicators_and_raw_ram_cross_the_seam_and_a_crash() {
    let (mut rig, client) = Rig::serving(PAIR).await;
    let field = options([("field", "6-9".into()), ("decimals", 2u32.into())]);
    client.call("front", "Display.ShowNumber", &(12.34, field)).await;
    client.call("front", "Panel.SetIndicator", &("LED8_2", true)).await;
    let shown = format!("{} 06 00 DB 00  4F 00 66 00 {} 01", zeros(12), zeros(11));
    assert_eq!(client.chip_ram("front").await, hex(&shown));
    assert_eq!(client.get::<u32>("front", "Display.Digits").await, 16);

    client.call("front", "Panel.WriteRam", &(15u32, hex("01 7F"))).await;
    let shown = format!("{} 06 00 DB 01  7F 00 66 00 {} 01", zeros(12), zeros(11));
    assert_eq!(client.get::<Vec<u8>>("front", "Panel.Ram").await, hex(&shown));
    assert_contains(&client.error("front", "Panel.WriteRam", &(31u32, hex("01 01"))).await, &["0 to 31"]);
    until("it is saved", async || rig.read("state.json").contains("127")).await;
    let client = rig.start(&[]).await;
    assert_eq!(client.chip_ram("front").await, hex(&shown));
    assert_eq!(client.get::<HashMap<String, u64>>("front", "Simulator.Violations").await, HashMap::new());
}

#[tokio::test]
async fn a_change_goes_only_to_the_module_that_shows_it() {
    let (_rig, client) = Rig::serving(PAIR).await;
    let before = client.statistic("front", "frames").await;
    client.call("front", "Display.ShowText", &("1", options([("field", "8".into())]))).await;
    assert_eq!(client.statistic("front", "frames").await, before + 1);
    client.call("front", "Display.SetText", &"8").await;
    assert_eq!(client.statistic("front", "frames").await, before + 3);
}

#[tokio::test]
async fn the_same_switch_on_two_modules_is_two_keys() {
    let (_rig, client) = Rig::serving(PAIR).await;
    let mut signals = client.signals(&["KeyPressed"]).await;
    let layer = client.acquire("front", 1).await;
    client.call(&layer, "Layer.GrabKeys", &vec!["s1_2"]).await;
    for (key, path) in [("S1", "/io/segpanel1/panels/front"), ("S1_2", &layer)] {
        client.call("front", "Simulator.Press", &(key, 1u32)).await;
        let signal = signals.next().await;
        assert_eq!(signal.body().deserialize::<(&str, u64)>().unwrap().0, key);
        assert_eq!(signal.header().path().unwrap().as_str(), path);
    }
    assert_eq!(client.get::<Vec<String>>("front", "Keypad.Keys").await.len(), 16);
}

#[tokio::test]
async fn rotate_turns_a_whole_chain() {
    let mut pixels = vec![0u8; 32 * 8];
    pixels[2 * 32 + 9] = 1;
    // Upside down, the pixel (9, 2) is (22, 5): the third chip's sixth row.
    for (rotate, ram) in [(0, zeros(8 + 2) + "40"), (180, zeros(16 + 5) + "02")] {
        let (_rig, client) = Rig::serving(&format!("{CHAIN}rotate = {rotate}")).await;
        client.call("sign", "Matrix.SetPixels", &pixels).await;
        assert_eq!(client.chip_ram("sign").await, hex(&ram));
    }
}

#[tokio::test]
async fn the_last_of_128_digits_can_blink() {
    let (_rig, client) = Rig::serving("[panels.sign]\nboard = 'max7219-8'\nchain = 16").await;
    let blink = options([("blink_digits", vec![127u32].into()), ("blink_ms", 60_000u32.into())]);
    client.call("sign", "Display.ShowNumber", &(1.0, blink)).await;
    assert_eq!(client.chip_ram("sign").await, hex(&(zeros(120) + "30")));
    assert_eq!(client.get::<Vec<u32>>("sign", "Display.BlinkingDigits").await, [127]);
}

#[tokio::test]
async fn a_reload_that_adds_a_module_keeps_the_content_and_the_indicators() {
    let (rig, client) = Rig::serving(FRONT).await;
    client.call("front", "Display.SetText", &"111111111").await;
    client.call("front", "Panel.SetIndicator", &("LED1", true)).await;
    rig.write("segpanel.toml", PAIR);
    client.call(ROOT, "Manager.Reload", &()).await;
    assert_eq!(client.chip_ram("front").await, hex(&format!("06 01 {} 06", "06 00 ".repeat(7))));
}

#[tokio::test]
async fn status_and_doctor_tell_of_each_module() {
    let (rig, client) = Rig::serving(&format!("{CLOCK_AND_KEYPAD}{CHAIN}")).await;
    assert_contains(&run(rig.segpanel("list")).1, &["tm1637 + vk1638", "4 x max7219"]);
    assert_contains(&run(rig.segpanel("--panel front status")).1, &["2  vk1638  qyf-1638  ram 6-21  ok"]);
    client.call("front", "Simulator.SetConnected", &false).await;
    until("both are silent", async || {
        let problem: String = client.get("front", "Panel.Problem").await;
        problem.starts_with("module 1: the chip does not acknowledge") && problem.contains("; module 2: ")
    })
    .await;
    assert_contains(
        &run(rig.segpanel("doctor")).1,
        &["FAIL panel front module 2 chip", "ok   panel sign chip"],
    );
    let (status, output) = run(rig.segpanel("--panel front identify"));
    assert_eq!(status, 1);
    assert_contains(&output, &["2 module(s)", "--module"]);
}

#[test]
fn a_clock_and_a_separate_keypad_make_a_menu() {
    let directory = tempfile::tempdir().unwrap();
    let config = directory.path().join("front.toml");
    std::fs::write(&config, CLOCK_AND_KEYPAD).unwrap();
    let script = "segpanel ask --min 0 --max 9 5 & shows 5; segpanel press up up down ok; wait $!";
    assert_eq!(run(simulate(&["--config", config.to_str().unwrap()], script)), (0, "6\n".into()));
}

#[tokio::test]
async fn wide_panels_fit_a_terminal() {
    for panel in [
        PAIR,
        "[panels.front]\nboard = 'led-and-key'\nmodules = [{}, {}, {}, {}]",
        "[panels.front]\nboard = 'max7219-8x8'\nchain = 16",
        "[panels.front]\nboard = 'max7219-8'\nchain = 16",
        "[panels.front]\nboard = 'max7219-8x8'\nchain = 4\nrotate = 90",
    ] {
        let (rig, _client) = Rig::serving(panel).await;
        let printed = run(rig.segpanel("watch")).1;
        let card: Vec<&str> = printed.lines().take_while(|line| !line.starts_with('╰')).collect();
        // The heading, the help and the card's last line take three of the 24.
        assert!(card.len() <= 21 && card[1..].iter().all(|line| line.ends_with('│')), "{printed}");
    }
}
