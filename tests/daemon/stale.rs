//! Nothing that is out of date passes for true.

use crate::rig::*;

#[tokio::test]
async fn a_reading_goes_stale_with_advanced_time_and_through_a_crash() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    rig.output_of("number 21 --field 0-1 --stale-ms 600000");
    rig.output_of("level 1 --field leds --stale-ms 1200000");
    rig.output_of("advance 5:00");
    rig.start(&[]).await;
    assert_eq!(client.get::<String>("front", "Display.Text").await, "21");
    rig.output_of("advance 5:00");
    assert_eq!(client.chip_ram("front").await[..5], hex("40 01 40 01 00"));
    rig.output_of("advance 10:00");
    assert_eq!(client.chip_ram("front").await, hex("40 00 40"));
}

#[tokio::test]
async fn a_pipe_does_not_show_its_stale_line_as_new_after_a_restart() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    let mut piped = rig.background("text - --field 0-1 --stale-ms 2000", "piped");
    piped.feed(b"21\n");
    client.until_text("front", "--").await;
    rig.restart().await;
    until("it is back", async || !client.get::<String>("front", "Display.Text").await.is_empty()).await;
    rig.output_of("advance 0.001");
    assert_eq!(client.get::<String>("front", "Display.Text").await, "--");
}

#[tokio::test]
async fn a_time_of_zero_or_content_that_cannot_go_stale_is_refused() {
    let (rig, client) = Rig::serving(FRONT).await;
    assert_contains(&run(rig.segpanel("text A --stale-ms 0")).1, &["stale_ms: 0 is not allowed"]);
    let stale = || options([("stale_ms", 5.into())]);
    for error in [
        client.error("front", "Display.ShowTimer", &(9.0, stale())).await,
        client.error("front", "Display.ShowClock", &("%H", stale())).await,
        client.error("front", "Display.Notify", &("hi", 0u32, stale())).await,
        client.error("front", "Display.ShowFrames", &(vec![vec![1u32; 8]], 5u32, stale())).await,
    ] {
        assert_contains(&error, &["InvalidArgument", "cannot go stale"]);
    }
    assert_eq!(client.chip_ram("front").await, hex(""));
}

#[tokio::test]
async fn a_save_that_fails_leaves_no_old_state_and_is_tried_again() {
    let (mut rig, client) = Rig::serving(FRONT).await;
    rig.output_of("timer 10:00");
    // The draft cannot be written, as on a full disk.
    std::fs::create_dir(rig.path("state.new")).unwrap();
    rig.output_of("text OFF");
    rig.start(&[]).await;
    assert_eq!(client.get::<String>("front", "Display.Text").await, "");
    rig.output_of("timer 9:00 --paused");
    assert_contains(&rig.read("log"), &["WARN", "cannot save"]);
    std::fs::remove_dir(rig.path("state.new")).unwrap();
    until("it is saved", async || rig.path("state.json").exists()).await;
    assert_eq!(rig.start(&[]).await.get::<String>("front", "Display.Text").await, "9:00");
}

#[tokio::test]
async fn a_call_fails_if_a_part_that_it_writes_to_is_dead_whatever_came_before() {
    let (rig, client) =
        Rig::serving(&format!("{FRONT}buzzer = 18\nindicators.heat = 'GPIO12'\ntext = 'A'")).await;
    client.call("front", "Simulator.SetConnected", &false).await;
    until("it is missed", async || client.get::<String>("front", "Panel.Health").await == "no-response")
        .await;
    for (command, status) in [
        ("beep", 0),
        ("text A", 1),
        ("led heat on", 0),
        ("led heat on", 0),
        ("text A", 1),
        ("beep 1", 0),
        ("brightness 2", 1),
        ("led LED1 off", 1),
        ("wake", 0),
    ] {
        assert_eq!(run(rig.segpanel(command)).0, status, "{command}");
    }
}

#[tokio::test]
async fn a_toggle_goes_by_the_own_state_of_a_covered_panel() {
    let (rig, client) = Rig::serving(FRONT).await;
    let cover = client.acquire("front", 0).await;
    client.call(&cover, "Layer.SetIndicator", &("LED1", false)).await;
    for command in ["led LED1 toggle", "led LED1 toggle LED2 toggle"] {
        rig.output_of(command);
    }
    client.call(&cover, "Layer.Release", &()).await;
    assert_eq!(client.chip_ram("front").await, hex("00 00 00 01"));
}

#[tokio::test]
async fn a_question_wakes_the_panel_and_a_notification_keeps_it_awake() {
    let (rig, client) = Rig::serving(&format!("{FRONT}sleep_after_s = 60")).await;
    for (command, idle_later) in [
        ("menu A --up S1 --ok S2", "asleep"),
        ("notify A --duration-ms 600000 --priority 1", "awake"),
        ("notify A --duration-ms 600000 --wait", "awake"),
    ] {
        client.until_text("front", "").await;
        rig.output_of("advance 60");
        let _running = rig.background(command, "output");
        client.until_text("front", "A").await;
        assert!(client.get::<bool>("front", "Simulator.ChipOn").await, "{command}");
        rig.output_of("advance 120");
        assert_eq!(client.get::<String>("front", "Panel.Idle").await, idle_later, "{command}");
    }
}

#[tokio::test]
async fn a_covered_layer_announces_its_ticks_but_not_each_step_of_an_advance() {
    let (_rig, client) = Rig::serving(FRONT).await;
    let (layer, cover) = (client.acquire("front", 0).await, client.acquire("front", 1).await);
    client.call(&cover, "Display.SetText", &"8").await;
    for seconds in 1..=8 {
        let field = options([("field", (seconds - 1).to_string().into())]);
        client.call(&cover, "Display.ShowTimer", &(f64::from(600 * seconds), field)).await;
    }
    client
        .call(&layer, "Display.ShowTimer", &(0.0, options([("up", true.into()), ("format", "S".into())])))
        .await;
    let mut signals = client.signals(&["PropertiesChanged"]).await;
    let mut next_seconds = async || loop {
        let signal = signals.next().await;
        let (_, changed, _): (String, std::collections::HashMap<String, zbus::OwnedVariant>, Vec<String>) =
            signal.body().deserialize().unwrap();
        if let Some(text) = changed.get("Text").filter(|_| signal.header().path().unwrap().as_str() == layer)
        {
            break <&str>::try_from(text).unwrap().parse::<u32>().unwrap();
        }
    };
    assert!((1..500).contains(&next_seconds().await));
    client.call("front", "Simulator.Advance", &6000.0).await;
    while let seconds @ ..6000 = next_seconds().await {
        assert!(seconds < 500);
    }
}

#[test]
fn a_bad_argument_is_quoted_without_its_control_characters() {
    let (client, daemon) = (env!("CARGO_BIN_EXE_segpanel"), env!("CARGO_BIN_EXE_segpaneld"));
    for (program, words) in [
        (client, "beep @"),
        (client, "advance @"),
        (client, "ask --min @"),
        (client, "@"),
        (client, "text A --@"),
        (daemon, "@"),
    ] {
        let mut command = std::process::Command::new(program);
        // As on a terminal, where clap leaves escape sequences in.
        command
            .args(words.split(' ').map(|word| word.replace('@', "x\x1b[2J\x07")))
            .env("CLICOLOR_FORCE", "1");
        let (status, output) = run(command);
        assert!(
            status == 2 && !output.contains("\x1b[2J") && !output.contains('\x07'),
            "{words}: {output:?}"
        );
        assert_contains(&output, &["u{1b}[2J"]);
    }
}
