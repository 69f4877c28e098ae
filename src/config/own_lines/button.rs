//! The `keys` and `switches` that have a line each.

use std::time::Duration;

use super::builder::{Builder, DeviceReader, KindAndLines};
use super::line::{LINE_KEYS, entries_on_own_lines, options, read_contact};
use crate::config::Error;
use crate::config::setting::Setting;
use crate::config::timing::read_interval;
use crate::display::board::Key;
use crate::hardware::own_lines::DeviceKind;

pub const KEYS: DeviceReader = DeviceReader { key: "keys", entries: entries_on_own_lines, read: read_key };
pub const SWITCHES: DeviceReader =
    DeviceReader { key: "switches", entries: entries_on_own_lines, read: read_switch };

fn read_key(entry: &Setting<'_>, builder: &mut Builder<'_>) -> Result<KindAndLines, Error> {
    let (key, device) = read_button(entry, "key", Some(builder.key_timing.poll), builder)?;
    builder.board.keys.push(key);
    Ok(device)
}

fn read_switch(entry: &Setting<'_>, builder: &mut Builder<'_>) -> Result<KindAndLines, Error> {
    let (switch, device) = read_button(entry, "switch", None, builder)?;
    builder.board.switches.push(switch);
    Ok(device)
}

fn read_button(
    entry: &Setting<'_>,
    noun: &str,
    poll: Option<Duration>,
    builder: &mut Builder<'_>,
) -> Result<(Key, KindAndLines), Error> {
    let options = options(entry, LINE_KEYS)?;
    let line = read_contact(&options, format!("{noun} {}", entry.name))?;
    let debounce = read_interval(&options, "debounce_ms", 1, builder.key_timing.debounce)?;
    let key = builder.new_key(entry, entry.name, &line.address.name())?;
    Ok((key, (DeviceKind::Button { debounce, poll }, vec![line])))
}
