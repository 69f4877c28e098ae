//! `bench`: what a running daemon costs on this machine.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::Args;
use serde::Serialize;

use super::report::table;
use super::{Destination, OutputFormat};
use crate::client::connection::{ContentArguments, ObjectProxy, Options, ShowRequest};
use crate::display::board::{Board, Cells, NamedField, Region};

const EVERY_CELL: usize = usize::MAX;

#[derive(Debug, Args)]
pub struct BenchCommand {
    /// Frames to send for each figure
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// How long to watch the idle daemon
    #[arg(long, default_value_t = 4000, value_name = "MS", value_parser = clap::value_parser!(u64).range(1..=3_600_000))]
    idle_ms: u64,
    #[command(flatten)]
    format: OutputFormat,
}

#[derive(Serialize)]
struct BenchFigures {
    simulated: bool,
    /// Every digit changes, or every pixel or bar.
    full_frame: FrameCost,
    /// One digit, pixel or bar changes.
    small_frame: FrameCost,
    /// The share of one core, for all panels. `None` if `/proc` does not show the daemon.
    idle_cpu_percent: Option<f64>,
    resident_kib: Option<u64>,
}

#[derive(Serialize)]
struct FrameCost {
    wire_mean_us: f64,
    call_median_us: f64,
}

impl BenchCommand {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let client = destination.client().await?;
        let panel = client.panel(destination.panel_name().as_deref()).await?;
        let process = client.daemon_process().await?;
        let idle_cpu_percent = idle_cpu(process, Duration::from_millis(self.idle_ms)).await;
        // On a layer, so that what the panel showed comes back afterwards.
        let layer = panel.layer(i32::MAX).await?;
        let figures = BenchFigures {
            simulated: panel.status.simulated,
            full_frame: self.measure(&panel, &layer, EVERY_CELL).await?,
            small_frame: self.measure(&panel, &layer, 1).await?,
            idle_cpu_percent,
            resident_kib: resident_kib(process),
        };
        self.format.print(&figures, figures.text())
    }

    async fn measure(
        &self,
        panel: &ObjectProxy,
        layer: &ObjectProxy,
        changed_cells: usize,
    ) -> Result<FrameCost> {
        let board = panel.board().await?;
        let dark = frame(&board, 0)?;
        let lit = frame(&board, changed_cells)?;
        dark.show_on(layer).await?;
        let before = panel.statistics().await?;
        let mut calls = Vec::new();
        for request in [&lit, &dark].into_iter().cycle().take(self.frames as usize) {
            let start = Instant::now();
            request.show_on(layer).await?;
            calls.push(start.elapsed());
        }
        let after = panel.statistics().await?;
        let gained = |counter: &str| {
            let count = |statistics: &BTreeMap<String, u64>| statistics.get(counter).copied().unwrap_or(0);
            count(&after).saturating_sub(count(&before)) as f64
        };
        calls.sort_unstable();
        Ok(FrameCost {
            wire_mean_us: gained("frame_time_us") / gained("frames").max(1.0),
            call_median_us: calls[calls.len() / 2].as_secs_f64() * 1e6,
        })
    }
}

/// A frame in which as many as `changed` digits, pixels or steps differ from the first frame.
fn frame(board: &Board, changed: usize) -> Result<ShowRequest> {
    const TWO: u8 = 0x5B;
    const FIVE: u8 = 0x6D;
    let cells = |count: usize, first: u8, other: u8| {
        (0..count).map(|cell| if cell < changed { other } else { first }).collect()
    };
    let level = |steps: usize| ContentArguments::Level(changed.min(steps) as f64 / steps as f64);
    let mut options = Options::default();
    let content = match (&board.face.cells, board.fields.first()) {
        (Cells::Columns(columns), _) => {
            ContentArguments::Pixels(cells(columns.len() * columns[0].len(), 0, 1))
        }
        (Cells::Digits(digits), _) if !digits.is_empty() => {
            ContentArguments::Segments { first_digit: 0, digits: cells(digits.len(), TWO, FIVE) }
        }
        _ if !board.face.bars.is_empty() => level(board.face.bars.len()),
        (_, Some(NamedField { name, region: Region::Indicators(steps) })) => {
            options = options.with("field", name.clone());
            level(steps.len())
        }
        _ => bail!("this panel has no display"),
    };
    Ok(ShowRequest::new(content, options))
}

impl BenchFigures {
    fn text(&self) -> String {
        let microseconds = |time: f64| Some(format!("{time:.0} us"));
        let rows = [
            ("Full frame, on the wire (mean)", microseconds(self.full_frame.wire_mean_us)),
            ("Full frame, call to reply (median)", microseconds(self.full_frame.call_median_us)),
            ("Smallest change, on the wire (mean)", microseconds(self.small_frame.wire_mean_us)),
            ("Smallest change, call to reply (median)", microseconds(self.small_frame.call_median_us)),
            (
                "Idle CPU, all panels",
                self.idle_cpu_percent.map(|percent| format!("{percent:.2} % of a core")),
            ),
            ("Resident memory", self.resident_kib.map(|size| format!("{size} KiB"))),
        ];
        let rows = rows.map(|(label, figure)| {
            vec![label.to_owned(), figure.unwrap_or_else(|| "not visible in /proc".into())]
        });
        let mut text = table(&rows);
        if self.simulated {
            text += "\nThe panel is simulated, so these are not the times of real pins.";
        }
        text
    }
}

async fn idle_cpu(process: u32, window: Duration) -> Option<f64> {
    let before = cpu_nanoseconds(process)?;
    let start = Instant::now();
    tokio::time::sleep(window).await;
    let used = cpu_nanoseconds(process)?.saturating_sub(before);
    Some(100.0 * used as f64 / start.elapsed().as_nanos() as f64)
}

fn cpu_nanoseconds(process: u32) -> Option<u64> {
    let mut total = 0;
    for thread in std::fs::read_dir(format!("/proc/{process}/task")).ok()?.flatten() {
        total += first_number(&std::fs::read_to_string(thread.path().join("schedstat")).ok()?)?;
    }
    Some(total)
}

fn resident_kib(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    first_number(status.split_once("VmRSS:")?.1)
}

fn first_number(text: &str) -> Option<u64> {
    text.split_whitespace().next()?.parse().ok()
}
