//! How stop keys and alarms look on the bus and from the command line. `src/appliance/tests` has their rules.

use crate::rig::*;

fn hob(stop_keys: &str) -> String {
    format!(
        "{FRONT}key_names = {{ S1 = 'up', S2 = 'ok', S3 = 'stop', S4 = 'snooze' }}\nstop_keys = {stop_keys}"
    )
}

#[tokio::test]
async fn a_stop_key_comes_from_the_panel_and_from_each_layer_and_cancels_a_menu() {
    let (rig, client) = Rig::serving(&hob("['stop']")).await;
    let mut signals = client.signals(&["KeyPressed", "KeyReleased"]).await;
    let layer = client.acquire("front", 0).await;
    let mut menu = rig.background("menu A b", "answer");
    client.until_text("front", "A").await;
    rig.output_of("press stop");
    for member in ["KeyPressed", "KeyReleased"] {
        for path in [&format!("{ROOT}/panels/front"), &layer] {
            let signal = signals.next().await;
            let header = signal.header();
            assert_eq!(
                (header.member().unwrap().as_str(), header.path().unwrap().as_str()),
                (member, &**path)
            );
        }
    }
    assert_eq!((menu.code().await, rig.read("answer").as_str()), (1, ""));
    assert_eq!(rig.output_of("history").matches("stop pressed, for everyone, as a stop key").count(), 1);
}

#[tokio::test]
async fn a_reload_with_a_wrong_stop_key_changes_nothing() {
    let (rig, _client) = Rig::serving(&hob("['stop']")).await;
    rig.write("segpanel.toml", &hob("['halt']"));
    let (status, output) = run(rig.segpanel("reload"));
    assert_eq!(status, 1);
    assert_contains(&output, &["stop_keys", "unknown key \"halt\""]);
    assert_contains(&rig.output_of("status --json"), &[r#""stop_keys":["stop"]"#]);
}

#[tokio::test]
async fn notify_prints_the_key_that_has_ended_an_alarm_which_names_its_keys() {
    let (rig, client) = Rig::serving(&hob("['stop']")).await;
    for (flags, keys, printed) in [
        ("--until-key=Snooze,ok", "up snooze", "snooze\n"),
        ("--until-key=snooze --json", "ok stop", "{\"key\":\"stop\"}\n"),
        ("--until-key", "up", ""),
    ] {
        let mut alarm = rig.background(&format!("notify {flags} End --wait"), "key");
        client.until_text("front", "End").await;
        rig.output_of(&format!("press {keys} --duration-ms 1"));
        assert_eq!((alarm.code().await, rig.read("key").as_str()), (0, printed), "{flags}");
    }
}

#[tokio::test]
async fn alarms_are_listed_and_outlast_a_crash_and_wrong_ones_are_refused() {
    let (mut rig, client) = Rig::serving(&hob("[]")).await;
    rig.output_of("notify End --until-key=snooze,ok");
    (2..=8).for_each(|number| _ = rig.output_of(&format!("notify {number} --until-key")));
    for (arguments, cause) in [("--until-key", "may have 8 alarms"), ("--until-key=snoze", "unknown key")] {
        let (status, output) = run(rig.segpanel(&format!("notify 9 {arguments}")));
        assert!(status == 1 && output.contains(cause), "{output}");
    }
    for (until_key, cause) in
        [(Vec::<&str>::new().into(), "an empty list"), (1.into(), "a boolean, or the names")]
    {
        let error =
            client.error("front", "Display.Notify", &("9", 0u32, options([("until_key", until_key)]))).await;
        assert_contains(&error, &["InvalidArgument", cause]);
    }
    rig.start(&[]).await;
    assert_contains(
        &rig.output_of("status"),
        &[r#""End" until ok or snooze, "2", "3", "4", "5", "6", "7", "8""#],
    );
}
