//! The commands that put content on a display.

use std::io::BufRead;

use anyhow::{Result, ensure};
use clap::{Args, Subcommand};
use zbus::Variant;

use super::control::{Bytes, parse_bytes};
use crate::api::{DISPLAY, MATRIX};
use crate::client::connection::{NoResponse, Options, Remote};

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Show text
    Text {
        /// The text, or - to show each line of standard input
        #[arg(allow_negative_numbers = true)]
        text: String,
        /// Use a layer of this priority, which lasts as long as this command runs
        #[arg(long, allow_negative_numbers = true)]
        priority: Option<i32>,
        #[command(flatten)]
        style: Style,
    },
    /// Show a number, right-aligned, or dashes if it does not fit
    Number {
        /// The number
        #[arg(allow_hyphen_values = true)]
        value: f64,
        /// Digits after the point [default: as many as fit]
        #[arg(long)]
        decimals: Option<u32>,
        /// Fill the display with leading zeros
        #[arg(long)]
        zero_pad: bool,
        /// Text after the number, such as °C
        #[arg(long, allow_hyphen_values = true)]
        suffix: Option<String>,
        #[command(flatten)]
        blink: Blink,
    },
    /// Show the local time, and keep it running
    Clock {
        /// A strftime format
        #[arg(default_value = "%H:%M")]
        format: String,
        /// Flash the colon once a second
        #[arg(long)]
        blink_colon: bool,
        #[command(flatten)]
        style: Style,
    },
    /// Show text over everything else for a while
    Notify {
        /// The text
        #[arg(allow_negative_numbers = true)]
        text: String,
        /// For how long
        #[arg(long, default_value_t = 2000, value_name = "MS")]
        duration_ms: u32,
        #[command(flatten)]
        style: Style,
    },
    /// Show a bar
    Level {
        /// From 0 to 1
        #[arg(allow_negative_numbers = true)]
        level: f64,
    },
    /// Light segments by number, whatever the wiring
    Segments {
        /// The first digit to change, counted from 0 at the left
        first_digit: u32,
        /// A byte in hex for each digit: bits 0 to 6 are segments a to g, and bit 7 the point
        #[arg(required = true, value_parser = parse_bytes)]
        segments: Vec<Bytes>,
    },
    /// Draw on a matrix
    Pixels {
        /// The rows from the top, with # or 1 for a lit pixel and . or 0 for a dark one
        #[arg(required = true)]
        rows: Vec<String>,
    },
}

#[derive(Debug, Args)]
pub struct Style {
    /// Where short text stands [default: left]
    #[arg(long, value_parser = ["left", "right", "center"])]
    align: Option<String>,
    /// What happens to long text [default: scroll]
    #[arg(long, value_parser = ["scroll", "clip", "error"])]
    overflow: Option<String>,
    /// Time between scroll steps [default: 300, or 80 on a matrix]
    #[arg(long, value_name = "MS")]
    scroll_ms: Option<u32>,
    #[command(flatten)]
    blink: Blink,
}

#[derive(Debug, Args)]
pub struct Blink {
    /// Blink the whole display
    #[arg(long)]
    blink: bool,
    /// Blink only these digits, counted from 0 at the left
    #[arg(long, value_delimiter = ',', value_name = "N,...")]
    blink_digits: Option<Vec<u32>>,
    /// Time lit, and time dark [default: 500]
    #[arg(long, value_name = "MS")]
    blink_ms: Option<u32>,
}

impl Command {
    pub async fn run(self, panel: Remote) -> Result<()> {
        match self {
            Self::Text { text, priority: None, style } => show_text(&panel, &text, &style.options()).await,
            Self::Text { text, priority: Some(priority), style } => {
                show_text(&panel.layer(priority).await?, &text, &style.options()).await?;
                if text == "-" { Ok(()) } else { std::future::pending().await }
            }
            Self::Number { value, decimals, zero_pad, suffix, blink } => {
                let mut options = blink.options();
                options.extend(
                    [
                        option("decimals", decimals),
                        option("zero_pad", Some(zero_pad)),
                        option("suffix", suffix),
                    ]
                    .into_iter()
                    .flatten(),
                );
                panel.call(DISPLAY, "ShowNumber", &(value, options)).await
            }
            Self::Clock { format, blink_colon, style } => {
                let mut options = style.options();
                options.insert("blink_colon", blink_colon.into());
                panel.call(DISPLAY, "ShowClock", &(format, options)).await
            }
            Self::Notify { text, duration_ms, style } => {
                panel.call(DISPLAY, "Notify", &(text, duration_ms, style.options())).await
            }
            Self::Level { level } => panel.call(DISPLAY, "SetLevel", &level).await,
            Self::Segments { first_digit, segments } => {
                panel.call(DISPLAY, "SetSegments", &(first_digit, segments.concat())).await
            }
            Self::Pixels { rows } => {
                let picture = rows.concat();
                ensure!(
                    picture.chars().all(|c| "#1.0".contains(c)),
                    "a pixel is # or 1 if lit, and . or 0 if dark"
                );
                panel
                    .call(
                        MATRIX,
                        "SetPixels",
                        &picture.chars().map(|c| u8::from("#1".contains(c))).collect::<Vec<_>>(),
                    )
                    .await
            }
        }
    }
}

async fn show_text(panel: &Remote, text: &str, options: &Options) -> Result<()> {
    if text != "-" {
        return panel.call(DISPLAY, "ShowText", &(text, options)).await;
    }
    for line in std::io::stdin().lock().split(b'\n') {
        // D-Bus cannot carry a NUL.
        let line = String::from_utf8_lossy(&line?).trim_end_matches('\r').replace('\0', "?");
        match panel.call(DISPLAY, "ShowText", &(line, options)).await {
            // A pipeline should outlast a loose cable.
            Err(error) if error.is::<NoResponse>() => {}
            outcome => outcome?,
        }
    }
    Ok(())
}

fn option(
    name: &'static str,
    value: Option<impl Into<Variant<'static>>>,
) -> Option<(&'static str, Variant<'static>)> {
    value.map(|value| (name, value.into()))
}

impl Style {
    fn options(self) -> Options {
        let own = [
            option("align", self.align),
            option("overflow", self.overflow),
            option("scroll_ms", self.scroll_ms),
        ];
        own.into_iter().flatten().chain(self.blink.options()).collect()
    }
}

impl Blink {
    fn options(self) -> Options {
        let own = [
            option("blink", Some(self.blink)),
            option("blink_digits", self.blink_digits),
            option("blink_ms", self.blink_ms),
        ];
        own.into_iter().flatten().collect()
    }
}
