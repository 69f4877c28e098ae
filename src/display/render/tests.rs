use std::time::Duration;

use proptest::prelude::*;

use super::*;
use crate::testing::{hex, seeded};

const NUMERALS: [u32; 10] = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F];

/// How a text is looked at.
#[derive(Clone, Copy, Default)]
struct View {
    align: Align,
    scrolled: usize,
}

fn one_digit(point: bool, colon_after: bool) -> DigitCapabilities {
    DigitCapabilities { kind: DigitKind::Seven, fitted: if point { 0xFF } else { 0x7F }, colon_after }
}

fn digits(count: usize) -> Geometry {
    Geometry::Digits(vec![one_digit(true, false); count])
}

fn wide_digits(count: usize) -> Geometry {
    Geometry::Digits(vec![
        DigitCapabilities { kind: DigitKind::Fourteen, fitted: 0x7FFF, colon_after: false };
        count
    ])
}

fn clock() -> Geometry {
    Geometry::Digits((0..4).map(|digit| one_digit(false, digit == 1)).collect())
}

impl Geometry {
    /// Also tells whether the whole text fits.
    fn draw(&self, text: &str, view: View) -> (Picture, bool) {
        let line = TextRenderer::new(self, &Glyphs::new(), view.align).lay_out(text).line;
        (line.draw(view.scrolled, ColonState::Lit), line.steps().is_none())
    }
}

impl NumberFormat {
    fn text_layout(&self, value: f64, geometry: &Geometry) -> LaidOutText {
        self.lay_out(value, TextRenderer::new(geometry, &Glyphs::new(), Align::Right))
    }

    fn text(&self, value: f64, geometry: &Geometry) -> String {
        self.text_layout(value, geometry).text.to_string()
    }
}

fn cells(geometry: &Geometry, text: &str, view: View) -> Vec<u8> {
    geometry.draw(text, view).0.cells.iter().map(|&cell| cell as u8).collect()
}

fn four(text: &str) -> Vec<u8> {
    cells(&digits(4), text, View::default())
}

#[test]
fn points_join_the_digit_before_them_or_take_their_own() {
    for (text, expected) in [
        ("0...9", "BF 80 80 6F"),
        (".5", "80 6D 00 00"),
        ("1,5", "86 6D 00 00"),
        ("12:34", "06 DB 4F 66"),
        ("1.2.3.4.", "86 DB CF E6"),
        ("21°C", "5B 06 63 39"),
        ("-1\n", "40 06 00 00"),
        ("-1\r\n", "40 06 00 00"),
    ] {
        assert_eq!(four(text), hex(expected), "{text:?}");
    }
}

#[test]
fn without_points_a_point_is_an_underscore_and_never_the_colon() {
    let (picture, fits) = clock().draw("29.6", View::default());
    assert_eq!((picture.cells, picture.colons, fits), (vec![0x5B, 0x6F, 0x08, 0x7D], vec![], true));
}

#[test]
fn text_lines_up_with_the_colon_whatever_its_alignment() {
    for align in [Align::Left, Align::Right, Align::Center] {
        let picture = clock().draw("1:23", View { align, ..View::default() }).0;
        assert_eq!((picture.cells, picture.colons), (vec![0, 0x06, 0x5B, 0x4F], vec![2]));
    }
}

#[test]
fn unicode_folds_to_what_has_a_glyph() {
    for (text, plain) in [
        ("café", "cafe"),
        ("cafe\u{301}", "cafe"),
        ("１２．５", "12.5"),
        ("21℃", "21°C"),
        ("\u{2212}5\u{2013}", "-5-"),
        ("中한😀\u{1b}", "????"),
        ("10²≠", "10??"),
        ("21ºC", "21°C"),
        ("It’s", "It's"),
        ("“a”", "\"a\""),
        ("5µA", "5uA"),
        ("5μA", "5uA"),
        ("aße", "asse"),
        ("Æœ", "AEoe"),
        ("a\tb\u{2009}", "a b "),
        ("\u{FEFF}a\u{200B}b\r", "ab"),
        ("и\u{306}ά", "йα"),
    ] {
        assert_eq!(four(text), four(plain), "{text:?}");
    }
}

#[test]
fn every_printable_character_lights_something() {
    for geometry in [
        clock(),
        wide_digits(2),
        Geometry::Matrix { width: 8, height: 8 },
        Geometry::Matrix { width: 8, height: 6 },
    ] {
        for character in ('!'..='~').chain(['°']) {
            let picture = geometry.draw(&character.to_string(), View::default()).0;
            assert!(picture.cells.iter().any(|&cell| cell != 0) || picture.colons == [2], "{character}");
        }
    }
}

#[test]
fn cyrillic_and_greek_have_glyphs_everywhere_and_latin_1_on_a_matrix() {
    assert_eq!(four("СТОП"), hex("39 78 3F 37"));
    let matrices = [6, 7, 8].map(|height| Geometry::Matrix { width: 8, height });
    let assert_has_glyph = |geometry: &Geometry, character: char| {
        let picture = geometry.draw(&character.to_string(), View::default()).0;
        assert_ne!(picture, geometry.draw("?", View::default()).0, "{character}");
        assert_ne!(picture, geometry.draw(" ", View::default()).0, "{character}");
    };
    for geometry in matrices.iter().chain(&[digits(2), wide_digits(2)]) {
        let greek = ('Α'..='Ρ').chain('Σ'..='ώ');
        ('Ѐ'..='џ').chain(['Ґ']).chain(greek).for_each(|letter| assert_has_glyph(geometry, letter));
    }
    for geometry in &matrices {
        ('¡'..='¬').chain('®'..='ÿ').for_each(|character| assert_has_glyph(geometry, character));
        assert_ne!(geometry.draw("é", View::default()), geometry.draw("e", View::default()));
        assert_eq!(geometry.draw("é", View::default()), geometry.draw("e\u{301}", View::default()));
    }
}

#[test]
fn fourteen_segments_tell_every_capital_and_numeral_apart() {
    let characters = || ('0'..='9').chain('A'..='Z');
    let shape = |character: char| wide_digits(1).draw(&character.to_string(), View::default()).0.cells;
    assert_eq!(
        characters().map(shape).collect::<std::collections::BTreeSet<_>>().len(),
        characters().count()
    );
}

#[test]
fn a_number_takes_a_label_and_a_base() {
    let format = |prefix: &str, base, zero_pad| NumberFormat {
        prefix: prefix.into(),
        base,
        zero_pad,
        ..NumberFormat::default()
    };
    for (value, format, expected) in [
        (5.0, format("P", 10, false), [0x73, 0x00, 0x00, 0x6D]),
        (5.0, format("P.", 10, true), [0xF3, 0x3F, 0x3F, 0x6D]),
        (21.56, format("t", 10, false), [0x78, 0x5B, 0x86, 0x7D]),
        (1000.0, format("P", 10, false), [0x73, 0x40, 0x40, 0x40]),
        (1.0, format("HELP", 10, false), [0x40; 4]),
        (255.0, format("", 16, false), [0x00, 0x00, 0x71, 0x71]),
        (-2.4, format("", 2, true), [0x40, 0x3F, 0x06, 0x3F]),
        (16.0, format("", 2, false), [0x40; 4]),
        (1e300, format("", 16, false), [0x40; 4]),
    ] {
        assert_eq!(
            format.text_layout(value, &digits(4)).line.draw(0, ColonState::Lit).cells,
            expected,
            "{value}"
        );
    }
}

#[test]
fn a_time_takes_the_first_form_that_fits() {
    let format = |decimals, zero_pad| TimeFormat { units: None, decimals, zero_pad };
    for (milliseconds, format, geometry, expected) in [
        (90_000, format(0, false), digits(8), "1:30"),
        (89_001, format(0, true), clock(), "01:30"),
        (3_599_000, format(0, false), digits(8), "59:59"),
        (3_600_000, format(0, false), digits(8), "1:00:00"),
        (5_999_000, format(0, false), clock(), "99:59"),
        (6_001_000, format(0, false), clock(), "1:41"),
        (45_000, format(0, false), digits(2), "45"),
        (100_000, format(0, false), digits(2), "--"),
        (90_410, format(1, false), digits(4), "1:30.5"),
        (600_000, format(1, false), digits(4), "10:00"),
        (9_500, format(1, false), digits(3), "9.5"),
        (90_000, format(0, false), Geometry::Matrix { width: 16, height: 8 }, "1:30"),
    ] {
        let time = Duration::from_millis(milliseconds);
        let glyphs = Glyphs::new();
        let (text_layout, _) =
            format.lay_out(time, time, Rounding::Up, TextRenderer::new(&geometry, &glyphs, Align::Right));
        assert_eq!(&*text_layout.text, expected);
    }
}

/// What a countdown from `start` reads with each of the `seconds` left.
fn countdown(format: TimeFormat, geometry: &Geometry, start: u64, seconds: &[u64]) -> String {
    let glyphs = Glyphs::new();
    let renderer = TextRenderer::new(geometry, &glyphs, Align::Right);
    let read = |&left: &u64| {
        format.lay_out(Duration::from_secs(left), Duration::from_secs(start), Rounding::Up, renderer).0.text
    };
    seconds.iter().map(read).collect::<Vec<_>>().join(" ")
}

#[test]
fn under_an_hour_a_narrow_countdown_shows_minutes_until_its_seconds_fit() {
    let automatic = TimeFormat::default();
    for geometry in [digits(3), Geometry::Matrix { width: 16, height: 8 }] {
        let seconds = [3601, 3600, 3599, 1500, 1441, 671, 601, 600, 599, 1];
        assert_eq!(countdown(automatic, &geometry, 3601, &seconds), "1:01 1:00 60 25 25 12 11 10 9:59 0:01");
    }
}

#[test]
fn a_countdown_that_began_as_hours_and_minutes_keeps_them_down_to_an_hour() {
    let automatic = TimeFormat::default();
    let seconds = [6001, 6000, 5999, 3601, 3600, 3599];
    assert_eq!(countdown(automatic, &clock(), 6001, &seconds), "1:41 1:40 1:40 1:01 1:00 59:59");
    assert_eq!(countdown(automatic, &clock(), 5999, &[5999, 3600]), "99:59 60:00");
    assert_eq!(countdown(automatic, &digits(5), 61_200, &[61_200, 35_999, 3599]), "17:00 10:00 59:59");
    assert_eq!(countdown(automatic, &digits(8), 6001, &[5999, 3599]), "1:39:59 59:59");
}

#[test]
fn given_units_hold_for_the_whole_count_and_round_up() {
    let expected = [
        "1:30:00 0:01:01 0:00:01 0:00:00",
        "1:30 0:02 0:01 0:00",
        "90:00 1:01 0:01 0:00",
        "90 2 1 0",
        "5400 61 1 0",
    ];
    for ((name, units), expected) in TimeUnits::BY_NAME.into_iter().zip(expected) {
        let format = TimeFormat { units: Some(units), ..TimeFormat::default() };
        assert_eq!(countdown(format, &digits(8), 5400, &[5400, 61, 1, 0]), expected, "{name}");
    }
    let seconds = TimeFormat { units: Some(TimeUnits::Seconds), decimals: 1, zero_pad: true };
    assert_eq!(countdown(seconds, &digits(3), 5400, &[5400, 100, 5]), "--- 100 05.0");
}

#[test]
fn alignment_places_short_text() {
    for (align, expected) in [(Align::Right, "00 00 86 5B"), (Align::Center, "00 86 5B 00")] {
        assert_eq!(cells(&digits(4), "1.2", View { align, ..View::default() }), hex(expected));
    }
}

#[test]
fn scrolling_moves_a_digit_with_its_point_and_comes_round() {
    let at = |scrolled| cells(&digits(4), "12.345", View { scrolled, ..View::default() });
    assert_eq!(at(0), hex("06 DB 4F 66"));
    assert_eq!(at(1), hex("DB 4F 66 6D"));
    assert_eq!(at(2), hex("4F 66 6D 00"));
    assert_eq!(at(5), hex("00 00 00 06"));
    assert_eq!(at(8), at(0));
}

#[test]
fn matrix_text_scrolls_a_column_at_a_time() {
    let matrix = Geometry::Matrix { width: 8, height: 8 };
    let at = |scrolled| cells(&matrix, "HELLO", View { scrolled, ..View::default() });
    assert_eq!(at(0)[..5], [0x7E, 0x08, 0x08, 0x7E, 0x00], "an H, six pixels tall");
    assert_eq!(at(1)[..7], at(0)[1..]);
}

#[test]
fn numbers_round_pad_or_give_way_to_dashes() {
    let format = |decimals, zero_pad, suffix: &str| NumberFormat {
        decimals,
        zero_pad,
        suffix: suffix.into(),
        ..NumberFormat::default()
    };
    for (value, format, expected) in [
        (-7.0, format(None, true, ""), "-007"),
        (0.0, format(None, false, ""), "0"),
        (-0.0, format(None, false, ""), "0"),
        (12345.0, format(None, false, ""), "----"),
        (-1000.0, format(None, false, ""), "----"),
        (9999.6, format(None, false, ""), "----"),
        (f64::NAN, format(None, false, ""), "----"),
        (f64::INFINITY, format(Some(0), false, ""), "----"),
        (9.996, format(Some(2), false, ""), "10.00"),
        (-0.04, format(Some(1), false, ""), "0.0"),
        (100.0, format(Some(2), false, ""), "----"),
        (1.23456, format(None, false, ""), "1.235"),
        (99.9999, format(None, false, ""), "100"),
        (21.4, format(None, false, "°C"), "21°C"),
    ] {
        assert_eq!(format.text(value, &digits(4)), expected);
    }
    assert_eq!(NumberFormat::default().text(9.3, &digits(16)), "9.3");
    assert_eq!(format(None, true, ":").text(-1.0, &clock()), "-01:");
    let second_has_point = Geometry::Digits((0..5).map(|digit| one_digit(digit == 1, false)).collect());
    assert_eq!(format(None, true, "").text(5.5, &second_has_point), "05.5");
    assert_eq!(NumberFormat::default().text(29.64, &clock()), "29.6");
}

#[test]
fn a_level_fills_bars_strokes_or_columns() {
    assert_eq!(digits(0).level(4, 0.5).bars, [true, true, false, false]);
    assert_eq!(digits(4).level(0, 0.375).cells, [0x36, 0x30, 0, 0]);
    assert_eq!(Geometry::Matrix { width: 8, height: 8 }.level(0, 0.25).cells, [0xFF, 0xFF]);
}

fn any_digits() -> impl Strategy<Value = Geometry> {
    let any_digit = any::<(bool, bool)>().prop_map(|(point, colon_after)| one_digit(point, colon_after));
    prop::collection::vec(any_digit, 1..=16).prop_map(Geometry::Digits)
}

/// Digits on which any segment, point or colon may be missing.
fn any_damaged_digits() -> impl Strategy<Value = Geometry> {
    let fitted =
        prop_oneof![3 => Just(0xFF_u32), 2 => Just(0x7F_u32), 1 => Just(0x06_u32), 2 => 0..=0xFF_u32];
    let any_digit = (fitted, any::<bool>()).prop_map(|(fitted, colon_after)| DigitCapabilities {
        kind: DigitKind::Seven,
        fitted,
        colon_after,
    });
    prop::collection::vec(any_digit, 1..=8).prop_map(Geometry::Digits)
}

fn any_geometry() -> impl Strategy<Value = Geometry> {
    let matrix = (1..=32usize, 1..=32usize).prop_map(|(width, height)| Geometry::Matrix { width, height });
    prop_oneof![any_digits(), any_damaged_digits(), Just(wide_digits(4)), matrix, Just(digits(0))]
}

/// Reads digits as a person would.
fn read_back(picture: &Picture) -> String {
    let read = |&cell: &u32| {
        let shape = match cell & 0x7F {
            0x00 => String::new(),
            0x08 => ".".into(),
            0x40 => "-".into(),
            shape => NUMERALS.iter().position(|&numeral| numeral == shape).unwrap().to_string(),
        };
        shape + if cell & 0x80 != 0 { "." } else { "" }
    };
    picture.cells.iter().map(read).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_fills_the_display_exactly(geometry in any_geometry(), text: String, scrolled: u32) {
        let picture = geometry.draw(&text, View { scrolled: scrolled as usize, ..View::default() }).0;
        let expected = match geometry {
            Geometry::Digits(all_digits) => all_digits.len(),
            Geometry::Matrix { width, .. } => width,
        };
        prop_assert_eq!(picture.cells.len(), expected);
    }

    #[test]
    fn no_digit_is_dropped_silently(geometry in any_digits(), text in "[0-9.:]{0,24}") {
        let numerals = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
        let (picture, fits) = geometry.draw(&text, View::default());
        if fits {
            prop_assert_eq!(numerals(&read_back(&picture)), numerals(&text));
        } else {
            let leftmost = |scrolled| {
                let mut picture = geometry.draw(&text, View { scrolled, ..View::default() }).0;
                picture.cells.truncate(1);
                read_back(&picture)
            };
            let passed: String = (0..text.len()).map(leftmost).collect();
            prop_assert!(numerals(&passed).starts_with(&numerals(&text)));
        }
    }

    #[test]
    fn a_number_reads_back_rounded_or_as_dashes(
        geometry in prop_oneof![any_digits(), any_damaged_digits()],
        value in prop_oneof![any::<f64>(), -2e4..2e4, -2.0..2.0],
        decimals in prop::option::of(0..6usize),
        zero_pad: bool,
    ) {
        let line = NumberFormat { decimals, zero_pad, ..NumberFormat::default() }.text_layout(value, &geometry).line;
        let Geometry::Digits(all_digits) = &geometry else { unreachable!() };
        let mut picture = line.draw(0, ColonState::Lit);
        for (cell, capabilities) in picture.cells.iter_mut().zip(all_digits) {
            *cell &= capabilities.fitted;
        }
        let shown = read_back(&picture);
        prop_assert!(line.steps().is_none());
        if shown != "-".repeat(all_digits.iter().filter(|capabilities| capabilities.fitted & 0x40 != 0).count()) {
            let places = shown.split_once('.').map_or(0, |(_, fraction)| fraction.len());
            let error = (shown.parse::<f64>().unwrap() - value).abs();
            prop_assert!(decimals.is_none_or(|decimals| decimals == places));
            prop_assert!(error <= 0.5 * 0.1f64.powi(places as i32) + value.abs() * 1e-15, "{} for {}", shown, value);
        }
    }
}
