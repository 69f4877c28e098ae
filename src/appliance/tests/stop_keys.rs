//! Guarantee 1.

use super::*;

const STOP: &str = "stop_keys = ['stop', 'halt']
    chords.halt = ['up', 'down']
    lock = { key = 'snooze', text = 'LOC' }";

#[test]
fn it_reaches_the_panel_and_every_layer_whatever_else_has_the_keys() {
    type Obstacle = fn(&mut Bench);
    let obstacles: [(Obstacle, &str); 6] = [
        (|bench| bench.press("setup ok up"), "+stop, +stop@1, -stop, -stop@1"),
        (
            |bench| _ = bench.layer(100, [ask_up_to_9(None)]),
            "+stop, +stop@1, +stop@2, Cancelled, -stop, -stop@1, -stop@2",
        ),
        (|bench| bench.notify("End", alarm(&["snooze"])), "End completed, +stop, +stop@1, -stop, -stop@1"),
        (|bench| bench.call(Request::SetLocked(true)), "+stop, +stop@1, -stop, -stop@1"),
        (|bench| bench.wait(60_000), "+stop, +stop@1, -stop, -stop@1"),
        (
            |bench| _ = bench.layer(9, [requests::grab(&[])]),
            "+stop, +stop@1, +stop@2, -stop, -stop@1, -stop@2",
        ),
    ];
    for (obstacle, expected) in obstacles {
        let mut bench = Bench::new(STOP);
        bench.layer(0, []);
        obstacle(&mut bench);
        bench.heard();
        bench.press("stop");
        assert_eq!(bench.heard(), expected);
        assert_eq!((bench.text().as_str(), bench.appliance.shown().is_lit()), ("HEAt", true), "{expected}");
    }
}

#[test]
fn without_the_setting_a_key_that_the_lock_allows_goes_to_the_menu() {
    let mut bench = Bench::new("lock = { key = 'snooze', allow = ['stop'] }");
    bench.call(Request::OpenMenu);
    bench.press("stop");
    assert_eq!((bench.heard(), bench.text()), ("".into(), "SEt".into()));
}

#[test]
fn a_chord_stops_though_its_keys_only_wake_or_are_refused() {
    for obstacle in
        [|bench: &mut Bench| bench.wait(60_000), |bench: &mut Bench| bench.call(Request::SetLocked(true))]
    {
        let mut bench = Bench::new(STOP);
        obstacle(&mut bench);
        bench.press("+up +down -up -down");
        assert_eq!(bench.heard(), "+halt, -halt");
    }
}

#[test]
fn the_locks_text_neither_shields_an_alarm_from_a_chord_nor_outlasts_it() {
    let mut bench = Bench::new(STOP);
    bench.call(Request::SetLocked(true));
    bench.notify("End", alarm(&[]));
    bench.press("+up");
    assert_eq!(bench.text(), "LOC");
    bench.press("+down");
    assert_eq!((bench.heard(), bench.text()), ("End completed, +halt".into(), "HEAt".into()));
}

#[test]
fn a_chord_does_not_wait_for_a_scan_that_is_late() {
    let mut bench = Bench::new(STOP);
    let down = |name: &str| InputEvent {
        name: name.into(),
        change: ContactChange::Down,
        time: at(900).system_monotonic,
    };
    bench.appliance.take_contacts(vec![down("up"), down("down")], Duration::ZERO, &at(900));
    let heard: Vec<String> = bench.appliance.take_events().iter().filter_map(describe).collect();
    assert_eq!(heard, ["+up", "+down", "+halt"]);
}

#[test]
fn it_cancels_a_question_that_a_crash_has_taken_away_even_through_another() {
    let mut bench = Bench::new(STOP);
    let layer = bench.layer(100, [ask_up_to_9(None)]);
    let checkpoint = bench.appliance.checkpoint(layer);
    bench.crash(config(STOP));
    bench.press("stop");
    assert_eq!(bench.heard(), "+stop, -stop");
    bench.crash(config(STOP));
    bench.layer(100, [Request::Resume(checkpoint), ask_up_to_9(None)]);
    bench.press("ok");
    assert_eq!(bench.heard(), "Cancelled, +ok, -ok");
}

#[test]
fn it_silences_an_alarm_under_a_menu_and_leaves_one_that_nobody_has_noticed() {
    for (beep, expected) in [(vec![200, 100], "HEAt"), (vec![], "End")] {
        let mut bench = Bench::new(STOP);
        bench.call(Request::OpenMenu);
        bench.notify("End", NotifyOptions { priority: Some(5), sound: requests::beeps(&beep), ..alarm(&[]) });
        bench.press("stop");
        assert_eq!(bench.text(), expected);
    }
}

#[test]
fn a_key_that_cannot_be_one_is_refused_with_the_cause() {
    let wired = "knobs = [{ a = 19, b = 26, keys = ['left', 'right'] }]\nswitches.door = 'GPIO13'\nlock.key = 'snooze'";
    for (keys, cause) in [
        ("['stopp']", "unknown key \"stopp\" (did you mean \"stop\"?)"),
        ("['door']", "\"door\" is a switch"),
        ("['left']", "key \"left\" is a knob's"),
        ("['snooze']", "is also the lock's key"),
        ("['setup']", "is also the `preferences_key`"),
        ("['stop', 'S5']", "key \"stop\" is listed twice"),
    ] {
        let file = format!("[panels.p]\n{HOB}\n{wired}\nstop_keys = {keys}");
        let error = crate::config::Config::parse("test.toml", file.as_bytes()).unwrap_err().to_string();
        assert!(error.contains("stop_keys") && error.contains(cause), "{error}");
    }
}
