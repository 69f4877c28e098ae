//! Countdowns to a time of day, and clocks with a start of their own, in central Europe.

use jiff::civil::Time;
use jiff::{SignedDuration, Timestamp};

use super::*;
use crate::display::panel::{ContentKind, OwnClock};

const HOUR_MS: u64 = 3_600_000;

impl Bench {
    fn set_clock(&mut self, time: &str) {
        self.clock_error = time.parse::<Timestamp>().unwrap().duration_since(at(self.now).wall);
        self.appliance.note_clock_set(&self.time());
        self.wait(0);
    }

    fn wait_for(&mut self, time: &str) {
        let id = format!("alarm{}", self.now);
        self.call(requests::until(&id, time.parse().unwrap(), &self.time()));
    }

    /// In UTC, to the second.
    fn run_to_end(&mut self) -> String {
        while !self.heard().contains("completed") {
            let end = self.appliance.next_end(&self.time()).expect("it never ends");
            self.wait(end.as_millis() as u64 - self.now);
        }
        self.time().wall.strftime("%m-%d %H:%M:%S").to_string()
    }
}

#[test]
fn it_ends_once_a_day_through_midnight_and_both_changes_of_summer_time() {
    for (start, time, ends) in [
        ("2026-06-01T21:59Z", "00:00", ["06-01 22:00:00", "06-02 22:00:00"]),
        ("2026-03-28T05:00Z", "06:30", ["03-28 05:30:00", "03-29 04:30:00"]),
        ("2026-10-24T04:00Z", "06:30", ["10-24 04:30:00", "10-25 05:30:00"]),
        // 2:30 is skipped in March, and comes twice in October.
        ("2026-03-28T22:00Z", "02:30", ["03-29 01:00:00", "03-30 00:30:00"]),
        ("2026-10-24T22:00Z", "02:30", ["10-25 00:30:00", "10-26 01:30:00"]),
    ] {
        let mut bench = Bench::new("");
        bench.set_clock(start);
        for end in ends {
            bench.wait_for(time);
            assert_eq!(bench.run_to_end(), end);
        }
    }
}

#[test]
fn it_follows_the_system_clock_whether_or_not_the_daemon_is_running() {
    // It is 6:31 on 2 June, so the countdown aims at 6:30 on the third, which is 4:30 in UTC.
    for (new_time, end) in [
        ("2026-06-03T04:00Z", "06-03 04:30:00"),
        ("2026-06-03T07:30Z", "06-03 07:30:00"),
        ("2026-06-03T07:31Z", "06-04 04:30:00"),
        ("2026-12-25T12:00Z", "12-26 05:30:00"),
        ("2026-06-02T04:29Z", "06-03 04:30:00"),
        ("2026-05-20T04:00Z", "05-20 04:30:00"),
    ] {
        for is_down in [false, true] {
            let mut bench = Bench::new("");
            bench.set_clock("2026-06-02T04:31Z");
            bench.wait_for("06:30");
            if is_down {
                bench.clock_error = new_time.parse::<Timestamp>().unwrap().duration_since(at(bench.now).wall);
                bench.crash(config(""));
            } else {
                bench.set_clock(new_time);
            }
            assert_eq!(bench.run_to_end(), end, "{new_time}");
        }
    }
}

#[test]
fn a_time_that_has_passed_while_the_daemon_was_down_ends_it_at_the_start() {
    let mut bench = Bench::new("");
    bench.wait_for("06:30");
    bench.now += 12 * HOUR_MS;
    bench.crash(config(""));
    assert_eq!(bench.heard(), "alarm0 completed");
}

#[test]
fn once_it_has_been_changed_it_is_an_ordinary_countdown() {
    let mut bench = Bench::new("");
    bench.set_clock("2026-06-02T04:00Z");
    bench.wait_for("06:30");
    bench.call(Request::AddToTimer { field: "hidden:timer".into(), seconds: 60.0, id: None });
    bench.set_clock("2026-06-02T09:00Z");
    assert_eq!(bench.run_to_end(), "06-02 09:30:59");
}

#[test]
fn a_clock_with_a_start_runs_on_whatever_the_system_clock_and_summer_time_do() {
    let mut bench = Bench::new("");
    let mut content: Content = ContentKind::Clock("%H:%M".into()).into();
    content.style.own_clock = Some(OwnClock::starting_at(Time::constant(15, 0, 0, 0), &bench.time()));
    bench.call(Request::Show { field: String::new(), content, id: None });
    assert_eq!(bench.text(), "15:00");
    bench.wait(HOUR_MS);
    bench.clock_error = SignedDuration::from_hours(1000);
    bench.crash(config(""));
    assert_eq!(bench.text(), "16:00");
}
