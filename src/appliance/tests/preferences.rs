//! Guarantee 6, as far as the core has a part in it.

use serde_json::json;

use super::*;
use crate::question::Value;

const MORE: &str = "preferences.firings = { max = 999999, hidden = true }
    preferences.fine = { max = 99, step = 0.1 }
    preferences.brightness = {}";

fn set(values: &[(&str, f64)]) -> Request {
    Request::SetPreferences(
        values.iter().map(|&(name, value)| (name.into(), Value::Decimal(value))).collect(),
    )
}

#[test]
fn several_are_saved_in_one_write_and_one_wrong_value_saves_none() {
    let mut bench = Bench::new(MORE);
    for (values, cause) in [
        ([("firings", 3.0), ("target", 95.0)], "target: \"95\" is not allowed"),
        ([("firings", 3.0), ("targit", 60.0)], "unknown preference \"targit\""),
        ([("firings", 3.0), ("FIRINGS", 4.0)], "firings is given twice"),
    ] {
        let refusal = bench.try_call(WriteTarget::Base, set(&values)).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    bench.call(set(&[("firings", 2.0), ("target", 60.0)]));
    assert_eq!(
        (bench.heard(), json!(bench.saves)),
        ("target 60, firings 2".into(), json!([{"firings": 2, "target": 60}]))
    );
}

#[test]
fn a_choice_is_stored_even_if_it_is_the_default_and_binary_noise_is_no_decimal() {
    let mut bench = Bench::new(MORE);
    bench.call(set(&[("target", 55.0), ("fine", 55.1 + 0.2)]));
    assert_eq!(json!(bench.saves), json!([{"target": 55, "fine": 55.3}]));
    assert!(bench.try_call(WriteTarget::Base, set(&[("fine", 55.31)])).is_err());
}

#[test]
fn the_menu_leaves_out_what_is_hidden_and_saves_nothing_before_ok() {
    let mut bench = Bench::new(MORE);
    bench.press("setup down");
    assert_eq!(bench.text(), "fine");
    bench.press("ok up up up");
    assert!(bench.saves.is_empty());
    bench.press("ok");
    assert_eq!(json!(bench.saves), json!([{"fine": 0.3}]));
}

#[test]
fn an_edit_follows_a_change_until_someone_has_touched_it() {
    for (keys, expected) in [("setup ok", 70), ("setup ok up", 56)] {
        let mut bench = Bench::new("");
        bench.press(keys);
        bench.call(set(&[("target", 70.0)]));
        assert_eq!(bench.text(), expected.to_string());
        bench.press("ok");
        assert_eq!(json!(bench.saves.last()), json!({"target": expected}));
    }
}

#[test]
fn the_brightness_opens_at_what_is_in_use() {
    let mut bench = Bench::new(MORE);
    bench.call(Request::SetBrightness(6));
    bench.press("setup up ok");
    assert_eq!((bench.text(), bench.appliance.shown().brightness), ("6".into(), 6));
    bench.call(Request::SetBrightness(4));
    bench.press("up ok back");
    assert_eq!((json!(bench.saves), bench.appliance.shown().brightness), (json!([{"brightness": 5}]), 5));
}

#[test]
fn the_lock_is_stored_only_with_keep() {
    for (keep, saves) in [(true, json!([{"LOCKED": true}, {"LOCKED": null}])), (false, json!([]))] {
        let settings = format!("lock = {{ key = 'snooze', keep = {keep} }}");
        let mut bench = Bench::new(&settings);
        bench.press("snooze snooze");
        assert_eq!(json!(bench.saves), saves);
        let stored = StoredValues::from([("LOCKED".into(), true.into())]);
        assert_eq!(Appliance::new(config(&settings), stored, &at(0)).is_locked(), keep);
    }
}

#[test]
fn a_file_that_appears_late_is_heard_as_changes_and_not_written_back() {
    let mut bench = Bench::new(&format!("{MORE}\nlock = {{ key = 'snooze', keep = true }}"));
    bench.call(Request::SetBrightness(6));
    let stored = serde_json::from_value(json!({"target": 70, "fine": 100, "LOCKED": true})).unwrap();
    bench.appliance.load_preferences(stored, &at(bench.now));
    bench.wait(1);
    assert_eq!((bench.heard(), bench.saves.len()), ("target 70".into(), 0));
    let appliance = &bench.appliance;
    assert_eq!(
        (appliance.is_locked(), appliance.shown().brightness, appliance.misfit_preferences().count()),
        (true, 6, 1)
    );
}
