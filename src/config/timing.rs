//! The settings that are times.

use std::time::Duration;

use super::Error;
use super::setting::Setting;
use super::table::Table;
use crate::display::panel::IdleSettings;
use crate::hardware::chip::ScanTiming;
use crate::hardware::contacts::KeyTiming;
use crate::input::GestureTiming;
use crate::limits::TIMER_SECONDS;

pub const KEY_TIMING_KEYS: &[&str] =
    &["poll_ms", "debounce_ms", "long_press_ms", "double_click_ms", "repeat_ms"];

pub const IDLE_KEYS: &[&str] = &["dim_after_s", "sleep_after_s", "dim_brightness"];

/// At least `least_ms`, and at most a minute.
pub fn read_interval(
    table: &Table<'_>,
    key: &str,
    least_ms: u64,
    default: Duration,
) -> Result<Duration, Error> {
    Ok(table.read(key, |time| time.integer(least_ms..=60_000))?.map_or(default, Duration::from_millis))
}

pub fn read_key_timing(table: &Table<'_>, scan_timing: &ScanTiming) -> Result<KeyTiming, Error> {
    let usual = KeyTiming::at(scan_timing);
    let shortest_poll_ms = (scan_timing.rest.as_millis() as u64).max(1);
    Ok(KeyTiming {
        poll: read_interval(table, "poll_ms", shortest_poll_ms, usual.poll)?,
        debounce: read_interval(table, "debounce_ms", u64::from(!usual.debounce.is_zero()), usual.debounce)?,
        ..usual
    })
}

pub fn read_gesture_timing(table: &Table<'_>) -> Result<GestureTiming, Error> {
    let usual = GestureTiming::default();
    Ok(GestureTiming {
        long_press: read_interval(table, "long_press_ms", 1, usual.long_press)?,
        double_click: read_interval(table, "double_click_ms", 0, usual.double_click)?,
        repeat: read_interval(table, "repeat_ms", 0, usual.repeat)?,
    })
}

pub fn read_idle_settings(table: &Table<'_>, top_brightness: u8) -> Result<IdleSettings, Error> {
    let seconds = |setting: &Setting<'_>| {
        let allowed = format!("0.001 to {TIMER_SECONDS} seconds, or leave this key out for never");
        let seconds = setting.decimal(0.001..=TIMER_SECONDS.into()).map_err(|_| setting.refuse(allowed))?;
        Ok(Duration::from_secs_f64(seconds))
    };
    Ok(IdleSettings {
        dim_after: table.read("dim_after_s", seconds)?,
        sleep_after: table.read("sleep_after_s", seconds)?,
        dim_brightness: table.read("dim_brightness", |level| level.integer(0..=top_brightness))?.unwrap_or(0),
    })
}
