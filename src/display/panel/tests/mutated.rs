//! A saved state or a checkpoint that has been damaged opens or is refused, and what opens can be used.

use proptest::prelude::*;

use super::*;
use crate::testing::{any_mutations, mutate_json};

const FRONT: &str = "board = 'led-and-key'\nindicators.heat = 'GPIO12'\nfields = { temp = '0-2' }";

/// Every kind of content, on the base layer and on a layer.
fn busy_panel() -> (Panel, WriteTarget) {
    let mut panel = panel(FRONT);
    let layer = add_layer(&mut panel, 0);
    let style = ContentStyle {
        repeat: NonZeroU32::new(2),
        blink_digits: vec![0],
        stale_ms: NonZeroU32::new(500),
        ..ContentStyle::default()
    };
    for target in [Base, layer] {
        let contents = [
            ("", text("scrolls past", style.clone())),
            ("0", blinking(number(2.5))),
            ("1-3", countdown(1.0)),
            ("4-5", clock("%M", true)),
            ("6", frames(&[&[1], &[2]], 3)),
            ("leds", ContentKind::Level(0.5).into()),
        ];
        for (field, content) in contents {
            let id = ContentId { name: format!("id {field}"), writer: None };
            panel.show(target, field, content, Some(id), &at(0)).unwrap();
        }
        panel.set_segments(target, 7, &[0x49], &at(0)).unwrap();
        light(&mut panel, target, "heat", IndicatorState::Blink);
    }
    panel.grab_keys(layer, &["S1"]).unwrap();
    for _ in 0..2 {
        panel.notify("temp", Content::plain_text("hi"), NotifyOptions::default(), &at(0)).unwrap();
    }
    (panel, layer)
}

fn use_in_every_way(mut panel: Panel, target: WriteTarget) {
    for now in [10, 700, 100_000].map(at) {
        panel.end_due_content(&now);
        assert!(panel.render(&now).deadline.is_none_or(|deadline| deadline > now.monotonic), "it would spin");
        assert!(!panel.own_scene(target, &now).text().contains('\0'));
        panel.layers().for_each(|layer| _ = layer.text_changes_at(&now));
        _ = panel.pause_timer(target, "1-3", false, &now);
        panel.replace_board(board(FRONT), Arc::default(), &now);
        _ = (panel.save(), panel.save_layer(target));
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn a_saved_panel(mutations in any_mutations()) {
        let damaged = mutate_json(&busy_panel().0.save(), &mutations);
        if let Ok(saved) = serde_json::from_value(damaged) {
            let mut panel = panel(FRONT);
            prop_assert!(!panel.restore(saved, &at(10)).contains(&String::new()));
            use_in_every_way(panel, Base);
        }
    }

    #[test]
    fn a_checkpoint(mutations in any_mutations()) {
        let (mut panel, layer) = busy_panel();
        let before = frame_at(&panel, 10);
        if let Ok(saved) = serde_json::from_value(mutate_json(&panel.save_layer(layer), &mutations)) {
            match panel.restore_layer(layer, saved, &at(10)) {
                Ok(_) => use_in_every_way(panel, layer),
                Err(error) => prop_assert!(error.to_string().contains("checkpoint") && frame_at(&panel, 10) == before),
            }
        }
    }
}
