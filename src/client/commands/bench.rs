//! `bench`: what a running daemon costs on this machine.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::Args;
use serde::Serialize;

use super::report::table;
use super::{Destination, Format};
use crate::api::{DISPLAY, MATRIX};
use crate::client::connection::Remote;

#[derive(Debug, Args)]
pub struct Bench {
    /// Frames to send for each figure
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// How long to watch the idle daemon
    #[arg(long, default_value_t = 4000, value_name = "MS", value_parser = clap::value_parser!(u64).range(1..=3_600_000))]
    idle_ms: u64,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
struct Figures {
    simulated: bool,
    /// Every digit changes, or every pixel or bar.
    full_frame: FrameCost,
    /// One digit, pixel or bar changes.
    small_frame: FrameCost,
    /// Of one core, for all panels. `None` if `/proc` does not show the daemon.
    idle_cpu_percent: Option<f64>,
    resident_kib: Option<u64>,
}

#[derive(Serialize)]
struct FrameCost {
    wire_mean_us: f64,
    call_median_us: f64,
}

impl Bench {
    pub async fn run(self, destination: &Destination) -> Result<()> {
        let client = destination.client().await?;
        let panel = client.panel(destination.panel_name().as_deref()).await?;
        let process = client.daemon_process().await?;
        let idle_cpu_percent = idle_cpu(process, Duration::from_millis(self.idle_ms)).await;
        // On a layer, so that what the panel showed comes back afterwards.
        let layer = panel.layer(i32::MAX).await?;
        let figures = Figures {
            simulated: panel.status.simulated,
            full_frame: self.measure(&panel, &layer, true).await?,
            small_frame: self.measure(&panel, &layer, false).await?,
            idle_cpu_percent,
            resident_kib: resident_kib(process),
        };
        self.format.print(&figures, figures.text())
    }

    async fn measure(&self, panel: &Remote, layer: &Remote, everything: bool) -> Result<FrameCost> {
        let bars = panel.board().await?.face.bars.len();
        let draw = async |lit: bool| {
            let cells = |count: u32, dark: u8, bright: u8| -> Vec<u8> {
                (0..count).map(|cell| if lit && (everything || cell == 0) { bright } else { dark }).collect()
            };
            match (panel.status.width.zip(panel.status.height), panel.status.digits) {
                (Some((width, height)), _) => {
                    layer.call(MATRIX, "SetPixels", &cells(width * height, 0, 1)).await
                }
                // A 2 and a 5.
                (None, Some(digits @ 1..)) => {
                    layer.call(DISPLAY, "SetSegments", &(0u32, cells(digits, 0x5B, 0x6D))).await
                }
                (None, Some(_)) => {
                    layer
                        .call(
                            DISPLAY,
                            "SetLevel",
                            &(f64::from(u8::from(lit)) / if everything { 1.0 } else { bars as f64 }),
                        )
                        .await
                }
                (None, None) => bail!("this panel has no display"),
            }
        };
        draw(false).await?;
        let (before, mut calls) = (panel.statistics().await?, Vec::new());
        for frame in 0..self.frames {
            let start = Instant::now();
            draw(frame % 2 == 0).await?;
            calls.push(start.elapsed());
        }
        let after = panel.statistics().await?;
        let gained = |counter: &str| {
            after
                .get(counter)
                .zip(before.get(counter))
                .map_or(0, |(after, before)| after.saturating_sub(*before)) as f64
        };
        calls.sort_unstable();
        Ok(FrameCost {
            wire_mean_us: gained("frame_time_us") / gained("frames").max(1.0),
            call_median_us: calls[calls.len() / 2].as_secs_f64() * 1e6,
        })
    }
}

impl Figures {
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
        table(&rows)
            + if self.simulated {
                "\nThe panel is simulated, so these are not the times of real pins."
            } else {
                ""
            }
    }
}

async fn idle_cpu(process: u32, window: Duration) -> Option<f64> {
    let nanoseconds = || -> Option<u64> {
        let threads = std::fs::read_dir(format!("/proc/{process}/task")).ok()?.flatten();
        threads
            .map(|thread| first_number(&std::fs::read_to_string(thread.path().join("schedstat")).ok()?))
            .sum()
    };
    let (before, start) = (nanoseconds()?, Instant::now());
    tokio::time::sleep(window).await;
    Some(100.0 * nanoseconds()?.saturating_sub(before) as f64 / start.elapsed().as_nanos() as f64)
}

fn resident_kib(process: u32) -> Option<u64> {
    first_number(std::fs::read_to_string(format!("/proc/{process}/status")).ok()?.split_once("VmRSS:")?.1)
}

fn first_number(text: &str) -> Option<u64> {
    text.split_whitespace().next()?.parse().ok()
}
