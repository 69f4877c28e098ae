//! `list` and `status`.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Serialize;

use super::Format;
use crate::client::connection::{Client, Remote, Status};

pub async fn list(client: &Client, format: Format) -> Result<()> {
    let panels: Vec<Status> = client.panels().await?.into_iter().map(|panel| panel.status).collect();
    let rows = panels
        .iter()
        .map(|panel| vec![panel.name.clone(), panel.chip.clone(), panel.board.clone(), health(panel)]);
    let heading = ["PANEL", "CHIP", "BOARD", "HEALTH"].map(String::from).to_vec();
    match panels.is_empty() {
        true => format.print(&panels, "No panels are configured."),
        false => format.print(&panels, table(&[heading].into_iter().chain(rows).collect::<Vec<_>>())),
    }
}

pub async fn status(panel: &Remote, format: Format) -> Result<()> {
    #[derive(Serialize)]
    struct Report<'a> {
        #[serde(flatten)]
        status: &'a Status,
        statistics: &'a BTreeMap<String, u64>,
    }
    let (status, statistics) = (&panel.status, &panel.statistics().await?);
    let words = |words: Vec<String>| (!words.is_empty()).then(|| words.join(", "));
    let indicators = status.indicators.iter().map(|(name, &on)| format!("{name} {}", on_or_off(on)));
    let lines = [
        ("panel", Some(status.name.clone())),
        ("chip", Some(status.chip.clone())),
        ("board", Some(status.board.clone())),
        ("health", Some(health(status))),
        ("display", Some(on_or_off(status.enabled).into())),
        ("brightness", Some(format!("{} of {}", status.brightness, status.max_brightness))),
        ("text", status.text.as_ref().map(|text| format!("{text:?}"))),
        ("digits", status.digits.map(|digits| digits.to_string())),
        ("matrix", status.width.zip(status.height).map(|(width, height)| format!("{width} x {height}"))),
        ("indicators", words(indicators.collect())),
        ("keys", words(status.keys.clone())),
        ("pressed", words(status.pressed.clone())),
        ("ram", Some(hex(&status.ram))),
        ("statistics", words(statistics.iter().map(|(name, count)| format!("{name} {count}")).collect())),
    ];
    let rows: Vec<_> =
        lines.into_iter().filter_map(|(label, value)| Some(vec![format!("{label}:"), value?])).collect();
    format.print(&Report { status, statistics }, table(&rows))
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

fn health(status: &Status) -> String {
    format!("{}{}", status.health, if status.simulated { " (simulated)" } else { "" })
}

fn on_or_off(on: bool) -> &'static str {
    if on { "on" } else { "off" }
}
