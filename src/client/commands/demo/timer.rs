//! The demo's kitchen timer. It is an ordinary client, and knows the daemon only through D-Bus.

use std::time::Duration;

use anyhow::Result;
use tokio::time::{Instant, MissedTickBehavior};

use crate::api::{DISPLAY, PANEL};
use crate::client::connection::{Client, NoResponse, Options, Remote, Signals};

const LONGEST_SECONDS: u32 = 99 * 60 + 59;
const SECOND: Duration = Duration::from_secs(1);

pub struct Appliance {
    panel: Remote,
    gauge: Remote,
    signals: Signals,
    /// What the timer was set to, and what is left of it, in seconds.
    total: u32,
    left: u32,
    running: bool,
}

impl Appliance {
    pub async fn start(client: Client) -> Result<Self> {
        let (panel, gauge) = (client.panel(Some("timer")).await?, client.panel(Some("gauge")).await?);
        let blinking = Options::from([("blink_colon", true.into())]);
        client.panel(Some("clock")).await?.call(DISPLAY, "ShowClock", &("%H:%M", blinking)).await?;
        gauge.call(PANEL, "SetIndicator", &("frame", true)).await?;
        let appliance =
            Self { panel, gauge, signals: client.signals().await?, total: 240, left: 175, running: true };
        appliance.show().await?;
        Ok(appliance)
    }

    pub async fn run(mut self) -> Result<()> {
        let mut seconds = tokio::time::interval_at(Instant::now() + SECOND, SECOND);
        seconds.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let outcome = tokio::select! {
                _ = seconds.tick(), if self.running && self.left > 0 => {
                    self.left -= 1;
                    self.show().await
                }
                event = self.signals.next_key(&self.panel.path) => match event? {
                    event if matches!(event.event.as_str(), "pressed" | "repeat") => {
                        seconds.reset();
                        self.act(&event.key, event.event == "pressed").await
                    }
                    _ => Ok(()),
                },
            };
            // A second terminal may have unplugged a simulated chip.
            outcome.or_else(|error| if error.is::<NoResponse>() { Ok(()) } else { Err(error) })?;
        }
    }

    async fn act(&mut self, key: &str, is_first: bool) -> Result<()> {
        match key {
            "run" if is_first => self.running = !self.running,
            "undo" => (self.left, self.running) = (self.total, false),
            "+min" => self.add(60),
            "-min" => self.add(-60),
            "+10s" => self.add(10),
            "-10s" => self.add(-10),
            "dim" | "glow" => {
                let status = &mut self.panel.status;
                let level = status
                    .brightness
                    .saturating_add_signed(if key == "dim" { -1 } else { 1 })
                    .min(status.max_brightness);
                status.brightness = level;
                self.panel.call(PANEL, "SetBrightness", &level).await?;
                return self
                    .panel
                    .call(DISPLAY, "Notify", &(format!("LEUEL  {level}"), 800u32, Options::new()))
                    .await;
            }
            _ => {}
        }
        self.show().await
    }

    fn add(&mut self, seconds: i32) {
        self.left = self.left.saturating_add_signed(seconds).min(LONGEST_SECONDS);
        self.total = self.total.max(self.left);
    }

    async fn show(&self) -> Result<()> {
        let (text, options) = match (self.left, self.running) {
            (0, true) => ("  donE".to_owned(), Options::from([("blink", true.into())])),
            (left, running) => {
                let blinking = if running { Vec::new() } else { vec![4u32, 5, 6, 7] };
                (
                    format!("tEA {:02}.{:02}", left / 60, left % 60),
                    Options::from([("blink_digits", blinking.into())]),
                )
            }
        };
        self.panel.call(DISPLAY, "ShowText", &(text, options)).await?;
        for led in 0..8 {
            self.panel
                .call(PANEL, "SetIndicator", &(format!("LED{}", led + 1), self.left * 8 > led * self.total))
                .await?;
        }
        self.gauge.call(DISPLAY, "SetLevel", &(f64::from(self.left) / f64::from(self.total))).await
    }
}
