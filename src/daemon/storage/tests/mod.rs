pub mod fake_disk;

use std::time::Duration;

use fake_disk::FakeDisk;
use serde_json::json;

use super::directory::Directory;
use super::preferences_file::PreferencesFile;

const NAME: &str = "preferences.json";
const SAVED: &str =
    r#"{"version": 1, "panels": {"oven": {"eco": false, "target": 70}, "hob": {"rings": 2}}}"#;

fn opened(disk: &FakeDisk) -> PreferencesFile<FakeDisk> {
    let mut file = PreferencesFile::new(disk.clone());
    _ = file.synchronise(Duration::ZERO);
    file
}

fn set_target(file: &mut PreferencesFile<FakeDisk>, target: u64, now: Duration) -> Result<(), String> {
    file.change("oven", [("target".to_owned(), Some(target.into()))].into());
    file.synchronise(now)
}

fn after_a_power_cut(disk: &FakeDisk) -> serde_json::Value {
    disk.cut_power(false);
    json!(opened(disk).panels())
}

fn saved_with_target(target: u64) -> serde_json::Value {
    json!({"oven": {"eco": false, "target": target}, "hob": {"rings": 2}})
}

#[test]
fn a_disk_that_is_mounted_late_loses_neither_its_values_nor_those_set_before() {
    for is_set_before in [false, true] {
        let disk = FakeDisk::with_file(NAME, SAVED);
        disk.set_mounted(false);
        let mut file = opened(&disk);
        disk.set_mounted(!is_set_before);
        set_target(&mut file, 57, Duration::ZERO).unwrap();
        if is_set_before {
            disk.set_mounted(true);
            file.synchronise(Duration::ZERO).unwrap();
        }
        assert_eq!(after_a_power_cut(&disk), saved_with_target(57));
    }
}

#[test]
fn a_file_that_cannot_be_read_is_left_alone_and_tried_again() {
    let disk = FakeDisk::with_file(NAME, SAVED);
    disk.fail_after(Some(0));
    let mut file = opened(&disk);
    let problem = set_target(&mut file, 57, Duration::ZERO).unwrap_err();
    assert!(problem.contains("the disk has failed; it is left alone"), "{problem}");
    disk.fail_after(None);
    file.synchronise(Duration::ZERO).unwrap();
    assert_eq!((after_a_power_cut(&disk), file.warnings()), (saved_with_target(57), vec![]));
}

#[test]
fn a_write_that_fails_at_any_step_leaves_the_old_file_or_the_new_and_only_a_whole_one_is_acknowledged() {
    let mut acknowledged = Vec::new();
    for (steps, keeps_new_names) in (0..=6).flat_map(|steps| [(steps, false), (steps, true)]) {
        let disk = FakeDisk::with_file(NAME, SAVED);
        let mut file = opened(&disk);
        disk.fail_after(Some(steps));
        let is_acknowledged = set_target(&mut file, 57, Duration::ZERO).is_ok();
        disk.fail_after(None);
        disk.cut_power(keeps_new_names);
        let found = after_a_power_cut(&disk);
        assert!(found == saved_with_target(57) || (found == saved_with_target(70) && !is_acknowledged));
        acknowledged.extend(is_acknowledged.then_some(steps));
    }
    assert_eq!(acknowledged, [6, 6]);
}

#[test]
fn a_file_that_is_damaged_or_too_large_is_set_aside_with_a_warning() {
    for (text, cause) in
        [("{".to_owned(), "EOF"), (SAVED.to_owned() + &" ".repeat(4 << 20), "limit of 4 MiB")]
    {
        let disk = FakeDisk::with_file(NAME, &text);
        let file = opened(&disk);
        assert!(file.panels().is_empty() && !disk.has(NAME) && disk.has("preferences.damaged-1.json"));
        assert!(
            matches!(&file.warnings()[..], [warning] if warning.contains(cause)),
            "{:?}",
            file.warnings()
        );
    }
}

#[test]
fn only_a_change_is_written_and_a_hundred_in_ten_minutes_give_one_warning() {
    let warnings_after = |writes, interval_s, value_of: fn(u64) -> u64| {
        let disk = FakeDisk::default();
        let mut file = opened(&disk);
        for write in 0..writes {
            set_target(&mut file, value_of(write), Duration::from_secs(write * interval_s)).unwrap();
        }
        (disk.writes(), file.warnings().len())
    };
    assert_eq!(warnings_after(0, 0, |write| write), (0, 0));
    assert_eq!(warnings_after(300, 0, |_| 57), (1, 0));
    assert_eq!(warnings_after(99, 0, |write| write), (99, 0));
    assert_eq!(warnings_after(300, 7, |write| write), (300, 0));
    assert_eq!(warnings_after(300, 6, |write| write), (300, 1));
}
