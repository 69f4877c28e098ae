//! Simulated buttons, knobs, lamps and buzzers; chords and sleep.

use std::collections::HashMap;

use crate::rig::*;

const WASHER: &str = "[panels.front]
board = 'led-and-key'
keys = { ok = 'GPIO16' }
indicators = { heat = 'GPIO12' }
knobs = [{ a = 19, b = 26 }]
buzzer = 18
chords = { lock = { keys = ['S1', 'ok'], hold_ms = 50 } }
long_press_ms = 60000
";

async fn until_idle(client: &Client, state: &str) {
    until(state, async || client.get::<String>("front", "Panel.Idle").await == state).await;
}

#[tokio::test]
async fn a_knob_and_a_button_work_while_the_chip_is_dead() {
    let (_rig, client) = Rig::serving(WASHER).await;
    let mut signals = client.signals(KEY_SIGNALS).await;
    client.call("front", "Simulator.SetConnected", &false).await;
    client.call("front", "Simulator.Press", &("up", 60_000u32)).await;
    client.call("front", "Simulator.SetKey", &("down", true)).await;
    client.call("front", "Simulator.SetKey", &("down", false)).await;
    client.call("front", "Simulator.Press", &("ok", 1u32)).await;
    for event in ["Pressed up", "Released up", "Pressed down", "Released down", "Pressed ok", "Released ok"] {
        assert_eq!(signals.next_key().await, format!("Key{event}"));
    }
    assert_eq!(signals.next_key().await, "click ok");
}

#[tokio::test]
async fn a_chord_joins_a_chips_key_and_a_button() {
    let (_rig, client) = Rig::serving(WASHER).await;
    let mut signals = client.signals(KEY_SIGNALS).await;
    client.call("front", "Simulator.Press", &("lock", 1u32)).await;
    let mut events = Vec::new();
    while events.last().is_none_or(|last| last != "click lock") {
        events.push(signals.next_key().await);
    }
    assert_eq!(events[2], "KeyPressed lock");
    events.sort();
    let edges =
        ["KeyPressed", "KeyReleased"].map(|edge| ["S1", "lock", "ok"].map(|key| format!("{edge} {key}")));
    assert_eq!(events[..events.len() - 1], edges.concat());
}

#[tokio::test]
async fn a_knob_that_is_turned_while_a_key_is_held_presses_their_chord() {
    let (_rig, client) =
        Rig::serving(&format!("{FRONT}knobs = [{{ a = 19, b = 26 }}]\nchords.more = ['S1', 'up']")).await;
    let mut signals = client.signals(&["KeyPressed"]).await;
    client.call("front", "Simulator.Press", &("more", 1u32)).await;
    client.call("front", "Simulator.Press", &("up", 1u32)).await;
    client.call("front", "Simulator.SetKey", &("S1", true)).await;
    client.call("front", "Simulator.Press", &("up", 1u32)).await;
    for key in ["S1", "more", "up", "S1", "more"] {
        assert_eq!(signals.next_key().await, format!("KeyPressed {key}"));
    }
}

#[tokio::test]
async fn a_lamp_is_an_indicator_outside_the_ram_that_comes_back_after_a_crash() {
    let (mut rig, client) = Rig::serving(WASHER).await;
    client.call("front", "Panel.SetIndicator", &("heat", true)).await;
    client.call("front", "Panel.WriteRam", &(0u32, vec![0u8; 16])).await;
    assert_eq!(client.get::<Vec<u8>>("front", "Panel.Ram").await, [0; 16]);
    client.call("front", "Panel.Beep", &vec![60_000u32]).await;
    // A notification is saved before its reply.
    client.call("front", "Display.Notify", &("hi", 1u32, options([]))).await;
    assert_contains(&run(rig.segpanel("status")).1, &["heat on", "down/up", "sounding"]);
    let client = rig.start(&[]).await;
    assert!(client.get::<HashMap<String, bool>>("front", "Panel.Indicators").await["heat"]);
    assert!(!client.get::<bool>("front", "Panel.Beeping").await);
}

#[tokio::test]
async fn the_command_line_beeps_and_is_refused_past_the_limits() {
    let (rig, client) = Rig::serving(&format!("{WASHER}{TIMER}")).await;
    for (pattern, is_beeping) in [("60000", true), ("0", false)] {
        assert_eq!(run(rig.segpanel(&format!("-p front beep {pattern}"))), (0, String::new()));
        assert_eq!(client.get::<bool>("front", "Panel.Beeping").await, is_beeping);
    }
    assert_contains(&run(rig.segpanel("-p front beep 60000 1")).1, &["60001 ms", "60 s"]);
    assert_contains(&run(rig.segpanel("-p timer beep")).1, &["no buzzer"]);
    assert_contains(&run(rig.segpanel("doctor")).1, &["ok   panel front lines"]);
}

#[tokio::test]
async fn the_chip_dims_and_goes_dark_and_what_clients_have_set_stays() {
    let (rig, client) = Rig::serving(&format!("{WASHER}brightness = 5\ndim_after_s = 0.01")).await;
    until("it is dim", async || client.get::<u32>("front", "Simulator.ChipBrightness").await == 0).await;
    rig.write("segpanel.toml", &format!("{WASHER}brightness = 5\nsleep_after_s = 0.01"));
    client.call(ROOT, "Manager.Reload", &()).await;
    until_idle(&client, "asleep").await;
    until("it is dark", async || !client.get::<bool>("front", "Simulator.ChipOn").await).await;
    assert_eq!(client.get::<u32>("front", "Panel.Brightness").await, 5);
    assert!(client.get::<bool>("front", "Panel.Enabled").await);

    let mut signals = client.signals(KEY_SIGNALS).await;
    client.call("front", "Simulator.Press", &("up", 1u32)).await;
    let owner = rig.client().await;
    owner.call(&owner.acquire("front", 0).await, "Layer.KeepAwake", &true).await;
    assert!(client.get::<bool>("front", "Simulator.ChipOn").await);
    client.call("front", "Simulator.Press", &("down", 1u32)).await;
    assert_eq!(signals.next_key().await, "KeyPressed down");
    owner.0.close().await.unwrap();
    until_idle(&client, "asleep").await;
}

#[tokio::test]
async fn the_doctor_checks_own_lines_by_any_name_and_only_where_there_are_some() {
    for (settings, has_lines) in
        [("keys.ok.line = 'BUTTON_OK'", true), ("chords.both.keys = ['S1', 'S2']", false)]
    {
        let (rig, _client) = Rig::serving(&format!("{FRONT}{settings}")).await;
        assert_eq!(rig.output_of("doctor").contains("ok   panel front lines"), has_lines, "{settings}");
    }
}
