//! What is shown, and what is said to be shown.

use super::*;

#[test]
fn a_covered_character_gives_way_to_what_covers_it() {
    let text = Content::plain_text;
    for (settings, whole, field, over, expected) in [
        (LED_AND_KEY, text("E-21"), "0-3", text("donE"), "donE"),
        (LED_AND_KEY, text("E-21."), "0-3", text("donE"), "donE"),
        (LED_AND_KEY, text("E-21"), "1-4", text("donE"), "EdonE"),
        (LED_AND_KEY, text("E-21"), "4-7", text("donE"), "E-21"),
        (LED_AND_KEY, text("12345678"), "6-7", text("00"), "12345600"),
        (LED_AND_KEY, blinking(text("1.2.3.45678")), "1-2", number(9.0), "1. 945678"),
        (LED_AND_KEY, text("12345678"), "2-3", text("LonG"), "12LonG5678"),
        (LED_AND_KEY, text("12345678"), "0-1", frames(&[&[1, 1]], 0), "345678"),
        (LED_AND_KEY, countdown(90.0), "5", text("A"), "A30"),
        ("board = 'clock-4'", text("12:34"), "2-3", text("00"), "12:00"),
        ("board = 'ht16k33-16x8'", text("12"), "6-15", text("A"), "1A"),
    ] {
        let mut panel = panel(settings);
        show(&mut panel, "", whole, 0);
        show(&mut panel, field, over, 0);
        assert_eq!([shown(&panel, 0), shown(&panel, 600)], [expected; 2]);
    }
}

#[test]
fn a_field_that_a_layer_covers_in_part_has_only_the_rest() {
    for (value, expected) in [(7.0, "A"), (127.0, "12 A")] {
        let mut panel = panel(LED_AND_KEY);
        show(&mut panel, "0-3", number(value), 0);
        let layer = add_layer(&mut panel, 0);
        panel.show(layer, "3", Content::plain_text("A"), None, &at(0)).unwrap();
        assert_eq!(shown(&panel, 0), expected);
    }
}

#[test]
fn text_is_reported_whole_while_it_scrolls_behind_a_field() {
    let mut panel = with_text(LED_AND_KEY, "123456789");
    show(&mut panel, "0-6", Content::plain_text("A"), 0);
    assert!((0..40).all(|step| shown(&panel, 150 * step) == "123456789"));
}

#[test]
fn a_last_point_with_no_led_and_no_room_is_neither_shown_nor_reported() {
    let text = Content::plain_text;
    for (settings, field, content, expected, ram) in [
        ("board = 'clock-4'", "", text("12:34."), "12:34", "06 DB 4F 66"),
        ("board = 'clock-4'", "", text("2:34.\n"), "2:34", "00 DB 4F 66"),
        ("board = 'clock-4'", "", clock("%l:34.", false), " 1:34", "00 86 4F 66"),
        ("board = 'clock-4'", "2-3", text("34,"), "34", "00 00 4F 66"),
        ("board = 'ht16k33-7seg-large'", "", text("12:34."), "12:34", "06 00 5B 00 02 00 4F 00 66 00"),
        // Upside down, the last digit has no point.
        ("board = 'digits-4'\nrotate = 180", "", text("1234."), "1234", "74 79 5B 30"),
        ("board = 'digits-4'", "", clock("%l:34.", false), " 1:34.", "00 86 4F E6"),
        // With room for it, a point is shown as an underscore.
        ("board = 'clock-4'", "", text("123."), "123.", "06 5B 4F 08"),
    ] {
        let mut panel = panel(settings);
        show(&mut panel, field, content, 0);
        for milliseconds in [0, 700] {
            assert_eq!(shown(&panel, milliseconds), expected);
            assert_ram(&panel, milliseconds, ram);
        }
    }
}

#[test]
fn a_point_is_kept_inside_a_text_and_where_overflow_is_an_error() {
    let mut panel = with_text("board = 'clock-4'", "12.34");
    assert_eq!(shown(&panel, 0), "12.34");
    assert_ram(&panel, 300, "5B 08 4F 66");
    let mut content = Content::plain_text("12:34.");
    content.style.overflow = Overflow::Error;
    assert!(panel.show(Base, "", content, None, &at(0)).is_err());
}

#[test]
fn a_clipped_character_that_its_digit_cannot_draw_is_not_reported() {
    let own =
        "board = 'own'\n[boards.own]\nchip = 'tm1637'\ndigits = [1, ['', '1.1', '1.2', '', '', '', ''], 3]";
    let mut panel = panel(own);
    let mut content = Content::plain_text("2345");
    content.style.overflow = Overflow::Clip;
    show(&mut panel, "", content, 0);
    assert_ram(&panel, 0, "5B 00 66");
    assert_eq!(shown(&panel, 0), "2 4");
}

#[test]
fn ranges_in_use_are_listed_in_one_spelling() {
    let mut panel = with_text(LED_AND_KEY, "12345678");
    show(&mut panel, "4 - 7", Content::plain_text("AbCd"), 0);
    show(&mut panel, "1-1", number(9.0), 0);
    show(&mut panel, "leds", ContentKind::Level(1.0).into(), 0);
    let ranges: Vec<_> = panel.render(&at(0)).scene.ranges_in_use().collect();
    assert_eq!(ranges, [("1".into(), "9".into()), ("4-7".into(), "AbCd".into())]);
}

#[test]
fn a_clock_stands_still_in_the_narrow_numerals_as_a_number_does() {
    let mut with_clock = panel("board = 'ht16k33-16x8'");
    let mut with_number = panel("board = 'ht16k33-16x8'");
    let mut content = clock("%H%M", false);
    content.style = ContentStyle { align: Align::Right, overflow: Overflow::Error, ..content.style };
    show(&mut with_clock, "", content, 0);
    // 23:59 in summer time.
    let late = 21 * 3_600_000;
    show(&mut with_number, "", number(2359.0), 0);
    assert_eq!(frame_at(&with_clock, late), frame_at(&with_number, 0));
    assert_eq!(deadline(&with_clock, late), Some(u128::from(late) + 60_000));
}

#[test]
fn a_real_point_is_worth_a_decimal() {
    let digit = |address, point| {
        let segments: Vec<String> = (0..7 + point).map(|bit| format!("'{address}.{bit}'")).collect();
        format!("[{}]", segments.join(", "))
    };
    let digits = [digit(0, 0), digit(1, 0), digit(2, 1), digit(3, 0)].join(", ");
    let third_has_point = format!("board = 'own'\n[boards.own]\nchip = 'tm1637'\ndigits = [{digits}]");
    for (settings, value, text) in [
        (&*third_has_point, 9.87, "9.9"),
        (&third_has_point, 9.96, "10"),
        (&third_has_point, 123.45, "123.5"),
        (&third_has_point, 1234.0, "1234"),
        ("board = 'clock-4'", 9.96, "9.96"),
    ] {
        let mut panel = panel(settings);
        show(&mut panel, "", number(value), 0);
        assert_eq!(shown(&panel, 0), text);
    }
    let mut panel = panel(&third_has_point);
    show(&mut panel, "", number(9.87), 0);
    assert_ram(&panel, 0, "00 00 EF 6F");
}

#[test]
fn a_covered_timer_costs_no_frames_and_its_layer_knows_its_next_tick() {
    let mut panel = panel(LED_AND_KEY);
    let (covered, cover) = (add_layer(&mut panel, 1), add_layer(&mut panel, 2));
    panel.show(cover, "", Content::plain_text("8"), None, &at(0)).unwrap();
    panel.show(covered, "", countdown(90.0), None, &at(0)).unwrap();
    let next_tick = |panel: &Panel| panel.layer(covered).unwrap().text_changes_at(&at(1200));
    assert_eq!((deadline(&panel, 1200), next_tick(&panel)), (Some(90_000), Some(Duration::from_secs(2))));
    panel.pause_timer(covered, "", true, &at(1200)).unwrap();
    assert_eq!((deadline(&panel, 1200), next_tick(&panel)), (None, None));
}

#[test]
fn a_notification_lies_under_the_layers_of_a_higher_priority() {
    let mut panel = with_text(LED_AND_KEY, "base");
    let layer = add_layer(&mut panel, 5);
    panel.show(layer, "", Content::plain_text("layer"), None, &at(0)).unwrap();
    for (priority, expected) in [(None, "note"), (Some(5), "note"), (Some(4), "layer"), (Some(-9), "layer")] {
        let options = NotifyOptions { priority, ..NotifyOptions::default() };
        panel.notify("", Content::plain_text("note"), options, &at(0)).unwrap();
        assert_eq!(shown(&panel, 0), expected);
    }
    panel.remove_layers(|_| true, &at(0));
    assert_eq!([shown(&panel, 1999), shown(&panel, 2000)], ["note", "base"]);
}
