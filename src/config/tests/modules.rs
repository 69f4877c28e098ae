//! Panels of several modules.

use super::*;
use crate::display::board::Region;
use crate::testing::panel_config;

#[track_caller]
fn assert_panel_refused(settings: &str, parts: &[&str]) {
    assert_refused(&format!("[panels.p]\n{settings}"), parts);
}

#[test]
fn later_modules_names_get_their_number() {
    let board = board(
        "board = 'led-and-key'
        modules = [{}, { fields = { time = '1-2' } }, { board = 'clock-4' }]
        keys = { door = 'K1-KS1' }
        key_names = { S8_2 = 'ok' }
        fields = { seam = '7-8' }",
    );
    let keys: Vec<&str> = board.keys.iter().map(|key| key.name.as_str()).collect();
    assert_eq!(keys[7..].join(" "), "S8 door S1_2 S2_2 S3_2 S4_2 S5_2 S6_2 S7_2 ok");
    let region = |name| board.field(name).unwrap().region;
    assert_eq!([region("time_2"), region("seam")], [Region::Cells(9..11), Region::Cells(7..9)]);
    assert_eq!(region("leds_2"), Region::Indicators((8..16).collect()));
    let colon = &board.indicators[board.indicator("colon_3").unwrap()];
    assert_eq!((colon.bits[0].address(), board.face.colons[0].digits_before), (33, 18));
    assert_eq!((board.face.cells.count(), board.ram_bytes), (20, 38));
}

#[test]
fn a_default_counts_only_where_it_means_something() {
    let panel = panel_config(
        "spi = '0.0'
        clk = 5
        chain = 2
        address = 0x72
        modules = [
            { board = 'max7219-8' },
            { board = 'max7219-8', load = 4, din = 6, chain = 1 },
            { board = 'ht16k33-14seg' },
        ]",
    );
    let [on_spi, on_gpio, on_i2c] = &panel.modules[..] else { panic!("not three modules") };
    assert!(matches!(on_spi.connection, Connection::Spi { .. }) && on_spi.chain == 2);
    assert!(matches!(&on_gpio.connection, Connection::Gpio(pins) if pins.clk.value.is_some()));
    assert!(matches!(&on_i2c.connection, Connection::I2c { addresses, .. } if addresses.value == [0x72]));
}

#[test]
fn a_board_may_have_an_address_of_its_own() {
    for (setting, address) in [("", 0x71), ("address = 0x70", 0x70)] {
        let module = panel_config(&format!("board = 'grove-alphanumeric-4'\n{setting}")).modules.remove(0);
        assert!(
            matches!(module.connection, Connection::I2c { addresses, .. } if addresses.value == [address])
        );
    }
}

#[test]
fn a_keypad_joins_digits_or_a_matrix() {
    for (display, cells) in [("board = 'clock-4'", 4), ("board = 'max7219-8x8'\nrotate = 90", 8)] {
        let board = board(&format!("{display}\nmodules = [{{ board = 'qyf-1638', digits = 0 }}, {{}}]"));
        assert_eq!((board.face.cells.count(), board.keys.len()), (cells, 16));
    }
}

#[test]
fn modules_that_cannot_be_joined_are_refused_by_number() {
    let many = |module: &str, count: usize| format!("modules = [{}]", vec![module; count].join(","));
    for (settings, parts) in [
        (
            "modules = [{ board = 'clock-4' }, { board = 'matrix-8x8' }]".to_owned(),
            &["panels.p.modules[1] (module 2)", "digits and a matrix"][..],
        ),
        (
            "modules = [{ board = 'matrix-8x8' }, { board = 'matrix-16x8', rotate = 90 }]".to_owned(),
            &["module 2", "16 rows", "left 8"],
        ),
        (many("{ board = 'clock-4' }", 17), &["module 17", "16 chips"]),
        (many("{ board = 'max7219-8', chain = 6, digits = 1 }", 3), &["module 3", "18 chips", "is 16"]),
        (many("{ board = 'lm1640' }", 9), &["module 9", "144 digits", "is 128"]),
        (
            "digits = 6\nmodules = [{ chip = 'vk1638' }, { board = 'clock-4' }]".to_owned(),
            &["p.digits (module 2)"],
        ),
        ("modules = [{ chip = 'vk1638', text = 'a' }]".to_owned(), &["module 1", "text"]),
        ("modules = [{ chip = 'vk1638' }, { stb = 5 }]".to_owned(), &["module 2", "`board` or `chip`"]),
        ("i2c = 1\nmodules = [{ chip = 'vk1638' }]".to_owned(), &["panels.p.i2c", "none of the modules"]),
        (
            "board = 'led-and-key'\nmodules = [{ key_names = { S1 = 's1_2' } }, {}]".to_owned(),
            &["module 2", "s1_2", "twice"],
        ),
        ("modules = []".to_owned(), &["a table for each module"]),
        ("modules = [17, 5]".to_owned(), &["module 1", "a table"]),
    ] {
        assert_panel_refused(&settings, parts);
    }
}

#[test]
fn only_a_max7219_is_chained() {
    assert_panel_refused("board = 'led-and-key'\nchain = 2", &["vk1638 cannot be chained", "`modules`"]);
    for (settings, parts) in [
        ("chain = 17", &["chain", "1 to 16"][..]),
        ("chain = 0", &["chain", "1 to 16"]),
        ("chain = 5\nrotate = 90", &["rotate", "40 rows", "is 32"]),
        ("load = 4\ncs = 5", &["cs", "repeats panels.p.load"]),
        ("addressing = 'fixed'", &["addressing", "with every byte"]),
        ("clock_khz = 10001", &["1 to 10000"]),
    ] {
        assert_panel_refused(&format!("board = 'max7219-8x8'\n{settings}"), parts);
    }
}
