use super::*;

const FRYER: &str = "board = 'led-and-key'\nfields = { temp = '0-2', time = '4-7' }";

fn after_crash(panel: &Panel, milliseconds: u64) -> Panel {
    let file = serde_json::to_string(&panel.snapshot()).unwrap();
    let mut restarted = self::panel(FRYER);
    restarted.restore(serde_json::from_str(&file).unwrap(), &at(milliseconds)).unwrap();
    restarted
}

#[test]
fn every_kind_of_content_comes_back_where_it_would_have_been() {
    for content in [
        text("123456", ContentStyle { pause_ms: 50, repeat: NonZeroU32::new(9), ..ContentStyle::default() }),
        number(f64::NAN),
        number(0.1 + 0.2),
        clock("%S", false),
        countdown(90.0),
        timer(1.0, Direction::Up, TimeFormat { decimals: 1, zero_pad: true }),
        frames(&[&[1, 2, 3, 4], &[5, 6, 7, 8], &[9, 10, 11, 12]], 0),
    ] {
        let mut panel = with_text(FRYER, "88888888");
        show(&mut panel, "time", content, 100);
        show(&mut panel, "leds", ContentKind::Level(0.5).into(), 0);
        light(&mut panel, Base, "LED2", IndicatorState::Off);
        panel.set_segments(Base, 1, &[0x63], &at(0)).unwrap();
        assert_eq!(after_crash(&panel, 7000).render(&at(7777)).frame, panel.render(&at(7777)).frame);
    }
}

#[test]
fn a_paused_timer_stays_paused_and_an_icon_blinks_on() {
    let mut panel = panel(FRYER);
    show(&mut panel, "time", countdown(90.0), 0);
    panel.pause_timer(Base, "time", true, &at(10_000)).unwrap();
    light(&mut panel, Base, "LED1", IndicatorState::Blink);
    let restarted = after_crash(&panel, 50_000);
    assert_eq!(shown(&restarted, 99_000), "1:20");
    assert_eq!([50_000, 50_500].map(|time| restarted.render(&at(time)).frame.ram[1]), [1, 0]);
}

#[test]
fn a_countdown_that_ran_out_meanwhile_ends_once() {
    let mut panel = panel(FRYER);
    show(&mut panel, "time", countdown(5.0), 0);
    for expected in [1, 0] {
        panel = after_crash(&panel, 9000);
        panel.advance(&at(9000));
        assert_eq!(panel.take_endings().len(), expected);
    }
}

#[test]
fn version_1_keeps_its_style() {
    let file = r#"{"chip": "vk1638", "board": "led-and-key", "brightness": 6, "enabled": true,
        "marks": [0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        "content": {"text": {"text": "123456789", "style": {"scroll_ms": 100, "blink_digits": [0], "blink_ms": 50}}}}"#;
    let mut panel = panel(FRYER);
    panel.restore(serde_json::from_str::<SavedPanelV1>(file).unwrap().into(), &at(1000)).unwrap();
    let first_digit = |time| panel.render(&at(time)).frame.ram[..2].to_vec();
    assert_eq!([1049, 1050, 1100].map(first_digit), [[0x06, 1], [0x00, 1], [0x5B, 1]]);
}
