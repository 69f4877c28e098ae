use super::*;

const LOCK: &str = "chords = { child = { keys = ['S1', 'S2'], hold_ms = 500 }, both = ['S3', 'S4'] }
    lock = { key = 'child', allow = ['S8'] }
    double_click_ms = 0
    sleep_after_s = 60";

fn locked() -> Bench {
    let mut bench = Bench::new(LOCK);
    bench.input.set_locked(true, Duration::ZERO);
    bench
}

#[test]
fn its_key_locks_and_unlocks_whoever_has_grabbed_what() {
    let mut bench = Bench::new(LOCK);
    bench.grab(1, &[]);
    bench.assert_steps(&[
        (0, "+S5 +S1 +S2", "+S5@1 +S1@1 +S2@1"),
        (500, "", "-S5@1 -S1@1 -S2@1 lock +child@1"),
        (600, "-S1 -S2", "-child@1 click:child@1"),
        (2000, "-S5 +S6 -S6", "refused"),
        (2100, "+S8 -S8", "+S8@1 -S8@1 click:S8@1"),
        (3000, "+S1 +S2", "refused refused"),
        (3500, "", "lock +child@1"),
        (3600, "-S1 -S2 +S6", "-child@1 click:child@1 +S6@1"),
    ]);
}

#[test]
fn only_the_keys_that_it_allows_beep() {
    for (key, beeps) in [("+S5", false), ("+S8", true)] {
        assert_eq!(locked().effects(0, key).contains(&Effect::KeyBeep), beeps);
    }
}

#[test]
fn a_key_that_was_refused_makes_no_chord_once_the_lock_is_off() {
    let mut bench = locked();
    bench.assert_steps(&[(0, "+S3", "refused")]);
    bench.input.set_locked(false, Duration::ZERO);
    bench.assert_steps(&[(100, "+S4", "+S4"), (2000, "-S3 -S4", "-S4")]);
}

#[test]
fn the_keystroke_that_wakes_does_not_unlock() {
    let mut bench = locked();
    bench.assert_steps(&[(60_000, "+S1 +S2", ""), (61_000, "-S1 -S2", "")]);
    assert!(bench.input.is_locked());
}

#[test]
fn it_lasts_through_a_crash_and_a_reload_unless_its_key_or_every_key_goes() {
    let mut bench = locked();
    bench.crash();
    bench.assert_steps(&[(0, "+S8", "+S8")]);
    assert_eq!(heard(&bench.reload("lock.key = 'S1'")), "-S8");
    assert!(bench.input.is_locked());
    assert_eq!(heard(&bench.reload("")), "lock");
    assert!(!bench.input.is_locked());

    bench.input.set_locked(true, Duration::ZERO);
    bench.crash();
    bench.reload("");
    assert!(bench.input.is_locked(), "a program has locked it, and can unlock it");
    bench.input.reconfigure(&InputConfig::default(), &bench.panel, Duration::ZERO);
    assert!(!bench.input.is_locked());
}
