use std::num::NonZeroU32;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::Target::Base;
use super::*;
use crate::testing::{board, hex};

fn at(milliseconds: u64) -> Now {
    // One minute before summer time begins in central Europe.
    let start: Timestamp = "2026-03-29T00:59:00Z".parse().unwrap();
    Now {
        monotonic: Duration::from_millis(milliseconds),
        wall: start + SignedDuration::from_millis(milliseconds as i64),
        zone: || TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap(),
    }
}

fn panel(settings: &str) -> Panel {
    Panel::new(board(settings), 2, 7)
}

fn with_text(settings: &str, text: &str) -> Panel {
    let mut panel = panel(settings);
    panel.show(Base, Content::plain_text(text), &at(0)).unwrap();
    panel
}

#[track_caller]
fn assert_ram(panel: &Panel, milliseconds: u64, expected: &str) {
    assert_eq!(panel.render(&at(milliseconds)).frame.ram, Ram::from_bytes(&hex(expected)));
}

fn deadline(panel: &Panel, milliseconds: u64) -> Option<u128> {
    panel.render(&at(milliseconds)).deadline.map(|deadline| deadline.as_millis())
}

#[test]
fn text_gives_each_boards_bytes() {
    for (settings, text, ram) in [
        ("board = 'qyf-1638'", "00000005", "FF 00 FE 00 FF 00 FF 00 FE 00 FF 00 01 00 00 00"),
        (
            "board = 'qyf-1638'\ndigit_order = [4,5,6,7,0,1,2,3]",
            "-",
            "00 00 00 00 00 00 00 00 00 00 00 00 08",
        ),
        ("board = 'clock-4'", "12:34", "06 DB 4F 66"),
        ("board = 'clock-4'", "1:23", "00 86 5B 4F"),
        ("board = 'clock-4'", "29.6", "5B 6F 08 7D"),
        ("board = 'clock-4'\nrotate = 180", "12:34", "74 F9 5B 30"),
        ("board = 'digits-6'", "012345", "5B 06 3F 6D 66 4F"),
        ("board = 'lm1640'", "0123456789-", "3F 06 5B 4F 66 6D 7D 07 7F 6F 40"),
        ("chip = 'vk1638'", "21°C", "5B 00 06 00 63 00 39"),
        ("chip = 'vk1640'", "21°C", "5B 06 63 39"),
        ("chip = 'vk1651'", "21°C", "5B 06 63 39"),
        ("chip = 'vk16d33'", "21°C", "5B 06 63 39"),
        ("chip = 'vk6932'", "21°C", "5B 06 63 39"),
        ("chip = 'vk1640'\ndigits = 2\nrotate = 180", "1.2", "DB 30"),
        ("chip = 'vk1629a'\ncommon_anode = true", "1              1", "00 00 01 80 01 80"),
    ] {
        assert_ram(&with_text(settings, text), 0, ram);
    }
}

#[test]
fn indicators_and_text_leave_each_other_alone() {
    for settings in ["board = 'led-and-key'", "board = 'lkm1638'"] {
        let mut panel = with_text(settings, "8");
        panel.set_indicator(Base, "LED1", true).unwrap();
        panel.show(Base, Content::plain_text("1234.5678"), &at(0)).unwrap();
        panel.set_indicator(Base, "led8", true).unwrap();
        assert_ram(&panel, 0, "06 01 5B 00 4F 00 E6 00 6D 00 7D 00 07 00 7F 01");
        panel.clear();
        assert_ram(&panel, 0, "");
    }
}

#[test]
fn battery_bar_shows_a_level_and_no_text() {
    let mut panel = panel("board = 'battery-bar'");
    panel.set_level(Base, 3.0 / 7.0, &at(0)).unwrap();
    panel.set_indicator(Base, "frame", true).unwrap();
    assert!(matches!(panel.show(Base, Content::plain_text("1"), &at(0)), Err(Refusal::NotSupported(_))));
    assert_ram(&panel, 0, "07 40 40 40");
}

#[test]
fn pixels_give_each_matrixs_bytes() {
    let diagonal: Vec<usize> = (0..8).map(|x| (7 - x) * 8 + x).collect();
    for (settings, count, lit, ram) in [
        ("board = 'matrix-8x8'", 64, diagonal, "01 02 04 08 10 20 40 80"),
        ("board = 'matrix-16x8'", 128, vec![0, 17], "01 02"),
        // The top left pixel goes round the corners clockwise.
        ("board = 'matrix-8x8'\nrotate = 90", 64, vec![0], "00 00 00 00 00 00 00 80"),
        ("board = 'matrix-8x8'\nrotate = 180", 64, vec![0], "80"),
        ("board = 'matrix-8x8'\nrotate = 270", 64, vec![0], "01"),
    ] {
        let mut panel = panel(settings);
        let pixels: Vec<u8> = (0..count).map(|index| if lit.contains(&index) { 9 } else { 0 }).collect();
        panel.set_pixels(Base, &pixels, &at(0)).unwrap();
        assert_ram(&panel, 0, ram);
    }
}

#[test]
fn raw_writes_freeze_the_animation_and_reach_every_bit() {
    let mut panel = with_text("chip = 'vk1638'\ndigits = 2", "1234");
    panel.write_ram(1, &[0x03], &at(300)).unwrap();
    panel.write_ram(15, &[0xFF], &at(300)).unwrap();
    assert_ram(&panel, 9000, "5B 03 4F 00 00 00 00 00 00 00 00 00 00 00 00 FF");
    assert_eq!(deadline(&panel, 300), None);
}

#[test]
fn segments_follow_the_wiring_and_keep_the_other_digits() {
    let mut panel = with_text("board = 'digits-6'", "012345");
    panel.set_segments(Base, 2, &[0x81, 0x40], &at(0)).unwrap();
    assert_ram(&panel, 0, "81 06 3F 6D 66 40");
}

#[test]
fn repeating_a_scrolling_text_does_not_restart_it() {
    let mut panel = with_text("board = 'clock-4'", "12345");
    panel.show(Base, Content::plain_text("12345"), &at(310)).unwrap();
    assert_ram(&panel, 310, "5B 4F 66 6D");
    assert_eq!(deadline(&panel, 310), Some(600));
}

#[test]
fn all_or_chosen_digits_blink() {
    let mut panel = panel("board = 'clock-4'");
    let blink_ms = NonZeroU32::new(100);
    for (style, dark) in [
        (Style { blink: true, blink_ms, ..Style::default() }, ""),
        (Style { blink_digits: vec![0, 1], blink_ms, ..Style::default() }, "00 80 4F 66"),
    ] {
        panel.show(Base, Content::Text { text: "12:34".into(), style }, &at(0)).unwrap();
        assert_ram(&panel, 99, "06 DB 4F 66");
        assert_ram(&panel, 100, dark);
        assert_eq!(deadline(&panel, 100), Some(200));
    }
}

#[test]
fn a_clock_follows_summer_time_and_wakes_only_to_change() {
    let mut panel = panel("board = 'clock-4'");
    let clock = |format: &str, blink_colon| Content::Clock {
        format: format.into(),
        style: Style { blink_colon, ..Style::default() },
    };
    panel.show(Base, clock("%H:%M", false), &at(0)).unwrap();
    assert_eq!(
        (panel.text(Base, &at(59_999)), panel.text(Base, &at(60_000))),
        ("01:59".into(), "03:00".into())
    );
    assert_eq!(deadline(&panel, 1500), Some(60_000));
    panel.show(Base, clock("%M:%S", false), &at(0)).unwrap();
    assert_eq!(deadline(&panel, 1500), Some(2000));
    panel.show(Base, clock("%H:%M", true), &at(0)).unwrap();
    assert_ram(&panel, 1499, "3F 86 6D 6F");
    assert_ram(&panel, 1500, "3F 06 6D 6F");
}

#[test]
fn the_highest_layer_with_content_shows_and_of_equals_the_newest() {
    let mut panel = with_text("board = 'led-and-key'", "base");
    let shown = |panel: &Panel, milliseconds| panel.render(&at(milliseconds)).text;
    for (id, priority, text) in [(1, 5, "old"), (2, 5, "new"), (3, -1, "low"), (4, 9, "")] {
        panel.add_layer(LayerId(id), text, priority);
        if !text.is_empty() {
            panel.show(Target::Layer(LayerId(id)), Content::plain_text(text), &at(0)).unwrap();
        }
    }
    panel.notify(Content::plain_text("note"), Duration::from_millis(50), &at(0)).unwrap();
    assert_eq!((shown(&panel, 49), deadline(&panel, 49)), ("note".into(), Some(50)));
    for owner in ["new", "old", "low"] {
        assert_eq!(shown(&panel, 50), owner);
        assert!(panel.remove_layers(|layer| layer.owner == owner));
    }
    assert_eq!(shown(&panel, 50), "base");
}

#[test]
fn a_layer_overrides_only_the_indicators_that_it_sets() {
    let mut panel = with_text("board = 'led-and-key'", "1");
    ["LED1", "LED2"].iter().for_each(|name| panel.set_indicator(Base, name, true).unwrap());
    panel.add_layer(LayerId(1), "client", 0);
    panel.set_indicator(Target::Layer(LayerId(1)), "LED1", false).unwrap();
    assert_ram(&panel, 0, "06 00 00 01");
    panel.remove_layers(|_| true);
    assert_ram(&panel, 0, "06 01 00 01");
}

#[test]
fn a_new_board_redraws_the_content() {
    let mut panel = with_text("board = 'clock-4'", "12:34");
    panel.replace_board(board("board = 'clock-4'\nrotate = 180"), 1);
    assert_ram(&panel, 0, "74 F9 5B 30");
    assert_eq!(panel.render(&at(0)).frame.brightness, 1);
}
