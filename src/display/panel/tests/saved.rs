use super::*;

fn after_crash(panel: &Panel, milliseconds: u64) -> Panel {
    let file = serde_json::to_string(&panel.save()).unwrap();
    let mut restarted = self::panel(FRYER);
    assert_eq!(restarted.restore(serde_json::from_str(&file).unwrap(), &at(milliseconds)), [""; 0]);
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
        timer(1.0, Direction::Up, TimeFormat { units: None, decimals: 1, zero_pad: true }),
        frames(&[&[1, 2, 3, 4], &[5, 6, 7, 8], &[9, 10, 11, 12]], 0),
    ] {
        let mut panel = with_text(FRYER, "88888888");
        show(&mut panel, "time", content, 100);
        show(&mut panel, "leds", ContentKind::Level(0.5).into(), 0);
        light(&mut panel, Base, "LED2", IndicatorState::Off);
        panel.set_segments(Base, 1, &[0x63], &at(0)).unwrap();
        assert_eq!(frame_at(&after_crash(&panel, 7000), 7777), frame_at(&panel, 7777));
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
    assert_eq!([50_000, 50_500].map(|time| ram_at(&restarted, time)[1]), [1, 0]);
}

#[test]
fn a_countdown_that_ran_out_meanwhile_ends_once() {
    let mut panel = panel(FRYER);
    show(&mut panel, "time", countdown(5.0), 0);
    for expected in [1, 0] {
        panel = after_crash(&panel, 9000);
        panel.end_due_content(&at(9000));
        assert_eq!(take_endings(&mut panel).len(), expected);
    }
}

#[test]
fn version_1_keeps_its_style() {
    let file = r#"{"chip": "vk1638", "board": "led-and-key", "brightness": 6, "enabled": true,
        "marks": [0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        "content": {"text": {"text": "123456789", "style": {"scroll_ms": 100, "blink_digits": [0], "blink_ms": 50}}}}"#;
    let mut panel = panel(FRYER);
    assert_eq!(panel.restore(serde_json::from_str::<SavedPanelV1>(file).unwrap().into(), &at(1000)), [""; 0]);
    let first_digit = |time| ram_at(&panel, time)[..2].to_vec();
    assert_eq!([1049, 1050, 1100].map(first_digit), [[0x06, 1], [0x00, 1], [0x5B, 1]]);
}

#[test]
fn an_end_is_signalled_once_whether_the_crash_comes_before_its_signal_or_after() {
    let mut panel = panel(FRYER);
    show(&mut panel, "time", countdown(5.0), 0);
    panel.end_due_content(&at(5000));
    let mut restarted = after_crash(&panel, 6000);
    assert_eq!(take_endings(&mut restarted), [finished("time", true)]);
    assert_eq!(take_endings(&mut after_crash(&restarted, 7000)), []);
}

#[test]
fn a_notification_comes_back_for_the_rest_of_its_time() {
    let mut panel = with_text(FRYER, "base");
    panel.notify("", Content::plain_text("note"), lasting(Duration::from_secs(2)), &at(0)).unwrap();
    let mut restarted = after_crash(&panel, 1000);
    assert_eq!([shown(&restarted, 1999), shown(&restarted, 2000)], ["note", "base"]);
    restarted.end_due_content(&at(2000));
    assert_eq!(take_endings(&mut restarted), [(EndSignal::NotifyEnded { key: None }, true)]);
}

#[test]
fn only_what_no_longer_fits_is_lost() {
    let mut panel = panel("board = 'led-and-key'\nfields = { temp = '0-3', gone = '4', time = '5-7' }");
    show(
        &mut panel,
        "temp",
        text("180", ContentStyle { blink_digits: vec![3], ..ContentStyle::default() }),
        0,
    );
    show(&mut panel, "gone", countdown(9.0), 0);
    show(&mut panel, "time", countdown(90.0), 0);
    let mut restarted = self::panel(FRYER);
    let losses = restarted.restore(panel.save(), &at(1000));
    let [blink, field] = &losses[..] else { panic!("{losses:?}") };
    assert!(blink.contains("temp") && blink.contains("blink_digits") && field.contains("gone"), "{losses:?}");
    assert_eq!(
        (shown(&restarted, 1000), take_endings(&mut restarted)),
        ("180 1:29".into(), vec![finished("gone", false)])
    );
}

#[test]
fn a_field_that_a_reload_moves_replaces_what_it_now_overlaps() {
    for order in [["0-3", "time"], ["time", "0-3"]] {
        let mut panel = panel("board = 'led-and-key'\nfields.time = '4-7'");
        for field in order {
            show(
                &mut panel,
                field,
                if field == "time" { countdown(5.0) } else { Content::plain_text("8888") },
                0,
            );
        }
        let moved = panel_config("board = 'led-and-key'\nfields.time = '2-5'");
        panel.replace_board(moved.board, moved.glyphs, &at(0));
        assert_ram(&panel, 0, "00 00 00 00 00 00 BF 00 3F 00 6D");
        panel.end_due_content(&at(5000));
        assert_eq!(take_endings(&mut panel), [finished("time", true)]);
    }
}

#[test]
fn a_checkpoint_gives_a_new_layer_its_content_indicators_grab_and_place() {
    let mut panel = panel(FRYER);
    light(&mut panel, Base, "LED1", IndicatorState::On);
    let (older, newer) = (add_layer(&mut panel, 0), WriteTarget::Layer(LayerId(9)));
    panel.add_layer(LayerId(9), client(), 0, &at(1));
    panel.show(older, "", Content::plain_text("88888888"), None, &at(0)).unwrap();
    panel.show(newer, "time", countdown(90.0), None, &at(1)).unwrap();
    light(&mut panel, newer, "LED1", IndicatorState::Off);
    panel.grab_keys(newer, &["S2"]).unwrap();

    let mut restarted = self::panel(&format!("{FRYER}\nkey_names = {{ S2 = 'S3', S3 = 'S2' }}"));
    light(&mut restarted, Base, "LED1", IndicatorState::On);
    for (id, layer) in [(1, newer), (2, older)] {
        restarted.add_layer(LayerId(id), client(), 0, &at(5000));
        let losses = restarted.restore_layer(
            WriteTarget::Layer(LayerId(id)),
            panel.save_layer(layer).unwrap(),
            &at(5000),
        );
        assert_eq!(losses, Ok(Vec::new()));
    }
    assert_eq!(frame_at(&restarted, 7000), frame_at(&panel, 7000));
    let grabbed =
        restarted.board().keys.iter().filter(|key| restarted.layers().any(|layer| layer.grab.has(&key.name)));
    assert_eq!(grabbed.map(|key| key.pins.as_str()).collect::<Vec<_>>(), ["K3-KS5"], "the name has moved");
}

#[test]
fn an_indicator_is_known_by_its_name_through_a_reload_and_a_crash() {
    let before = "board = 'led-and-key'\nindicators = { heat = 'GPIO12', pump = 'GPIO5' }";
    for (after, expected) in [
        ("indicators = { fan = 'GPIO6', heat = 'GPIO12' }", &["LED1", "heat"][..]),
        ("indicators = { pump = 'GPIO12', heat = 'GRID1-SEG10' }", &["LED1", "heat"]),
        (
            "indicators = { warm = 'GPIO12' }\nindicator_names = { LED1 = 'LED2', LED2 = 'LED1' }",
            &["LED1", "warm"],
        ),
    ] {
        let mut panel = panel(before);
        let layer = add_layer(&mut panel, 0);
        light(&mut panel, Base, "heat", IndicatorState::On);
        light(&mut panel, layer, "LED1", IndicatorState::Blink);
        let mut restarted = self::panel(&format!("{LED_AND_KEY}\n{after}"));
        add_layer(&mut restarted, 0);
        assert_eq!(restarted.restore(panel.save(), &at(0)), [""; 0]);
        restarted.restore_layer(layer, panel.save_layer(layer).unwrap(), &at(0)).unwrap();
        panel.replace_board(restarted.board.clone(), Arc::default(), &at(0));
        for panel in [panel, restarted] {
            let lit = panel.render(&at(0)).scene.lit;
            let lit = panel.board.indicators.iter().filter(|indicator| lit.contains_any(&indicator.bits));
            assert_eq!(
                lit.map(|indicator| &*indicator.name).collect::<BTreeSet<_>>(),
                expected.iter().copied().collect()
            );
        }
    }
}
