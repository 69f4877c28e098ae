use super::*;
use crate::display::panel::LayerId;
use crate::hardware::keypad::Gesture;
use crate::testing::{at, panel_config};

struct Front {
    keys: PanelKeys,
    panel: Panel,
}

impl Front {
    fn new(settings: &str) -> Self {
        let config = panel_config(&format!("board = 'led-and-key'\n{settings}"));
        let mut keys = PanelKeys::default();
        keys.configure(&config);
        let mut panel = Panel::new(config.board, config.glyphs, 2, 7);
        panel.idle_settings = config.idle_settings;
        Self { keys, panel }
    }

    /// Takes and gives events such as `+S1 -S1 click:S1`. What goes to a layer ends in `*`.
    fn step(&mut self, milliseconds: u64, events: &str) -> String {
        let now = at(milliseconds);
        let gestures = [Gesture::Click, Gesture::DoubleClick, Gesture::LongPress, Gesture::Repeat];
        let mut prefixes = vec![(KeyAction::Pressed, "+".to_owned()), (KeyAction::Released, "-".to_owned())];
        prefixes
            .extend(gestures.map(|gesture| (KeyAction::Gesture(gesture), format!("{}:", gesture.name()))));
        let board = self.panel.board().clone();
        let event = |word: &str| {
            let (action, name) =
                prefixes.iter().find_map(|(action, it)| Some((*action, word.strip_prefix(it)?))).unwrap();
            KeyEvent { key: board.key(name).unwrap().pins.clone(), action, time: now.monotonic }
        };
        let routed = self.keys.advance(events.split_whitespace().map(event).collect(), &mut self.panel, &now);
        let word = |RoutedKeyEvent { recipient, event }: &RoutedKeyEvent| {
            let prefix = &prefixes.iter().find(|(action, _)| *action == event.action).unwrap().1;
            let name = &board.keys.iter().find(|key| key.pins == event.key).unwrap().name;
            format!("{prefix}{name}{}", if *recipient == KeyRecipient::Panel { "" } else { "*" })
        };
        let delivered = routed.iter().filter(|routed| routed.recipient != KeyRecipient::Nobody);
        delivered.map(word).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn assert_steps(&mut self, steps: &[(u64, &str, &str)]) {
        for &(milliseconds, events, delivered) in steps {
            assert_eq!(self.step(milliseconds, events), delivered, "at {milliseconds} ms");
        }
    }
}

#[test]
fn a_chord_is_down_after_its_hold_and_up_with_its_first_key() {
    let mut front = Front::new("chords = { lock = { keys = ['S1', 'S2'], hold_ms = 3000 } }");
    front.assert_steps(&[(0, "+S1", "+S1"), (100, "+S2", "+S2"), (800, "long-press:S1", "")]);
    assert_eq!(front.keys.deadline(), Some(Duration::from_millis(3100)));
    front.assert_steps(&[
        (3099, "repeat:S2", ""),
        (3100, "", "+lock"),
        (3200, "-S2", "-S2 -lock"),
        (3300, "repeat:S1 -S1", "-S1"),
        (3500, "", "click:lock"),
    ]);
    assert_eq!(front.keys.deadline(), None);
}

#[test]
fn a_chord_that_is_let_go_early_takes_the_gestures_of_that_touch_alone() {
    Front::new("chords = { lock = { keys = ['S1', 'S2'], hold_ms = 3000 } }").assert_steps(&[
        (0, "+S1 +S2", "+S1 +S2"),
        (100, "-S1 -S2", "-S1 -S2"),
        (200, "+S1", "+S1"),
        (300, "-S1 double-click:S1", "-S1 click:S1"),
        (400, "click:S2", ""),
        (5000, "", ""),
    ]);
}

#[test]
fn a_chord_of_one_key_takes_its_gestures_only_when_it_fires() {
    Front::new("chords = { off = { keys = ['S1'], hold_ms = 900 } }").assert_steps(&[
        (0, "+S1", "+S1"),
        (100, "-S1", "-S1"),
        (400, "click:S1", "click:S1"),
        (1000, "+S1", "+S1"),
        (1800, "long-press:S1", "long-press:S1"),
        (2000, "repeat:S1", "+off"),
        (2100, "-S1", "-S1 -off"),
    ]);
}

#[test]
fn a_chord_without_a_hold_is_down_at_once_and_can_be_grabbed() {
    let mut front = Front::new("key_names = { S1 = 'up' }\nchords = { both = ['S1', 's2'] }");
    front.panel.add_layer(LayerId(1), "client", 0, &at(0));
    front.panel.grab_keys(WriteTarget::Layer(LayerId(1)), &["both"]).unwrap();
    front.assert_steps(&[(0, "+up", "+up"), (50, "+S2", "+S2 +both*"), (850, "", "long-press:both*")]);
}

#[test]
fn the_touch_that_wakes_reaches_nobody_and_one_on_a_dim_panel_acts() {
    let mut front = Front::new("dim_after_s = 1\nsleep_after_s = 2.5\nchords = { both = ['S1', 'S2'] }");
    front.assert_steps(&[
        (2499, "+S3", "+S3"),
        (4998, "repeat:S3", "repeat:S3"),
        (4999, "+S1 +S2", ""),
        (5100, "-S1 -S2 -S3", "-S3"),
        (5200, "+S1", "+S1"),
        (5300, "-S1 double-click:S1 click:S2", "-S1 click:S1"),
    ]);
}

#[test]
fn a_press_beeps_over_a_pattern_and_leaves_it_running() {
    let mut front = Front::new("buzzer = 18\nkey_beep_ms = 20");
    front.panel.beep(&[100, 400, 100], &at(0)).unwrap();
    front.step(200, "+S1");
    let sounds = [219, 220, 500, 600].map(|time| front.panel.render(&at(time)).is_beeping);
    assert_eq!(sounds, [true, false, true, false]);
}
