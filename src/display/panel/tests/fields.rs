use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

const EIGHT: &str = "board = 'lm1640'\ndigits = 8\nfields = { temp = '0-2', time = '4-7' }";

fn in_field(panel: &Panel, name: &str) -> String {
    panel.render(&at(0)).scene.text_in(&panel.board().field(name).unwrap().region).to_string()
}

#[test]
fn a_field_aligns_and_scrolls_inside_itself_while_another_changes() {
    let mut panel = panel(EIGHT);
    show(&mut panel, "temp", Content::plain_text("12345"), 0);
    show(&mut panel, "TIME", number(7.0), 250);
    assert_ram(&panel, 300, "5B 4F 66 00 00 00 00 07");
    assert_eq!(
        [in_field(&panel, "temp"), in_field(&panel, "time"), shown(&panel, 0)],
        ["12345", "7", "12345 7"]
    );
}

#[test]
fn a_field_lies_over_the_whole_replaces_those_it_overlaps_and_goes_with_the_next_whole() {
    let mut panel = with_text(EIGHT, "88888888");
    show(&mut panel, "temp", number(1.0), 0);
    show(&mut panel, "time", number(7.0), 0);
    assert_ram(&panel, 0, "00 00 06 7F 00 00 00 07");
    show(&mut panel, "2-3", Content::plain_text("--"), 0);
    assert_ram(&panel, 0, "7F 7F 40 40 00 00 00 07");
    panel.clear_field(Base, "time", &at(0)).unwrap();
    assert_ram(&panel, 0, "7F 7F 40 40 7F 7F 7F 7F");
    show(&mut panel, "", Content::plain_text("88888888"), 0);
    assert_ram(&panel, 0, "7F 7F 7F 7F 7F 7F 7F 7F");
}

#[test]
fn layers_and_notifications_with_only_fields_are_transparent_elsewhere() {
    let mut panel = with_text(EIGHT, "88888888");
    let menu = add_layer(&mut panel, 0);
    panel.show(menu, "temp", number(1.0), None, &at(0)).unwrap();
    panel.notify("6-7", Content::plain_text("-"), lasting(Duration::from_secs(1)), &at(0)).unwrap();
    assert_ram(&panel, 0, "00 00 06 7F 7F 7F 40 00");
    assert!(panel.render(&at(0)).scene.shows(menu));
    panel.notify("temp", Content::plain_text("-"), lasting(Duration::from_secs(1)), &at(0)).unwrap();
    assert!(!panel.render(&at(0)).scene.shows(menu));
    assert_eq!(in_field(&panel, "temp"), "-");
}

#[test]
fn a_row_of_leds_is_a_bar_beside_the_digits() {
    let mut panel = panel(LED_AND_KEY);
    light(&mut panel, Base, "LED4", IndicatorState::On);
    show(&mut panel, "leds", blinking(ContentKind::Level(0.25).into()), 0);
    show(&mut panel, "0-7", Content::plain_text("1"), 0);
    assert_ram(&panel, 0, "06 01 00 01");
    assert_ram(&panel, 500, "06");
    light(&mut panel, Base, "LED1", IndicatorState::On);
    assert_ram(&panel, 500, "06 01");
    panel.clear_field(Base, "leds", &at(0)).unwrap();
    assert_ram(&panel, 500, "06 01 00 00 00 00 00 01");
}

#[test]
fn a_bar_of_leds_goes_with_the_next_whole_and_is_frozen_by_raw_bytes() {
    let mut panel = panel(LED_AND_KEY);
    show(&mut panel, "leds", ContentKind::Level(0.25).into(), 0);
    show(&mut panel, "", Content::plain_text("1"), 0);
    assert_ram(&panel, 0, "06");
    show(&mut panel, "leds", blinking(ContentKind::Level(0.25).into()), 0);
    panel.write_ram(1, &[0x02], &at(0)).unwrap();
    assert_ram(&panel, 500, "06 02 00 01");

    let mut panel = self::panel("board = 'ht16k33-bar24'");
    light(&mut panel, Base, "R9", IndicatorState::On);
    panel.write_ram(0, &[0x03], &at(0)).unwrap();
    assert_ram(&panel, 0, "03 00 00 00 01");
}

#[test]
fn a_new_board_keeps_the_fields_that_it_still_has() {
    let mut panel = panel(EIGHT);
    show(&mut panel, "temp", number(1.0), 0);
    show(&mut panel, "time", countdown(60.0), 0);
    panel.replace_board(board("board = 'lm1640'\nfields = { temp = '0-1' }"), Arc::default(), &at(0));
    assert_ram(&panel, 0, "00 06");
    assert_eq!(take_endings(&mut panel), [finished("time", false)]);
}

#[test]
fn bad_fields_and_frames_are_refused_by_name_and_change_nothing() {
    let mut panel = with_text("board = 'led-and-key'\nfields = { temp = '0-2' }", "1");
    for (field, content, parts) in [
        ("tmep", number(1.0), ["\"tmep\"", "did you mean \"temp\""]),
        ("4-8", number(1.0), ["\"4-8\"", "0 to 7"]),
        ("5-4", number(1.0), ["\"5-4\"", "FIRST-LAST"]),
        ("-1", number(1.0), ["\"-1\"", "0 to 7"]),
        ("leds", number(1.0), ["\"leds\"", "no digits"]),
        ("temp", frames(&[&[1, 2, 3], &[1, 2]], 0), ["frames[1]", "3, one for each digit"]),
        ("temp", frames(&[&[1, 256, 3]], 0), ["frames[0][1]", "0 to 255"]),
        ("temp", frames(&[], 0), ["frames", "empty"]),
        ("0", frames(&[&[0][..]; 513], 0), ["513", "limit is 512"]),
        (
            "temp",
            text("1", ContentStyle { blink_digits: vec![3], ..ContentStyle::default() }),
            ["blink_digits", "0 to 2"],
        ),
    ] {
        let message = panel.show(Base, field, content, None, &at(0)).unwrap_err().to_string();
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
    assert_ram(&panel, 0, "06");
}

fn any_content(cells: usize) -> impl Strategy<Value = Content> {
    let frame = prop::collection::vec(0..=0xFF_u32, cells);
    let content = prop_oneof![
        "[0-9A-Z.: ]{0,20}".prop_map(|text| Content::plain_text(&text)),
        (-1e4..1e4).prop_map(number),
        (0.0..1e4).prop_map(countdown),
        (0.0..=1.0).prop_map(|level| ContentKind::Level(level).into()),
        Just(clock("%T", true)),
        frame.prop_map(|frame| frames(&[&frame], 0)),
    ];
    (content, any::<bool>()).prop_map(|(content, blinks)| if blinks { blinking(content) } else { content })
}

/// A board, a range of its cells, and content for that range.
fn any_write() -> impl Strategy<Value = (&'static str, std::ops::Range<usize>, Content)> {
    let boards = [
        ("clock-4", 4_usize),
        ("qyf-1638", 8),
        ("ht16k33-7seg", 4),
        ("ht16k33-14seg", 4),
        ("matrix-16x8", 16),
    ];
    prop::sample::select(boards.to_vec())
        .prop_flat_map(|(board, cells)| (Just(board), 0..cells, 0..cells))
        .prop_flat_map(|(board, a, b)| {
            (Just(board), Just(a.min(b)..a.max(b) + 1), any_content(a.abs_diff(b) + 1))
        })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn writing_a_field_never_changes_a_bit_outside_it(
        (board, range, content) in any_write(),
        beneath in "[0-9.:]{0,12}",
        on_layer: bool,
        later in 0..20_000_u64,
    ) {
        let mut panel = with_text(&format!("board = '{board}'"), &beneath);
        let face = &panel.board().face;
        let cells: Leds = face.cells.wiring(range.clone()).iter().map(|led| led.bit).collect();
        let between = face.colons.iter().filter(|colon| range.start < colon.digits_before && colon.digits_before < range.end);
        let inside = cells | between.flat_map(|colon| colon.bits.iter().copied()).collect();

        let before = panel.render(&at(later)).scene.lit;
        let target = if on_layer { add_layer(&mut panel, 0) } else { Base };
        panel.show(target, &format!("{}-{}", range.start, range.end - 1), content, None, &at(0)).unwrap();
        prop_assert_eq!(panel.render(&at(later)).scene.lit - inside, before - inside);
    }

    #[test]
    fn nothing_changes_before_the_deadline((board, range, content) in any_write(), time in 0..20_000_u64) {
        let mut panel = panel(&format!("board = '{board}'"));
        show(&mut panel, &format!("{}-{}", range.start, range.end - 1), content, 0);
        panel.end_due_content(&at(time));
        let last = deadline(&panel, time).map_or(time + 100_000, |deadline| (deadline as u64).max(time + 1) - 1);
        prop_assert_eq!(frame_at(&panel, last), frame_at(&panel, time));
    }
}

#[test]
fn a_write_to_a_layer_that_has_gone_is_refused_and_leaves_the_base_alone() {
    let mut panel = panel("board = 'led-and-key'");
    let gone = WriteTarget::Layer(LayerId(9));
    assert!(panel.show(gone, "", Content::plain_text("8"), None, &at(0)).is_err());
    assert!(panel.set_indicators(gone, &[("LED1", IndicatorState::On)], &at(0)).is_err());
    assert!(panel.render(&at(0)).scene.lit.is_empty());
}
