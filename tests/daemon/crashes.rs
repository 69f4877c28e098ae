//! What has been said of a timer stays true through a crash or a restart. `Rig::start` is a crash.

use std::os::unix::fs::MetadataExt;

use crate::rig::*;

#[tokio::test]
async fn an_older_timer_is_never_taken_for_the_one_that_is_waited_for() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    rig.output_of("timer 0.01 --wait");
    let mut waiting = rig.background("timer 10:00 --wait", "waiting");
    until("it has started", async || client.timer("front", "").await.0 > 1.0).await;
    // Replies to changes come in order, so the timer's has been sent.
    client.call("front", "Panel.SetEnabled", &true).await;
    let client = rig.start(&[]).await;
    assert!(client.timer("front", "").await.0 > 1.0);
    rig.output_of("clear");
    assert_eq!(waiting.code().await, 1);
}

#[tokio::test]
async fn a_start_a_pause_and_a_removal_are_saved_before_their_replies() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    for up in [false, true] {
        client.call("front", "Display.ShowTimer", &(600.0, options([("up", up.into())]))).await;
        rig.start(&[]).await;
        let paused_at: f64 =
            client.call("front", "Display.PauseTimer", &("", true)).await.body().deserialize().unwrap();
        rig.start(&[]).await;
        assert_eq!(client.timer("front", "").await, (paused_at, true));
        client.call("front", "Display.SetText", &"off").await;
        rig.start(&[]).await;
        assert_eq!(client.get::<String>("front", "Display.Text").await, "off");
    }
}

#[tokio::test]
async fn an_end_is_signalled_once() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    let mut signals = client.signals(&["Finished"]).await;
    for field in ["0-3", "4-7"] {
        client.call("front", "Display.ShowTimer", &(0.01, options([("field", field.into())]))).await;
        assert_eq!(signals.next().await.body().deserialize::<(&str, bool)>().unwrap(), (field, true));
        rig.start(&[]).await;
    }
}

#[tokio::test]
async fn ordinary_writes_do_not_wait_for_the_saved_state() {
    let (rig, client) = Rig::serving(FRONT).await;
    let mut versions = std::collections::BTreeSet::new();
    for number in 0..200 {
        client
            .call(
                "front",
                "Display.ShowNumber",
                &(f64::from(number), options([("id", number.to_string().into())])),
            )
            .await;
        versions.insert(rig.path("state.json").metadata().ok().map(|file| (file.ino(), file.mtime_nsec())));
    }
    assert!(versions.len() < 200);
}

#[tokio::test]
async fn a_pause_by_another_client_outlasts_a_clean_restart() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    let mut waiting = rig.background("timer 10:00 --wait", "waiting");
    until("it has started", async || {
        client.try_call("front", "Display.PauseTimer", &("", true)).await.is_ok()
    })
    .await;
    let paused = client.timer("front", "").await;
    rig.restart().await;
    until("it is back", async || client.try_call("front", "Display.GetTimer", &"").await.is_ok()).await;
    let (seconds, is_paused) = client.timer("front", "").await;
    assert!(is_paused && (seconds - paused.0).abs() < 1e-6);
    rig.output_of("clear");
    assert_eq!(waiting.code().await, 1);
}

#[tokio::test]
async fn a_notification_outlasts_a_crash_and_fails_its_wait_at_a_clean_restart() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    let mut waiting = rig.background("notify hi --duration-ms 600000 --wait", "waiting");
    client.until_text("front", "hi").await;
    client.call("front", "Panel.SetEnabled", &true).await;
    assert_eq!(rig.start(&[]).await.get::<String>("front", "Display.Text").await, "hi");
    rig.restart().await;
    assert_eq!(waiting.code().await, 1);
    assert_eq!(client.get::<String>("front", "Display.Text").await, "");
}

#[tokio::test]
async fn an_idle_pipe_does_not_write_its_old_line_over_a_timer() {
    for timer in ["timer 9:00 --paused", "timer 9:00 --paused --field 0-3"] {
        let (mut rig, client) = Rig::serving(FRONT).await;
        let mut piped = rig.background("text -", "piped");
        piped.feed(b"old\n");
        client.until_text("front", "old").await;
        rig.output_of(timer);
        rig.start(&[]).await;
        rig.write("segpanel.toml", &format!("{FRONT}key_names.S1 = 'start'"));
        rig.output_of("reload");
        assert_eq!(piped.code().await, 0);
        assert_eq!(client.get::<String>("front", "Display.Text").await, "9:00");
    }
}

#[tokio::test]
async fn a_timer_on_a_layer_goes_on_through_a_crash() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    let _held = rig.background("timer --up --format S --priority 1", "held");
    let seconds = async || client.get::<String>("front", "Display.Text").await.parse::<u32>().ok();
    until("it has run", async || seconds().await >= Some(1)).await;
    rig.start(&[]).await;
    until("it is back", async || seconds().await.is_some()).await;
    assert!(seconds().await >= Some(1));
}

#[tokio::test]
async fn a_bad_id_format_priority_or_checkpoint_is_refused_and_changes_nothing() {
    let (_rig, client) = Rig::serving(FRONT).await;
    let layer = client.acquire("front", 0).await;
    client.call(&layer, "Display.SetText", &"1").await;
    for (given, named) in [
        (options([("id", "".into())]), "id"),
        (options([("format", "MM".into())]), "H:MM:SS, H:MM, M:SS, M, S"),
        (options([("format", "M".into()), ("decimals", 1.into())]), "no seconds"),
        (options([("priority", 1.into())]), "unknown option"),
    ] {
        assert_contains(
            &client.error(&layer, "Display.ShowTimer", &(9.0, given)).await,
            &["InvalidArgument", named],
        );
    }
    let too_high = options([("priority", (1i64 << 31).into())]);
    assert_contains(&client.error("front", "Display.Notify", &("2", 0u32, too_high)).await, &["2147483647"]);
    assert_contains(&client.error(&layer, "Layer.Resume", &"{}").await, &["InvalidArgument", "checkpoint"]);
    assert_eq!(client.chip_ram("front").await, hex("06"));
}
