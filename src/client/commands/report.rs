//! `list` and `status`.

use std::collections::BTreeMap;
use std::iter::repeat;

use anyhow::Result;
use serde::Serialize;

use super::OutputFormat;
use crate::client::connection::{Client, LayerStatus, ModuleStatus, ObjectProxy, Status};
use crate::display::board::{Board, KeyPins, is_range};
use crate::errors::{on_or_off, printable};

const RAM_BYTES_PER_LINE: usize = 16;

pub async fn list(client: &Client, format: OutputFormat) -> Result<()> {
    let panels: Vec<Status> = client.panels().await?.into_iter().map(|panel| panel.status).collect();
    if panels.is_empty() {
        return format.print(&panels, "No panels are configured.");
    }
    let mut rows = vec![["PANEL", "CHIP", "BOARD", "HEALTH", "FIELDS"].map(String::from).to_vec()];
    for panel in &panels {
        let fields = listed(panel.fields.keys().filter(|name| !is_range(name)).cloned()).unwrap_or_default();
        rows.push(vec![panel.name.clone(), panel.chips(), panel.board.clone(), health(panel), fields]);
    }
    let mut text = table(&rows);
    for panel in panels.iter().filter(|panel| !panel.problem.is_empty()) {
        text += &format!("\n{}: {}", panel.name, printable(&panel.problem));
    }
    format.print(&panels, text)
}

pub async fn status(panel: &ObjectProxy, format: OutputFormat) -> Result<()> {
    #[derive(Serialize)]
    struct StatusReport<'a> {
        #[serde(flatten)]
        status: &'a Status,
        statistics: &'a BTreeMap<String, u64>,
    }
    let status = &panel.status;
    let statistics = &panel.statistics().await?;
    let board = panel.board().await?;
    let size = status.width.zip(status.height);
    let has_chip = !status.chip.is_empty();
    let lines = [
        ("panel", Some(status.name.clone())),
        ("chip", has_chip.then(|| status.chip.clone())),
        ("board", has_chip.then(|| status.board.clone())),
        ("modules", modules(status)),
        ("health", Some(health(status))),
        ("problem", (!status.problem.is_empty()).then(|| printable(&status.problem))),
        ("display", Some(on_or_off(status.enabled).into())),
        ("idle", (!status.idle.is_empty()).then(|| status.idle.clone())),
        ("brightness", has_chip.then(|| format!("{} of {}", status.brightness, status.max_brightness))),
        ("text", status.text.as_ref().filter(|_| has_chip).map(|text| format!("{text:?}"))),
        ("fields", listed(status.fields.iter().map(|(name, text)| format!("{name} {text:?}")))),
        ("blinking", listed(status.blinking_digits.iter().map(u32::to_string))),
        ("digits", status.digits.filter(|_| has_chip).map(|digits| digits.to_string())),
        ("matrix", size.map(|(width, height)| format!("{width} x {height}"))),
        ("indicators", listed(status.indicators.keys().map(|name| indicator(name, status)))),
        ("keys", listed(status.keys.iter().cloned())),
        ("stop keys", listed(status.stop_keys.iter().cloned())),
        ("keypad", board.keypad.first().map(|row| format!("{} x {}", board.keypad.len(), row.len()))),
        ("knobs", listed(board.knobs.iter().map(|keys| knob(keys, &board)))),
        ("buzzer", board.buzzer.map(|_| buzzer(status))),
        ("pressed", listed(status.pressed.iter().cloned())),
        ("locked", (!status.keys.is_empty()).then(|| if status.locked { "yes" } else { "no" }.into())),
        (
            "switches",
            listed(status.switches.iter().map(|(name, &is_on)| format!("{name} {}", on_or_off(is_on)))),
        ),
        ("layers", status.layers.iter().map(|layer| self::layer(layer, status)).reduce(|a, b| a + "\n" + &b)),
        ("alarms", alarms(status)),
        (
            "timers",
            listed(
                status.hidden_timers.iter().map(|(field, seconds)| format!("{field} {} s", seconds.ceil())),
            ),
        ),
        (
            "ram",
            has_chip.then(|| status.ram.chunks(RAM_BYTES_PER_LINE).map(hex).collect::<Vec<_>>().join("\n")),
        ),
        ("statistics", listed(statistics.iter().map(|(name, count)| format!("{name} {count}")))),
    ];
    let mut rows = Vec::new();
    for (label, value) in lines {
        let labels = [format!("{label}:")].into_iter().chain(repeat(String::new()));
        rows.extend(
            labels
                .zip(value.iter().flat_map(|value| value.split('\n')))
                .map(|(label, line)| vec![label, line.into()]),
        );
    }
    format.print(&StatusReport { status, statistics }, table(&rows))
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}

/// Lines up the columns of rows of equal length.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}  ", width(column)));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// `None` for no items.
fn listed(items: impl Iterator<Item = String>) -> Option<String> {
    items.reduce(|list, item| format!("{list}, {item}"))
}

/// A line for each module, unless the panel is one chip.
fn modules(status: &Status) -> Option<String> {
    let row = |(number, module): (usize, &ModuleStatus)| {
        let chain = if module.chain() > 1 { format!(" x {}", module.chain()) } else { String::new() };
        let ram = format!("ram {}-{}", module.ram_offset, module.addresses().end - 1);
        vec![
            number.to_string(),
            module.chip.clone(),
            module.board.clone() + &chain,
            ram,
            module.health.clone(),
        ]
    };
    let chips: usize = status.modules.iter().map(ModuleStatus::chain).sum();
    (chips > 1).then(|| table(&(1..).zip(&status.modules).map(row).collect::<Vec<_>>()))
}

fn layer(LayerStatus { priority, program, keys }: &LayerStatus, status: &Status) -> String {
    let grab = match listed(keys.iter().cloned()) {
        Some(_) if *keys == status.keys => ", with every key".into(),
        keys => keys.map(|keys| format!(", with the keys {keys}")).unwrap_or_default(),
    };
    format!("{program} at priority {priority}{grab}")
}

/// Such as `"End" until snooze or off, "LAtE"`.
fn alarms(status: &Status) -> Option<String> {
    let keys = if status.alarm_keys.is_empty() { "a key".into() } else { status.alarm_keys.join(" or ") };
    let untils = [format!(" until {keys}")].into_iter().chain(repeat(String::new()));
    listed(status.alarms.iter().zip(untils).map(|(text, until)| format!("{text:?}{until}")))
}

fn buzzer(status: &Status) -> String {
    match (status.beeping, status.pitch) {
        (false, _) => "silent".into(),
        (true, 0) => "sounding".into(),
        (true, hertz) => format!("sounding {hertz} Hz"),
    }
}

/// Such as `down/up`.
fn knob(keys: &[KeyPins; 2], board: &Board) -> String {
    keys.iter().filter_map(|pins| board.name_at(pins)).collect::<Vec<_>>().join("/")
}

fn health(status: &Status) -> String {
    format!("{}{}", status.health, if status.simulated { " (simulated)" } else { "" })
}

fn indicator(name: &String, status: &Status) -> String {
    let state = if status.blinking.contains(name) { "blink" } else { on_or_off(status.indicators[name]) };
    format!("{name} {state}")
}
