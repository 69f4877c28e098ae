use super::*;

const A: Contact = Contact { input: 1, output: 1 };
const B: Contact = Contact { input: 1, output: 2 };
const C: Contact = Contact { input: 2, output: 1 };
const D: Contact = Contact { input: 2, output: 2 };

/// Scans on the debouncer's own schedule while each set of contacts is closed for its milliseconds.
fn play(mut debouncer: Debouncer, script: &[(&[Contact], u64)]) -> Vec<ContactEvent> {
    let mut events = Vec::new();
    let mut now = Duration::ZERO;
    let mut end = Duration::ZERO;
    for &(closed, milliseconds) in script {
        end += Duration::from_millis(milliseconds);
        while now < end {
            debouncer.scanned(closed.iter().copied().collect(), now, &mut events);
            now = debouncer.next_scan(now, false);
        }
    }
    events
}

fn debouncer(diodes: bool) -> Debouncer {
    Debouncer::new(&[A, B, C, D], diodes, KeyTiming::at(&ScanTiming::USUAL))
}

fn story(events: &[ContactEvent]) -> String {
    events.iter().map(|event| format!("{:?}", event.change).to_lowercase()).collect::<Vec<_>>().join(" ")
}

fn pressed(events: &[ContactEvent]) -> Vec<Contact> {
    events.iter().filter(|event| event.change == ContactChange::Down).map(|event| event.contact).collect()
}

#[test]
fn a_glitch_of_one_scan_is_ignored_in_both_directions() {
    let mut debouncer = debouncer(true);
    let mut events = Vec::new();
    for (scan, closed) in (0..).zip([false, true, false, true, true, false, true, true]) {
        debouncer.scanned(
            closed.then_some(A).into_iter().collect(),
            Duration::from_millis(10 * scan),
            &mut events,
        );
    }
    assert_eq!(
        events,
        [ContactEvent { contact: A, change: ContactChange::Down, time: Duration::from_millis(40) }]
    );
}

#[test]
fn a_chord_presses_each_key() {
    assert_eq!(pressed(&play(debouncer(false), &[(&[A, C], 100)])), [A, C]);
    assert_eq!(pressed(&play(debouncer(true), &[(&[A, B, C, D], 100)])), [A, B, C, D]);
}

#[test]
fn without_diodes_a_rectangle_presses_nothing_new_until_it_opens() {
    let rectangle = [(&[A, B][..], 100), (&[A, B, C, D], 100)];
    assert_eq!(story(&play(debouncer(false), &rectangle)), "down down");
    assert_eq!(pressed(&play(debouncer(false), &[rectangle[0], rectangle[1], (&[A, C], 100)])), [A, B, C]);
}

#[test]
fn a_key_that_cannot_be_read_is_lost_and_not_let_go() {
    let mut debouncer = debouncer(true);
    let mut events = Vec::new();
    for milliseconds in [0, 10] {
        debouncer.scanned([A].into_iter().collect(), Duration::from_millis(milliseconds), &mut events);
    }
    debouncer.lose_all(Duration::from_millis(20), &mut events);
    debouncer.scanned(ClosedContacts::default(), Duration::from_secs(1), &mut events);
    assert_eq!(story(&events), "down lost");
}

#[test]
fn the_first_reading_is_known_after_a_second_look_however_long_the_debounce() {
    let timing = KeyTiming { debounce: Duration::from_secs(60), ..KeyTiming::at(&ScanTiming::USUAL) };
    for closed in [ClosedContacts::default(), [A].into_iter().collect()] {
        let mut debouncer = Debouncer::new(&[A], true, timing);
        debouncer.scanned(closed, Duration::ZERO, &mut Vec::new());
        assert_eq!(
            (debouncer.closed(), debouncer.next_confirmation()),
            (None, Some(Duration::from_millis(8)))
        );
        debouncer.scanned(closed, Duration::from_millis(8), &mut Vec::new());
        assert_eq!((debouncer.closed(), debouncer.next_confirmation()), (Some(closed), None));
    }
}
