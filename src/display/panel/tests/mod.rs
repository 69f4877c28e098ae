mod cases;
mod fields;
mod identity;
mod idle;
mod motion;
mod mutated;
mod reported;
mod saved;
mod stale;

use std::num::NonZeroU32;
use std::time::Duration;

use super::WriteTarget::Base;
use super::*;
use crate::display::render::{Align, NumberFormat, TimeFormat};
use crate::testing::{at, board, client, hex, panel_config};

const LED_AND_KEY: &str = "board = 'led-and-key'";
const FRYER: &str = "board = 'led-and-key'\nfields = { temp = '0-2', time = '4-7' }";

fn ram_at(panel: &Panel, milliseconds: u64) -> Vec<u8> {
    panel.render(&at(milliseconds)).scene.lit.bytes(0..panel.board.ram_bytes).collect()
}

/// All that the chips are sent.
fn frame_at(panel: &Panel, milliseconds: u64) -> (Vec<u8>, u8, bool) {
    let rendered = panel.render(&at(milliseconds));
    (ram_at(panel, milliseconds), rendered.brightness, rendered.enabled)
}

fn panel(settings: &str) -> Panel {
    let config = panel_config(settings);
    Panel { idle_settings: config.idle_settings, ..Panel::new(config.board, config.glyphs, 2, 7) }
}

fn with_text(settings: &str, text: &str) -> Panel {
    let mut panel = panel(settings);
    panel.show(Base, "", Content::plain_text(text), None, &at(0)).unwrap();
    panel
}

fn text(text: &str, style: ContentStyle) -> Content {
    Content { kind: ContentKind::Text(text.into()), style }
}

fn number(value: f64) -> Content {
    let style = ContentStyle { align: Align::Right, ..ContentStyle::default() };
    Content { kind: ContentKind::Number { value, format: NumberFormat::default() }, style }
}

fn timer(seconds: f64, direction: Direction, format: TimeFormat) -> Content {
    let timer = Timer { start: Timer::seconds(seconds).unwrap(), direction, format, starts_paused: false };
    Content {
        kind: ContentKind::Timer(timer),
        style: ContentStyle { align: Align::Right, ..ContentStyle::default() },
    }
}

fn countdown(seconds: f64) -> Content {
    timer(seconds, Direction::Down, TimeFormat::default())
}

fn clock(format: &str, blink_colon: bool) -> Content {
    Content {
        kind: ContentKind::Clock(format.into()),
        style: ContentStyle { blink_colon, ..ContentStyle::default() },
    }
}

fn frames(frames: &[&[u32]], repeat: u32) -> Content {
    let frames = frames.iter().map(|frame| frame.to_vec()).collect();
    let kind = ContentKind::Frames { frames, frame_ms: NonZeroU32::new(100).unwrap() };
    Content { kind, style: ContentStyle { repeat: NonZeroU32::new(repeat), ..ContentStyle::default() } }
}

fn blinking(mut content: Content) -> Content {
    content.style.blink = true;
    content
}

fn show(panel: &mut Panel, field: &str, content: Content, milliseconds: u64) {
    panel.show(Base, field, content, None, &at(milliseconds)).unwrap();
}

fn light(panel: &mut Panel, target: WriteTarget, name: &str, state: IndicatorState) {
    panel.set_indicators(target, &[(name, state)], &at(0)).unwrap();
}

fn add_layer(panel: &mut Panel, priority: i32) -> WriteTarget {
    let id = LayerId(panel.layers().count() as u64 + 1);
    panel.add_layer(id, client(), priority, &at(0));
    WriteTarget::Layer(id)
}

fn lasting(duration: Duration) -> NotifyOptions {
    NotifyOptions { duration: Some(duration), ..NotifyOptions::default() }
}

/// The signal, and whether the content completed.
type Ending = (EndSignal, bool);

fn finished(field: &str, completed: bool) -> Ending {
    (EndSignal::Finished { field: field.into() }, completed)
}

/// As the service does when it sends their signals.
fn take_signalled_events(panel: &mut Panel) -> Vec<ContentEvent> {
    let events = panel.take_events();
    events.iter().for_each(|event| panel.note_signalled(event));
    events
}

fn take_endings(panel: &mut Panel) -> Vec<Ending> {
    let ending = |event: ContentEvent| Some((event.end_signal?, event.state == ContentState::Completed));
    take_signalled_events(panel).into_iter().filter_map(ending).collect()
}

fn shown(panel: &Panel, milliseconds: u64) -> String {
    panel.render(&at(milliseconds)).scene.text().to_string()
}

#[track_caller]
fn assert_ram(panel: &Panel, milliseconds: u64, expected: &str) {
    assert_eq!(panel.render(&at(milliseconds)).scene.lit, Leds::from_bytes(0, &hex(expected)));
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
        ("board = 'digits-4'", "1.23.4", "86 5B CF 66"),
        ("board = 'digits-4'", "12:34.", "06 DB 4F E6"),
        ("board = 'digits-6'", "012345", "5B 06 3F 6D 66 4F"),
        ("board = 'lm1640'", "0123456789-", "3F 06 5B 4F 66 6D 7D 07 7F 6F 40"),
        ("chip = 'tm1628'", "1234", "06 00 5B 00 4F 00 66 00"),
        ("chip = 'tm1620'", "1234", "06 00 5B 00 4F 00 66 00"),
        ("chip = 'tm1618'", "1234", "06 00 1B 10 0F 10 06 18"),
        ("chip = 'tm1630'", "1234", "0C 00 B6 00 9E 00 CC 00"),
        ("board = 'tm1650-4'", "12.34", "06 DB 4F 66"),
        ("board = 'ht16k33-7seg'", "12:34", "06 00 5B 00 02 00 4F 00 66 00"),
        ("board = 'ht16k33-14seg'", "AK2.X", "F7 00 70 24 DB 40 00 2D"),
        ("board = 'ht16k33-14seg'", "028A", "3F 0C DB 00 FF 00 F7 00"),
        ("board = 'ht16k33-14seg'", "KMTW", "70 24 36 05 01 12 36 28"),
        ("board = 'ht16k33-14seg'", "X+-", "00 2D C0 12 C0 00"),
        ("board = 'ht16k33-7seg-large'", "12:34", "06 00 5B 00 02 00 4F 00 66 00"),
        ("board = 'qwiic-alphanumeric'", "AK:2X", "55 01 85 00 01 00 A4 00 A7 00 03 00 87"),
        // A K is e, f, g1, k and n, and an X is h, k, l and n.
        ("board = 'grove-alphanumeric-4'", "K-:XT", "00 00 08 42 00 03 80 10 10 28 B8 22"),
        ("board = 'max7219-8'", "1234.5678", "7F 70 5F 5B B3 79 6D 30"),
        ("chip = 'max7221'\ndigits = 2\nrotate = 180", "17", "0E 06"),
        // Upside down, a K has b, c, the right half of the middle and both left diagonals.
        ("board = 'ht16k33-14seg'\nrotate = 180", "K.T", "00 00 00 00 08 52 86 09"),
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
        light(&mut panel, Base, "LED1", IndicatorState::On);
        panel.show(Base, "", Content::plain_text("1234.5678"), None, &at(0)).unwrap();
        light(&mut panel, Base, "led8", IndicatorState::On);
        assert_ram(&panel, 0, "06 01 5B 00 4F 00 E6 00 6D 00 7D 00 07 00 7F 01");
        panel.clear(&at(0));
        assert_ram(&panel, 0, "");
    }
}

#[test]
fn battery_bar_shows_a_level_and_no_text() {
    let mut panel = panel("board = 'battery-bar'");
    show(&mut panel, "", ContentKind::Level(3.0 / 7.0).into(), 0);
    light(&mut panel, Base, "frame", IndicatorState::On);
    assert!(matches!(
        panel.show(Base, "", Content::plain_text("1"), None, &at(0)),
        Err(RequestError::NotSupported(_))
    ));
    assert_ram(&panel, 0, "07 40 40 40");
}

#[test]
fn pixels_give_each_matrixs_bytes() {
    let diagonal: Vec<usize> = (0..8).map(|x| (7 - x) * 8 + x).collect();
    for (settings, count, lit, ram) in [
        ("board = 'matrix-8x8'", 64, diagonal, "01 02 04 08 10 20 40 80"),
        (
            "board = 'ht16k33-8x8'",
            64,
            (0..8).map(|x| 9 * x).collect(),
            "80 00 01 00 02 00 04 00 08 00 10 00 20 00 40 00",
        ),
        ("board = 'ht16k33-16x8'", 128, vec![0, 127], "01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 80"),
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
    panel.show(Base, "", Content::plain_text("12345"), None, &at(310)).unwrap();
    assert_ram(&panel, 310, "5B 4F 66 6D");
    assert_eq!(deadline(&panel, 310), Some(600));
}

#[test]
fn all_or_chosen_digits_blink() {
    let mut panel = panel("board = 'clock-4'");
    let blink_ms = NonZeroU32::new(100);
    for (style, dark) in [
        (ContentStyle { blink: true, blink_ms, ..ContentStyle::default() }, ""),
        (ContentStyle { blink_digits: vec![0, 1], blink_ms, ..ContentStyle::default() }, "00 80 4F 66"),
    ] {
        panel.show(Base, "", text("12:34", style), None, &at(0)).unwrap();
        assert_ram(&panel, 99, "06 DB 4F 66");
        assert_ram(&panel, 100, dark);
        assert_eq!(deadline(&panel, 100), Some(200));
    }
}

#[test]
fn a_clock_follows_summer_time_and_wakes_only_to_change() {
    let mut panel = panel("board = 'clock-4'");
    panel.show(Base, "", clock("%H:%M", false), None, &at(0)).unwrap();
    assert_eq!((shown(&panel, 59_999), shown(&panel, 60_000)), ("01:59".into(), "03:00".into()));
    assert_eq!(deadline(&panel, 1500), Some(60_000));
    panel.show(Base, "", clock("%M:%S", false), None, &at(0)).unwrap();
    assert_eq!(deadline(&panel, 1500), Some(2000));
    panel.show(Base, "", clock("%H:%M", true), None, &at(0)).unwrap();
    assert_ram(&panel, 1499, "3F 86 6D 6F");
    assert_ram(&panel, 1500, "3F 06 6D 6F");
}

#[test]
fn the_highest_layer_with_content_shows_and_of_equals_the_newest() {
    let mut panel = with_text(LED_AND_KEY, "base");
    for (id, priority, text) in [(1, 5, "old"), (2, 5, "new"), (3, -1, "low"), (4, 9, "")] {
        panel.add_layer(LayerId(id), Owner::Client(text.into()), priority, &at(0));
        if !text.is_empty() {
            panel.show(WriteTarget::Layer(LayerId(id)), "", Content::plain_text(text), None, &at(0)).unwrap();
        }
    }
    panel.notify("", Content::plain_text("note"), lasting(Duration::from_millis(50)), &at(0)).unwrap();
    assert_eq!((shown(&panel, 49), deadline(&panel, 49)), ("note".into(), Some(50)));
    for owner in ["new", "old", "low"] {
        assert_eq!(shown(&panel, 50), owner);
        assert!(panel.remove_layers(|layer| layer.owner.client() == Some(owner), &at(50)));
    }
    assert_eq!(shown(&panel, 50), "base");
}

#[test]
fn a_layer_overrides_only_the_indicators_that_it_sets() {
    let mut panel = with_text(LED_AND_KEY, "1");
    ["LED1", "LED2"].iter().for_each(|name| light(&mut panel, Base, name, IndicatorState::On));
    panel.add_layer(LayerId(1), client(), 0, &at(0));
    light(&mut panel, WriteTarget::Layer(LayerId(1)), "LED1", IndicatorState::Off);
    assert_ram(&panel, 0, "06 00 00 01");
    panel.remove_layers(|_| true, &at(0));
    assert_ram(&panel, 0, "06 01 00 01");
}

#[test]
fn a_new_board_redraws_the_content() {
    let mut panel = with_text("board = 'clock-4'", "12:34");
    panel.replace_board(board("board = 'clock-4'\nrotate = 180"), Arc::default(), &at(0));
    panel.configure_brightness(None, 1);
    assert_ram(&panel, 0, "74 F9 5B 30");
    assert_eq!(panel.render(&at(0)).brightness, 1);
}

#[test]
fn the_two_colour_bar_shows_a_level_in_red_and_single_bars_in_either() {
    let mut panel = panel("board = 'ht16k33-bar24'");
    show(&mut panel, "", ContentKind::Level(5.0 / 24.0).into(), 0);
    for name in ["G13", "R24", "G24"] {
        light(&mut panel, Base, name, IndicatorState::On);
    }
    assert_ram(&panel, 0, "0F 10 01 00 80 80");
    show(&mut panel, "green", ContentKind::Level(0.5).into(), 0);
    assert_ram(&panel, 0, "0F 0F 01 0F 80 0F");
}

#[test]
fn fourteen_segments_take_both_kinds_of_write() {
    let mut panel = panel("board = 'ht16k33-14seg'");
    panel.set_segments(Base, 0, &[0xC1], &at(0)).unwrap();
    panel.set_wide_segments(Base, 1, &[0x2D00, 0x4040], &at(0)).unwrap();
    assert_ram(&panel, 0, "C1 40 00 2D 40 40");
    assert!(matches!(
        panel.set_wide_segments(Base, 0, &[0x8000], &at(0)),
        Err(RequestError::InvalidArgument(_))
    ));
    let error = self::panel("board = 'clock-4'").set_wide_segments(Base, 0, &[1], &at(0));
    assert!(matches!(error, Err(RequestError::NotSupported(_))));
}

#[test]
fn a_segment_of_several_leds_lights_them_all_unless_ram_is_written() {
    let own = "board = 'big'\n[boards.big]\nchip = 'vk1638'\n";
    for digits in [
        "digits = [1]\nsegments = [1, [2, 9], [3, 10], 4, 5, 6, 7]",
        "digits = [['0.0', ['0.1', '1.0'], ['0.2', '1.1'], '0.3', '0.4', '0.5', '0.6']]",
    ] {
        let mut panel = with_text(&format!("{own}{digits}"), "1");
        assert_ram(&panel, 0, "06 03");
        panel.write_ram(1, &[0x01], &at(0)).unwrap();
        assert_ram(&panel, 0, "06 01");
    }
}

#[test]
fn own_glyphs_come_first_on_every_panel_that_can_draw_them() {
    let glyphs = "[glyphs]\n'≡' = 'adg'\n7 = 0x27\n'↑' = 'jmln'\n'♥' = ['.#.#.', '#####', '.###.', '..#..']";
    for (board, text, ram) in [
        ("clock-4", "≡7↑♥", "49 27 53 53"),
        ("ht16k33-14seg", "≡7↑", "C9 00 27 00 00 3A"),
        ("matrix-16x8", "♥", "08 1C 38 1C 08"),
    ] {
        assert_ram(&with_text(&format!("board = '{board}'\n{glyphs}"), text), 0, ram);
    }
}
