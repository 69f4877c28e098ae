//! Timers, scrolls, animations and blinking, and how they end.

use jiff::Timestamp;

use super::*;

const FOUR: &str = "board = 'lm1640'\ndigits = 4";

fn endings(panel: &mut Panel, milliseconds: u64) -> Vec<Ending> {
    panel.end_due_content(&at(milliseconds));
    take_endings(panel)
}

#[test]
fn a_countdown_rounds_up_ends_once_and_stays_at_zero() {
    let mut panel = panel(FOUR);
    show(&mut panel, "", countdown(90.0), 100);
    for (time, text, next) in
        [(100, "1:30", 1100), (1099, "1:30", 1100), (1100, "1:29", 2100), (90_099, "0:01", 90_100)]
    {
        assert_eq!((shown(&panel, time), deadline(&panel, time)), (text.into(), Some(next)));
        assert_eq!(endings(&mut panel, time), []);
    }
    assert_eq!(endings(&mut panel, 90_100), [finished("", true)]);
    assert_eq!((shown(&panel, 999_999), deadline(&panel, 90_100)), ("0:00".into(), None));
    panel.clear(&at(999_999));
    assert_eq!(take_endings(&mut panel), []);
}

#[test]
fn a_timer_ignores_the_system_clock() {
    let mut panel = panel(FOUR);
    show(&mut panel, "", countdown(90.0), 0);
    let set_back = Now { wall: Timestamp::UNIX_EPOCH, ..at(30_000) };
    assert_eq!(&*panel.render(&set_back).scene.text(), "1:00");
}

#[test]
fn a_pause_holds_a_timer_to_the_millisecond() {
    let mut panel = panel(FRYER);
    show(&mut panel, "time", countdown(10.0), 0);
    panel.pause_timer(Base, "4-7", true, &at(2500)).unwrap();
    assert_eq!((shown(&panel, 60_000), deadline(&panel, 60_000)), ("0:08".into(), None));
    assert_eq!(panel.timer(Base, "time", &at(60_000)).unwrap().time, Duration::from_millis(7500));
    panel.pause_timer(Base, "time", false, &at(60_000)).unwrap();
    assert_eq!(endings(&mut panel, 67_499), []);
    assert_eq!(endings(&mut panel, 67_500), [finished("time", true)]);
    assert!(panel.pause_timer(Base, "temp", true, &at(0)).unwrap_err().to_string().contains("no timer"));
}

#[test]
fn a_stopwatch_rounds_down_and_has_no_end() {
    let mut panel = panel(FOUR);
    show(
        &mut panel,
        "",
        timer(59.0, Direction::Up, TimeFormat { units: None, decimals: 1, zero_pad: false }),
        0,
    );
    assert_eq!((shown(&panel, 1099), deadline(&panel, 1099)), ("1:00.0".into(), Some(1100)));
    panel.clear(&at(2000));
    assert_eq!(take_endings(&mut panel), []);
}

#[test]
fn a_covered_countdown_ends_on_time_and_wakes_nobody_before() {
    let mut panel = panel(FOUR);
    show(&mut panel, "", countdown(60.0), 0);
    let menu = add_layer(&mut panel, 0);
    panel.show(menu, "", Content::plain_text("1"), None, &at(0)).unwrap();
    assert_eq!(deadline(&panel, 0), Some(60_000));
    assert_eq!(endings(&mut panel, 60_000), [finished("", true)]);
}

#[test]
fn every_way_of_removing_a_countdown_tells_that_it_was_cut_short() {
    let removals: [fn(&mut Panel); 6] = [
        |panel| show(panel, "", number(1.0), 1),
        |panel| show(panel, "3-4", number(1.0), 1),
        |panel| show(panel, "time", countdown(60.0), 1),
        |panel| panel.clear_field(Base, "time", &at(1)).unwrap(),
        |panel| panel.write_ram(0, &[0], &at(1)).unwrap(),
        |panel| panel.clear(&at(1)),
    ];
    for remove in removals {
        let mut panel = panel(FRYER);
        show(&mut panel, "Time", countdown(60.0), 0);
        remove(&mut panel);
        assert_eq!(take_endings(&mut panel), [finished("time", false)]);
    }
}

#[test]
fn text_rests_at_the_start_of_each_pass_and_after_the_last() {
    let mut panel = panel(FOUR);
    let content =
        text("12345", ContentStyle { repeat: NonZeroU32::new(2), pause_ms: 600, ..ContentStyle::default() });
    show(&mut panel, "", content.clone(), 0);
    // A pass is the pause and eight steps.
    assert_eq!([deadline(&panel, 0), deadline(&panel, 3000)], [Some(900), Some(3900)]);
    assert_ram(&panel, 3900, "5B 4F 66 6D");
    show(&mut panel, "", content.clone(), 4000);
    assert_eq!(endings(&mut panel, 5999), [], "the same text again carries on");
    assert_eq!(endings(&mut panel, 6000), [finished("", true)]);
    assert_ram(&panel, 6900, "06 5B 4F 66");
    assert_eq!(deadline(&panel, 6000), None);
    show(&mut panel, "", content, 7000);
    assert_eq!(endings(&mut panel, 13_000), [finished("", true)], "once it is over it plays again");
}

#[test]
fn text_that_fits_finishes_at_once() {
    let mut panel = panel(FOUR);
    show(
        &mut panel,
        "1-2",
        text("12", ContentStyle { repeat: NonZeroU32::new(3), ..ContentStyle::default() }),
        5,
    );
    assert_eq!((take_endings(&mut panel), deadline(&panel, 5)), (vec![], Some(5)));
    assert_eq!(endings(&mut panel, 5), [finished("1-2", true)]);
}

#[test]
fn new_text_can_go_on_from_where_the_old_had_got_to() {
    let mut panel = with_text(FOUR, "123456");
    show(
        &mut panel,
        "",
        text("123457", ContentStyle { keep_position: true, pause_ms: 5000, ..ContentStyle::default() }),
        700,
    );
    assert_ram(&panel, 700, "4F 66 6D 07");
    assert_eq!(deadline(&panel, 700), Some(900));
}

#[test]
fn frames_loop_or_rest_on_the_last() {
    let mut panel = panel(FOUR);
    show(&mut panel, "0", frames(&[&[1], &[2], &[4]], 0), 0);
    show(&mut panel, "1", frames(&[&[1], &[2]], 1), 0);
    for (time, ram) in [(99, "01 01"), (100, "02 02"), (200, "04 02"), (300, "01 02")] {
        assert_ram(&panel, time, ram);
    }
    assert_eq!(endings(&mut panel, 200), [finished("1", true)]);
}

#[test]
fn each_notification_ends_once() {
    let mut panel = panel(FOUR);
    let notify = |panel: &mut Panel| {
        panel.notify("", Content::plain_text("1"), NotifyOptions::default(), &at(0)).unwrap()
    };
    let ended = |completed| (EndSignal::NotifyEnded { key: None }, completed);
    notify(&mut panel);
    notify(&mut panel);
    panel.dismiss(&at(1));
    panel.dismiss(&at(2));
    notify(&mut panel);
    assert_eq!(endings(&mut panel, 2000), [ended(false), ended(false), ended(true)]);
    assert_eq!(deadline(&panel, 2000), None);
}

#[test]
fn everything_blinks_in_step_and_with_a_timers_seconds() {
    let mut panel = panel(FRYER);
    show(&mut panel, "time", countdown(9.0), 100);
    panel
        .set_indicators(Base, &[("LED1", IndicatorState::Blink), ("LED2", IndicatorState::On)], &at(250))
        .unwrap();
    show(&mut panel, "temp", blinking(number(1.0)), 800);
    assert_ram(&panel, 1099, "00 01 00 01 06 00 00 00 00 00 BF 00 3F 00 6F");
    assert_ram(&panel, 1100, "00 00 00 01 00 00 00 00 00 00 BF 00 3F 00 7F");
    assert_eq!([deadline(&panel, 1100), deadline(&panel, 1600)], [Some(1600), Some(2100)]);
    assert_eq!(panel.cells_among(&panel.render(&at(1100)).scene.blinking_cells), [0, 1, 2]);
}

#[test]
fn an_icon_falls_in_with_a_clocks_colon() {
    let mut panel = panel("board = 'clock-4'\nindicators = { bell = '4.0' }");
    panel.set_indicators(Base, &[("bell", IndicatorState::Blink)], &at(300)).unwrap();
    show(&mut panel, "", clock("%H:%M", true), 300);
    assert_ram(&panel, 1499, "3F 86 6D 6F 01");
    assert_ram(&panel, 1500, "3F 06 6D 6F 00");
}

#[test]
fn a_digit_being_edited_is_lit_at_each_change() {
    let mut panel = panel(FOUR);
    let editing = |value| text(value, ContentStyle { blink_digits: vec![1], ..ContentStyle::default() });
    show(&mut panel, "", editing("11"), 0);
    show(&mut panel, "", editing("17"), 600);
    assert_ram(&panel, 1099, "06 07");
    assert_ram(&panel, 1100, "06");
}

#[test]
fn indicators_are_set_all_together_or_not_at_all() {
    let mut panel = panel(FRYER);
    assert!(
        panel
            .set_indicators(Base, &[("LED1", IndicatorState::On), ("LED9", IndicatorState::On)], &at(0))
            .is_err()
    );
    assert_ram(&panel, 0, "");
}
