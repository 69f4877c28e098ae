use std::collections::{BTreeMap, HashMap};

use futures_util::StreamExt;
use zbus::message::Type;
use zbus::{MessageStream, OwnedVariant};

use crate::rig::*;

fn fryer() -> String {
    format!("{FRONT}fields = {{ temp = '0-2', Time = '4-7' }}\n")
}

async fn fields(client: &Client, object: &str) -> [String; 2] {
    let fields: HashMap<String, String> = client.get(object, "Display.Fields").await;
    [fields["temp"].clone(), fields["Time"].clone()]
}

#[tokio::test]
async fn what_is_shown_what_blinks_and_each_field_are_current_when_a_call_returns() {
    let (_rig, client) = Rig::serving(&fryer()).await;
    let temperature = options([("field", "temp".into()), ("blink", true.into())]);
    client.call("front", "Display.ShowNumber", &(180.0, temperature)).await;
    let time = options([("field", "time".into()), ("paused", true.into())]);
    client.call("front", "Display.ShowTimer", &(90.0, time)).await;
    client.call("front", "Panel.SetIndicators", &BTreeMap::from([("LED1", "blink"), ("LED2", "on")])).await;
    assert_eq!(fields(&client, "front").await, ["180", "1:30"]);
    assert_eq!(client.get::<String>("front", "Display.Text").await, "180 1:30");
    assert_eq!(client.get::<Vec<u32>>("front", "Display.BlinkingDigits").await, [0, 1, 2]);
    assert_eq!(client.get::<Vec<String>>("front", "Panel.Blinking").await, ["LED1"]);

    client.until_shown("front", "00 00 00 01 00 00 00 00 00 00 86 00 4F 00 3F").await;
    assert!(client.get::<HashMap<String, bool>>("front", "Panel.Indicators").await["LED1"]);
    client.until_shown("front", "06 01 7F 01 3F 00 00 00 00 00 86 00 4F 00 3F").await;

    let menu = client.acquire("front", 1).await;
    client.call(&menu, "Display.ShowText", &("FrY", options([("field", "temp".into())]))).await;
    assert_eq!(
        [fields(&client, "front").await, fields(&client, &menu).await],
        [["FrY", "1:30"], ["FrY", ""]]
    );
    client.call(&menu, "Display.ClearField", &"temp").await;
    assert_eq!(fields(&client, "front").await, ["180", "1:30"]);
}

#[tokio::test]
async fn the_end_of_what_a_call_replaces_comes_before_its_reply_and_its_own_after() {
    let (_rig, client) = Rig::serving(&fryer()).await;
    let _subscribed = client.signals(&[]).await;
    let mut messages = MessageStream::from(&client.0);
    let in_field = |field: &'static str| options([("field", field.into())]);
    client.post("front", "Display.ShowTimer", &(600.0, in_field("TIME"))).await;
    client.post("front", "Display.ShowTimer", &(0.0, in_field("4-7"))).await;
    client.post("front", "Display.ShowText", &("1", options([("repeat", 1.into())]))).await;
    client.post("front", "Display.Notify", &("1", 600_000u32, options([]))).await;
    client.post("front", "Display.Notify", &("2", 1u32, options([]))).await;

    let expected =
        ["reply", "Time false", "reply", "4-7 true", "reply", " true", "reply", "false", "reply", "true"];
    let mut seen = Vec::new();
    while seen.len() < expected.len() {
        let message = messages.next().await.unwrap().unwrap();
        match message.header().member().map(|member| member.as_str()) {
            Some("Finished") => {
                let (field, completed): (String, bool) = message.body().deserialize().unwrap();
                seen.push(format!("{field} {completed}"));
            }
            Some("NotifyEnded") => seen.push(message.body().deserialize::<bool>().unwrap().to_string()),
            _ if message.message_type() == Type::MethodReturn => seen.push("reply".to_owned()),
            _ => {}
        }
    }
    assert_eq!(seen, expected);
}

#[tokio::test]
async fn a_layers_content_finishes_from_the_layer_and_a_notification_can_be_dismissed() {
    let (_rig, client) = Rig::serving(FRONT).await;
    let mut signals = client.signals(&["Finished", "NotifyEnded"]).await;
    let layer = client.acquire("front", 0).await;
    let frames = vec![vec![0x01u32], vec![0x08]];
    let once = options([("field", "0".into()), ("repeat", 1.into())]);
    client.call(&layer, "Display.ShowFrames", &(frames, 10u32, once)).await;
    assert_eq!(signals.next().await.header().path().unwrap().as_str(), layer);
    assert_eq!(client.chip_ram("front").await, hex("08"));

    client.call("front", "Display.Notify", &("192.168.100.200".repeat(99), 0u32, options([]))).await;
    client.call("front", "Panel.Dismiss", &()).await;
    assert!(!signals.next().await.body().deserialize::<bool>().unwrap());
    assert_eq!(client.chip_ram("front").await, hex("08"));
}

#[tokio::test]
async fn a_countdown_runs_on_through_a_crash() {
    let (mut rig, client) = Rig::serving(&fryer()).await;
    client.call("front", "Panel.SetIndicators", &BTreeMap::from([("LED1", "blink")])).await;
    client.call("front", "Display.ShowTimer", &(3000.0, options([("field", "time".into())]))).await;
    until("the state is saved", async || rig.read("state.json").contains("timer")).await;
    let asked = std::time::Instant::now();
    let (before, _) = client.timer("front", "time").await;
    let answered = std::time::Instant::now();

    let client = rig.start(&[]).await;
    let least = answered.elapsed().as_secs_f64();
    let (after, paused) = client.timer("front", "time").await;
    assert!(!paused && (least..=asked.elapsed().as_secs_f64()).contains(&(before - after)));
    assert_eq!(client.get::<Vec<String>>("front", "Panel.Blinking").await, ["LED1"]);

    let held: f64 =
        client.call("front", "Display.PauseTimer", &("time", true)).await.body().deserialize().unwrap();
    assert_eq!(client.timer("front", "time").await, (held, true));
}

#[tokio::test]
async fn removing_a_panel_ends_what_clients_wait_for() {
    let (rig, client) = Rig::serving(&[FRONT, CLOCK].concat()).await;
    let mut signals = client.signals(&["Finished"]).await;
    client.call("front", "Display.ShowTimer", &(600.0, options([]))).await;
    rig.write("segpanel.toml", &format!("{CLOCK}clock = '%C'"));
    client.call(ROOT, "Manager.Reload", &()).await;
    assert_eq!(signals.next().await.body().deserialize::<(String, bool)>().unwrap(), (String::new(), false));
    assert_eq!(client.chip_ram("clock").await, hex("5B 3F"), "the century");
}

#[tokio::test]
async fn the_layout_of_fourteen_segments_keeps_the_entry_for_seven() {
    let (_rig, client) =
        Rig::serving("[panels.wide]\nboard = 'ht16k33-14seg'\nfields = { unit = '2-3' }").await;
    client.call("wide", "Display.SetWideSegments", &(1u32, vec![0x2D00u16])).await;
    assert_eq!(client.chip_ram("wide").await, hex("00 00 00 2D"));
    let reply = client.call("wide", "Panel.GetLayout", &()).await;
    let mut layout: HashMap<String, OwnedVariant> = reply.body().deserialize().unwrap();
    let mut take = |name: &str| layout.remove(name).unwrap();
    assert_eq!(Vec::<Vec<i32>>::try_from(take("digits")).unwrap()[1], [16, 17, 18, 19, 20, 21, 22, 30]);
    assert_eq!(
        Vec::<Vec<Vec<i32>>>::try_from(take("segments")).unwrap()[1].concat(),
        Vec::from_iter(16..=30)
    );
    let fields = Vec::<(String, u32, u32, Vec<String>)>::try_from(take("fields")).unwrap();
    assert_eq!(fields, [("unit".to_owned(), 2, 2, vec![])]);
}

#[tokio::test]
async fn status_lists_the_ranges_in_use_and_a_piped_level_stops_at_the_ends() {
    let (rig, client) = Rig::serving(FRONT).await;
    rig.output_of("text 12345678");
    rig.output_of("text AbCd --field 4-7");
    assert_contains(&rig.output_of("status"), &[r#"4-7 "AbCd""#]);
    assert!(!rig.output_of("list").contains("4-7"));
    rig.output_of("clear");
    let mut piped = rig.background("level - --field leds", "piped");
    for (line, ram) in [("103%\n", "00 01 ".repeat(8)), ("-2%\n", String::new())] {
        piped.feed(line.as_bytes());
        client.until_shown("front", &ram).await;
    }
    assert_eq!((piped.code().await, rig.read("piped")), (0, String::new()));
    assert_contains(&run(rig.segpanel("level 103%")).1, &["0 to 1"]);
}
