//! Reading the panels' histories, and waiting for more of them.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde::Serialize;

use super::signals::{Signal, Signals};
use super::{Client, ObjectGone, ObjectProxy};
use crate::api::{HISTORY, OBJECT_MANAGER};
use crate::clock::monotonic;
use crate::errors::printable;
use crate::limits::HISTORY_PAGE;

/// A follower rests this long after each change, so that a flood of writes does not cause a flood of reads.
const READ_INTERVAL: Duration = Duration::from_millis(100);

/// The id, the time, the kind, the text, the program and the count.
type Row = (u64, i64, String, String, String, u32);

/// The field names are those of `segpanel history --json`.
#[derive(Serialize)]
pub struct HistoryEntry {
    #[serde(skip)]
    id: u64,
    #[serde(skip)]
    time_of_day: String,
    /// As in RFC 3339.
    time: String,
    panel: String,
    kind: String,
    text: String,
    program: String,
    count: u32,
}

/// `None` is no limit.
#[derive(Clone, Copy, Default)]
pub struct HistoryRange {
    pub since: Option<Duration>,
    /// The limit on the entries of each panel.
    pub most: Option<u32>,
    /// Whether to leave out what has been read before.
    pub only_new: bool,
}

pub struct HistoryFollower {
    client: Client,
    names: Vec<String>,
    signals: Signals,
    /// Empty when the panels have to be listed again.
    panels: Vec<ObjectProxy>,
    /// For each panel's name, the id up to which its history has been read or passed over.
    last_ids: BTreeMap<String, u64>,
}

impl HistoryEntry {
    pub fn line(&self, names_panel: bool) -> String {
        let Self { time_of_day, panel, kind, text, program, count, .. } = self;
        let panel = if names_panel { format!("{panel}: ") } else { String::new() };
        let count = if *count > 1 { format!(", the last of {count}") } else { String::new() };
        let program = if program.is_empty() { String::new() } else { format!("  [{program}]") };
        printable(&format!("{time_of_day}  {kind:<10}  {panel}{text}{count}{program}"))
    }
}

impl HistoryFollower {
    /// Follows the panels with these names, or else all.
    pub async fn new(client: &Client, names: &[String]) -> Result<Self> {
        let signals = client.signals(&[format!("interface='{OBJECT_MANAGER}'")]).await?;
        let (client, names) = (client.clone(), names.to_vec());
        Ok(Self { client, names, signals, panels: Vec::new(), last_ids: BTreeMap::new() })
    }

    /// As of the last read.
    pub fn has_several_panels(&self) -> bool {
        self.panels.len() > 1
    }

    /// Oldest first.
    pub async fn read(
        &mut self,
        HistoryRange { since, most, only_new }: HistoryRange,
    ) -> Result<Vec<HistoryEntry>> {
        let seconds = since.map_or(0.0, |since| since.max(Duration::from_micros(1)).as_secs_f64());
        if self.panels.is_empty() {
            self.panels = self.client.panels_named(&self.names).await?;
        }
        let zone = TimeZone::system();
        let (mut entries, mut last_ids) = (Vec::new(), BTreeMap::new());
        for panel in &self.panels {
            let after = self.last_ids.get(&panel.status.name).copied().filter(|_| only_new).unwrap_or(0);
            // An id is a time on the monotonic clock.
            let last_id = last_ids
                .entry(panel.status.name.clone())
                .or_insert(after.max(monotonic().as_micros() as u64 - 1));
            for (id, time_us, kind, text, program, count) in
                read_pages(panel, after, seconds, most.unwrap_or(0)).await?
            {
                let time = Timestamp::from_microsecond(time_us)?.to_zoned_datetime(zone.clone());
                let [time_of_day, time] = ["%m-%d %H:%M:%S%.3f", "%Y-%m-%dT%H:%M:%S%.6f%:z"]
                    .map(|form| time.strftime(form).to_string());
                let panel = panel.status.name.clone();
                entries.push(HistoryEntry { id, time_of_day, time, panel, kind, text, program, count });
                *last_id = id.max(*last_id);
            }
        }
        self.last_ids = last_ids;
        entries.sort_by_key(|entry| entry.id);
        Ok(entries)
    }

    /// Waits until there may be more entries, and reads them. Keeps waiting while the daemon is down.
    pub async fn read_more(&mut self, range: HistoryRange) -> Result<Vec<HistoryEntry>> {
        loop {
            let signal = self.signals.next().await?;
            if signal.may_change_panels() {
                self.panels.clear();
            }
            if let Signal::HistoryChanged | Signal::PanelAdded | Signal::DaemonCame = signal {
                tokio::time::sleep(READ_INTERVAL).await;
                // This read covers all the queued signals.
                if self.signals.take_queued().iter().any(Signal::may_change_panels) {
                    self.panels.clear();
                }
                match self.read(range).await {
                    Err(error) if error.is::<ObjectGone>() => {}
                    outcome => return outcome,
                }
            }
        }
    }
}

async fn read_pages(panel: &ObjectProxy, after: u64, seconds: f64, most: u32) -> Result<Vec<Row>> {
    let mut rows: Vec<Row> = Vec::new();
    loop {
        let arguments = (rows.last().map_or(after, |row| row.0), seconds, most);
        let page: Vec<Row> = panel.ask(HISTORY, "GetHistory", &arguments).await?.body().deserialize()?;
        let is_last = page.len() < HISTORY_PAGE;
        rows.extend(page);
        if is_last {
            return Ok(rows);
        }
    }
}
