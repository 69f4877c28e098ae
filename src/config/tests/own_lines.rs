//! Buttons, knobs, lamps, the buzzer, chords and sleep.

use super::*;
use crate::hardware::linux::ChipRef;
use crate::testing::panel_config;

#[test]
fn each_kind_of_line_has_its_usual_level_and_can_have_the_other() {
    let panel = panel_config(
        "board = 'ht16k33-7seg'
        gpiochip = 2
        keys = { chip = 'K1-KS0', door = 'gpio6', start = { line = 13, active = 'HIGH' } }
        indicators = { heat = 'GPIO12', fan = { line = 'FAN', active = 'low' } }
        knobs = [{ a = 19, b = '26', edges = 2 }]
        buzzer = 18
        key_names = { up = 'more' }",
    );
    let own = panel.own_lines.unwrap();
    let levels: Vec<bool> =
        own.lines.inputs().chain(own.lines.outputs()).map(|it| it.is_active_high).collect();
    assert_eq!(levels, [false, true, false, false, true, false, true]);
    assert_eq!(own.gpiochip, ChipRef::Path("/dev/gpiochip2".into()));
    let keys: Vec<&str> = panel.board.keys.iter().map(|key| key.name.as_str()).collect();
    assert_eq!(keys, ["chip", "door", "start", "down", "more"]);
    assert_eq!(panel.board.ram_bytes, 16);
}

#[test]
fn a_bad_line_chord_or_time_is_refused_with_its_cause() {
    for (line, parts) in [
        ("keys = { door = 6 }", &["keys.door", "\"GPIO6\""][..]),
        ("keys = { s1 = 'GPIO6' }", &["keys.s1", "twice"]),
        ("keys = { door = { active = 'low' } }", &["`line` is missing"]),
        ("indicators = { heat = { line = 6, active = 1 } }", &["heat.active", "high, low"]),
        ("modules = [{ keys = { door = 'GPIO6' } }]", &["module 1", "the panel's own table"]),
        ("knobs = { a = 19, b = 26 }", &["knobs", "a list such as"]),
        ("knobs = [{ a = 19 }]", &["knobs[0]", "`b` is missing"]),
        ("knobs = [{ a = 19, b = 26, edges = 3 }]", &["edges", "4, 2 or 1"]),
        ("knobs = [{ a = 19, b = 26, keys = ['up'] }]", &["keys", "a list of 2"]),
        ("knobs = [{ a = 19, b = 26 }, { a = 5, b = 6 }]", &["knobs[1]", "\"down\" is used twice"]),
        ("buzzer = -1", &["buzzer", "a line offset"]),
        ("key_beep_ms = 20", &["key_beep_ms", "no `buzzer`"]),
        ("chords = { lock = ['S1', 'S9'] }", &["chords.lock[1]", "S9", "S1, S2"]),
        ("chords = { a = ['b', 'S3'], b = ['S1', 'S2'] }", &["chords.a[0]", "is a chord"]),
        ("chords = { lock = ['S1', 's1'] }", &["listed twice"]),
        ("chords = { lock = [] }", &["a list of 1 to 16"]),
        ("chords = { S3 = ['S1', 'S2'] }", &["chords.S3", "twice"]),
        ("chords = { a = ['S1', 'S2'], b = ['S2', 'S1'] }", &["the same as chord \"a\""]),
        ("chords = { lock = { hold_ms = 5 } }", &["`keys` is missing"]),
        ("chords = { lock = ['up'] }\nknobs = [{ a = 19, b = 26 }]", &["a knob's"]),
        ("sleep_after_s = 0", &["sleep_after_s", "for never"]),
        ("dim_after_s = nan", &["dim_after_s"]),
        ("dim_brightness = 8", &["0 to 7"]),
    ] {
        assert_refused(&format!("{FRONT}{line}\n"), &[&["test.toml:6: "], parts].concat());
    }
    let many: String = (0..65).map(|line| format!("indicators.lamp{line} = 'GPIO{line}'\n")).collect();
    assert_refused(&format!("{FRONT}{many}"), &["lamp64", "64 lines"]);
}
