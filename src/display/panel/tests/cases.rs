//! Boards and sequences of calls on which it is easy to show the wrong thing.

use super::*;

const CLOCK: &str = "board = 'clock-4'";
const ONE_POINT: &str = "board = 'own'\n[boards.own]\nchip = 'tm1637'\nsegments = [1, 2, 3, 4, 5, 6, 7]\n\
                         digits = [1, ['1.0', '1.1', '1.2', '1.3', '1.4', '1.5', '1.6', '1.7'], 3]";
const HALF_DIGIT: &str = "board = 'own'\n[boards.own]\nchip = 'tm1637'\nsegments = [1, 2, 3, 4, 5, 6, 7]\n\
                          digits = [['', '0.1', '0.2', '', '', '', ''], 2, 3]";

#[test]
fn a_point_stays_with_its_digit_and_no_digit_gets_a_shape_that_it_cannot_draw() {
    for (settings, content, ram) in [
        (ONE_POINT, number(5.5), "00 ED 6D"),
        (ONE_POINT, Content::plain_text("5.5"), "00 ED 6D"),
        (ONE_POINT, Content::plain_text("5:5"), "00 ED 6D"),
        (HALF_DIGIT, number(-15.0), "00 40 40"),
        (HALF_DIGIT, number(700.0), "00 40 40"),
        (HALF_DIGIT, number(188.0), "06 7F 7F"),
        (HALF_DIGIT, Content::plain_text("88"), "00 7F 7F"),
        (HALF_DIGIT, Content::plain_text("700"), "00 07 3F"),
    ] {
        let mut panel = panel(settings);
        show(&mut panel, "", content, 0);
        assert_ram(&panel, 0, ram);
    }
}

#[test]
fn a_blinking_number_that_keeps_changing_is_dark_half_of_the_time() {
    let mut panel = panel(CLOCK);
    let mut dark = Vec::new();
    for tenth in 0..20 {
        show(&mut panel, "", blinking(number(tenth as f64)), 1234 + 100 * tenth);
        dark.extend(panel.render(&at(1234 + 100 * tenth)).scene.lit.is_empty().then_some(tenth));
    }
    assert_eq!(dark, [5, 6, 7, 8, 9, 15, 16, 17, 18, 19]);
}

#[test]
fn segments_leave_the_colon_and_the_other_digits_running() {
    let mut panel = with_text(CLOCK, "12:34");
    panel.set_segments(Base, 3, &[0x3F], &at(0)).unwrap();
    assert_ram(&panel, 0, "06 DB 4F 3F");
    assert_eq!(shown(&panel, 0), "", "it no longer reads as that text");

    let mut panel = self::panel("board = 'lm1640'\ndigits = 8");
    show(&mut panel, "", clock("%T", false), 0);
    panel.set_segments(Base, 7, &[0x63], &at(0)).unwrap();
    assert_ram(&panel, 7000, "3F 86 6D EF 3F 07 00 63");
}

#[test]
fn the_bit_of_a_missing_point_is_the_colon() {
    let mut panel = panel(CLOCK);
    panel.set_segments(Base, 0, &hex("06 DB 4F 66"), &at(0)).unwrap();
    assert_ram(&panel, 0, "06 DB 4F 66");
    panel.set_segments(Base, 1, &[0x5B], &at(0)).unwrap();
    assert_ram(&panel, 0, "06 5B 4F 66");
    panel.set_segments(Base, 1, &[0x80], &at(0)).unwrap();
    assert_ram(&panel, 0, "06 80 4F 66");
    show(&mut panel, "", frames(&[&[0x80, 0x81, 0x80, 0x80]], 0), 0);
    assert_ram(&panel, 0, "00 81");
}

#[test]
fn segments_on_an_empty_layer_blank_its_other_digits() {
    let mut panel = with_text(CLOCK, "12:34");
    let layer = add_layer(&mut panel, 0);
    panel.set_segments(layer, 2, &[0x40], &at(0)).unwrap();
    assert_ram(&panel, 0, "00 00 40");
}

#[test]
fn of_a_text_and_its_colons_indicator_the_later_counts() {
    let mut panel = with_text(CLOCK, "12:34");
    light(&mut panel, Base, "colon", IndicatorState::Off);
    assert_ram(&panel, 0, "06 5B 4F 66");
    show(&mut panel, "", Content::plain_text("12:34"), 0);
    assert_ram(&panel, 0, "06 DB 4F 66");

    light(&mut panel, Base, "colon", IndicatorState::On);
    show(&mut panel, "", clock("%H:%M", true), 0);
    assert_ram(&panel, 499, "3F 86 6D 6F");
    assert_ram(&panel, 500, "3F 06 6D 6F");
    show(&mut panel, "", Content::plain_text("1234"), 0);
    assert_ram(&panel, 0, "06 DB 4F 66");
}

#[test]
fn across_layers_the_higher_word_on_a_colon_counts() {
    let mut panel = with_text(CLOCK, "12:34");
    let lower = add_layer(&mut panel, 0);
    light(&mut panel, lower, "colon", IndicatorState::Off);
    assert_ram(&panel, 0, "06 5B 4F 66");
    let upper = add_layer(&mut panel, 1);
    panel.show(upper, "", Content::plain_text("11:11"), None, &at(0)).unwrap();
    assert_ram(&panel, 0, "06 86 06 06");
}

#[test]
fn a_clock_ticks_as_often_as_its_format_changes() {
    let mut panel = panel("board = 'lm1640'");
    for (format, next) in [("%M:%S.%1f", 1300), ("%S.%2f", 1240), ("%S%.6f", 1240), ("%s", 2000)] {
        show(&mut panel, "", clock(format, false), 0);
        assert_eq!(deadline(&panel, 1234), Some(next), "{format}");
    }
}

#[test]
fn a_notification_without_a_duration_lasts_until_it_has_been_shown() {
    // Fifteen characters and a gap of three, at 300 ms each.
    for (text, end) in [("192.168.100.200", 5400), ("OK", 2000)] {
        let mut panel = with_text(CLOCK, "base");
        panel.notify("", Content::plain_text(text), NotifyOptions::default(), &at(0)).unwrap();
        assert_eq!([shown(&panel, end - 1), shown(&panel, end)], [text, "base"]);
    }
}

#[test]
fn a_number_too_wide_for_a_matrix_gets_the_narrow_font() {
    let mut panel = panel("board = 'matrix-8x8'");
    show(&mut panel, "", number(42.0), 0);
    let ram = ram_at(&panel, 0);
    let row = |y: usize| (0..8).map(|x| if ram[7 - y] >> x & 1 == 1 { '#' } else { '.' }).collect::<String>();
    let expected = [".#.#..#.", ".#.#.#.#", ".###...#", "...#..#.", "...#.###"];
    assert_eq!((1..6).map(row).collect::<Vec<_>>(), expected);
    assert_eq!(shown(&panel, 0), "42");
}
