//! Switches, beside everything that can swallow a key. `Rig::start` is a crash.

use crate::rig::*;

fn oven() -> String {
    format!("{FRONT}switches = {{ door = 'GPIO13', float = 'K1-KS1' }}\nsleep_after_s = 600\n")
}

/// Gives `keys` once it listens, with both switches off.
async fn listening(rig: &Rig) -> Process {
    let keys = rig.background("keys --kind on,off", "keys");
    let flip = || ["on", "off"].map(|state| rig.output_of(&format!("switch float {state}")));
    until("it listens", async || flip().concat().is_empty() && rig.read("keys").ends_with("off float\n"))
        .await;
    keys
}

async fn assert_heard_of_door(rig: &Rig, expected: &str) {
    let heard = || {
        rig.read("keys").lines().filter_map(|line| line.strip_suffix(" door")).collect::<Vec<_>>().join(" ")
    };
    until(expected, async || heard().len() >= expected.len()).await;
    assert_eq!(heard(), expected);
}

#[tokio::test]
async fn a_switch_is_read_and_heard_asleep_under_a_menu_and_locked() {
    let (rig, client) = Rig::serving(&oven()).await;
    let _keys = listening(&rig).await;
    rig.output_of("advance 600");
    rig.output_of("switch DOOR on");
    assert_eq!(client.get::<String>("front", "Panel.Idle").await, "awake");
    let _menu = rig.background("menu A --up S1 --ok S2", "menu");
    client.until_text("front", "A").await;
    rig.output_of("switch door off");
    assert_eq!(rig.output_of("switch door"), "off\n");
    rig.output_of("lock");
    rig.output_of("switch door on");
    assert_heard_of_door(&rig, "on off on").await;
    assert_eq!(rig.output_of("switch door --json"), "true\n");
    assert_contains(&rig.output_of("status"), &["door on, float off"]);
    assert_contains(&rig.output_of("status --json"), &[r#""switches":{"door":true,"float":false}"#]);
}

#[tokio::test]
async fn a_switch_stays_on_through_a_new_worker_and_is_off_while_the_daemon_is_down() {
    let (mut rig, _client) = Rig::serving(&oven()).await;
    let _keys = listening(&rig).await;
    rig.output_of("switch door on");
    rig.output_of("switch float on");
    rig.write("segpanel.toml", &format!("{}keys.ok = 'GPIO6'\npoll_ms = 10", oven()));
    rig.output_of("reload");
    assert_contains(&rig.output_of("status"), &["door on, float on"]);
    rig.start(&[]).await;
    assert_contains(&rig.output_of("status"), &["door on, float on"]);
    assert_heard_of_door(&rig, "on off on").await;
    rig.write("segpanel.toml", FRONT);
    rig.output_of("reload");
    assert_heard_of_door(&rig, "on off on off").await;
}

#[tokio::test]
async fn a_switch_is_off_while_its_chip_is_unplugged() {
    let (rig, client) = Rig::serving(&oven()).await;
    rig.output_of("switch float on");
    for (is_connected, state) in [(false, "off\n"), (true, "on\n")] {
        client.call("front", "Simulator.SetConnected", &is_connected).await;
        until(state, async || rig.output_of("switch float") == state).await;
    }
}

#[tokio::test]
async fn wait_key_takes_a_switch_that_is_named() {
    let (rig, _client) = Rig::serving(&oven()).await;
    let mut waiting = rig.background("wait-key S1 door", "waiting");
    let flip = || ["on", "off"].map(|state| rig.output_of(&format!("switch door {state}")));
    until("it ends", async || flip().concat().is_empty() && !rig.read("waiting").is_empty()).await;
    assert_eq!((waiting.code().await, rig.read("waiting").as_str()), (0, "door\n"));
}

#[tokio::test]
async fn a_switch_is_no_key_and_a_key_no_switch() {
    let (rig, client) = Rig::serving(&oven()).await;
    for (arguments, expected, part) in [
        ("press door", 1, "is a switch"),
        ("menu A --up S1 --ok door", 1, "is a switch"),
        ("switch S1", 1, "use one of: door, float"),
        ("switch S1 on", 1, "unknown switch \"S1\""),
        ("switch door ajar", 2, "ajar"),
    ] {
        let (status, output) = run(rig.segpanel(arguments));
        assert_eq!(status, expected, "{arguments}");
        assert_contains(&output, &[part]);
    }
    let layer = client.acquire("front", 0).await;
    assert_contains(&client.error(&layer, "Layer.GrabKeys", &vec!["door"]).await, &["is a switch"]);
}

#[tokio::test]
async fn a_simulated_switch_is_saved_as_it_was_set_even_while_it_cannot_be_read() {
    let (mut rig, client) = Rig::serving(&oven()).await;
    rig.output_of("switch float on");
    client.call("front", "Simulator.SetConnected", &false).await;
    until("it reads as off", async || rig.output_of("switch float") == "off\n").await;
    for _ in 0..5 {
        // The lock has the state saved at once.
        rig.output_of("lock");
        rig.start(&[]).await;
        assert_eq!(rig.output_of("switch float"), "on\n");
    }
}
