use std::collections::{BTreeMap, HashMap};

use zbus::{OwnedObjectPath, OwnedVariant, Variant};

use crate::rig::*;

const SET: &str = "org.freedesktop.DBus.Properties.Set";
const EDGES: &[&str] = &["KeyPressed", "KeyReleased"];

#[tokio::test]
async fn text_ram_and_brightness_are_in_each_chip_when_the_call_returns() {
    let config = "[panels.a]\nchip = 'vk1638'\nclk = 21\ndio = 22\nstb = 23\n[panels.b]\nchip = 'vk1640'\nclk = 4\ndin = 5\n\
                  [panels.c]\nchip = 'vk1651'\nclk = 6\ndio = 7\n[panels.d-1]\nchip = 'vk16d33'\naddress = 0x43";
    let (_rig, client) = Rig::serving(config).await;
    for (panel, text, highest) in [
        ("a", "5B 00 06 00 63 00 39", 7u32),
        ("b", "5B 06 63 39", 7),
        ("c", "5B 06 63 39", 7),
        ("d_1", "5B 06 63 39", 15),
    ] {
        client.call(panel, "Display.SetText", &"21°C").await;
        assert_eq!(client.chip_ram(panel).await, hex(text));
        client.call(panel, "Panel.Clear", &()).await;
        client.call(panel, "Panel.WriteRam", &(1u32, hex("03 7F"))).await;
        assert_eq!(client.chip_ram(panel).await, hex("00 03 7F"));
        assert_eq!(
            client.call(panel, "Panel.ReadRam", &()).await.body().deserialize::<Vec<u8>>().unwrap()[..4],
            [0, 3, 0x7F, 0]
        );
        assert_eq!(client.get::<u32>(panel, "Panel.MaxBrightness").await, highest);
        for level in [highest, 0] {
            client.call(panel, "Panel.SetBrightness", &level).await;
            assert_eq!(client.get::<u32>(panel, "Simulator.ChipBrightness").await, level);
        }
        for enabled in [false, true] {
            client.call(panel, SET, &("io.segpanel1.Panel", "Enabled", Variant::from(enabled))).await;
            assert_eq!(client.get::<bool>(panel, "Simulator.ChipOn").await, enabled);
        }
        assert_eq!(client.chip_ram(panel).await, hex("00 03 7F"));
        assert_eq!(client.get::<HashMap<String, u64>>(panel, "Simulator.Violations").await, HashMap::new());
    }
}

#[tokio::test]
async fn options_take_any_integer_type_and_reach_the_display() {
    let (_rig, client) = Rig::serving(CLOCK).await;
    for decimals in [Variant::U8(1), Variant::I16(1), Variant::I32(1), Variant::U64(1)] {
        client.call("clock", "Panel.Clear", &()).await;
        client.call("clock", "Display.ShowNumber", &(-0.04, options([("decimals", decimals)]))).await;
        assert_eq!(client.chip_ram("clock").await, hex("00 3F 08 3F"));
    }
    client.call("clock", "Display.ShowText", &("123456", options([("scroll_ms", 100.into())]))).await;
    client.until_shown("clock", "4F 66 6D 7D").await;
    client.call("clock", "Display.ShowText", &("12", options([("blink_digits", vec![1i64].into())]))).await;
    client.until_shown("clock", "06").await;
}

#[tokio::test]
async fn a_bad_call_is_named_and_changes_nothing() {
    let (_rig, client) = Rig::serving(&format!("{FRONT}text = '1'\n{SIGN}")).await;
    let text = async |pair| client.error("front", "Display.ShowText", &("123456789", options([pair]))).await;
    for (error, parts) in [
        (client.error("front", "Panel.SetBrightness", &8u32).await, &["8", "0 to 7"][..]),
        (
            client.error("front", SET, &("io.segpanel1.Panel", "Brightness", Variant::I32(-1))).await,
            &["-1", "0 to 7"],
        ),
        (client.error("front", "Panel.SetBrightness", &"3").await, &["\"s\"", "\"u\""]),
        (client.error("front", "Panel.WriteRam", &(15u32, hex("01 02"))).await, &["15", "0 to 15"]),
        (client.error("front", "Panel.WriteRam", &(u32::MAX, hex("01"))).await, &["4294967295"]),
        (client.error("front", "Display.SetSegments", &(8u32, hex("01"))).await, &["0 to 7"]),
        (client.error("front", "Panel.SetIndicator", &("LED9\n", true)).await, &["\"LED9\\n\"", "LED8"]),
        (client.error("front", "Display.SetLevel", &f64::NAN).await, &["NaN", "0 to 1"]),
        (client.error("front", "Display.ShowTimer", &(-1.0, options([]))).await, &["seconds", "-1"]),
        (client.error("front", "Display.ShowTimer", &(f64::NAN, options([]))).await, &["seconds", "NaN"]),
        (
            client.error("front", "Display.ShowTimer", &(1.0, options([("decimals", 4.into())]))).await,
            &["decimals", "0 to 3"],
        ),
        (client.error("front", "Display.PauseTimer", &("", true)).await, &["no timer"]),
        (client.error("front", "Display.ClearField", &"oven").await, &["\"oven\"", "leds"]),
        (
            client.error("front", "Display.ShowFrames", &(vec![vec![0u32; 8]], 0u32, options([]))).await,
            &["frame_ms"],
        ),
        (
            client.error("front", "Display.ShowNumber", &(1.0, options([("base", 17.into())]))).await,
            &["base", "2 to 16"],
        ),
        (
            client
                .error("front", "Panel.SetIndicators", &BTreeMap::from([("LED1", "on"), ("LED2", "flash")]))
                .await,
            &["LED2", "flash", "blink"],
        ),
        (client.error("front", "Simulator.Press", &("S9", 1u32)).await, &["S9"]),
        (client.error("front", "Display.ShowClock", &("%", options([]))).await, &["strftime"]),
        (
            client.error("front", "Display.ShowNumber", &(2.0, options([("overflow", "clip".into())]))).await,
            &["overflow", "decimals"],
        ),
        (client.error("front", "Simulator.SetKey", &("S9", true)).await, &["S9"]),
        (client.error("sign", "Matrix.SetPixels", &vec![1u8; 63]).await, &["63", "64"]),
        (text(("allign", "left".into())).await, &["allign", "did you mean \"align\""]),
        (text(("align", "middle".into())).await, &["middle", "center"]),
        (text(("blink", 1.into())).await, &["blink", "boolean"]),
        (text(("scroll_ms", 0.into())).await, &["scroll_ms", "0 is not"]),
        (text(("blink_ms", 0.5.into())).await, &["blink_ms", "integer"]),
        (text(("blink_digits", vec![8].into())).await, &["blink_digits", "0 to 7"]),
        (text(("overflow", "error".into())).await, &["does not fit"]),
    ] {
        assert_contains(&error, &[&["io.segpanel1.Error.InvalidArgument: "], parts].concat());
    }
    assert_contains(
        &client.error("front", "Display.SetText", &"8".repeat(4097)).await,
        &["Error.LimitExceeded", "4096"],
    );
    assert_contains(
        &client.error("sign", "Matrix.SetPixels", &vec![0u8; 1 << 20]).await,
        &["Error.LimitExceeded"],
    );
    assert_contains(
        &client.error("sign", "Display.SetSegments", &(0u32, hex("01"))).await,
        &["Error.NotSupported"],
    );
    assert_contains(&client.error("nobody", "Panel.Clear", &()).await, &["UnknownObject", "/panels/front"]);
    assert_contains(
        &client.error("front", SET, &("io.segpanel1.Panel", "Name", Variant::from("x"))).await,
        &["ReadOnly"],
    );
    assert_eq!((client.chip_ram("front").await, client.chip_ram("sign").await), (hex("06"), vec![]));
    assert_eq!(client.get::<u32>("front", "Panel.Brightness").await, 2);
}

#[tokio::test]
async fn each_panel_has_only_the_interfaces_of_its_hardware() {
    let (_rig, client) = Rig::serving(&[FRONT, SIGN, TIMER].concat()).await;
    let reply = client.call(ROOT, "org.freedesktop.DBus.ObjectManager.GetManagedObjects", &()).await;
    let objects: HashMap<OwnedObjectPath, BTreeMap<String, HashMap<String, OwnedVariant>>> =
        reply.body().deserialize().unwrap();
    let mut found: Vec<String> =
        objects.iter().map(|(path, interfaces)| format!("{path} {:?}", interfaces.keys())).collect();
    found.sort();
    let expected = [
        r#"/io/segpanel1/panels/front ["Display", "History", "Keypad", "Panel", "Preferences", "Simulator"]"#,
        r#"/io/segpanel1/panels/sign ["Display", "History", "Matrix", "Panel", "Preferences", "Simulator"]"#,
        r#"/io/segpanel1/panels/timer ["Display", "History", "Panel", "Preferences", "Simulator"]"#,
    ];
    assert_eq!(found.iter().map(|line| line.replace("io.segpanel1.", "")).collect::<Vec<_>>(), expected);
    assert_eq!(client.get::<String>("sign", "Panel.Health").await, "unverified");
    assert_eq!(client.get::<String>(ROOT, "Manager.Version").await, env!("CARGO_PKG_VERSION"));
}

/// The daemon's own interfaces, each as its elements and their attributes.
fn interfaces(xml: &str) -> BTreeMap<String, Vec<String>> {
    let document = roxmltree::Document::parse_with_options(
        xml,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    )
    .unwrap();
    let line = |node: roxmltree::Node<'_, '_>| {
        format!(
            "{:?} {:?}",
            node.tag_name(),
            node.attributes().map(|a| (a.name(), a.value())).collect::<Vec<_>>()
        )
    };
    let ours = document
        .root_element()
        .children()
        .filter(|node| node.attribute("name").is_some_and(|name| name.starts_with(NAME)));
    // Hints for a code generator are only in the file.
    let counts = |node: &roxmltree::Node| {
        node.is_element() && node.attribute("name") != Some("org.gtk.GDBus.C.ForceGVariant")
    };
    ours.map(|node| (line(node), node.descendants().filter(counts).map(line).collect())).collect()
}

#[tokio::test]
async fn live_introspection_matches_the_documented_xml_and_the_values_match_both() {
    let (_rig, client) =
        Rig::serving(&[FRONT, "switches.door = 'GPIO13'\nbuzzer = 18\n", SIGN].concat()).await;
    client.call("front", "Panel.AcquireLayer", &0).await;
    let (mut live, mut paths) = (BTreeMap::new(), vec![String::new()]);
    while let Some(path) = paths.pop() {
        let object = if path.is_empty() { "/" } else { &path };
        let xml: String = client
            .call(object, "org.freedesktop.DBus.Introspectable.Introspect", &())
            .await
            .body()
            .deserialize()
            .unwrap();
        live.extend(interfaces(&xml));
        for node in roxmltree::Document::parse(&xml).unwrap().root_element().descendants().skip(1) {
            let name = node.attribute("name").unwrap_or_default();
            if node.has_tag_name("node") {
                paths.push(format!("{path}/{name}"));
            } else if node.has_tag_name("property") {
                let value: OwnedVariant = client
                    .get(object, &format!("{}.{name}", node.parent().unwrap().attribute("name").unwrap()))
                    .await;
                assert_eq!(value.value_signature().to_string(), node.attribute("type").unwrap(), "{name}");
            }
        }
    }
    assert_eq!(live.len(), 12);
    assert_eq!(live, interfaces(include_str!("../../dbus/io.segpanel1.xml")));
}

#[tokio::test]
async fn pipelined_calls_and_property_writes_take_effect_in_order() {
    let (_rig, client) = Rig::serving(FRONT).await;
    for round in 0..1000u32 {
        client.post("front", SET, &("io.segpanel1.Panel", "Brightness", Variant::from(1u32))).await;
        client.post("front", "Display.SetText", &round.to_string()).await;
        client.post("front", "Panel.SetBrightness", &5u32).await;
    }
    client.call("front", "Panel.WriteRam", &(0u32, hex("40"))).await;
    assert_eq!(client.chip_ram("front").await, hex("40 00 6F 00 6F"));
    assert_eq!(client.get::<u32>("front", "Simulator.ChipBrightness").await, 5);
}

#[tokio::test]
async fn eight_writers_never_make_a_blank_or_mixed_frame() {
    let (rig, client) = Rig::serving(&format!("{FRONT}text = '88888888'\npoll_ms = 1")).await;
    let mut writers = tokio::task::JoinSet::new();
    for digit in 0..8 {
        let writer = rig.client().await;
        writers.spawn(async move {
            for _ in 0..50 {
                writer.call("front", "Display.SetText", &digit.to_string().repeat(8)).await;
            }
        });
    }
    while !writers.is_empty() {
        let ram = client.chip_ram("front").await;
        assert!(ram.len() == 15 && ram.iter().step_by(2).all(|&digit| digit == ram[0]), "{ram:02X?}");
        writers.try_join_next().transpose().unwrap();
    }
}

#[tokio::test]
async fn the_same_text_again_sends_nothing() {
    let (_rig, client) = Rig::serving(&format!("{FRONT}text = '12'")).await;
    let frames = client.statistic("front", "frames").await;
    for _ in 0..100 {
        client.call("front", "Display.SetText", &"12").await;
    }
    assert_eq!(
        (client.statistic("front", "frames").await, client.chip_ram("front").await),
        (frames, hex("06 00 5B"))
    );
}

#[tokio::test]
async fn changes_are_announced_up_to_the_last() {
    let (_rig, client) = Rig::serving(CLOCK).await;
    let (mut signals, mut told) = (client.signals(&["PropertiesChanged"]).await, HashMap::new());
    for text in ["1", "2", "3"] {
        client.call("clock", "Display.SetText", &text).await;
    }
    client.call("clock", "Panel.SetBrightness", &6u32).await;
    let expected =
        [("Text", Variant::from("3")), ("Brightness", 6u32.into()), ("Ram", hex("4F 00 00 00 00 00").into())];
    while !expected
        .iter()
        .all(|(name, value)| told.get(*name).is_some_and(|told: &OwnedVariant| **told == *value))
    {
        told.extend(
            signals
                .next()
                .await
                .body()
                .deserialize::<(String, HashMap<String, OwnedVariant>, Vec<String>)>()
                .unwrap()
                .1,
        );
    }
    assert!(!told.contains_key("Enabled"), "only what changed is announced");
}

#[tokio::test]
async fn every_key_gives_one_press_and_one_release() {
    let config = "[panels.a]\nchip = 'vk1638'\nclk = 1\ndio = 2\nstb = 3\n[panels.b]\nchip = 'vk1651'\nclk = 4\ndio = 5";
    let (_rig, client) = Rig::serving(config).await;
    let mut signals = client.signals(EDGES).await;
    for (panel, count) in [("a", 24), ("b", 7)] {
        let keys: Vec<String> = client.get(panel, "Keypad.Keys").await;
        assert_eq!(keys.len(), count);
        for key in keys {
            for (down, signal) in [(true, "KeyPressed"), (false, "KeyReleased")] {
                client.call(panel, "Simulator.SetKey", &(&key, down)).await;
                assert_eq!(signals.next_key().await, format!("{signal} {key}"));
            }
        }
    }
}

#[tokio::test]
async fn a_held_key_gives_a_long_press_and_repeats() {
    let (_rig, client) =
        Rig::serving(&format!("{FRONT}long_press_ms = 30\nkey_names = {{ S2 = 'stop' }}")).await;
    let mut signals = client.signals(&["KeyGesture"]).await;
    client.call("front", "Simulator.SetKey", &("stop", true)).await;
    assert_eq!([signals.next_key().await, signals.next_key().await], ["long-press stop", "repeat stop"]);
}

#[tokio::test]
async fn three_corners_of_a_rectangle_press_no_fourth_key() {
    let (_rig, client) = Rig::serving(&FRONT.replace("led-and-key", "qyf-1638")).await;
    let mut signals = client.signals(EDGES).await;
    for key in ["S1", "S2"] {
        client.call("front", "Simulator.SetKey", &(key, true)).await;
        assert_eq!(signals.next_key().await, format!("KeyPressed {key}"));
    }
    client.call("front", "Simulator.SetKey", &("S9", true)).await;
    let scans = client.statistic("front", "scans").await;
    until("it has been scanned", async || client.statistic("front", "scans").await > scans + 5).await;
    assert_eq!(client.get::<Vec<String>>("front", "Keypad.Pressed").await, ["S1", "S2"]);
    client.call("front", "Simulator.SetKey", &("S2", false)).await;
    assert_eq!([signals.next_key().await, signals.next_key().await], ["KeyReleased S2", "KeyPressed S9"]);
}

#[tokio::test]
async fn an_unplugged_chip_releases_its_keys_logs_once_and_comes_back() {
    let (rig, client) = Rig::serving(&[FRONT, CLOCK].concat()).await;
    let mut signals = client.signals(EDGES).await;
    client.call("front", "Simulator.SetKey", &("S1", true)).await;
    assert_eq!(signals.next_key().await, "KeyPressed S1");
    client.call("front", "Simulator.SetConnected", &false).await;
    assert_eq!(signals.next_key().await, "KeyReleased S1");
    assert_eq!(client.get::<String>("front", "Panel.Health").await, "no-response");
    let problem: String = client.get("front", "Panel.Problem").await;
    assert_contains(&problem, &["check its power"]);
    for _ in 0..5 {
        assert_contains(
            &client.error("front", "Display.SetText", &"7").await,
            &["Error.NoResponse", &problem],
        );
    }
    client.call("clock", "Display.SetText", &"1").await;
    client.call("front", "Simulator.SetConnected", &true).await;
    client.until_shown("front", "07").await;
    until("the problem is over", async || client.get::<String>("front", "Panel.Problem").await.is_empty())
        .await;
    assert_eq!(rig.read("log").matches("no response").count(), 1);
}

#[tokio::test]
async fn every_chip_heals_after_a_power_cycle() {
    let (_rig, client) = Rig::serving(&[FRONT, CLOCK, SIGN, TIMER].concat()).await;
    for panel in ["front", "clock", "sign", "timer"] {
        client.call(panel, "Panel.WriteRam", &(0u32, hex("06"))).await;
        client.call(panel, "Panel.SetBrightness", &4u32).await;
        client.call(panel, "Simulator.PowerCycle", &()).await;
        client.until_shown(panel, "06").await;
        assert!(client.get::<bool>(panel, "Simulator.ChipOn").await);
        assert_eq!(client.get::<u32>(panel, "Simulator.ChipBrightness").await, 4);
    }
}
