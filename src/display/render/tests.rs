use proptest::prelude::*;

use super::*;
use crate::testing::{hex, seeded};

const NUMERALS: [u32; 10] = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F];

fn digits(count: usize) -> Surface {
    Surface::Digits(vec![Slot { point: true, colon_after: false }; count])
}

fn clock() -> Surface {
    Surface::Digits((0..4).map(|digit| Slot { point: false, colon_after: digit == 1 }).collect())
}

fn cells(surface: &Surface, text: &str, view: View<'_>) -> Vec<u8> {
    surface.draw(text, view).0.cells.iter().map(|&cell| cell as u8).collect()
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
    ] {
        assert_eq!(four(text), four(plain), "{text:?}");
    }
}

#[test]
fn every_printable_character_lights_something() {
    for surface in [clock(), Surface::Matrix { width: 8, height: 8 }, Surface::Matrix { width: 8, height: 6 }]
    {
        for character in ('!'..='~').chain(['°']) {
            let picture = surface.draw(&character.to_string(), View::default()).0;
            assert!(picture.cells.iter().any(|&cell| cell != 0) || picture.colons == [2], "{character}");
        }
    }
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
    let matrix = Surface::Matrix { width: 8, height: 8 };
    let at = |scrolled| cells(&matrix, "HELLO", View { scrolled, ..View::default() });
    assert_eq!(at(0)[..5], [0x7E, 0x08, 0x08, 0x7E, 0x00], "an H, six pixels tall");
    assert_eq!(at(1)[..7], at(0)[1..]);
}

#[test]
fn numbers_round_pad_or_give_way_to_dashes() {
    let format =
        |decimals, zero_pad, suffix: &str| NumberFormat { decimals, zero_pad, suffix: suffix.into() };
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
    assert_eq!(NumberFormat::default().text(29.64, &clock()), "29.6");
}

#[test]
fn a_level_fills_bars_strokes_or_columns() {
    assert_eq!(digits(0).level(4, 0.5).bars, [true, true, false, false]);
    assert_eq!(digits(4).level(0, 0.375).cells, [0x36, 0x30, 0, 0]);
    assert_eq!(Surface::Matrix { width: 8, height: 8 }.level(0, 0.25).cells, [0xFF, 0xFF]);
}

fn any_digits() -> impl Strategy<Value = Surface> {
    let slot = any::<(bool, bool)>().prop_map(|(point, colon_after)| Slot { point, colon_after });
    prop::collection::vec(slot, 1..=16).prop_map(Surface::Digits)
}

fn any_surface() -> impl Strategy<Value = Surface> {
    let matrix = (1..=32usize, 1..=32usize).prop_map(|(width, height)| Surface::Matrix { width, height });
    prop_oneof![any_digits(), matrix, Just(digits(0))]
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
    fn any_text_fills_the_surface_exactly(surface in any_surface(), text: String, scrolled: u64, dark: Vec<u32>) {
        let picture = surface.draw(&text, View { scrolled, dark_digits: &dark, ..View::default() }).0;
        let expected = match surface {
            Surface::Digits(slots) => slots.len(),
            Surface::Matrix { width, .. } => width,
        };
        prop_assert_eq!(picture.cells.len(), expected);
    }

    #[test]
    fn no_digit_is_dropped_silently(surface in any_digits(), text in "[0-9.:]{0,24}") {
        let numerals = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
        let (picture, fits) = surface.draw(&text, View::default());
        if fits {
            prop_assert_eq!(numerals(&read_back(&picture)), numerals(&text));
        } else {
            let leftmost = |scrolled| {
                let mut picture = surface.draw(&text, View { scrolled, ..View::default() }).0;
                picture.cells.truncate(1);
                read_back(&picture)
            };
            let passed: String = (0..text.len() as u64).map(leftmost).collect();
            prop_assert!(numerals(&passed).starts_with(&numerals(&text)));
        }
    }

    #[test]
    fn a_number_reads_back_rounded_or_as_dashes(
        surface in any_digits(),
        value in prop_oneof![any::<f64>(), -2e4..2e4, -2.0..2.0],
        decimals in prop::option::of(0..6usize),
        zero_pad: bool,
    ) {
        let text = NumberFormat { decimals, zero_pad, suffix: String::new() }.text(value, &surface);
        let (picture, fits) = surface.draw(&text, View { align: Align::Right, ..View::default() });
        let shown = read_back(&picture);
        prop_assert!(fits);
        if shown != "-".repeat(surface.digits()) {
            let places = shown.split_once('.').map_or(0, |(_, fraction)| fraction.len());
            let error = (shown.parse::<f64>().unwrap() - value).abs();
            prop_assert!(decimals.is_none_or(|decimals| decimals == places));
            prop_assert!(error <= 0.5 * 0.1f64.powi(places as i32) + value.abs() * 1e-15, "{} for {}", shown, value);
        }
    }
}
