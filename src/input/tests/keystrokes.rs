//! Gestures, grabs and waking.

use super::*;

#[test]
fn each_keystroke_is_one_gesture() {
    for (edges, expected) in [
        (&[0, 100][..], "+S1 -S1 click:S1"),
        (&[0, 100, 200, 300], "+S1 -S1 +S1 -S1 double-click:S1"),
        (&[0, 100, 600, 700], "+S1 -S1 click:S1 +S1 -S1 click:S1"),
        (&[0, 1500], "+S1 long-press:S1 repeat:S1 repeat:S1 repeat:S1 -S1"),
        (&[0, 100, 200, 1100], "+S1 -S1 +S1 click:S1 long-press:S1 -S1"),
    ] {
        let mut bench = Bench::new("");
        let steps = edges.iter().copied().zip(["+S1", "-S1"].into_iter().cycle()).chain([(5000, "")]);
        let effects: Vec<Effect> = steps.flat_map(|(time, event)| bench.effects(time, event)).collect();
        assert_eq!(heard(&effects), expected);
        assert_eq!(bench.input.deadline(), None);
    }
}

#[test]
fn zero_turns_off_double_clicks_and_repeats() {
    Bench::new("double_click_ms = 0\nrepeat_ms = 0").assert_steps(&[
        (0, "+S1", "+S1"),
        (100, "-S1", "-S1 click:S1"),
        (150, "+S1", "+S1"),
        (2150, "-S1", "long-press:S1 -S1"),
    ]);
}

#[test]
fn a_stall_brings_no_burst_of_repeats() {
    let mut bench = Bench::new("");
    bench.assert_steps(&[(0, "+S1", "+S1"), (800, "", "long-press:S1")]);
    assert_eq!(heard(&[bench.update(9000, ""), bench.update(9001, "")].concat()), "repeat:S1");
}

#[test]
fn a_lost_key_and_a_detent_have_no_gesture() {
    Bench::new("knobs = [{ a = 19, b = 26 }]").assert_steps(&[
        (0, "+S1 ~up ~up", "+S1 +up -up +up -up"),
        (20, "!S1", "-S1"),
        (5000, "", ""),
    ]);
}

#[test]
fn a_grab_in_mid_keystroke_takes_none_of_it() {
    let mut bench = Bench::new("");
    bench.assert_steps(&[(0, "+S1", "+S1")]);
    bench.grab(1, &[]);
    bench.assert_steps(&[(100, "-S1", "-S1"), (400, "", "click:S1")]);
}

#[test]
fn a_layer_that_goes_gets_its_release_and_nobody_the_rest() {
    let mut bench = Bench::new("");
    bench.grab(1, &[]);
    bench.assert_steps(&[(0, "+S1", "+S1@1")]);
    assert!(bench.input.is_down("S1") && !bench.input.is_down_on_panel("S1"));
    bench.remove_layer(1);
    bench.assert_steps(&[(10, "", "-S1@1"), (100, "-S1", ""), (200, "+S1", "+S1"), (300, "-S1", "-S1")]);
    bench.assert_steps(&[(600, "", "click:S1")]);
}

#[test]
fn a_second_tap_for_another_recipient_takes_nothing_from_the_first() {
    for (release_at, rest) in [(300, "-S1@1 click:S1@1"), (1100, "long-press:S1@1 -S1@1")] {
        let mut bench = Bench::new("");
        bench.assert_steps(&[(0, "+S1", "+S1"), (100, "-S1", "-S1")]);
        bench.grab(1, &[]);
        bench.assert_steps(&[(200, "+S1", "click:S1 +S1@1")]);
        assert_eq!(heard(&[bench.effects(release_at, "-S1"), bench.effects(5000, "")].concat()), rest);
    }
}

#[test]
fn the_keystroke_that_wakes_reaches_nobody_and_one_on_a_dim_panel_acts() {
    let settings = "dim_after_s = 1\nsleep_after_s = 2.5\nchords = { both = ['S1', 'S2'] }\nrepeat_ms = 4000";
    Bench::new(settings).assert_steps(&[
        (2499, "+S3", "+S3"),
        (7500, "+S1 +S2", "long-press:S3 repeat:S3"),
        (7600, "-S1 -S2", ""),
        (7700, "+S1", "+S1"),
        (7800, "-S1", "-S1"),
        (8100, "-S3", "click:S1 -S3"),
    ]);
}

#[test]
fn the_keystroke_that_wakes_includes_every_key_pressed_before_all_are_up() {
    let settings = "sleep_after_s = 10\nchords = { both = ['S7', 'S8'] }\nknobs = [{ a = 19, b = 26 }]";
    Bench::new(settings).assert_steps(&[
        (10_000, "+S7", ""),
        (10_050, "+S8", ""),
        (10_100, "-S7 ~up", ""),
        (10_200, "+S1", ""),
        (10_300, "-S8 -S1", ""),
        (10_400, "+S8", "+S8"),
    ]);
}

#[test]
fn a_key_that_wakes_the_panel_and_then_sticks_costs_no_other_key() {
    Bench::new("sleep_after_s = 10").assert_steps(&[(10_000, "+S7", ""), (15_000, "+S1", "+S1")]);
}

#[test]
fn a_switch_is_heard_asleep_grabbed_and_locked_and_is_only_activity() {
    let mut bench = Bench::new("switches.door = 'GPIO13'\nsleep_after_s = 1");
    bench.grab(1, &[]);
    bench.input.set_locked(true, Duration::ZERO);
    let change = SwitchEvent { name: "door".into(), is_on: true, time: Duration::from_secs(2) };
    assert_eq!(bench.effects(2000, "+door"), [Effect::Wake, Effect::Switch(change)]);
    assert_eq!(bench.input.deadline(), None);
    bench.assert_steps(&[(9000, "+door", ""), (9100, "-door +door !door", "off:door on:door off:door")]);
}
