use super::*;

const A: Contact = Contact { input: 1, output: 1 };
const B: Contact = Contact { input: 1, output: 2 };
const C: Contact = Contact { input: 2, output: 1 };
const D: Contact = Contact { input: 2, output: 2 };

/// Scans on the keypad's own schedule while each set of contacts is closed for its milliseconds.
fn play(mut keypad: Keypad, script: &[(&[Contact], u64)]) -> Vec<ContactEvent> {
    let mut events = Vec::new();
    let mut now = Duration::ZERO;
    let mut end = Duration::ZERO;
    for &(closed, milliseconds) in script {
        end += Duration::from_millis(milliseconds);
        while now < end {
            keypad.scanned(closed.iter().copied().collect(), now, &mut events);
            now = keypad.next_scan(now);
        }
    }
    events
}

fn keypad(diodes: bool) -> Keypad {
    Keypad::new(&[A, B, C, D], diodes, KeyTiming::at(&ScanTiming::USUAL))
}

fn story(events: &[ContactEvent]) -> String {
    let word = |event: &ContactEvent| match event.action {
        KeyAction::Pressed => "down",
        KeyAction::Released => "up",
        KeyAction::Gesture(gesture) => gesture.name(),
    };
    events.iter().map(word).collect::<Vec<_>>().join(" ")
}

fn pressed(events: &[ContactEvent]) -> Vec<Contact> {
    events.iter().filter(|event| event.action == KeyAction::Pressed).map(|event| event.contact).collect()
}

#[test]
fn each_touch_is_one_gesture() {
    for (script, expected) in [
        (&[(&[A][..], 100), (&[], 1000)][..], "down up click"),
        (&[(&[A], 100), (&[], 100), (&[A], 100), (&[], 1000)], "down up down up double-click"),
        (&[(&[A], 100), (&[], 500), (&[A], 100), (&[], 500)], "down up click down up click"),
        (&[(&[A], 1500), (&[], 1000)], "down long-press repeat repeat repeat up"),
        (&[(&[A], 100), (&[], 100), (&[A], 900), (&[], 1000)], "down up down click long-press up"),
    ] {
        assert_eq!(story(&play(keypad(true), script)), expected);
    }
}

#[test]
fn zero_turns_off_double_clicks_and_repeats() {
    let timing = KeyTiming {
        double_click: Duration::ZERO,
        repeat: Duration::ZERO,
        ..KeyTiming::at(&ScanTiming::USUAL)
    };
    let events = play(Keypad::new(&[A], true, timing), &[(&[A], 100), (&[], 50), (&[A], 2000), (&[], 50)]);
    assert_eq!(story(&events), "down up click down long-press up");
}

#[test]
fn a_glitch_of_one_scan_is_ignored_in_both_directions() {
    let mut keypad = keypad(true);
    let mut events = Vec::new();
    for (scan, closed) in (0..).zip([false, true, false, true, true, false, true, true]) {
        keypad.scanned(
            closed.then_some(A).into_iter().collect(),
            Duration::from_millis(10 * scan),
            &mut events,
        );
    }
    assert_eq!(
        events,
        [ContactEvent { contact: A, action: KeyAction::Pressed, time: Duration::from_millis(40) }]
    );
}

#[test]
fn a_chord_presses_each_key() {
    assert_eq!(pressed(&play(keypad(false), &[(&[A, C], 100)])), [A, C]);
    assert_eq!(pressed(&play(keypad(true), &[(&[A, B, C, D], 100)])), [A, B, C, D]);
}

#[test]
fn without_diodes_a_rectangle_presses_nothing_new_until_it_opens() {
    let rectangle = [(&[A, B][..], 100), (&[A, B, C, D], 100)];
    assert_eq!(story(&play(keypad(false), &rectangle)), "down down");
    assert_eq!(pressed(&play(keypad(false), &[rectangle[0], rectangle[1], (&[A, C], 100)])), [A, B, C]);
}

#[test]
fn a_forced_release_is_no_click() {
    let mut keypad = keypad(true);
    let mut events = Vec::new();
    for milliseconds in [0, 10] {
        keypad.scanned([A].into_iter().collect(), Duration::from_millis(milliseconds), &mut events);
    }
    keypad.release_all(Duration::from_millis(20), &mut events);
    keypad.scanned(ClosedContacts::default(), Duration::from_secs(1), &mut events);
    assert_eq!(story(&events), "down up");
}
