//! Content with `stale_ms`.

use super::*;

fn for_a_second(mut content: Content) -> Content {
    content.style.stale_ms = NonZeroU32::new(1000);
    content
}

#[test]
fn it_turns_to_dashes_or_an_empty_bar_unless_it_is_written_again() {
    for (field, content, fresh, stale) in [
        ("0-1", number(21.0), "5B 00 06", "40 00 40"),
        ("0-1", Content::plain_text("1"), "06", "40 00 40"),
        ("leds", ContentKind::Level(0.25).into(), "00 01 00 01", ""),
    ] {
        let mut panel = panel(LED_AND_KEY);
        show(&mut panel, field, for_a_second(content.clone()), 0);
        show(&mut panel, field, for_a_second(content.clone()), 900);
        assert_eq!((deadline(&panel, 1000), deadline(&panel, 1900)), (Some(1900), None));
        assert_ram(&panel, 1899, fresh);
        assert_ram(&panel, 1900, stale);
        show(&mut panel, field, for_a_second(content), 5000);
        assert_ram(&panel, 5000, fresh);
    }
}

#[test]
fn a_scroll_goes_on_while_it_is_written_again_and_stops_when_it_is_stale() {
    let mut panel = panel(LED_AND_KEY);
    for time in [0, 600] {
        show(&mut panel, "0", for_a_second(Content::plain_text("8817")), time);
    }
    assert_ram(&panel, 600, "06");
    assert_eq!((shown(&panel, 1600), deadline(&panel, 1600)), ("-".into(), None));
}

#[test]
fn its_time_goes_on_under_a_layer_and_through_a_reload_a_crash_and_a_checkpoint() {
    let mut panel = panel(LED_AND_KEY);
    let (layer, cover) = (add_layer(&mut panel, 0), add_layer(&mut panel, 1));
    show(&mut panel, "0-1", for_a_second(number(1.0)), 100);
    panel.show(layer, "2-3", for_a_second(number(2.0)), None, &at(200)).unwrap();
    panel.show(cover, "", Content::plain_text("8"), None, &at(200)).unwrap();
    panel.replace_board(board(FRYER), Arc::default(), &at(300));
    assert_eq!(panel.layer(layer).unwrap().text_changes_at(&at(300)), Some(Duration::from_millis(1200)));

    let mut restarted = super::panel(FRYER);
    add_layer(&mut restarted, 0);
    restarted.restore(panel.save(), &at(500));
    restarted.restore_layer(layer, panel.save_layer(layer).unwrap(), &at(500)).unwrap();
    assert_eq!([1099, 1100, 1200].map(|time| shown(&restarted, time)), ["1 2", "-- 2", "-- --"]);
}
