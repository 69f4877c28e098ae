//! What outlives the clients, and so is brought back after a crash: the base layer.

mod format;
mod version_1;

pub use format::SavedPanel;
use format::{StoredAlign, StoredContent, StoredKind, StoredOverflow, StoredPlace, StoredStyle};
pub use version_1::SavedPanelV1;

use super::active::ActiveContent;
use super::area::AreaId;
use super::content::{Content, ContentKind, ContentStyle, Direction, Overflow, Timer};
use super::laid_out::LaidOutContent;
use super::layer_contents::{LayerContents, SingleLeds};
use super::{Panel, WriteTarget};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::display::render::{Align, NumberFormat, Picture, TimeFormat};
use crate::errors::RequestError;

impl Panel {
    /// Holds times on the monotonic clock, so it stays the same while a timer runs.
    pub fn snapshot(&self) -> SavedPanel {
        SavedPanel {
            chip: self.board.chip.name.to_owned(),
            board: self.board.name.clone(),
            showings: self.base.active.iter().map(store_content).collect(),
            marks: self.base.single_leds.on.to_bytes(),
            blinking: self.base.single_leds.blinking.to_bytes(),
            brightness: self.brightness,
            enabled: self.enabled,
        }
    }

    /// Restores all of it, or nothing.
    pub fn restore(&mut self, snapshot: SavedPanel, now: &Now) -> Result<(), RequestError> {
        if snapshot.chip != self.board.chip.name || snapshot.board != self.board.name {
            return Err(RequestError::NotSupported("it was saved for another chip or board".into()));
        }
        let active = snapshot.showings.into_iter().map(|stored| self.load_content(stored, now));
        let active = active.collect::<Result<_, _>>()?;
        let on = Leds::from_bytes(snapshot.marks) - self.board.face.leds();
        let single_leds = SingleLeds { decided: on, on, blinking: Leds::from_bytes(snapshot.blinking) & on };
        let replaced = std::mem::replace(&mut self.base, LayerContents { active, single_leds });
        self.enabled = snapshot.enabled;
        self.brightness = snapshot.brightness.min(self.max_brightness);
        self.changed(WriteTarget::Base, replaced.active, now);
        Ok(())
    }

    fn load_content(&self, stored: StoredContent, now: &Now) -> Result<ActiveContent, RequestError> {
        let area_id = match stored.place {
            StoredPlace::Whole => AreaId::Whole,
            StoredPlace::Field(name) => AreaId::Field(name),
            StoredPlace::Digit(digit) => AreaId::Digit(digit),
        };
        let content = Content { kind: load_kind(stored.content)?, style: load_style(stored.style) };
        Ok(ActiveContent {
            laid_out: LaidOutContent::new(content, self.area(&area_id)?)?,
            // A time that is yet to come is from an earlier boot.
            since: stored.since.map_or(now.monotonic, |since| since.min(now.monotonic)),
            run_before: stored.run_before,
            is_paused: stored.paused,
            is_awaited: stored.awaited,
            overridden: Leds::from_bytes(stored.yielded),
        })
    }
}

fn store_content(active: &ActiveContent) -> StoredContent {
    let Content { kind, style } = active.laid_out.content.clone();
    StoredContent {
        place: match active.area().id.clone() {
            AreaId::Whole => StoredPlace::Whole,
            AreaId::Field(name) => StoredPlace::Field(name),
            AreaId::Digit(digit) => StoredPlace::Digit(digit),
        },
        content: store_kind(kind),
        style: store_style(style),
        since: Some(active.since),
        run_before: active.run_before,
        paused: active.is_paused,
        awaited: active.is_awaited,
        yielded: active.overridden.to_bytes(),
    }
}

fn store_kind(kind: ContentKind) -> StoredKind {
    match kind {
        ContentKind::Still(Picture { cells, colons, bars }) => StoredKind::Still { cells, colons, bars },
        ContentKind::Text(text) => StoredKind::Text(text.to_string()),
        ContentKind::Number { value, format: NumberFormat { decimals, zero_pad, prefix, suffix, base } } => {
            StoredKind::Number { value: value.to_string(), decimals, zero_pad, prefix, suffix, base }
        }
        ContentKind::Clock(format) => StoredKind::Clock(format),
        ContentKind::Timer(timer) => StoredKind::Timer {
            start: timer.start,
            up: timer.direction == Direction::Up,
            decimals: timer.format.decimals,
            zero_pad: timer.format.zero_pad,
        },
        ContentKind::Level(level) => StoredKind::Level(level.to_string()),
        ContentKind::Frames { frames, frame_ms } => StoredKind::Frames { frames, frame_ms },
    }
}

fn load_kind(stored: StoredKind) -> Result<ContentKind, RequestError> {
    let number =
        |text: String| text.parse().map_err(|_| RequestError::InvalidArgument("a number is damaged".into()));
    Ok(match stored {
        StoredKind::Still { cells, colons, bars } => ContentKind::Still(Picture { cells, colons, bars }),
        StoredKind::Text(text) => ContentKind::Text(text.into()),
        StoredKind::Number { value, decimals, zero_pad, prefix, suffix, base } => ContentKind::Number {
            value: number(value)?,
            format: NumberFormat { decimals, zero_pad, prefix, suffix, base },
        },
        StoredKind::Clock(format) => ContentKind::Clock(format),
        StoredKind::Timer { start, up, decimals, zero_pad } => ContentKind::Timer(Timer {
            start,
            direction: if up { Direction::Up } else { Direction::Down },
            format: TimeFormat { decimals, zero_pad },
            starts_paused: false,
        }),
        StoredKind::Level(level) => ContentKind::Level(number(level)?),
        StoredKind::Frames { frames, frame_ms } => ContentKind::Frames { frames, frame_ms },
    })
}

fn store_style(style: ContentStyle) -> StoredStyle {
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
        pause_ms: style.pause_ms,
        keep_position: style.keep_position,
        repeat: style.repeat,
        blink: style.blink,
        blink_digits: style.blink_digits,
        blink_ms: style.blink_ms,
        blink_colon: style.blink_colon,
    }
}

fn load_style(style: StoredStyle) -> ContentStyle {
    ContentStyle {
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
        pause_ms: style.pause_ms,
        keep_position: style.keep_position,
        repeat: style.repeat,
        blink: style.blink,
        blink_digits: style.blink_digits,
        blink_ms: style.blink_ms,
        blink_colon: style.blink_colon,
    }
}
