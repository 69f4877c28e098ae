//! The demo's kitchen timer. It is an ordinary client, and knows the daemon only through D-Bus.
//! It has no clock of its own: the daemon counts, blinks and animates.

use anyhow::Result;

use crate::api::PANEL;
use crate::client::commands::control::Brightness;
use crate::client::connection::{
    Client, ContentArguments, KeyKind, NoResponse, ObjectProxy, Options, PanelEvent, PanelSubscription,
    ShowRequest, new_content_id,
};
use crate::client::parse::PixelRows;
use crate::display::panel::ContentState;

const BREWING_SECONDS: f64 = 180.0;
const LONGEST_SECONDS: f64 = 59.0 * 60.0 + 59.0;
const FINISHED_BEEPS_MS: &[u32] = &[300, 300, 300, 300, 300];
const GREETING: &str = "MAKE TEA WITH SEGPANEL";
const CUP: &str = "........ ######.. ######## ######.# #######. .####...";
const STEAM: [&str; 2] = [".#..#... ..#..#..", "..#..#.. .#..#..."];

#[derive(Clone, Copy, PartialEq, Eq)]
enum TimerPhase {
    Running,
    Paused,
    Done,
}

pub struct KitchenTimer {
    timer: PanelSubscription,
    phase: TimerPhase,
    countdown_id: String,
}

impl KitchenTimer {
    pub async fn start(client: &Client) -> Result<Self> {
        decorate(client).await?;
        let mut kitchen = Self {
            timer: PanelSubscription::new(
                client,
                Some("timer"),
                &["KeyPressed", "KeyGesture", "ContentChanged"],
            )
            .await?,
            phase: TimerPhase::Running,
            countdown_id: String::new(),
        };
        kitchen.count(BREWING_SECONDS, TimerPhase::Running).await?;
        Ok(kitchen)
    }

    pub async fn run(mut self) -> Result<()> {
        loop {
            let outcome = match self.timer.next().await? {
                PanelEvent::Key(event) if event.kind.is_step() => self.act(&event.key, event.kind).await,
                PanelEvent::Content(change)
                    if change.id == self.countdown_id && change.state == ContentState::Completed =>
                {
                    self.finish().await
                }
                _ => Ok(()),
            };
            match outcome {
                // A second terminal may have unplugged a simulated chip.
                Err(error) if error.is::<NoResponse>() => {}
                outcome => outcome?,
            }
        }
    }

    async fn act(&mut self, key: &str, kind: KeyKind) -> Result<()> {
        match key {
            "run" if kind == KeyKind::Pressed => match self.phase {
                TimerPhase::Running => self.count(self.stop().await, TimerPhase::Paused).await,
                TimerPhase::Paused => self.count(self.stop().await, TimerPhase::Running).await,
                TimerPhase::Done => self.count(BREWING_SECONDS, TimerPhase::Running).await,
            },
            "undo" => self.count(BREWING_SECONDS, TimerPhase::Paused).await,
            "+min" => self.add(60.0).await,
            "-min" => self.add(-60.0).await,
            "+10s" => self.add(10.0).await,
            "-10s" => self.add(-10.0).await,
            "dim" => self.step_brightness(-1).await,
            "glow" => self.step_brightness(1).await,
            _ => Ok(()),
        }
    }

    async fn add(&mut self, seconds: f64) -> Result<()> {
        let left = (self.stop().await + seconds).clamp(0.0, LONGEST_SECONDS);
        self.count(
            left,
            if self.phase == TimerPhase::Running { TimerPhase::Running } else { TimerPhase::Paused },
        )
        .await
    }

    /// Returns the seconds left, or 0 if other content has replaced the timer.
    async fn stop(&self) -> f64 {
        self.panel().pause_timer("time").await.unwrap_or(0.0)
    }

    /// The row of LEDs fills over and over while the timer runs, and the time blinks while it does not.
    async fn count(&mut self, seconds: f64, phase: TimerPhase) -> Result<()> {
        self.phase = phase;
        let is_paused = phase == TimerPhase::Paused;
        self.countdown_id = new_content_id();
        let time = field("time")
            .with("id", self.countdown_id.clone())
            .with_flag("paused", is_paused)
            .with_flag("blink", is_paused);
        show(self.panel(), ContentArguments::Text("tEA".into()), field("name")).await?;
        show(self.panel(), ContentArguments::Timer { seconds }, time).await?;
        if is_paused {
            return show(self.panel(), ContentArguments::Level(0.0), field("leds")).await;
        }
        let filling = (1..=8).map(|lit| (0..8).map(|led| u32::from(led < lit)).collect()).collect();
        show(self.panel(), ContentArguments::Frames { frames: filling, frame_ms: 250 }, field("leds")).await
    }

    async fn finish(&mut self) -> Result<()> {
        self.phase = TimerPhase::Done;
        self.panel().call(PANEL, "Beep", &FINISHED_BEEPS_MS).await?;
        show(self.panel(), ContentArguments::Text(" donE".into()), field("time").with("blink", true)).await?;
        show(self.panel(), ContentArguments::Level(1.0), field("leds").with("blink", true)).await
    }

    async fn step_brightness(&mut self, step: i32) -> Result<()> {
        let panel = &mut self.timer.panel;
        let level = Brightness::Step(step).level(&panel.status);
        panel.status.brightness = level;
        panel.call(PANEL, "SetBrightness", &level).await?;
        show(
            panel,
            ContentArguments::Notification { text: format!("b {level}"), duration_ms: 800 },
            field("name"),
        )
        .await
    }

    fn panel(&self) -> &ObjectProxy {
        &self.timer.panel
    }
}

/// The other panels are told once what to do.
async fn decorate(client: &Client) -> Result<()> {
    let sign = client.panel(Some("sign")).await?;
    show(&sign, ContentArguments::Text(GREETING.into()), Options::default().with("pause_ms", 1500u32))
        .await?;

    let mut frames = Vec::new();
    for steam in STEAM {
        frames.push(PixelRows::parse(&format!("{steam} {CUP}"))?.columns(8)?);
    }
    let cup = client.panel(Some("cup")).await?;
    show(&cup, ContentArguments::Frames { frames, frame_ms: 500 }, Options::default()).await?;

    let gauge = client.panel(Some("gauge")).await?;
    show(&gauge, ContentArguments::Level(0.7), Options::default()).await?;
    show(&gauge, ContentArguments::Indicators([("frame".into(), "blink")].into()), Options::default()).await
}

async fn show(panel: &ObjectProxy, content: ContentArguments, options: Options) -> Result<()> {
    ShowRequest::new(content, options).show_on(panel).await
}

fn field(name: &'static str) -> Options {
    Options::default().with("field", name)
}
