//! The saved state's format. It has types of its own, so that no renaming can change a file.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

use super::{Content, Overflow, Panel, Style, Target};
use crate::clock::Now;
use crate::display::render::{Align, Picture};
use crate::hardware::ram::Ram;
use crate::refusal::Refusal;

/// What outlives the clients, and so is brought back after a crash.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot {
    chip: String,
    board: String,
    content: StoredContent,
    marks: [u8; 16],
    brightness: u8,
    enabled: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredContent {
    Still { cells: Vec<u32>, colons: Vec<usize>, bars: Vec<bool> },
    Text { text: String, style: StoredStyle },
    Clock { format: String, style: StoredStyle },
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
struct StoredStyle {
    align: StoredAlign,
    overflow: StoredOverflow,
    scroll_ms: Option<NonZeroU32>,
    blink: bool,
    blink_digits: Vec<u32>,
    blink_ms: Option<NonZeroU32>,
    blink_colon: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredAlign {
    #[default]
    Left,
    Right,
    Center,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredOverflow {
    #[default]
    Scroll,
    Clip,
    Error,
}

impl Panel {
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            chip: self.board.chip.name.to_owned(),
            board: self.board.name.clone(),
            content: store_content(&self.base.content),
            marks: std::array::from_fn(|address| self.marks[address]),
            brightness: self.brightness,
            enabled: self.enabled,
        }
    }

    pub fn restore(&mut self, snapshot: Snapshot, now: &Now) -> Result<(), Refusal> {
        if snapshot.chip != self.board.chip.name || snapshot.board != self.board.name {
            return Err(Refusal::NotSupported("it was saved for another chip or board".into()));
        }
        self.show(Target::Base, load_content(snapshot.content), now)?;
        self.marks = Ram::from_bytes(&snapshot.marks);
        self.enabled = snapshot.enabled;
        self.board.face.bits().for_each(|bit| self.marks.set(bit, false));
        self.brightness = snapshot.brightness.min(self.max_brightness);
        Ok(())
    }
}

fn store_content(content: &Content) -> StoredContent {
    match content.clone() {
        Content::Still(Picture { cells, colons, bars }) => StoredContent::Still { cells, colons, bars },
        Content::Text { text, style } => StoredContent::Text { text, style: store_style(style) },
        Content::Clock { format, style } => StoredContent::Clock { format, style: store_style(style) },
    }
}

fn load_content(content: StoredContent) -> Content {
    match content {
        StoredContent::Still { cells, colons, bars } => Content::Still(Picture { cells, colons, bars }),
        StoredContent::Text { text, style } => Content::Text { text, style: load_style(style) },
        StoredContent::Clock { format, style } => Content::Clock { format, style: load_style(style) },
    }
}

fn store_style(style: Style) -> StoredStyle {
    StoredStyle {
        align: match style.align {
            Align::Left => StoredAlign::Left,
            Align::Right => StoredAlign::Right,
            Align::Center => StoredAlign::Center,
        },
        overflow: match style.overflow {
            Overflow::Scroll => StoredOverflow::Scroll,
            Overflow::Clip => StoredOverflow::Clip,
            Overflow::Error => StoredOverflow::Error,
        },
        scroll_ms: style.scroll_ms,
        blink: style.blink,
        blink_digits: style.blink_digits,
        blink_ms: style.blink_ms,
        blink_colon: style.blink_colon,
    }
}

fn load_style(style: StoredStyle) -> Style {
    Style {
        align: match style.align {
            StoredAlign::Left => Align::Left,
            StoredAlign::Right => Align::Right,
            StoredAlign::Center => Align::Center,
        },
        overflow: match style.overflow {
            StoredOverflow::Scroll => Overflow::Scroll,
            StoredOverflow::Clip => Overflow::Clip,
            StoredOverflow::Error => Overflow::Error,
        },
        scroll_ms: style.scroll_ms,
        blink: style.blink,
        blink_digits: style.blink_digits,
        blink_ms: style.blink_ms,
        blink_colon: style.blink_colon,
    }
}
