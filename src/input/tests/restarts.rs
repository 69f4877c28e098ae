//! Reloads and crashes.

use super::*;

#[test]
fn a_grab_follows_its_keys_name_and_its_owner_is_told_when_that_goes() {
    let mut bench = Bench::new("keys.ok = 'GPIO6'\nchords.both = ['S1', 'S2']");
    bench.grab(1, &["OK", "both", "S3"]);
    bench.grab(0, &[]);
    assert_eq!(bench.reload("keys.ok = 'GPIO5'\nchords.both = { keys = ['S1', 'S2'], hold_ms = 5 }"), []);
    bench.assert_steps(&[(0, "+ok +S1 +S2", "+ok@1 +S1@0 +S2@0"), (5, "", "+both@1")]);
    assert_eq!(heard(&bench.reload("key_names.S3 = 'go'")), "-ok@1 -both@1 lost:S3,both,ok@1");
    bench.reload("");
    bench.assert_steps(&[(10, "+S3", "+S3@1")]);
}

#[test]
fn a_switch_that_a_reload_takes_away_goes_off() {
    let mut bench = Bench::new("switches.door = 'GPIO13'");
    bench.assert_steps(&[(0, "+door", "on:door")]);
    assert_eq!(heard(&bench.reload("switches.door = 'GPIO5'")), "");
    assert_eq!(heard(&bench.reload("")), "off:door");
}

fn crashed_with_s1_grabbed() -> Bench {
    let mut bench = Bench::new("chords.hold = { keys = ['S1'], hold_ms = 6000 }");
    bench.grab(2, &["S1"]);
    bench.crash();
    bench.assert_steps(&[(0, "+S1 -S1 +S1 +S2 !S2", "+S2 -S2")]);
    bench
}

#[test]
fn after_a_crash_a_grabbed_key_waits_for_its_layer() {
    let mut bench = crashed_with_s1_grabbed();
    bench.grab(1, &[]);
    bench.assert_steps(&[(3000, "", "")]);
    bench.grab(2, &["S1"]);
    bench.assert_steps(&[(3000, "", "+S1@2"), (3100, "-S1", "-S1@2")]);
    bench.remove_layer(2);
    bench.assert_steps(&[(3200, "+S1", "+S1@1")]);
}

#[test]
fn a_layer_that_does_not_come_back_loses_its_keys_after_five_seconds() {
    crashed_with_s1_grabbed().assert_steps(&[(4999, "", ""), (5000, "", "+S1")]);
}

#[test]
fn a_second_crash_does_not_free_them() {
    let mut bench = crashed_with_s1_grabbed();
    bench.crash();
    bench.assert_steps(&[(0, "+S1", ""), (4999, "", "")]);
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn a_damaged_saved_input_costs_no_key_for_long(mutations in crate::testing::any_mutations()) {
        let mut bench = Bench::new("");
        bench.grab(1, &["S1", "S2"]);
        let damaged = crate::testing::mutate_json(&bench.input.save(&bench.panel), &mutations);
        if let Ok(saved) = serde_json::from_value(damaged) {
            let mut restarted = Bench::new("");
            restarted.input.restore(saved, Duration::ZERO);
            restarted.input.set_locked(false, Duration::ZERO);
            restarted.assert_steps(&[(5001, "+S1", "+S1")]);
        }
    }
}
