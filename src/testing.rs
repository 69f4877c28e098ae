//! Helpers that the unit tests share.

use std::time::Duration;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::clock::Now;
use crate::config::{Config, PanelConfig};
use crate::display::board::Board;

/// Bytes as the datasheets print them: `"06 5B"`.
pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

pub fn at(milliseconds: u64) -> Now {
    // One minute before summer time begins in central Europe.
    let start: Timestamp = "2026-03-29T00:59:00Z".parse().unwrap();
    Now {
        monotonic: Duration::from_millis(milliseconds),
        real: Duration::from_millis(milliseconds),
        wall: start + SignedDuration::from_millis(milliseconds as i64),
        zone: || TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap(),
    }
}

/// A panel with these `settings`, which other tables may follow.
pub fn panel_config(settings: &str) -> PanelConfig {
    Config::parse("test.toml", format!("[panels.p]\n{settings}").as_bytes()).unwrap().panels.remove(0)
}

pub fn board(settings: &str) -> Board {
    panel_config(settings).board
}

/// Property tests that try the same cases on every run.
pub fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1638);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}
