//! Guarantees 2, 5 and 7.

use super::*;
use crate::display::render::NumberFormat;
use crate::question::{Notation, NumberPrompt, NumberRange, QuestionRequest};

const ONE_BUTTON: &str = "board = 'led-and-key'
    key_names = { S1 = 'up', S2 = 'down', S3 = 'ok' }
    chords.back = { keys = ['ok'], hold_ms = 1000 }
    preferences.target = { label = 'SEt' }";

#[test]
fn an_edit_that_is_covered_or_dark_takes_no_key() {
    type Change = fn(&mut Bench);
    let covers: [(Change, Change); 3] = [
        (|bench| bench.notify("hi", NotifyOptions::default()), |bench| bench.call(Request::Dismiss)),
        (|bench| bench.try_notify("1", "0", NotifyOptions::default()).unwrap(), |bench| bench.wait(2000)),
        (|bench| bench.call(Request::SetEnabled(false)), |bench| bench.call(Request::SetEnabled(true))),
    ];
    for (cover, uncover) in covers {
        let mut bench = Bench::new("");
        bench.press("setup ok");
        cover(&mut bench);
        bench.heard();
        bench.press("up up ok back");
        assert_eq!(bench.heard(), "");
        uncover(&mut bench);
        assert_eq!(bench.text(), "55");
    }
}

#[test]
fn the_menu_of_preferences_does_not_open_on_a_dark_display() {
    let mut bench = Bench::new("");
    bench.call(Request::SetEnabled(false));
    bench.press("setup ok");
    assert_eq!(bench.heard(), "+setup, -setup, +ok, -ok");
}

#[test]
fn a_question_under_a_layer_takes_no_key_and_one_beside_it_does() {
    for (field, expected) in [("", ""), ("3-4", ""), ("0-3", "answered 2")] {
        let mut bench = Bench::new("");
        bench.layer(100, [requests::ask("question", requests::number_up_to(9), "4-7", None)]);
        bench.layer(1000, [show("Er", field)]);
        bench.press("up up ok");
        assert_eq!(bench.heard(), expected, "{field}");
    }
}

#[test]
fn a_held_key_stops_stepping_while_its_question_is_covered() {
    let mut bench = Bench::new("");
    bench.layer(100, [ask_up_to_9(None)]);
    bench.press("+up");
    bench.notify("hi", NotifyOptions::default());
    (0..8).for_each(|_| bench.wait(200));
    bench.press("-up");
    bench.call(Request::Dismiss);
    assert_eq!(bench.text(), "1");
}

#[test]
fn a_question_that_ends_gives_back_what_its_layer_had() {
    let mut bench = Bench::new("");
    bench.layer(100, [show("run", "0-3"), requests::grab(&["snooze"]), ask_up_to_9(Some(1000))]);
    assert_eq!(bench.text(), "0");
    bench.wait(1000);
    bench.press("snooze ok");
    assert_eq!(
        (bench.heard(), bench.text()),
        ("TimedOut, +snooze@1, -snooze@1, +ok, -ok".into(), "run".into())
    );
}

#[test]
fn a_question_whose_layer_goes_is_cancelled() {
    let mut bench = Bench::new("");
    let layer = bench.layer(100, [ask_up_to_9(None)]);
    bench.try_call(layer, Request::ReleaseLayer).unwrap();
    assert_eq!((bench.heard(), bench.text()), ("Cancelled".into(), "HEAt".into()));
}

#[test]
fn a_layer_that_asks_in_mid_keystroke_gets_its_own_release_and_not_the_questions() {
    let mut bench = Bench::new("");
    let layer = bench.layer(100, [requests::grab(&[])]);
    bench.press("+snooze");
    bench.try_call(layer, ask_up_to_9(None)).unwrap();
    bench.press("-snooze ok");
    assert_eq!(bench.heard(), "+snooze@1, -snooze@1, answered 0");
}

#[test]
fn a_secret_goes_on_through_a_move() {
    let mut bench = Bench::new("");
    let secret = || requests::ask("question", ValueKind::code(3, true).unwrap(), "", None);
    let layer = bench.layer(100, [secret()]);
    bench.press("1");
    let checkpoint = bench.appliance.checkpoint(layer);
    bench.appliance.note_reconnection(&at(bench.now));
    bench.press("1");
    assert_eq!(bench.text(), "--");
    bench.layer(100, [Request::Resume(checkpoint), secret()]);
    bench.press("1 ok");
    assert_eq!((bench.heard(), bench.appliance.layers().count()), ("answered 111".into(), 1));
}

#[test]
fn a_layer_that_is_not_made_again_after_a_move_goes_in_five_seconds() {
    let mut bench = Bench::new("");
    bench.layer(0, [show("run", "")]);
    bench.appliance.note_reconnection(&at(bench.now));
    bench.wait(4999);
    assert_eq!(bench.text(), "run");
    bench.wait(1);
    assert_eq!(bench.text(), "HEAt");
}

#[test]
fn a_key_for_a_question_that_is_away_reaches_neither_it_nor_its_layer() {
    let mut bench = Bench::new("");
    let layer = bench.layer(100, [requests::grab(&[]), ask_up_to_9(None)]);
    let checkpoint = bench.appliance.checkpoint(layer);
    bench.crash(config(""));
    bench.press("+ok");
    bench.layer(100, [Request::Resume(checkpoint), ask_up_to_9(None)]);
    bench.press("-ok");
    assert_eq!((bench.heard(), bench.text()), ("".into(), "0".into()));
}

#[test]
fn cancel_ends_only_the_question_that_it_names_and_only_once() {
    let mut bench = Bench::new("");
    let layer = bench.layer(100, [ask_up_to_9(None)]);
    for (id, heard, text) in [("other", "", "0"), ("question", "Cancelled", "HEAt"), ("", "", "HEAt")] {
        bench.try_call(layer, Request::CancelQuestion { id: id.into() }).unwrap();
        assert_eq!((bench.heard(), bench.text()), (heard.into(), text.into()));
    }
}

#[test]
fn where_back_is_a_held_ok_only_a_plain_release_that_is_seen_answers() {
    type Meanwhile = fn(&mut Bench);
    let cases: [(Meanwhile, &str); 5] = [
        (|_| {}, "answered 0"),
        (|bench| bench.wait(1000), "Cancelled"),
        (|bench| bench.call(Request::SetLocked(true)), ""),
        (|bench| bench.call(Request::SetEnabled(false)), ""),
        (|bench| bench.press("up"), ""),
    ];
    for (meanwhile, expected) in cases {
        let mut bench = Bench::with(panel_config(ONE_BUTTON));
        bench.layer(100, [ask_up_to_9(None)]);
        bench.press("+ok");
        assert_eq!(bench.heard(), "");
        meanwhile(&mut bench);
        bench.press("-ok");
        assert_eq!(bench.heard(), expected);
    }
}

#[test]
fn a_held_ok_leaves_an_edit_for_the_list_and_its_release_does_not_open_it_again() {
    let mut bench = Bench::with(panel_config(ONE_BUTTON));
    bench.call(Request::OpenMenu);
    bench.press("ok up +ok");
    bench.wait(1000);
    bench.press("-ok");
    assert_eq!((bench.text(), bench.saves.len()), ("SEt".into(), 0));
}

#[test]
fn what_would_fail_at_a_later_key_is_refused_at_once() {
    let number = |min, max, decimals| {
        let range = NumberRange { min, max, step: 1, decimals: 1 };
        let notation = Notation::Number(NumberFormat { decimals: Some(decimals), ..NumberFormat::default() });
        ValueKind::Number(NumberPrompt { range, notation, wraps: false, accelerates: false })
    };
    for (value_kind, start, cause) in [
        (ValueKind::menu(vec!["a".into(), "b".repeat(4097)]).unwrap(), 0, "4097 characters"),
        (number(0, 10, 33), 0, "decimals: 33"),
        (number(4, 6, 0), 4, "can show no value"),
    ] {
        let mut bench = Bench::new("");
        let layer = bench.layer(100, []);
        let question = QuestionRequest { start, ..requests::question("", value_kind, "") };
        let refusal = bench.try_call(layer, Request::Ask(question)).unwrap_err().to_string();
        assert!(refusal.contains(cause) && bench.text() == "HEAt", "{refusal}");
    }
}
