//! The child lock.

use crate::rig::*;

fn lockable() -> String {
    let lock = "lock = { key = 'child', indicator = 'LED1', text = 'LOC', allow = ['S7'] }";
    format!("{FRONT}chords.child = {{ keys = ['S1', 'S2'], hold_ms = 20 }}\n{lock}\n")
}

#[tokio::test]
async fn it_stops_the_keys_of_a_question_that_came_later_but_for_those_it_allows() {
    let (rig, client) = Rig::serving(&lockable()).await;
    rig.output_of("press child");
    assert_contains(&rig.output_of("status --json"), &[r#""locked":true"#, r#""LED1":true"#]);
    let mut question = rig.background("ask --up S3 --down S7 --ok S8 5", "answer");
    client.until_text("front", "5").await;
    rig.output_of("press S3 S8 --duration-ms 1");
    // The lock's text covers the question for a second.
    rig.output_of("advance 1");
    rig.output_of("press S7 child S8 --duration-ms 1");
    assert_eq!((question.code().await, rig.read("answer").as_str()), (0, "4\n"));
}

#[tokio::test]
async fn its_text_and_indicator_cover_everything_and_replace_nothing() {
    let (rig, client) = Rig::serving(&lockable()).await;
    let layer = client.acquire("front", i32::MAX).await;
    client.call(&layer, "Layer.SetIndicator", &("LED1", false)).await;
    rig.output_of("notify 1 --duration-ms 600000");
    rig.output_of("lock");
    assert_eq!(client.chip_ram("front").await, hex("06 01"));
    until("LOC", async || {
        client.call("front", "Simulator.Press", &("S5", 0u32)).await;
        client.chip_ram("front").await == hex("38 01 3F 00 39")
    })
    .await;
    rig.output_of("advance 1");
    assert_eq!(client.chip_ram("front").await, hex("06 01"));
    rig.output_of("unlock");
    assert_eq!(client.chip_ram("front").await, hex("06"));
}

#[tokio::test]
async fn it_lasts_through_a_crash_and_a_reload_and_not_through_a_restart() {
    let (mut rig, client) = Rig::serving(&lockable()).await;
    rig.output_of("press child");
    assert_eq!(rig.start(&[]).await.chip_ram("front").await, hex("00 01"));
    rig.write("segpanel.toml", &lockable().replace("LED1", "LED2"));
    rig.output_of("reload");
    assert_eq!(client.chip_ram("front").await, hex("00 00 00 01"));
    assert!(!rig.restart().await.get::<bool>("front", "Keypad.Locked").await);
}

#[tokio::test]
async fn any_panel_with_keys_can_be_locked() {
    let (rig, client) = Rig::serving(&[FRONT, TIMER].concat()).await;
    let mut signals = client.signals(&["KeyPressed"]).await;
    for command in ["lock", "press S1", "unlock", "press S2"] {
        rig.output_of(&format!("-p front {command}"));
    }
    assert_eq!(signals.next_key().await, "KeyPressed S2");
    assert_eq!(run(rig.segpanel("-p timer lock")), (1, "segpanel: this panel has no keypad\n".into()));
}
