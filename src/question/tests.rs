use std::time::Duration;

use proptest::prelude::*;

use super::stored::StoredProgress;
use super::*;
use crate::display::panel::{ContentStyle, Panel, WriteTarget};
use crate::display::render::{Align, NumberFormat, TimeFormat, TimeUnits};
use crate::input::{Gesture, KeyAction, KeyEvent, Recipient};
use crate::testing::{any_mutations, at, mutate_json, panel_config, seeded};

const KNOB: &str = "knobs = [{ a = 19, b = 26, keys = ['left', 'right'] }]";
const FOUR_DIGITS: &str = "board = 'ht16k33-7seg'";

/// A question on a panel that has keys named 0 to 9.
struct Bench {
    question: Question,
    panel: Panel,
    now: u64,
}

fn number(bounds: [f64; 4], format: NumberFormat) -> (ValueKind, i64) {
    let range = NumberRange::new(bounds, "").unwrap();
    let notation = Notation::Number(NumberFormat { decimals: Some(range.decimals as usize), ..format });
    (
        ValueKind::Number(NumberPrompt { range: range.clone(), notation, wraps: false, accelerates: true }),
        range.nearest_position(bounds[3]),
    )
}

fn time(bounds: [f64; 4], units: Option<TimeUnits>) -> (ValueKind, i64) {
    let (range, notation) = (
        NumberRange::new(bounds, "").unwrap(),
        Notation::Time(TimeFormat { units, ..TimeFormat::default() }),
    );
    (ValueKind::Number(NumberPrompt { range, notation, wraps: false, accelerates: false }), bounds[3] as i64)
}

impl Bench {
    /// The panel has a knob, `ok` and `back`.
    fn new(board: &str, value_kind: (ValueKind, i64)) -> Self {
        Self::with_keys(&format!("{board}\n{KNOB}"), "ok back", value_kind)
    }

    fn with_keys(board: &str, names: &str, (value_kind, start): (ValueKind, i64)) -> Self {
        let names = format!("{names} 0 1 2 3 4 5 6 7 8 9");
        let keys = (4..).zip(names.split(' ')).map(|(line, name)| format!("\nkeys.'{name}' = 'GPIO{line}'"));
        let config = panel_config(&format!("{board}{}", keys.collect::<String>()));
        let panel = Panel::new(config.board, config.glyphs, 2, 7);
        let keymap = Keymap::new(&Default::default(), panel.board(), &[], &ValueKind::TimeOfDay).unwrap();
        let prompt = Prompt {
            value_kind,
            field: String::new(),
            style: ContentStyle { align: Align::Right, ..ContentStyle::default() },
        };
        Self { question: Question::new(prompt, keymap, start, None, &at(0)), panel, now: 0 }
    }

    fn event(&mut self, key: &str, action: KeyAction, after_ms: u64) -> Option<Outcome> {
        self.now += after_ms;
        let event = KeyEvent {
            recipient: Recipient::Panel,
            key: key.into(),
            action,
            is_stop: false,
            is_interrupted: false,
            time: Duration::from_millis(self.now),
        };
        self.question.take_key(&event, &self.panel, &at(self.now))
    }

    /// The text, with the digits that blink after a `*`.
    fn shown(&mut self) -> String {
        let picture = self.question.picture(&self.panel, &at(self.now)).unwrap();
        self.panel
            .show(WriteTarget::Base, &self.question.prompt.field, picture, None, &at(self.now))
            .unwrap();
        let scene = self.panel.render(&at(self.now)).scene;
        let blinking: String =
            self.panel.cells_among(&scene.blinking_cells).iter().map(u32::to_string).collect();
        format!("{}*{blinking}", scene.text()).trim_end_matches('*').to_owned()
    }

    /// What is shown at first and after each slow key, or the answer after `=`.
    fn story(mut self, keys: &str) -> String {
        let mut story = vec![self.shown()];
        for key in keys.split(' ') {
            story.push(match self.event(key, KeyAction::Pressed, 1000) {
                Some(Outcome::Chosen(position)) => {
                    format!("={}", self.question.prompt.value_kind.value_at(position))
                }
                Some(outcome) => format!("{outcome:?}"),
                None => self.shown(),
            });
        }
        story.join(" ")
    }
}

#[test]
fn zeros_give_way_first_then_the_suffix_and_then_other_decimals() {
    let celsius = |bounds| number(bounds, NumberFormat { suffix: "°C".into(), ..NumberFormat::default() });
    for (board, bounds, story) in [
        (FOUR_DIGITS, [16.0, 28.0, 0.5, 21.0], "21°C 21.5° =21.5"),
        ("board = 'led-and-key'", [16.0, 28.0, 0.5, 21.0], "21.0°C 21.5°C =21.5"),
        (FOUR_DIGITS, [0.0, 999.0, 0.25, 123.5], "123.5 123.8 =123.8"),
        (FOUR_DIGITS, [0.0, 20_000.0, 1.0, 9999.0], "9999 ---- ----*0123"),
    ] {
        assert_eq!(Bench::new(board, celsius(bounds)).story("right ok"), story);
    }
}

#[test]
fn hours_and_minutes_serve_the_whole_question_if_its_greatest_time_needs_them() {
    let day = |start| [0.0, 86_340.0, 60.0, start];
    assert_eq!(Bench::new(FOUR_DIGITS, time(day(60.0), None)).story("right"), "0:01 0:02");
    assert_eq!(
        Bench::new(FOUR_DIGITS, time(day(7140.0), None)).story("right 1 3 0 ok"),
        "1:59 2:00 0:01 0:13 1:30 =5400"
    );
    assert_eq!(Bench::new("board = 'led-and-key'", time(day(60.0), None)).story("right"), "1:00 2:00");
    assert_eq!(
        Bench::new(FOUR_DIGITS, time(day(60.0), Some(TimeUnits::Minutes))).story("9 0 ok"),
        "1 9 90 =5400"
    );
}

#[test]
fn numerals_shift_in_from_the_right_and_ok_refuses_what_is_out_of_range() {
    let minutes = || time([10.0, 600.0, 10.0, 30.0], None);
    for (value_kind, keys, story) in [
        (minutes(), "1 3 0 ok", "0:30 0:01 0:13 1:30 =90"),
        (minutes(), "9 0 right ok", "0:30 0:09 0:90 1:40 =100"),
        (minutes(), "5 ok 2 0 ok", "0:30 0:05 0:05*0123 0:02 0:20 =20"),
        (number([0.0, 50.0, 0.5, 0.0], NumberFormat::default()), "2 1 5 ok", "0.0 0.2 2.1 21.5 =21.5"),
        (
            number([0.0, 9999.0, 1.0, 0.0], NumberFormat::default()),
            "1 2 3 4 5 ok",
            "0 1 12 123 1234 2345 =2345",
        ),
    ] {
        assert_eq!(Bench::new(FOUR_DIGITS, value_kind).story(keys), story);
    }
}

#[test]
fn a_time_of_day_has_its_hours_set_and_then_its_minutes() {
    let story = |board, keys| Bench::new(board, (ValueKind::TimeOfDay, 23 * 60)).story(keys);
    assert_eq!(story(FOUR_DIGITS, "right ok left ok"), "23:00*01 00:00*01 00:00*23 00:59*23 =00:59");
    assert_eq!(story("board = 'led-and-key'", "ok back"), "23:00*45 23:00*67 Cancelled");
    assert_eq!(story(FOUR_DIGITS, "7 0 5 ok"), "23:00*01 00:07 00:70 07:05 =07:05");
    assert_eq!(story(FOUR_DIGITS, "7 0 ok"), "23:00*01 00:07 00:70 00:70*0123");
}

#[test]
fn a_code_is_set_a_digit_at_a_time_or_typed_and_a_secret_shows_dashes() {
    let story =
        |is_secret, keys| Bench::new(FOUR_DIGITS, (ValueKind::Code { digits: 3, is_secret }, 0)).story(keys);
    assert_eq!(story(false, "left ok ok right ok"), "000*1 900*1 900*2 900*3 901*3 =901");
    assert_eq!(story(true, "left ok ok right ok"), "000*1 900*1 -00*2 --0*3 --1*3 =901");
    assert_eq!(story(false, "0 4 ok 0 4 2 ok"), "000*1 0 04 04*0123 0 04 042 =042");
    assert_eq!(story(true, "7 4 2 right"), "000*1 - -- --- 100*1");
}

#[test]
fn typing_leaves_the_parts_that_have_been_set_alone_and_a_secret_takes_no_numeral_too_many() {
    let story = |value_kind, keys| Bench::new(FOUR_DIGITS, value_kind).story(keys);
    assert_eq!(story((ValueKind::TimeOfDay, 450), "ok 4 5 ok"), "07:30*01 07:30*23 07:04 07:45 =07:45");
    let code = |is_secret| (ValueKind::Code { digits: 3, is_secret }, 0);
    assert_eq!(story(code(false), "left ok 4 2 ok"), "000*1 900*1 900*2 94 942 =942");
    assert_eq!(story(code(true), "1 2 3 4 ok"), "000*1 - -- --- --- =123");
}

#[test]
fn a_code_that_can_only_be_typed_begins_empty() {
    let story = |is_secret, keys| {
        Bench::with_keys(FOUR_DIGITS, "# *", (ValueKind::Code { digits: 3, is_secret }, 0)).story(keys)
    };
    assert_eq!(story(true, "# 1 2 * 7 5 #"), "___ ___*0123 -__ --_ -__ --_ --- =175");
    assert_eq!(story(false, "4 * *"), "___ 4__ ___ Cancelled");
}

#[test]
fn a_keypad_erases_and_has_a_point_and_a_sign() {
    let celsius = |min| number([min, 99.0, 0.1, 18.0], NumberFormat::default());
    for (names, value_kind, keys, story) in [
        ("ok . - erase", celsius(-20.0), "2 1 . 5 7 ok", "18.0 2 21 21. 21.5 21.5 =21.5"),
        ("ok . - erase", celsius(-20.0), "2 1 ok", "18.0 2 21 =21"),
        ("ok . - erase", celsius(-20.0), "- . 5 ok", "18.0 -18.0 -0. -0.5 =-0.5"),
        ("ok . - erase", celsius(-20.0), "5 - - - erase ok", "18.0 5 -5 5 -5 18.0 =18"),
        ("ok . - erase", celsius(-20.0), "- ok", "18.0 -18.0 =-18"),
        ("ok . - erase", celsius(0.0), "5 - . erase erase erase", "18.0 5 5 5. 5 18.0 18.0"),
        ("ok -", celsius(-20.0), "1 5 - ok", "18.0 0.1 1.5 -1.5 =-1.5"),
        ("ok back # *", celsius(0.0), "1 # * * ok", "18.0 0.1 0.1 18.0 18.0 =18"),
    ] {
        assert_eq!(Bench::with_keys("board = 'led-and-key'", names, value_kind).story(keys), story);
    }
}

#[test]
fn the_answer_is_what_the_digits_show_and_a_step_goes_to_the_next_that_looks_different() {
    let minutes = |max| time([0.0, max, 10.0, 90.0], Some(TimeUnits::Minutes));
    let cold = || number([-25.0, 0.0, 0.1, -18.3], NumberFormat::default());
    for (field, value_kind, keys, story) in [
        ("", minutes(3600.0), "ok", "2 =120"),
        ("", minutes(3600.0), "right left left ok", "2 3 2 1 =60"),
        ("", minutes(100.0), "right ok", "1 1 =60"),
        ("0-2", cold(), "ok", "-18 =-18"),
        ("0-2", cold(), "right left left ok", "-18 -17 -18 -19 =-19"),
        ("4-7", time([0.0, 10_800.0, 1.0, 6015.0], None), "ok", "1:41 =6060"),
        ("4-7", time([0.0, 10_800.0, 1.0, 101.0], None), "right ok", "0:02 0:03 =180"),
        ("5-7", time([0.0, 600.0, 1.0, 599.0], None), "right ok", "599 600 =600"),
    ] {
        let mut bench = Bench::new("board = 'led-and-key'", value_kind);
        bench.question.prompt.field = field.into();
        assert_eq!(bench.story(keys), story);
    }
}

#[test]
fn a_default_that_the_digits_cannot_show_has_a_warning_unless_it_is_hidden() {
    let preferences = "a = { max = 999999, default = 123456 }, b = { max = 999999, default = 123456, hidden = true }, \
        c = { max = 999, default = 123.25 }, d = { max = 999999, default = 1234 }";
    let warnings =
        panel_config(&format!("{FOUR_DIGITS}\npreferences = {{ {preferences} }}")).preference_warnings();
    let [a, c] = &warnings[..] else { panic!("{warnings:?}") };
    assert!(a.contains("123456, the default of preference \"a\"") && c.contains("123.25"), "{warnings:?}");
}

#[test]
fn a_secret_is_in_no_checkpoint_and_none_of_it_shows_at_the_end() {
    let mut bench = Bench::new(FOUR_DIGITS, (ValueKind::Code { digits: 3, is_secret: true }, 0));
    let untouched = serde_json::to_string(&bench.question.save()).unwrap();
    ["left", "ok", "7"].into_iter().for_each(|key| _ = bench.event(key, KeyAction::Pressed, 0));
    assert_eq!(serde_json::to_string(&bench.question.save()).unwrap(), untouched);
    ["right", "ok", "right", "ok"].into_iter().for_each(|key| _ = bench.event(key, KeyAction::Pressed, 0));
    assert_eq!(bench.shown(), "---");
}

#[test]
fn a_thousand_takes_about_fifty_quick_detents_or_eight_seconds_of_holding() {
    let steps_to_the_end = |action, interval_ms| {
        let mut bench = Bench::new(FOUR_DIGITS, number([0.0, 1000.0, 1.0, 0.0], NumberFormat::default()));
        (1..)
            .find(|_| bench.event("right", action, interval_ms).is_none() && bench.shown() == "1000")
            .unwrap()
    };
    assert!((45..=55).contains(&steps_to_the_end(KeyAction::Pressed, 40)));
    // The first repeat comes a second after the press.
    let held_ms = 600 + 200 * steps_to_the_end(KeyAction::Gesture(Gesture::Repeat), 200);
    assert!((7500..=8500).contains(&held_ms), "{held_ms}");
    assert_eq!(steps_to_the_end(KeyAction::Pressed, 200), 1000);
}

#[test]
fn a_bad_preference_is_refused_with_the_cause() {
    for (preference, cause) in [
        (
            "a = { min = 30, max = 90, default = 20 }",
            "preferences.a.default: a: \"20\" is not allowed; use 30 to 90",
        ),
        ("a = { items = ['x'], min = 1 }", "this and `items` make a preference of two kinds"),
        ("a = { time_of_day = true, default = true }", "of two kinds"),
        ("a = { time_of_day = true, default = '24:00' }", "0:00 to 23:59"),
        ("a = { items = ['x'], default = 'y' }", "unknown item \"y\""),
        ("a = { min = 5, max = 1 }", "min 5 is above max 1"),
        ("a = { digits = 5 }", "too few digits"),
        ("a = { digits = 4, secret = true }", "unknown key \"secret\""),
        ("a = { label = \"\\u0000\" }", "NUL"),
        ("brightness = { max = 3 }", "the daemon's own"),
        ("key_beep = {}", "no `buzzer`"),
        ("a = {}, A = {}", "twice"),
    ] {
        let text = format!("[panels.p]\n{FOUR_DIGITS}\npreferences = {{ {preference} }}");
        let error =
            crate::config::Config::parse("test.toml", text.as_bytes()).expect_err(preference).to_string();
        assert!(error.contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_keys_after_any_checkpoint_give_an_answer_in_range(
        kind in 0..5usize,
        mutations in any_mutations(),
        keys in prop::collection::vec(prop::sample::select(&["left", "right", "ok", "0", "5", "9"][..]), 0..40),
    ) {
        let value_kinds = [
            (ValueKind::menu(vec!["a".into(), "b".into()]).unwrap(), 0),
            number([-4e9, 4e9, 0.000_001, 0.0], NumberFormat::default()),
            time([0.0, 1e9, 7.0, 0.0], None),
            (ValueKind::TimeOfDay, 0),
            (ValueKind::Code { digits: 8, is_secret: false }, 0),
        ];
        let mut bench = Bench::new("board = 'led-and-key'", value_kinds[kind].clone());
        if let Ok(progress) = serde_json::from_value::<StoredProgress>(mutate_json(&bench.question.save(), &mutations)) {
            bench.question.resume(progress, &at(0));
        }
        for key in keys {
            bench.shown();
            if let Some(Outcome::Chosen(position)) = bench.event(key, KeyAction::Pressed, 10) {
                prop_assert!(bench.question.prompt.value_kind.has(position));
            }
        }
    }
}
