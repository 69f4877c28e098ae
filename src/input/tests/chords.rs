use super::*;

const HELD: &str = "chords = { lock = { keys = ['S1', 'S2'], hold_ms = 3000 } }";

#[test]
fn a_chord_is_down_after_its_hold_and_up_with_its_first_key() {
    let mut bench = Bench::new(HELD);
    bench.assert_steps(&[
        (0, "+S1", "+S1"),
        (100, "+S2", "+S2"),
        (3099, "", ""),
        (3100, "", "+lock"),
        (3200, "-S2", "-S2 -lock"),
        (3300, "-S1", "-S1"),
        (3500, "", "click:lock"),
    ]);
    assert_eq!(bench.input.deadline(), None);
}

#[test]
fn a_chord_that_is_let_go_early_takes_the_gestures_of_that_keystroke_alone() {
    Bench::new(HELD).assert_steps(&[
        (0, "+S1 +S2", "+S1 +S2"),
        (100, "-S1 -S2", "-S1 -S2"),
        (200, "+S1", "+S1"),
        (300, "-S1", "-S1"),
        (5000, "", "click:S1"),
    ]);
}

#[test]
fn a_chord_of_one_key_takes_its_gestures_only_when_it_fires() {
    Bench::new("chords = { off = { keys = ['S1'], hold_ms = 900 } }").assert_steps(&[
        (0, "+S1", "+S1"),
        (100, "-S1", "-S1"),
        (1000, "+S1", "click:S1 +S1"),
        (1800, "", "long-press:S1"),
        (2000, "", "+off"),
        (2100, "-S1", "-S1 -off"),
    ]);
}

#[test]
fn a_chord_without_a_hold_is_down_at_once_and_can_be_grabbed() {
    let mut bench = Bench::new("key_names = { S1 = 'up' }\nchords = { both = ['S1', 's2'] }");
    bench.grab(1, &["both"]);
    bench.assert_steps(&[(0, "+up", "+up"), (50, "+S2", "+S2 +both@1"), (850, "", "long-press:both@1")]);
}

#[test]
fn a_chord_goes_to_nobody_lower_than_whoever_got_one_of_its_keys() {
    for (grabber_of_chord, chord) in [(None, ""), (Some(1), ""), (Some(3), "+setup@3")] {
        let mut bench = Bench::new("chords = { setup = { keys = ['S1'], hold_ms = 400 } }");
        grabber_of_chord.inspect(|&layer| bench.grab(layer, &["setup"]));
        bench.grab(2, &[]);
        bench.assert_steps(&[(0, "+S1", "+S1@2")]);
        bench.remove_layer(2);
        bench.assert_steps(&[(10, "", "-S1@2"), (400, "", chord)]);
    }
}

#[test]
fn a_chord_whose_key_is_lost_has_no_gesture() {
    Bench::new("chords = { both = ['S1', 'S2'] }").assert_steps(&[
        (0, "+S1 +S2", "+S1 +S2 +both"),
        (100, "!S1 !S2", "-S1 -both -S2"),
        (5000, "", ""),
    ]);
}

#[test]
fn a_detent_presses_the_chord_of_the_keys_that_are_held_and_ends_their_clicks_and_holds() {
    let settings = "knobs = [{ a = 19, b = 26 }]
        chords.more = ['S1', 'up']
        chords.most = ['up', 'S1', 'S2']
        chords.setup = { keys = ['S1'], hold_ms = 700 }";
    Bench::new(settings).assert_steps(&[
        (0, "~up +S1", "+up -up +S1"),
        (100, "~up ~up ~down", "+more -more +more -more +down -down"),
        (2000, "+S2 ~up", "+S2 +most -most"),
        (2100, "-S1 ~up -S2", "-S1 +up -up -S2"),
        (5000, "", ""),
    ]);
}
