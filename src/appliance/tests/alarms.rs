//! Guarantee 4.

use super::*;

fn lasting(milliseconds: u64, options: NotifyOptions) -> NotifyOptions {
    NotifyOptions { duration: Some(Duration::from_millis(milliseconds)), ..options }
}

#[test]
fn a_notice_shows_over_it_for_its_time_and_a_press_meanwhile_acts_as_usual() {
    for priority in [None, Some(0)] {
        let mut bench = Bench::new("");
        bench.notify("ALArM", NotifyOptions { sound: requests::beeps(&[60_000]), ..alarm(&[]) });
        bench.notify("hi", NotifyOptions { priority, ..NotifyOptions::default() });
        bench.press("ok");
        assert_eq!((bench.text().as_str(), bench.appliance.shown().is_beeping()), ("hi", true));
        bench.wait(2000);
        assert_eq!(bench.text(), "ALArM");
        bench.press("ok");
        assert_eq!(bench.heard(), "+ok, -ok, hi completed, ALArM completed");
    }
}

#[test]
fn under_a_menu_it_waits_and_the_menu_steps() {
    let mut bench = Bench::new("");
    bench.layer(100, [ask_up_to_9(None)]);
    bench.notify(
        "ALArM",
        NotifyOptions { priority: Some(5), sound: requests::beeps(&[200, 100]), ..alarm(&[]) },
    );
    bench.press("up ok");
    assert_eq!((bench.heard(), bench.text()), ("answered 1".into(), "ALArM".into()));
}

#[test]
fn on_a_dark_display_only_one_that_beeps_is_ended() {
    for (beep, expected) in [(vec![200, 100], "End completed"), (vec![], "+ok, -ok")] {
        let mut bench = Bench::new("");
        bench.call(Request::SetEnabled(false));
        bench.notify("End", NotifyOptions { sound: requests::beeps(&beep), ..alarm(&[]) });
        bench.press("ok");
        assert_eq!(bench.heard(), expected);
    }
}

#[test]
fn several_take_turns_and_each_has_its_whole_duration() {
    let mut bench = Bench::new("");
    bench.notify("A", alarm(&[]));
    bench.notify("b", lasting(1000, alarm(&[])));
    bench.notify("C", alarm(&[]));
    bench.wait(5000);
    bench.press("+ok +back -ok -back");
    bench.wait(990);
    assert_eq!((bench.heard(), bench.text()), ("A completed".into(), "b".into()), "two fingers end only one");
    bench.wait(10);
    assert_eq!((bench.heard(), bench.text()), ("b timed-out".into(), "C".into()));
}

#[test]
fn one_past_the_limit_is_refused_and_dismiss_ends_them_all() {
    let mut bench = Bench::new("");
    (1..=8).for_each(|number| bench.notify(&number.to_string(), alarm(&[])));
    bench.notify("hi", NotifyOptions::default());
    let error = bench.try_notify("9", "", alarm(&[])).unwrap_err();
    assert!(matches!(error, RequestError::LimitExceeded(text) if text.contains("may have 8 alarms")));
    assert_eq!((bench.heard(), bench.text()), ("".into(), "hi".into()));
    bench.call(Request::Dismiss);
    assert_eq!((bench.heard().matches("replaced").count(), bench.text()), (9, "HEAt".into()));
}

#[test]
fn only_its_own_keys_end_it_and_programs_hear_those_in_place_of_a_question() {
    let mut bench = Bench::new("");
    bench.layer(0, [requests::grab(&["ok"])]);
    bench.layer(100, [requests::ask("question", requests::number_up_to(9), "4-7", None)]);
    bench.try_notify("End", "0-3", alarm(&["SNOOZE", "ok"])).unwrap();
    bench.press("up");
    assert_eq!(bench.text(), "End 1");
    bench.press("ok");
    assert_eq!(bench.heard(), "End completed, +ok@1, -ok@1");
    bench.crash(config(""));
    assert_eq!(bench.appliance.alarm_key("End"), Some("ok"));
}

#[test]
fn a_key_that_the_panel_lacks_is_refused() {
    let mut bench = Bench::new("switches.door = 'GPIO13'");
    for (key, cause) in [("snoze", "did you mean \"snooze\""), ("door", "is a switch")] {
        assert!(bench.try_notify("End", "", alarm(&[key])).unwrap_err().to_string().contains(cause));
    }
    assert_eq!(bench.text(), "HEAt");
}

#[test]
fn it_outlasts_its_field_its_keys_and_its_board() {
    for restart in [Bench::reload, Bench::crash] {
        let mut bench = Bench::new("");
        bench.try_notify("End", "4-7", alarm(&["snooze"])).unwrap();
        bench.notify("LAtE", alarm(&[]));
        restart(&mut bench, panel_config("board = 'ht16k33-7seg'\nkeys.go = 'GPIO5'"));
        assert_eq!(bench.text(), "End");
        bench.press("go");
        assert_eq!((bench.heard(), bench.text()), ("End completed".into(), "LAtE".into()));
    }
}
