mod modules;
mod own_lines;

use proptest::prelude::*;

use super::*;
use crate::display::board::Cells;
use crate::hardware::chip::testing::keys_for;
use crate::testing::{board, seeded};

const FRONT: &str = "[panels.front]\nboard = 'led-and-key'\nclk = 27\ndio = 22\nstb = 17\n";
const OWN: &str = "[boards.own]\nchip = 'vk1638'\n";

fn parse(text: &str) -> Result<Config, Error> {
    Config::parse("test.toml", text.as_bytes())
}

#[track_caller]
fn assert_refused(text: &str, parts: &[&str]) {
    let message = parse(text).expect_err(text).to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn a_bad_setting_names_the_file_line_key_and_what_is_allowed() {
    for (line, parts) in [
        ("brightness = 9", &["panels.front.brightness", "9", "0 to 7"][..]),
        ("brightness = 'dim'", &["brightness", "0 to 7"]),
        ("brigthness = 1", &["did you mean \"brightness\""]),
        ("rotate = 90", &["rotate", "0 or 180"]),
        ("mirror = true", &["mirror", "only a matrix"]),
        ("block_rotate = 90", &["block_rotate", "no chain of 8 x 8"]),
        ("reverse_chain = true", &["reverse_chain", "cannot be chained"]),
        ("digits = 9", &["digits", "1 to 8"]),
        ("digit_order = [0, 1]", &["digit_order", "a list of 8"]),
        ("digit_order = [0, 1, 2, 3, 4, 5, 6, 6]", &["digit_order[7]", "twice"]),
        ("on_exit = 'off'", &["on_exit", "\"blank\", \"keep\""]),
        ("key_names = { S9 = 'x' }", &["key_names.S9", "S1, S2"]),
        ("key_names = { S1 = 's2' }", &["key_names.S1", "twice"]),
        ("key_codes = { S1 = 'ENTER' }", &["key_codes.S1", "KEY_ENTER"]),
        ("chip = 'vk1629a'", &["panels.front.chip", "scans no keys"]),
        ("chip = 'vk1683'", &["did you mean \"vk1638\""]),
        ("address = 0x42", &["not an I2C chip"]),
        ("dout = 4", &["no DOUT"]),
        ("din = 4", &["repeats panels.front.dio"]),
        ("CLK = 4", &["repeats panels.front.clk"]),
        ("poll_ms = 0", &["1 to 60000"]),
        ("clock_khz = 2000", &["1 to 1000"]),
        ("text = \"a\\u0000\"", &["NUL"]),
        ("text = boot", &["text = boot"]),
    ] {
        assert_refused(&format!("{FRONT}{line}\n"), &[&["test.toml:6: "], parts].concat());
    }
    assert_refused("[panels.a]\nchip = 'vk16d33'\naddress = 0x84", &["test.toml:3", "7-bit", "use 0x42"]);
    assert_refused("[panels.a]\nchip = 'vk16d33'\nmax_brightness = 4\nbrightness = 5", &["0 to 4"]);
    assert_refused("[panels.1st]\nchip = 'vk16d33'", &["a letter"]);
    assert_refused("[panel.a]", &["did you mean \"panels\""]);
    assert_refused(
        "[panels.a-b]\nchip = 'vk16d33'\n[panels.a_b]\nchip = 'vk16d33'\ni2c = 2",
        &["object path", "a-b"],
    );
}

#[test]
fn a_board_that_misuses_a_bit_is_refused_with_both_uses() {
    for (lines, parts) in [
        (
            "digits = [1]\nindicators = { ok = '0.7' }",
            &["segment p of boards.own.digits[0]", "boards.own.indicators.ok"][..],
        ),
        ("digits = [2, 2]", &["twice", "digits[0]", "digits[1]"]),
        ("bars = ['GRID1-SEG9', '1.0']", &["bit 0 of address 1", "bars[0]", "bars[1]"]),
        ("indicators = { ok = '1.2' }", &["indicators.ok", "GRID1-SEG11", "vk1638 lacks"]),
        ("digits = [9]", &["GRID9", "lacks"]),
        ("keys = { a = 'K1-KS1', b = 'k1-ks1' }", &["keys.a", "keys.b"]),
        ("keys = { a = 'K0-KS1' }", &["keys.a", "K3-KS1"]),
        ("rows = ['GRID1']\ncolumns = ['GRID2']", &["columns[0]", "SEG1"]),
        ("pixels = [['0.0', '0.1'], ['0.2']]", &["pixels[1]", "a list of 2"]),
        ("digits = [1, 2]\ncolons = { colon = 1 }", &["unknown indicator"]),
    ] {
        assert_refused(&format!("{OWN}{lines}"), parts);
    }
}

#[test]
fn a_pin_is_a_grid_or_a_segment_and_a_gap_is_neither() {
    let own = |lines: &str| format!("[boards.own]\nchip = 'tm1628'\n{lines}");
    assert!(parse(&own("digits = [5]\nindicators = { ok = 'GRID1-SEG13' }")).is_ok());
    for (lines, parts) in [
        (
            "digits = [5]\nindicators = { ok = 'GRID1-SEG14' }",
            &["GRID5 and SEG14", "digits[0]", "indicators.ok"][..],
        ),
        ("bars = ['GRID1-SEG14', 'GRID7-SEG1']", &["GRID5 and SEG14", "bars[0]", "bars[1]"]),
        ("bars = ['GRID7-SEG12']", &["GRID7 and SEG12"]),
        ("bars = ['GRID1-SEG11']", &["lacks", "SEG1 to SEG10 and SEG12 to SEG14"]),
    ] {
        assert_refused(&own(lines), parts);
    }
}

#[test]
fn a_plain_layout_has_as_many_digits_as_leave_its_segments_free() {
    for (chip, digits) in [("tm1628", 7), ("tm1620", 6), ("tm1618", 4), ("tm1630", 4), ("ht16k33", 8)] {
        assert_eq!(board(&format!("chip = '{chip}'")).face.geometry().digits(), digits, "{chip}");
    }
}

#[test]
fn the_tm1650_preset_has_every_key_and_lets_a_panel_name_them() {
    let keys = board("board = 'tm1650-4'\nkeys = { ok = 'KI2-DIG3' }").keys;
    assert_eq!(keys.len(), 7 * 4);
    assert_eq!([&keys[0].name, &keys[6].name, &keys[27].name], ["KI1-DIG1", "ok", "KI7-DIG4"]);
}

#[test]
fn each_i2c_chip_has_its_own_addresses_and_pace() {
    for (lines, parts) in [
        ("chip = 'ht16k33'\naddress = 0x42", &["0x42", "ht16k33", "0x70 to 0x77"][..]),
        ("chip = 'ht16k33'\naddress = 0xE2", &["use 0x71"]),
        ("chip = 'ht16k33'\npoll_ms = 15", &["25 to 60000"]),
        ("chip = 'tm1650'\naddress = 0x24", &["tm1650 has no choice", "0x37"]),
    ] {
        assert_refused(&format!("[panels.a]\n{lines}"), parts);
    }
}

#[test]
fn any_bit_can_be_any_segment() {
    let own = "digits = [['15.1', '0.0', '', 'GRID2-SEG9', '4.4', '5.1', '6.6']]";
    let config = parse(&format!("{OWN}{own}\n{}", FRONT.replace("led-and-key", "OWN"))).unwrap();
    let Cells::Digits(digits) = &config.panels[0].board.face.cells else { panic!("not digits") };
    let numbers = digits[0].leds().map(|leds| leds.first().map(|bit| bit.number())).collect::<Vec<_>>();
    assert_eq!(numbers, [Some(121), Some(0), None, Some(24), Some(36), Some(41), Some(54), None]);
}

#[test]
fn preset_keys_are_on_the_documented_scan_bits() {
    let key = |preset: &str, byte: usize, mask: u8| {
        let board = board(&format!("board = '{preset}'"));
        let scan = format!("{}{mask:02X}{}", "00 ".repeat(byte), " 00".repeat(3 - byte));
        let pins = keys_for("vk1638", &scan).unwrap().unwrap();
        board.keys.iter().find(|key| key.pins.as_str() == pins).unwrap().name.clone()
    };
    for byte in 0..4 {
        for preset in ["led-and-key", "lkm1638"] {
            assert_eq!(key(preset, byte, 0x01), format!("S{}", byte + 1));
            assert_eq!(key(preset, byte, 0x10), format!("S{}", byte + 5));
        }
        for (first, mask) in [(1, 0x04), (2, 0x40), (9, 0x02), (10, 0x20)] {
            assert_eq!(key("qyf-1638", byte, mask), format!("S{}", 2 * byte + first));
        }
    }
}

#[test]
fn renames_can_swap_and_codes_follow_the_new_names() {
    let settings =
        "key_names = { S1 = 'S2', s2 = 'S1', S3 = 'go' }\nkey_codes = { S1 = 'key_a', S3 = 'KEY_ENTER' }";
    let panel = parse(&format!("{FRONT}{settings}")).unwrap().panels.remove(0);
    let codes: Vec<_> = panel.key_codes.iter().map(|(key, code)| (key.as_str(), code.0)).collect();
    assert_eq!(codes, [("S1", 30), ("go", 28)]);
}

#[test]
fn files_as_people_save_them_give_the_clean_result() {
    let clean = format!("{FRONT}text = '21°C'\n[panels.timer]\nchip = 'vk16d33'\naddress = 0x43\ni2c = 1\n");
    let summary = |bytes: &[u8]| {
        let config = Config::parse("test.toml", bytes).unwrap();
        config.panels.into_iter().map(|panel| (panel.board, panel.start)).collect::<Vec<_>>()
    };
    let utf16 =
        |text: String, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for variant in [
        format!("\u{FEFF}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace(' ', "\u{A0}").into_bytes(),
        utf16(format!("\u{FEFF}{clean}").replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(format!("\u{FEFF}{clean}"), u16::to_be_bytes),
        utf16(clean.clone(), u16::to_le_bytes),
        clean
            .replace("led-and-key", "LED-and-Key")
            .replace("vk16d33", "VK16D33")
            .replace("clk", "CLK")
            .into_bytes(),
        clean.replace("27", "'27'").replace("22", "'gpio22'").replace("0x43", "'0X43'").into_bytes(),
        clean.replace("clk", "chip = 'TM1638'\nsclk").replace("i2c = 1", "i2c = '/dev/i2c-1'").into_bytes(),
    ] {
        assert_eq!(summary(&variant), summary(clean.as_bytes()));
    }
    let latin1 = Config::parse("test.toml", b"\n\ntext = '21\xB0C'").unwrap_err();
    assert!(latin1.to_string().starts_with("test.toml:3: this is not UTF-8"));
}

#[test]
fn limits_are_reported_as_limits() {
    let panels: String =
        (0..=PANELS).map(|n| format!("[panels.p{n}]\nchip = 'vk16d33'\ni2c = {n}\n")).collect();
    for text in [panels, "#".repeat((1 << 20) + 1), format!("{FRONT}text = '{}'", "8".repeat(4097))] {
        assert!(parse(&text).unwrap_err().is_over_limit);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_file_loads_or_gives_one_printable_line(at in 0..PRESETS.len(), cut in 0..8usize, insert: Vec<u8>) {
        let mut bytes = format!("{FRONT}{PRESETS}").into_bytes();
        bytes.splice(at..at + cut, insert.into_iter().take(4));
        if let Err(error) = Config::parse("test.toml", &bytes) {
            prop_assert!(error.to_string().starts_with("test.toml:"));
            prop_assert!(!error.to_string().chars().any(char::is_control));
        }
    }
}

#[test]
fn bad_fields_additions_and_glyphs_are_refused_by_name() {
    for (lines, parts) in [
        ("fields = { a = '0-3', b = '3-4' }", &["fields.b", "\"b\" overlaps field \"a\""][..]),
        ("fields = { low = ['LED1'] }", &["fields.low", "overlaps field \"leds\""]),
        ("fields = { a = '4-8' }", &["fields.a", "\"4-8\"", "0 to 7"]),
        ("fields = { a = ['LED9'] }", &["fields.a[0]", "unknown indicator"]),
        ("fields = { leds = ['LED1', 'led1'] }", &["fields.leds[1]", "twice"]),
        ("fields = { 0-3 = '0-3' }", &["read as a range"]),
        ("fields = { a = 0, A = 1 }", &["fields.A", "twice"]),
        (
            "indicators = { ok = 'GRID2-SEG1' }",
            &["digit 1 of board led-and-key", "panels.front.indicators.ok"],
        ),
        ("indicators = { led1 = 'GRID2-SEG10' }", &["\"LED1\" is used twice"]),
        ("keys = { go = 'K3-KS1' }", &["key \"S1\" of board led-and-key", "panels.front.keys.go"]),
        ("text = 'a'\nclock = '%H'", &["panels.front.clock", "`text`"]),
        ("clock = '%'", &["panels.front.clock", "strftime"]),
        ("[glyphs]\nab = 'a'", &["glyphs.ab", "one printable character"]),
        ("[glyphs]\nx = 'az'", &["glyphs.x", "\"adg\""]),
        ("[glyphs]\nx = 0x8000", &["glyphs.x", "0x7FFF"]),
        ("[glyphs]\nx = ['##', '#']", &["glyphs.x[1]", "2 pixels"]),
        ("[glyphs]\nx = ['#o']", &["glyphs.x[0]", "# for a lit one"]),
        ("[boards.own]\nchip = 'vk1629a'\nsegments = [1, 2, 3, 4, 5, 6, 7, 8, 9]", &["segments", "7 or 14"]),
    ] {
        assert_refused(&format!("{FRONT}{lines}\n"), parts);
    }
}

#[test]
fn a_panel_adds_to_its_board() {
    let names = |settings: &str| {
        let board = board(settings);
        let keys = board.keys.iter().map(|key| key.name.as_str());
        let fields = board.fields.iter().map(|field| field.name.as_str());
        keys.chain(fields).collect::<Vec<_>>().join(" ")
    };
    let additions = "keys = { up = 'K1-KS1' }\nindicators = { heat = 'GRID1-SEG10' }\n\
                     indicator_names = { heat = 'hot' }\nfields = { icons = ['hot'], unit = 7 }";
    assert_eq!(
        names(&format!("board = 'led-and-key'\n{additions}")),
        "S1 S2 S3 S4 S5 S6 S7 S8 up leds icons unit"
    );
    assert!(names("chip = 'vk1651'\nkeys = { up = 'K1-SG2' }").starts_with("K1-SG1 up K1-SG3"));
    let own =
        "[boards.own]\nchip = 'vk1640'\ndigits = [1, 2, 3, 4]\nfields = { left = '0-1', right = '2-3' }";
    assert_eq!(names(&format!("board = 'own'\ndigits = 3\n{own}")), "left");
}

#[test]
fn the_manuals_settings_give_each_wiring_of_a_max7219_block() {
    // Where the pixel in the second column and the third row is, on two blocks: the chip, counted from the
    // farthest, its digit register from 0, and the bit.
    for (wiring, chip, digit, bit) in
        [("FC16_HW", 0, 2, 6), ("PAROLA_HW", 0, 2, 1), ("GENERIC_HW", 0, 6, 5), ("ICSTATION_HW", 0, 5, 1)]
    {
        let row = include_str!("../../../docs/wiring.md").lines().find(|line| line.contains(wiring)).unwrap();
        let settings: Vec<&str> = row.split('`').filter(|part| part.contains(" = ")).collect();
        let board = board(&format!("board = 'max7219-8x8'\nchain = 2\n{}", settings.join("\n")));
        let Cells::Columns(columns) = &board.face.cells else { panic!("not a matrix") };
        assert_eq!(columns[1][2].unwrap().number(), 64 * chip + 8 * digit + bit, "{wiring}");
    }
    assert_refused("[panels.a]\nboard = 'max7219-8x8'\nblock_rotate = -90", &["0, 90, 180 or 270"]);
}
