//! Helpers that the unit tests share.

use std::time::Duration;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::{Value, json};

use crate::clock::Now;
use crate::config::{Config, PanelConfig};
use crate::display::board::Board;
use crate::display::panel::Owner;

/// Bytes as the datasheets print them: `"06 5B"`.
pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

pub fn at(milliseconds: u64) -> Now {
    // 2026-03-29T00:59:00Z, one minute before summer time begins in central Europe.
    let start = Timestamp::constant(1_774_745_940, 0);
    Now {
        monotonic: Duration::from_millis(milliseconds),
        system_monotonic: Duration::from_millis(milliseconds),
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

pub fn client() -> Owner {
    Owner::Client("client".into())
}

/// Property tests that try the same cases on every run.
pub fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1638);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}

/// Each mutation says where to change a file, and how.
pub fn any_mutations() -> impl Strategy<Value = Vec<(Index, Index)>> {
    prop::collection::vec(any::<(Index, Index)>(), 1..4)
}

/// Most changes keep a value's type, so that the result gets past the parser.
pub fn mutate_json(original: &impl serde::Serialize, mutations: &[(Index, Index)]) -> Value {
    let mut document = serde_json::to_value(original).unwrap();
    for (place, how) in mutations {
        let pointers = pointers_in(&document, "");
        let value = document.pointer_mut(place.get::<String>(&pointers)).unwrap();
        let choices = match &*value {
            Value::Number(_) => json!([0, 1, 3, 33, 129, 999_999_999, u32::MAX, i64::MAX, u64::MAX, -1]),
            Value::String(_) => json!([
                "",
                "\0",
                "\u{1b}",
                "%",
                "%999H",
                "7-0",
                "0-7",
                "leds",
                "NaN",
                "1e999",
                "8".repeat(5000)
            ]),
            Value::Bool(flag) => json!([!flag]),
            Value::Null => json!([1, u32::MAX, u64::MAX, "H:MM"]),
            Value::Array(items) => json!([
                [],
                ([&items[..], items].concat()),
                items.iter().cycle().take(600).collect::<Vec<_>>(),
                null
            ]),
            Value::Object(_) => {
                json!([{}, null, "whole", { "digit": u64::MAX }, { "secs": u64::MAX, "nanos": 999_999_999 }])
            }
        };
        *value = how.get(choices.as_array().unwrap()).clone();
    }
    document
}

/// Of a long list, only the first items count, or its bytes would take every change.
fn pointers_in(value: &Value, pointer: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => {
            items.iter().take(8).enumerate().map(|(index, item)| (index.to_string(), item)).collect()
        }
        Value::Object(entries) => entries.iter().map(|(key, entry)| (key.clone(), entry)).collect(),
        _ => Vec::new(),
    };
    let within = children.iter().flat_map(|(key, child)| pointers_in(child, &format!("{pointer}/{key}")));
    within.chain([pointer.to_owned()]).collect()
}
