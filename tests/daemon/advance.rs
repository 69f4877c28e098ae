//! `Simulator.Advance`.

use std::collections::HashMap;

use zbus::OwnedVariant;

use crate::rig::*;

const WEEK: f64 = 7.0 * 86_400.0;

#[tokio::test]
async fn what_ends_in_a_week_is_signalled_in_order_on_every_panel() {
    let (_rig, client) = Rig::serving(&format!("{FRONT}sleep_after_s = 5000\n{CLOCK}")).await;
    client.call("front", "Display.ShowTimer", &(9000.0, options([("field", "0-3".into())]))).await;
    client.call("clock", "Display.ShowTimer", &(7000.0, options([]))).await;
    client.call("clock", "Display.Notify", &("hi", 3_000_000u32, options([]))).await;
    let scroll = options([("field", "4-7".into()), ("scroll_ms", 100u32.into())]);
    client.call("front", "Display.ShowText", &("for ever and ever", scroll)).await;
    let mut signals = client.signals(&["Finished", "NotifyEnded", "PropertiesChanged"]).await;
    client.call("clock", "Simulator.Advance", &WEEK).await;
    assert_eq!(client.get::<String>("clock", "Display.Text").await, "0:00");

    let mut events = Vec::new();
    while events.len() < 6 {
        let signal = signals.next().await;
        let (header, body) = (signal.header(), signal.body());
        let panel = header.path().unwrap().rsplit('/').next().unwrap().to_owned();
        let what = match body.deserialize::<(String, HashMap<String, OwnedVariant>, Vec<String>)>() {
            Ok((_, mut changed, _)) => changed.remove("Idle").map(|idle| idle.try_into().unwrap()),
            Err(_) => Some(header.member().unwrap().to_string()),
        };
        events.extend(what.map(|what: String| format!("{panel} {what}")));
    }
    let expected =
        "clock NotifyEnded, front asleep, clock Finished, front awake, front Finished, front asleep";
    assert_eq!(events.join(", "), expected);
}

#[tokio::test]
async fn clocks_and_timers_move_on_and_stay_so_through_a_crash() {
    let (mut rig, client) = Rig::serving(&format!("{FRONT}sleep_after_s = 3600\n{TIMER}clock = '%Y'")).await;
    let year =
        async |client: &Client| client.get::<String>("timer", "Display.Text").await.parse::<u32>().unwrap();
    let before = year(&client).await;
    rig.output_of("-p front advance 87660h");
    assert!((9..=11).contains(&(year(&client).await - before)));
    rig.output_of("-p front timer 1:30:00 --format H:MM");
    rig.output_of("-p front advance 30m");
    let client = rig.start(&[]).await;
    assert_eq!(client.get::<String>("front", "Display.Text").await, "1:00");
    assert_eq!(client.get::<String>("front", "Panel.Idle").await, "awake");
}

#[tokio::test]
async fn a_held_key_goes_by_the_real_time() {
    let settings = "long_press_ms = 60000\nchords = { off = { keys = ['S1'], hold_ms = 60000 } }";
    let (_rig, client) = Rig::serving(&format!("{FRONT}{settings}")).await;
    let mut signals = client.signals(KEY_SIGNALS).await;
    client.call("front", "Simulator.SetKey", &("S1", true)).await;
    assert_eq!(signals.next_key().await, "KeyPressed S1");
    client.call("front", "Simulator.Advance", &WEEK).await;
    client.call("front", "Simulator.SetKey", &("S1", false)).await;
    assert_eq!([signals.next_key().await, signals.next_key().await], ["KeyReleased S1", "click S1"]);
}

#[tokio::test]
async fn a_span_that_is_no_time_or_too_long_is_refused() {
    let (_rig, client) = Rig::serving(FRONT).await;
    for seconds in [-1.0, f64::NAN, 1e10] {
        assert_contains(
            &client.error("front", "Simulator.Advance", &seconds).await,
            &["InvalidArgument", "0 to"],
        );
    }
    for _ in 0..10 {
        client.call("front", "Simulator.Advance", &1e9).await;
    }
    assert_contains(&client.error("front", "Simulator.Advance", &1.0).await, &["LimitExceeded"]);
}

#[tokio::test]
async fn keys_gives_a_countdowns_end_only_if_asked() {
    let (rig, _client) = Rig::serving(FRONT).await;
    let _asked = rig.background("keys --kind finished,pressed --key S1", "asked");
    let _plain = rig.background("keys", "plain");
    until("both listen", async || {
        rig.output_of("press S1 --duration-ms 1");
        !rig.read("asked").is_empty() && !rig.read("plain").is_empty()
    })
    .await;
    for command in ["timer 1h --field 0-3", "timer 2h --field 0-3", "advance 2h", "press S2 S1"] {
        rig.output_of(command);
    }
    until("the end is printed", async || rig.read("asked").ends_with("S1\nfinished 0-3\npressed S1\n")).await;
    until("the keys are printed", async || rig.read("plain").contains("S2")).await;
    assert!(!rig.read("plain").contains("finished"));
}
