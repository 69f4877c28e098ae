//! What is shown, and what is said to be shown.

use super::*;

#[test]
fn text_whose_every_character_is_covered_is_not_reported() {
    for (whole, field, expected) in [
        ("E-21", "0-3", "donE"),
        ("E-21.", "0-3", "donE"),
        ("E-21", "1-4", "E-21"),
        ("12345678", "4-7", "12345678"),
    ] {
        let mut panel = with_text(LED_AND_KEY, whole);
        show(&mut panel, field, Content::plain_text("donE"), 0);
        assert_eq!(shown(&panel, 0), expected, "{whole} under {field}");
    }
    let mut panel = panel(LED_AND_KEY);
    show(&mut panel, "0-3", number(7.0), 0);
    let layer = add_layer(&mut panel, 0);
    panel.show(layer, "3", Content::plain_text("A"), None, &at(0)).unwrap();
    assert_eq!(shown(&panel, 0), "A");
}

#[test]
fn text_is_still_reported_while_it_blinks_or_scrolls_behind_a_field() {
    for content in [blinking(Content::plain_text("12345678")), Content::plain_text("12345678 ")] {
        let mut panel = panel(LED_AND_KEY);
        show(&mut panel, "", content, 0);
        show(&mut panel, "0-6", Content::plain_text("A"), 0);
        assert!((0..40).all(|step| shown(&panel, 150 * step).starts_with("12345678")));
    }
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
fn a_covered_layers_timer_wakes_the_panel_for_its_text() {
    let mut panel = panel(LED_AND_KEY);
    let (covered, cover) = (add_layer(&mut panel, 1), add_layer(&mut panel, 2));
    panel.show(cover, "", Content::plain_text("8"), None, &at(0)).unwrap();
    panel.show(covered, "", countdown(90.0), None, &at(0)).unwrap();
    assert_eq!(deadline(&panel, 1200), Some(2000));
    panel.pause_timer(covered, "", true, &at(1200)).unwrap();
    assert_eq!(deadline(&panel, 1200), None);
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
