//! Dimming, sleep and the buzzer.

use super::IdleState::{Asleep, Awake, Dim};
use super::*;
use crate::display::sound::Sound;

const SLEEPY: &str = "board = 'led-and-key'\ndim_after_s = 30\nsleep_after_s = 60\ndim_brightness = 1";

fn states<const N: usize>(panel: &Panel, times: [u64; N]) -> [IdleState; N] {
    times.map(|time| panel.idle_state(&at(time)))
}

#[test]
fn a_panel_dims_and_sleeps_and_then_needs_no_wake_up() {
    let mut panel = panel(SLEEPY);
    show(&mut panel, "", Content::plain_text("written"), 29_000);
    assert_eq!(states(&panel, [29_999, 30_000, 59_999, 60_000]), [Awake, Dim, Dim, Asleep]);
    assert_eq!([0, 30_000, 60_000].map(|time| deadline(&panel, time)), [Some(30_000), Some(60_000), None]);
    let asleep = panel.render(&at(60_000));
    assert!(!asleep.is_lit() && asleep.enabled && asleep.brightness == 2);
}

#[test]
fn dimming_never_raises_the_brightness() {
    let mut panel = panel(SLEEPY);
    assert_eq!(panel.render(&at(30_000)).actual_brightness, 1);
    panel.set_brightness(0).unwrap();
    assert_eq!(panel.render(&at(30_000)).actual_brightness, 0);
}

#[test]
fn a_whole_notification_and_a_countdowns_end_are_activity_and_other_ends_are_not() {
    let mut panel = panel(SLEEPY);
    show(&mut panel, "0-3", countdown(100.0), 0);
    show(&mut panel, "4", frames(&[&[1], &[2]], 400), 0);
    panel.end_due_content(&at(80_000));
    assert_eq!(states(&panel, [80_000]), [Asleep]);
    panel.end_due_content(&at(100_000));
    assert_eq!(states(&panel, [129_999, 130_000]), [Awake, Dim]);
    let long = lasting(Duration::from_secs(120));
    panel.notify("", Content::plain_text("hi"), long, &at(200_000)).unwrap();
    assert_eq!(states(&panel, [200_000, 319_999]), [Awake, Awake]);
    panel.end_due_content(&at(320_000));
    assert_eq!(states(&panel, [349_999, 380_000]), [Awake, Asleep]);
}

#[test]
fn a_layer_keeps_the_panel_awake_and_the_time_counts_from_its_end() {
    let mut panel = panel(SLEEPY);
    let layer = add_layer(&mut panel, 0);
    panel.keep_awake(layer, true, &at(70_000));
    assert_eq!((states(&panel, [70_000, 500_000]), deadline(&panel, 70_000)), ([Awake, Awake], None));

    let mut restarted = super::panel(SLEEPY);
    add_layer(&mut restarted, 0);
    restarted.restore_layer(layer, panel.save_layer(layer).unwrap(), &at(80_000)).unwrap();
    assert_eq!(states(&restarted, [500_000]), [Awake]);
    restarted.remove_layers(|_| true, &at(500_000));
    assert_eq!(states(&restarted, [529_999, 530_000]), [Awake, Dim]);
}

#[test]
fn a_pattern_replaces_the_one_before_unless_it_is_refused() {
    let mut panel = panel("board = 'led-and-key'\nbuzzer = 18");
    let sounds = |panel: &Panel| [0, 99, 100, 150, 349, 350].map(|time| panel.render(&at(time)).is_beeping());
    panel.play(Sound::beeps(&[100, 50, 200]).unwrap(), None, &at(0)).unwrap();
    assert_eq!(
        [0, 100, 150, 350].map(|time| deadline(&panel, time)),
        [Some(100), Some(150), Some(350), None]
    );
    for too_much in [&[1; 65][..], &[60_000, 1], &[u32::MAX; 2]] {
        assert!(matches!(Sound::beeps(too_much), Err(RequestError::LimitExceeded(_))));
    }
    assert_eq!(sounds(&panel), [true, true, false, true, true, false]);
    panel.play(Sound::beeps(&[]).unwrap(), None, &at(0)).unwrap();
    assert_eq!(sounds(&panel), [false; 6]);
    assert!(matches!(
        super::panel(SLEEPY).play(Sound::beeps(&[1]).unwrap(), None, &at(0)),
        Err(RequestError::NotSupported(_))
    ));
}

#[test]
fn a_keys_beep_sounds_over_a_pattern_and_leaves_it_running() {
    let mut panel = panel("board = 'led-and-key'\nbuzzer = 18");
    panel.play(Sound::beeps(&[100, 400, 100]).unwrap(), None, &at(0)).unwrap();
    panel.beep_for_key(Duration::from_millis(20), &at(200));
    assert_eq!(
        [219, 220, 500, 600].map(|time| panel.render(&at(time)).is_beeping()),
        [true, false, true, false]
    );
}

#[test]
fn a_beep_ends_when_a_reload_takes_the_buzzer_away() {
    let mut panel = panel("board = 'led-and-key'\nbuzzer = 18");
    panel.play(Sound::beeps(&[60_000]).unwrap(), None, &at(0)).unwrap();
    panel.replace_board(board(LED_AND_KEY), Arc::default(), &at(1));
    assert!(!panel.render(&at(1)).is_beeping());
}
