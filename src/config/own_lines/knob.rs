//! A panel's `knobs`.

use super::builder::{Builder, DeviceReader, KindAndLines};
use super::line::{LINE_KEYS, options, read_contact};
use crate::config::Error;
use crate::config::setting::Setting;
use crate::config::table::Table;
use crate::hardware::own_lines::DeviceKind;

pub const KNOBS: DeviceReader = DeviceReader { key: "knobs", entries, read };

fn entries<'a>(knobs: &Setting<'a>) -> Result<Vec<Setting<'a>>, Error> {
    let allowed = "a list such as [{ a = 19, b = 26, keys = [\"down\", \"up\"] }]";
    knobs.list(0..=usize::MAX).map_err(|_| knobs.refuse(allowed))
}

fn read(entry: &Setting<'_>, builder: &mut Builder<'_>) -> Result<KindAndLines, Error> {
    let table = Table::new(entry, &["a", "b", "keys", "edges"])?;
    let number = 1 + builder.board.knobs.len();
    let contact = |key: &str| {
        let missing = || entry.error(format!("`{key}` is missing; give the line of that contact"));
        let options = options(table.get(key).ok_or_else(missing)?, LINE_KEYS)?;
        options.forbid(&["debounce_ms"], "a knob's bounce cancels itself out")?;
        read_contact(&options, format!("knob {number} {}", key.to_uppercase()))
    };
    let [a, b] = [contact("a")?, contact("b")?];
    let edges_per_detent = table.read("edges", read_edges)?.unwrap_or(4);

    let names = table.read("keys", |keys| keys.list(2..=2))?.unwrap_or_default();
    let mut add_key = |place: usize, usual_name: &str, turn: &str| {
        let name = names.get(place).map_or(Ok(usual_name), |name| name.string())?.trim();
        let pins = format!("{}-{} {turn}", a.address.name(), b.address.name());
        let key = builder.new_key(names.get(place).unwrap_or(entry), name, &pins)?;
        builder.board.keys.push(key.clone());
        Ok(key.pins)
    };
    let keys = [add_key(0, "down", "anticlockwise")?, add_key(1, "up", "clockwise")?];
    builder.board.knobs.push(keys);
    Ok((DeviceKind::Knob { edges_per_detent }, vec![a, b]))
}

fn read_edges(setting: &Setting<'_>) -> Result<u8, Error> {
    match setting.as_integer() {
        Some(edges @ (1 | 2 | 4)) => Ok(edges as u8),
        _ => Err(setting.refuse("4, 2 or 1")),
    }
}
