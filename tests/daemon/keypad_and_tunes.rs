//! A simulated keypad and passive buzzer, on a panel with no chip.

use std::process::Stdio;

use crate::rig::*;

const DOOR: &str = "[panels.front]
keypad = { rows = [5, 6, 13, 19], columns = [12, 16, 20, 21] }
buzzer = { line = 18, passive = true }
indicators.open = 'GPIO17'
long_press_ms = 60000
";
/// Four minutes of 440 Hz, and then as long of 880 Hz.
const LONG_TUNE: &str = "long:d=1,o=4,b=1:a,a5";

async fn until_pitch(client: &Client, hertz: u32) {
    until("the pitch is right", async || client.get::<u32>("front", "Buzzer.Pitch").await == hertz).await;
}

#[tokio::test]
async fn a_code_is_typed_on_a_panel_with_no_chip() {
    let (rig, client) = Rig::serving(DOOR).await;
    let asking = rig.segpanel("ask --digits 4 --secret").stdout(Stdio::piped()).spawn().unwrap();
    until("it asks", async || rig.output_of("status").contains("with every key")).await;
    rig.output_of("press 4 7 1 9 * 1 # --duration-ms 1");
    until("it is answered", async || !rig.output_of("status").contains("with every key")).await;
    assert_eq!(asking.wait_with_output().unwrap().stdout, b"4711\n");

    rig.output_of("led open on");
    assert_contains(&rig.output_of("status"), &["keypad:      4 x 4", "open on", "ok (simulated)"]);
    assert_contains(&rig.output_of("doctor"), &["ok   panel front lines"]);
    assert_contains(&run(rig.segpanel("text hi")).1, &["no digits"]);
    assert_eq!(client.get::<String>("front", "Panel.Chip").await, "");
}

#[tokio::test]
async fn three_corners_make_no_ghost_and_with_diodes_are_three_keys() {
    for (diodes, keys) in [("", &["1", "2", "D"][..]), ("diodes = true, ", &["1", "2", "4", "D"])] {
        let (_rig, client) = Rig::serving(&DOOR.replace("rows", &format!("{diodes}rows"))).await;
        for key in ["1", "2", "4", "D"] {
            client.call("front", "Simulator.SetKey", &(key, true)).await;
            let is_pressed =
                async || client.get::<Vec<String>>("front", "Keypad.Pressed").await.contains(&key.into());
            if keys.contains(&key) {
                until(key, is_pressed).await;
            }
        }
        assert_eq!(client.get::<Vec<String>>("front", "Keypad.Pressed").await, keys);
    }
}

#[tokio::test]
async fn play_waits_for_the_end_and_a_bad_tune_leaves_the_last_one_playing() {
    let (mut rig, client) = Rig::serving(DOOR).await;
    let play_and_wait =
        |rig: &Rig| Process(rig.segpanel(&format!("play --wait {LONG_TUNE}")).spawn().unwrap());
    let mut waiting = play_and_wait(&rig);
    until_pitch(&client, 440).await;
    assert_contains(&run(rig.segpanel("play bad::c,x")).1, &["note 2", "character 8"]);
    assert_contains(&rig.output_of("status"), &["sounding 440 Hz"]);
    until("the line sounds", async || client.get::<bool>("front", "Simulator.BuzzerOn").await).await;
    rig.output_of("advance 240");
    until_pitch(&client, 880).await;
    rig.output_of("advance 240");
    assert_eq!(waiting.exit().await.code(), Some(0));
    assert_contains(&rig.output_of("history"), &["tune \"long\""]);

    let mut waiting = play_and_wait(&rig);
    until_pitch(&client, 440).await;
    rig.output_of("beep 0");
    assert_eq!(waiting.exit().await.code(), Some(1));

    let mut waiting = play_and_wait(&rig);
    until_pitch(&client, 440).await;
    let client = rig.start(&[]).await;
    assert_eq!(waiting.exit().await.code(), Some(1));
    assert_eq!(client.get::<u32>("front", "Buzzer.Pitch").await, 0);
}

#[tokio::test]
async fn a_notifications_tune_needs_a_buzzer_and_ends_with_it() {
    let (rig, client) =
        Rig::serving(&format!("{FRONT}buzzer = {{ line = 18, passive = true }}\n{TIMER}")).await;
    rig.output_of(&format!("-p front notify End --until-key --priority 5 --tune {LONG_TUNE}"));
    until_pitch(&client, 440).await;
    rig.output_of("-p front press S1");
    until_pitch(&client, 0).await;
    for command in ["play", "notify hi --tune"] {
        assert_contains(
            &run(rig.segpanel(&format!("-p timer {command} {LONG_TUNE}"))).1.to_lowercase(),
            &["no buzzer"],
        );
    }
}

#[tokio::test]
async fn a_reload_gives_a_panel_a_keypad_and_takes_its_chip() {
    let (rig, client) = Rig::serving(&format!("{FRONT}buzzer = 18")).await;
    rig.output_of(&format!("play {LONG_TUNE}"));
    rig.write("segpanel.toml", DOOR);
    client.call(ROOT, "Manager.Reload", &()).await;
    until_pitch(&client, 440).await;
    let mut signals = client.signals(KEY_SIGNALS).await;
    client.call("front", "Simulator.Press", &("#", 1u32)).await;
    assert_eq!(signals.next_key().await, "KeyPressed #");
}
