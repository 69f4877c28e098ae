use crate::rig::*;

/// Every touch is one click, however slow this machine is.
fn clicks_only() -> String {
    format!("{FRONT}double_click_ms = 0\nlong_press_ms = 60000\n")
}

async fn press(client: &Client, key: &str) {
    client.call("front", "Simulator.Press", &(key, 1u32)).await;
}

async fn assert_touch(signals: &mut Signals, key: &str) {
    for kind in ["KeyPressed", "KeyReleased", "click"] {
        assert_eq!(signals.next_key().await, format!("{kind} {key}"));
    }
}

#[tokio::test]
async fn the_highest_grab_gets_a_key_and_nobody_else_hears_of_it() {
    let (rig, beneath) = Rig::serving(&clicks_only()).await;
    let menu = rig.client().await;
    let mut heard_beneath = beneath.signals(KEY_SIGNALS).await;
    let mut heard_by_menu = menu.signals(KEY_SIGNALS).await;
    let lower = beneath.acquire("front", 1).await;
    beneath.call(&lower, "Layer.GrabKeys", &Vec::<&str>::new()).await;
    let upper = menu.acquire("front", 2).await;
    assert_contains(&menu.error(&upper, "Layer.GrabKeys", &vec!["S9"]).await, &["InvalidArgument", "S9"]);
    assert_contains(&beneath.error(&upper, "Layer.GrabKeys", &vec!["S1"]).await, &["belongs to"]);
    menu.call(&upper, "Layer.GrabKeys", &vec!["s1"]).await;

    beneath.call("front", "Simulator.SetKey", &("S1", true)).await;
    let signal = heard_by_menu.next().await;
    assert_eq!(signal.header().path().unwrap().as_str(), upper);
    assert_eq!(signal.header().destination().unwrap().as_str(), menu.0.unique_name().unwrap().as_str());
    for object in ["front", &upper] {
        assert!(beneath.get::<Vec<String>>(object, "Keypad.Pressed").await.is_empty());
    }
    menu.call(&upper, "Layer.UngrabKeys", &()).await;
    beneath.call("front", "Simulator.SetKey", &("S1", false)).await;
    assert_eq!(
        [heard_by_menu.next_key().await, heard_by_menu.next_key().await],
        ["KeyReleased S1", "click S1"]
    );

    press(&beneath, "S2").await;
    assert_touch(&mut heard_beneath, "S2").await;
    beneath.call(&lower, "Layer.Release", &()).await;
    press(&beneath, "S3").await;
    assert_touch(&mut heard_by_menu, "S3").await;
}

#[tokio::test]
async fn the_key_that_closes_a_menu_does_not_reach_the_program_beneath() {
    let (rig, beneath) = Rig::serving(&clicks_only()).await;
    let mut heard_beneath = beneath.signals(KEY_SIGNALS).await;
    for is_killed in [false, true] {
        let menu = rig.client().await;
        let mut heard_by_menu = menu.signals(KEY_SIGNALS).await;
        let layer = menu.acquire("front", 1).await;
        menu.call(&layer, "Display.SetText", &"8").await;
        menu.call(&layer, "Layer.GrabKeys", &Vec::<&str>::new()).await;
        beneath.call("front", "Simulator.SetKey", &("S1", true)).await;
        assert_eq!(heard_by_menu.next_key().await, "KeyPressed S1");
        if is_killed {
            menu.0.close().await.unwrap();
        } else {
            menu.call(&layer, "Layer.Release", &()).await;
            assert_eq!(heard_by_menu.next_key().await, "KeyReleased S1");
        }
        beneath.until_shown("front", "").await;
        // It is down already, so this only lets it go and waits for that to be seen.
        press(&beneath, "S1").await;
        press(&beneath, "S2").await;
        assert_touch(&mut heard_beneath, "S2").await;
    }
}

#[tokio::test]
async fn the_shortest_presses_in_a_row_each_count_on_the_slowest_chips() {
    for (chip, key) in [("tm1650", "KI1-DIG1"), ("ht16k33", "K1-KS0")] {
        let config = format!("[panels.front]\nchip = '{chip}'\ndouble_click_ms = 0\nlong_press_ms = 60000");
        let (_rig, client) = Rig::serving(&config).await;
        let mut signals = client.signals(KEY_SIGNALS).await;
        client.post("front", "Simulator.Press", &(key, 0u32)).await;
        client.post("front", "Simulator.Press", &(key, 1u32)).await;
        press(&client, key).await;
        assert!(client.get::<Vec<String>>("front", "Keypad.Pressed").await.is_empty());
        for _ in 0..3 {
            assert_touch(&mut signals, key).await;
        }
    }
}

#[tokio::test]
async fn a_pressed_key_comes_up_when_its_caller_has_left() {
    let (rig, client) = Rig::serving(&clicks_only()).await;
    let mut signals = client.signals(KEY_SIGNALS).await;
    let caller = rig.client().await;
    caller.post("front", "Simulator.Press", &("S1", 200u32)).await;
    assert_eq!(signals.next_key().await, "KeyPressed S1");
    caller.0.close().await.unwrap();
    assert_eq!(signals.next_key().await, "KeyReleased S1");
}

#[tokio::test]
async fn a_press_on_an_unplugged_chip_fails_and_leaves_the_key_up() {
    let (_rig, client) = Rig::serving(&clicks_only()).await;
    let mut signals = client.signals(KEY_SIGNALS).await;
    client.call("front", "Simulator.SetConnected", &false).await;
    assert_contains(
        &client.error("front", "Simulator.Press", &("S1", 1u32)).await,
        &["NoResponse", "unplugged"],
    );
    client.call("front", "Simulator.SetConnected", &true).await;
    press(&client, "S2").await;
    assert_touch(&mut signals, "S2").await;
}

#[tokio::test]
async fn a_grab_outlasts_a_change_of_line_and_its_owner_is_told_when_its_key_goes() {
    let (rig, client) = Rig::serving(&format!("{FRONT}keys.ok = 'GPIO6'")).await;
    let mut signals = client.signals(&["KeyPressed", "GrabLost"]).await;
    let layer = client.acquire("front", 0).await;
    client.call(&layer, "Layer.GrabKeys", &vec!["ok", "S1"]).await;
    rig.write("segpanel.toml", &format!("{FRONT}keys.ok = 'GPIO5'"));
    rig.output_of("reload");
    press(&client, "ok").await;
    assert_eq!(signals.next().await.header().path().unwrap().as_str(), layer);
    rig.write("segpanel.toml", FRONT);
    rig.output_of("reload");
    assert_eq!(signals.next().await.body().deserialize::<Vec<&str>>().unwrap(), ["ok"]);
    assert_contains(&rig.read("log"), &["WARN", "[\"ok\"]"]);
}

#[tokio::test]
async fn a_grabbed_key_that_is_down_after_a_crash_waits_for_its_layer() {
    let (mut rig, client) = Rig::serving(&clicks_only()).await;
    let mut signals = client.signals(&["KeyPressed"]).await;
    client.call(&client.acquire("front", 5).await, "Layer.GrabKeys", &vec!["S1"]).await;
    rig.start(&[]).await;
    client.call("front", "Simulator.SetKey", &("S1", true)).await;
    press(&client, "S2").await;
    assert_eq!(signals.next_key().await, "KeyPressed S2");
    let layer = client.acquire("front", 5).await;
    client.call(&layer, "Layer.GrabKeys", &vec!["S1"]).await;
    assert_eq!(signals.next().await.header().path().unwrap().as_str(), layer);
}

#[tokio::test]
async fn a_digit_that_is_still_down_when_its_secret_ends_stays_out_of_the_history() {
    let (rig, client) =
        Rig::serving(&format!("{FRONT}key_names = {{ S1 = '1', S8 = 'ok' }}\nlong_press_ms = 1500")).await;
    let mut signals = client.signals(&["Answered", "KeyGesture"]).await;
    let layer = client.acquire("front", 0).await;
    client.call(&layer, "Question.AskDigits", &(1u32, options([("secret", true.into())]))).await;
    client.call("front", "Simulator.SetKey", &("1", true)).await;
    client.until_text("front", "-").await;
    client.call("front", "Simulator.Press", &("ok", 0u32)).await;
    signals.next().await;
    // The digit went down earlier, so its long press would come before this one.
    client.call("front", "Simulator.SetKey", &("S5", true)).await;
    assert_eq!(signals.next_key().await, "long-press S5");
    let history = rig.output_of("history");
    let mut keys = history.lines().filter(|line| line.contains("  key  "));
    assert!(history.contains("answered with a secret") && keys.all(|line| line.contains("S5")), "{history}");
}

#[tokio::test]
async fn cancel_ends_a_question_and_leaves_its_layer() {
    let (_rig, client) = Rig::serving(&format!("{FRONT}key_names = {{ S1 = 'up', S8 = 'ok' }}")).await;
    let mut signals = client.signals(&["Answered"]).await;
    let layer = client.acquire("front", 0).await;
    client.call(&layer, "Display.SetText", &"run").await;
    for id in ["first", "second"] {
        client.call(&layer, "Question.AskNumber", &options([("id", id.into())])).await;
        client.call(&layer, "Question.Cancel", &id).await;
        client.call(&layer, "Question.Cancel", &id).await;
        let signal = signals.next().await;
        let (answered, outcome, _): (String, String, zbus::OwnedVariant) =
            signal.body().deserialize().unwrap();
        assert_eq!((answered.as_str(), outcome.as_str()), (id, "cancelled"));
        client.until_text("front", "run").await;
    }
}
