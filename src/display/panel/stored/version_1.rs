//! Version 1 of the saved state, which has one content, for the whole display.

use std::time::Duration;

use serde::Deserialize;

use super::format::{SavedPanel, StoredAreaId, StoredContent, StoredKind, StoredLeds, StoredStyle};

#[derive(Deserialize)]
pub struct SavedPanelV1 {
    chip: String,
    board: String,
    content: ContentV1,
    marks: StoredLeds,
    brightness: u8,
    enabled: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum ContentV1 {
    Still { cells: Vec<u32>, colons: Vec<usize>, bars: Vec<bool> },
    Text { text: String, style: StoredStyle },
    Clock { format: String, style: StoredStyle },
}

impl From<SavedPanelV1> for SavedPanel {
    fn from(old: SavedPanelV1) -> Self {
        let (content, style) = match old.content {
            ContentV1::Still { cells, colons, bars } => {
                (StoredKind::Still { cells, colons, bars }, StoredStyle::default())
            }
            ContentV1::Text { text, style } => (StoredKind::Text(text), style),
            ContentV1::Clock { format, style } => (StoredKind::Clock(format), style),
        };
        let stored = StoredContent {
            area_id: StoredAreaId::Whole,
            content,
            style,
            since: None,
            written_at: Duration::ZERO,
            run_before: Duration::ZERO,
            paused: false,
            awaited: false,
            overridden: StoredLeds::default(),
            id: None,
        };
        Self {
            chip: old.chip,
            board: old.board,
            led_drivers: Vec::new(),
            contents: vec![stored],
            on: old.marks,
            blinking: StoredLeds::default(),
            indicators: Vec::new(),
            brightness: old.brightness,
            enabled: old.enabled,
            notification: None,
            alarms: Vec::new(),
            endings: Vec::new(),
        }
    }
}
