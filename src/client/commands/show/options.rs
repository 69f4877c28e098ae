//! The flags that several commands share, as the API's options.

use anyhow::{Result, bail};
use clap::Args;

use super::wait::WaitUntil;
use crate::client::commands::UsageError;
use crate::client::connection::{Options, SessionLayer};
use crate::client::parse;

pub const ALIGNMENTS: [&str; 3] = ["left", "right", "center"];

#[derive(Debug, Args)]
pub struct FieldAndLayer {
    /// Use only this field: its name, or a range such as 4-7
    #[arg(long)]
    pub field: Option<String>,
    /// Use a layer of this priority, which lasts as long as this command runs
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub priority: Option<i32>,
}

#[derive(Debug, Args)]
pub struct TextStyle {
    /// Where short text stands [default: left]
    #[arg(long, value_parser = ALIGNMENTS, ignore_case = true)]
    align: Option<String>,
    /// What happens to long text [default: scroll]
    #[arg(long, value_parser = ["scroll", "clip", "error"], ignore_case = true)]
    overflow: Option<String>,
    /// Time between scroll steps [default: 300, or 80 on a matrix]
    #[arg(long, value_name = "MS")]
    scroll_ms: Option<u32>,
    /// How long each pass of a scroll rests at the start
    #[arg(long, value_name = "MS")]
    pause_ms: Option<u32>,
    /// Scroll on from where the text that this replaces had got to
    #[arg(long)]
    keep_position: bool,
    #[command(flatten)]
    blink: BlinkFlags,
}

#[derive(Debug, Args)]
pub struct NumberStyle {
    /// Digits after the point [default: as many as are needed and fit]
    #[arg(long, value_name = "N")]
    decimals: Option<u32>,
    /// Fill the display with leading zeros
    #[arg(long)]
    zero_pad: bool,
    /// A label at the left edge
    #[arg(long, value_name = "TEXT", value_parser = parse::text(), allow_hyphen_values = true)]
    prefix: Option<String>,
    /// Text after the number, such as °C
    #[arg(long, value_name = "TEXT", value_parser = parse::text(), allow_hyphen_values = true)]
    suffix: Option<String>,
    /// Where the number stands [default: right]
    #[arg(long, value_parser = ALIGNMENTS, ignore_case = true)]
    align: Option<String>,
    /// From 2 to 16, for a whole number [default: 10]
    #[arg(long, value_name = "N")]
    base: Option<u32>,
    #[command(flatten)]
    blink: BlinkFlags,
}

#[derive(Debug, Args)]
pub struct BlinkFlags {
    /// Blink the whole display, or the field
    #[arg(long)]
    blink: bool,
    /// Blink only these digits, counted from 0 at the left
    #[arg(long, value_delimiter = ',', value_name = "N,...")]
    blink_digits: Option<Vec<u32>>,
    /// Time lit, and time dark [default: 500]
    #[arg(long, value_name = "MS")]
    blink_ms: Option<u32>,
}

#[derive(Debug, Args)]
pub struct PassesAndWait {
    /// Stop after this many passes [default: go on for ever]
    #[arg(long, value_name = "N")]
    repeat: Option<u32>,
    /// Return after the last pass, with 1 if something replaced it first
    #[arg(long, requires = "repeat")]
    pub wait: bool,
}

#[derive(Debug, Args)]
pub struct StaleFlag {
    /// Show dashes, or an empty bar, once nothing has been written for this long
    #[arg(long, value_name = "MS")]
    stale_ms: Option<u32>,
}

impl StaleFlag {
    pub fn options(&self) -> Options {
        Options::default().with_any("stale_ms", self.stale_ms)
    }
}

impl FieldAndLayer {
    pub fn options(&self) -> Options {
        Options::default().with_any("field", self.field.clone())
    }

    pub fn session_layer(&self) -> SessionLayer {
        SessionLayer::of_priority(self.priority)
    }
}

impl TextStyle {
    pub fn options(&self) -> Options {
        self.blink
            .options()
            .with_any("align", self.align.as_deref().map(str::to_lowercase))
            .with_any("overflow", self.overflow.as_deref().map(str::to_lowercase))
            .with_any("scroll_ms", self.scroll_ms)
            .with_any("pause_ms", self.pause_ms)
            .with_flag("keep_position", self.keep_position)
    }
}

impl NumberStyle {
    pub fn options(&self) -> Options {
        self.blink
            .options()
            .with_any("decimals", self.decimals)
            .with_flag("zero_pad", self.zero_pad)
            .with_any("prefix", self.prefix.clone())
            .with_any("suffix", self.suffix.clone())
            .with_any("align", self.align.as_deref().map(str::to_lowercase))
            .with_any("base", self.base)
    }
}

impl BlinkFlags {
    pub fn options(&self) -> Options {
        Options::default()
            .with_flag("blink", self.blink)
            .with_any("blink_digits", self.blink_digits.clone())
            .with_any("blink_ms", self.blink_ms)
    }
}

impl PassesAndWait {
    pub(super) fn until(&self) -> Result<WaitUntil> {
        if self.wait && self.repeat == Some(0) {
            bail!(UsageError("--repeat 0 goes on for ever, so --wait would too".into()));
        }
        Ok(WaitUntil::from_flag(self.wait))
    }

    pub fn options(&self) -> Options {
        Options::default().with_any("repeat", self.repeat)
    }
}
