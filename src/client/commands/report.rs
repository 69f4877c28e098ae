//! `list` and `status`.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Serialize;

use super::{OutputFormat, printable};
use crate::client::connection::{Client, ObjectProxy, Status};
use crate::display::board::is_range;

pub async fn list(client: &Client, format: OutputFormat) -> Result<()> {
    let panels: Vec<Status> = client.panels().await?.into_iter().map(|panel| panel.status).collect();
    if panels.is_empty() {
        return format.print(&panels, "No panels are configured.");
    }
    let mut rows = vec![["PANEL", "CHIP", "BOARD", "HEALTH", "FIELDS"].map(String::from).to_vec()];
    for panel in &panels {
        let fields = listed(panel.fields.keys().filter(|name| !is_range(name)).cloned()).unwrap_or_default();
        rows.push(vec![panel.name.clone(), panel.chip.clone(), panel.board.clone(), health(panel), fields]);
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
    let size = status.width.zip(status.height);
    let lines = [
        ("panel", Some(status.name.clone())),
        ("chip", Some(status.chip.clone())),
        ("board", Some(status.board.clone())),
        ("health", Some(health(status))),
        ("problem", (!status.problem.is_empty()).then(|| printable(&status.problem))),
        ("display", Some(if status.enabled { "on" } else { "off" }.into())),
        ("brightness", Some(format!("{} of {}", status.brightness, status.max_brightness))),
        ("text", status.text.as_ref().map(|text| format!("{text:?}"))),
        ("fields", listed(status.fields.iter().map(|(name, text)| format!("{name} {text:?}")))),
        ("blinking", listed(status.blinking_digits.iter().map(u32::to_string))),
        ("digits", status.digits.map(|digits| digits.to_string())),
        ("matrix", size.map(|(width, height)| format!("{width} x {height}"))),
        ("indicators", listed(status.indicators.keys().map(|name| indicator(name, status)))),
        ("keys", listed(status.keys.iter().cloned())),
        ("pressed", listed(status.pressed.iter().cloned())),
        ("ram", Some(hex(&status.ram))),
        ("statistics", listed(statistics.iter().map(|(name, count)| format!("{name} {count}")))),
    ];
    let mut rows = Vec::new();
    for (label, value) in lines {
        rows.extend(value.map(|value| vec![format!("{label}:"), value]));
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

fn health(status: &Status) -> String {
    format!("{}{}", status.health, if status.simulated { " (simulated)" } else { "" })
}

fn indicator(name: &String, status: &Status) -> String {
    let state = match status.indicators[name] {
        _ if status.blinking.contains(name) => "blink",
        true => "on",
        false => "off",
    };
    format!("{name} {state}")
}
