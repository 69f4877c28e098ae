//! Buttons, knobs, switches, lamps, the buzzer, chords, the lock and sleep.

use super::*;
use crate::hardware::linux::ChipRef;
use crate::hardware::own_lines::{DeviceKind, LineFunction, Pull};
use crate::testing::panel_config;

#[test]
fn each_kind_of_line_has_its_usual_level_and_can_have_the_other() {
    let panel = panel_config(
        "board = 'ht16k33-7seg'
        gpiochip = 2
        keys = { chip = 'K1-KS0', ok = 'gpio6', start = { line = 13, active = 'HIGH' } }
        indicators = { heat = 'GPIO12', fan = { line = 'FAN', active = 'low' } }
        knobs = [{ a = 19, b = '26', edges = 2 }]
        buzzer = 18
        key_names = { up = 'more' }",
    );
    let own = panel.own_lines.unwrap();
    let levels: Vec<bool> = own.lines.lines().map(|it| it.is_active_high).collect();
    assert_eq!(levels, [false, true, false, false, true, false, true]);
    assert_eq!(own.gpiochip, ChipRef::Path("/dev/gpiochip2".into()));
    let keys: Vec<&str> = panel.board.keys.iter().map(|key| key.name.as_str()).collect();
    assert_eq!(keys, ["chip", "ok", "start", "down", "more"]);
    assert_eq!(panel.board.ram_bytes, 16);
}

#[test]
fn a_switch_is_on_a_line_or_takes_the_place_of_a_plain_key_of_any_module() {
    let board = board(
        "chip = 'vk1638'
        switches = { door = { line = 13, active = 'high' }, float = 'k1-ks1' }
        modules = [{}, { switches.float = 'K1-KS1' }]",
    );
    let switches: Vec<_> =
        board.switches.iter().map(|switch| (&*switch.name, switch.pins.as_str())).collect();
    assert_eq!(switches, [("float", "K1-KS1"), ("float_2", "K1-KS1_2"), ("door", "GPIO13")]);
    assert_eq!(board.keys.len(), 2 * 23);
}

#[test]
fn a_bad_line_chord_or_time_is_refused_with_its_cause() {
    for (line, parts) in [
        ("keys = { ok = 6 }", &["keys.ok", "\"GPIO6\""][..]),
        ("keys = { s1 = 'GPIO6' }", &["keys.s1", "twice"]),
        ("keys = { ok = { active = 'low' } }", &["`line` is missing"]),
        ("indicators = { heat = { line = 6, active = 1 } }", &["heat.active", "high, low"]),
        ("modules = [{ keys = { ok = 'GPIO6' } }]", &["module 1", "the panel's own table"]),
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
        ("chords.a = ['up']\nknobs = [{ a = 19, b = 26 }]", &["add a key to hold"]),
        ("chords.a = ['S1', 'up', 'down']\nknobs = [{ a = 19, b = 26 }]", &["two keys of knobs"]),
        (
            "chords.a = { keys = ['S1', 'up'], hold_ms = 5 }\nknobs = [{ a = 19, b = 26 }]",
            &["remove `hold_ms`"],
        ),
        ("switches.door = 13", &["switches.door", "\"GPIO13\""]),
        ("switches.s1 = 'GPIO13'", &["switches.s1", "used twice"]),
        ("switches.s1 = 'K1-KS1'", &["switches.s1", "used twice"]),
        ("switches.door = 'K3-KS1'", &["K3-KS1 is used twice", "key \"S1\""]),
        ("switches = { a = 'K1-KS1', b = 'K1-KS1' }", &["switches.b", "by panels.front.switches.a"]),
        ("keys.door = 'GPIO6'\nswitches.door = 'K1-KS1'", &["used twice"]),
        ("key_names.S1 = 'door'\nswitches.door = 'K1-KS1'", &["used twice"]),
        ("chords.door = ['S1']\nswitches.door = 'GPIO13'", &["used twice"]),
        ("chords.a = ['S1', 'door']\nswitches.door = 'GPIO13'", &["chords.a[1]", "is a switch"]),
        ("key_codes.door = 'KEY_A'\nswitches.door = 'GPIO13'", &["is a switch"]),
        ("lock = 'S1'", &["lock", "a table"]),
        ("lock = { text = 'LOC' }", &["`key` is missing"]),
        ("lock = { key = 'S9' }", &["lock.key", "unknown key \"S9\"", "S1, S2"]),
        ("lock = { key = 'S1', allow = ['S2', 'stop'] }", &["lock.allow[1]", "unknown key \"stop\""]),
        ("lock = { key = 'S1', indicator = 'LED9' }", &["lock.indicator", "unknown indicator \"LED9\""]),
        ("lock = { key = 'door' }\nswitches.door = 'GPIO13'", &["lock.key", "is a switch"]),
        ("sleep_after_s = 0", &["sleep_after_s", "for never"]),
        ("dim_after_s = nan", &["dim_after_s"]),
        ("dim_brightness = 8", &["0 to 7"]),
    ] {
        assert_refused(&format!("{FRONT}{line}\n"), &[&["test.toml:6: "], parts].concat());
    }
    let many: String = (0..65).map(|line| format!("indicators.lamp{line} = 'GPIO{line}'\n")).collect();
    assert_refused(&format!("{FRONT}{many}"), &["lamp64", "64 lines"]);
}

#[test]
fn a_line_has_several_spellings() {
    for spelling in ["GPIO 6", "gpio_6", "GPIO-6", "BCM6", " bcm 6"] {
        let board = board(&format!("board = 'led-and-key'\nkeys.ok = '{spelling}'"));
        assert_eq!(board.key("ok").unwrap().pins.as_str(), "GPIO6");
    }
}

#[test]
fn a_contact_can_have_its_own_pull_and_debounce_time() {
    let settings = "chip = 'vk16d33'
        debounce_ms = 12
        keys = { a = 'GPIO5', b = { line = 6, active = 'high' }, c = { line = 13, pull = 'none', debounce_ms = 40 } }";
    let devices = panel_config(settings).own_lines.unwrap().lines.devices;
    let read = devices.iter().map(|button| match (button.lines[0].function, button.kind) {
        (LineFunction::Input(pull), DeviceKind::Button { debounce, .. }) => (pull, debounce.as_millis()),
        other => panic!("{other:?} is no button"),
    });
    assert_eq!(read.collect::<Vec<_>>(), [(Pull::Up, 12), (Pull::Down, 12), (Pull::None, 40)]);
    for (setting, cause) in [
        ("keys.a = { line = 6, pull = 'off' }", "up, down, none"),
        ("switches.a = { line = 6, debounce_ms = 0 }", "1 to 60000"),
        ("buzzer = { line = 6, pull = 'up' }", "has no contact"),
        ("indicators.a = { line = 6, debounce_ms = 5 }", "has no contact"),
        ("knobs = [{ a = { line = 6, debounce_ms = 5 }, b = 5 }]", "cancels itself out"),
    ] {
        assert_refused(&format!("{FRONT}{setting}"), &[cause]);
    }
}

#[test]
fn a_key_is_found_by_its_pins_after_those_without_pins_have_gone() {
    let names = "key_names = { K2-KS3 = 'ok', K2-KS4 = 'up', K2-KS5 = 'down' }";
    let config = panel_config(&format!(
        "chip = 'tm1630'\n{names}\npreferences_key = 'K2-KS3'\npreferences.eco.default = true"
    ));
    assert_eq!(config.input.preferences_key.as_deref(), Some("ok"));
}

#[test]
fn a_keypads_keys_have_the_usual_legend_or_the_one_given() {
    for (keypad, names) in [
        ("rows = [1, 2, 3, 4], columns = [5, 6, 7, 8]", "1 2 3 A 4 5 6 B 7 8 9 C * 0 # D"),
        ("rows = [1, 2, 3, 4], columns = [5, 6, 7]", "1 2 3 4 5 6 7 8 9 * 0 #"),
        ("rows = [1, 2], columns = [5, 6]", "R1C1 R1C2 R2C1 R2C2"),
        ("rows = [1, 2, 3], columns = [5, 6], keys = ['7é', '+ -', ['ok', 0]]", "7 é + - ok 0"),
    ] {
        let board = board(&format!("keypad = {{ {keypad} }}"));
        assert_eq!(board.keys.iter().map(|key| &*key.name).collect::<Vec<_>>().join(" "), names);
    }
    let board = board("keypad = { rows = [5, 'GPIO6'], columns = [12, 16, 20] }\nkey_names.R2C1 = 'ok'");
    let ok = &board.key("ok").unwrap().pins;
    assert_eq!((ok.as_str(), board.place_on_keypad(ok)), ("GPIO6-GPIO12", Some((1, 0))));
}

#[test]
fn a_bad_keypad_or_passive_buzzer_is_refused_with_its_cause() {
    let keypad = |more: &str| format!("keypad = {{ rows = [5, 6], columns = [12, 16], {more} }}");
    for (setting, parts) in [
        ("keypad = { rows = [5] }".into(), &["keypad", "`columns` is missing"][..]),
        (
            "keypad = { rows = [1, 2, 3, 4, 5, 6, 7, 8, 9], columns = [10] }".into(),
            &["keypad.rows", "1 to 8"],
        ),
        ("keypad = { rows = [5, -6], columns = [12] }".into(), &["keypad.rows[1]", "a line offset"]),
        (keypad("keys = ['12']"), &["keypad.keys", "a list of 1 is not allowed", "2 row(s)"]),
        (keypad("keys = ['12', '345']"), &["keypad.keys[1]", "names 3 key(s)", "2 column(s)"]),
        (keypad("keys = ['12', 34]"), &["keypad.keys[1]", "such as \"123\""]),
        (keypad("keys = ['12', '31']"), &["keypad.keys", "\"1\" is used twice"]),
        (keypad("keys = ['12', ['S1', 'x']]"), &["\"S1\" is used twice"]),
        ("buzzer = { line = 18, hz = 440 }".into(), &["buzzer.hz", "passive = true"]),
        ("buzzer = { line = 18, passive = true, hz = 5 }".into(), &["buzzer.hz", "20 to 20000"]),
        ("buzzer = { passive = true }".into(), &["`line` is missing"]),
        ("buzzer = { pwmchip = 0 }".into(), &["`channel` is missing"]),
        ("buzzer = { pwmchip = 0, channel = 1, line = 18 }".into(), &["buzzer.line", "remove this key"]),
        (
            "buzzer = { pwmchip = 0, channel = 1, passive = false }".into(),
            &["buzzer.pwmchip", "an active buzzer"],
        ),
    ] {
        assert_refused(&format!("{FRONT}{setting}\n"), parts);
    }
}

#[test]
fn a_panel_needs_no_chip_unless_a_setting_speaks_of_one() {
    let panel = panel_config("buzzer = 18\nkeys.ok = 'GPIO6'\ngpiochip = 1\ndebounce_ms = 20");
    assert_eq!((panel.modules.len(), panel.board.ram_bytes, panel.max_brightness), (0, 0, 0));
    for (setting, cause) in [
        ("", "`board` or `chip` is missing"),
        ("buzzer = 18\nclk = 27", "`board` or `chip` is missing"),
        ("buzzer = 18\nkeys.ok = 'K1-KS1'", "`board` or `chip` is missing"),
        ("buzzer = 18\ntext = 'hi'", "no digits"),
        ("buzzer = 18\nbrightness = 3", "0 to 0"),
    ] {
        assert_refused(&format!("[panels.door]\n{setting}"), &[cause]);
    }
}
