//! Reloads and crashes.

use super::*;

#[test]
fn a_grab_follows_its_keys_name_and_its_owner_is_told_when_that_goes() {
    let mut front = Front::new("keys.ok = 'GPIO6'\nchords.both = ['S1', 'S2']");
    front.grab(1, &["OK", "both", "S3"]);
    front.grab(0, &[]);
    assert_eq!(front.reload("keys.ok = 'GPIO5'\nchords.both = { keys = ['S1', 'S2'], hold_ms = 5 }"), []);
    front.assert_steps(&[(0, "+ok +S1 +S2", "+ok@1 +S1@0 +S2@0"), (5, "", "+both@1")]);
    assert_eq!(heard(&front.reload("key_names.S3 = 'go'")), "-ok@1 -both@1 lost:S3,both,ok@1");
    front.reload("");
    front.assert_steps(&[(10, "+S3", "+S3@1")]);
}

#[test]
fn a_switch_that_a_reload_takes_away_goes_off() {
    let mut front = Front::new("switches.door = 'GPIO13'");
    front.assert_steps(&[(0, "+door", "on:door")]);
    assert_eq!(heard(&front.reload("switches.door = 'GPIO5'")), "");
    assert_eq!(heard(&front.reload("")), "off:door");
}

fn crashed_with_s1_grabbed() -> Front {
    let mut front = Front::new("chords.hold = { keys = ['S1'], hold_ms = 6000 }");
    front.grab(2, &["S1"]);
    front.crash();
    front.assert_steps(&[(0, "+S1 -S1 +S1 +S2 !S2", "+S2 -S2")]);
    front
}

#[test]
fn after_a_crash_a_grabbed_key_waits_for_its_layer() {
    let mut front = crashed_with_s1_grabbed();
    front.grab(1, &[]);
    front.assert_steps(&[(3000, "", "")]);
    front.grab(2, &["S1"]);
    front.assert_steps(&[(3000, "", "+S1@2"), (3100, "-S1", "-S1@2")]);
    front.remove_layer(2);
    front.assert_steps(&[(3200, "+S1", "+S1@1")]);
}

#[test]
fn a_layer_that_does_not_come_back_loses_its_keys_after_five_seconds() {
    crashed_with_s1_grabbed().assert_steps(&[(4999, "", ""), (5000, "", "+S1")]);
}

#[test]
fn a_second_crash_does_not_free_them() {
    let mut front = crashed_with_s1_grabbed();
    front.crash();
    front.assert_steps(&[(0, "+S1", ""), (4999, "", "")]);
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn a_damaged_saved_input_costs_no_key_for_long(mutations in crate::testing::any_mutations()) {
        let mut front = Front::new("");
        front.grab(1, &["S1", "S2"]);
        let damaged = crate::testing::mutate_json(&front.input.save(&front.panel), &mutations);
        if let Ok(saved) = serde_json::from_value(damaged) {
            let mut restarted = Front::new("");
            restarted.input.restore(saved, Duration::ZERO);
            restarted.input.set_locked(false, Duration::ZERO);
            restarted.assert_steps(&[(5001, "+S1", "+S1")]);
        }
    }
}
