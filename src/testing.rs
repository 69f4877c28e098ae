//! Helpers that the unit tests share.

use crate::config::{Config, PanelConfig};
use crate::display::board::Board;

/// Bytes as the datasheets print them: `"06 5B"`.
pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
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
