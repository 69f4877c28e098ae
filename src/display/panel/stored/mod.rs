//! What outlives the clients, and so is brought back after a crash: the base layer.

mod format;
mod version_1;

pub use format::Snapshot;
use format::{StoredAlign, StoredKind, StoredOverflow, StoredPlace, StoredShowing, StoredStyle};
pub use version_1::SnapshotV1;

use super::area::Place;
use super::content::{Content, Direction, Kind, Overflow, Style, Timer};
use super::piece::Piece;
use super::sheet::{Marks, Sheet};
use super::showing::Showing;
use super::{Panel, Target};
use crate::clock::Now;
use crate::display::board::Leds;
use crate::display::render::{Align, NumberFormat, Picture, TimeFormat};
use crate::refusal::Refusal;

impl Panel {
    /// Holds times on the monotonic clock, so it stays the same while a timer runs.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            chip: self.board.chip.name.to_owned(),
            board: self.board.name.clone(),
            showings: self.base.showings.iter().map(store_showing).collect(),
            marks: self.base.marks.on.to_bytes(),
            blinking: self.base.marks.blinking.to_bytes(),
            brightness: self.brightness,
            enabled: self.enabled,
        }
    }

    /// Restores all of it, or nothing.
    pub fn restore(&mut self, snapshot: Snapshot, now: &Now) -> Result<(), Refusal> {
        if snapshot.chip != self.board.chip.name || snapshot.board != self.board.name {
            return Err(Refusal::NotSupported("it was saved for another chip or board".into()));
        }
        let showings = snapshot.showings.into_iter().map(|stored| self.load_showing(stored, now));
        let showings = showings.collect::<Result<_, _>>()?;
        let on = Leds::from_bytes(snapshot.marks) - self.board.face.leds();
        let marks = Marks { decided: on, on, blinking: Leds::from_bytes(snapshot.blinking) & on };
        let replaced = std::mem::replace(&mut self.base, Sheet { showings, marks });
        self.enabled = snapshot.enabled;
        self.brightness = snapshot.brightness.min(self.max_brightness);
        self.changed(Target::Base, replaced.showings, now);
        Ok(())
    }

    fn load_showing(&self, stored: StoredShowing, now: &Now) -> Result<Showing, Refusal> {
        let place = match stored.place {
            StoredPlace::Whole => Place::Whole,
            StoredPlace::Field(name) => Place::Field(name),
            StoredPlace::Digit(digit) => Place::Digit(digit),
        };
        let content = Content { kind: load_kind(stored.content)?, style: load_style(stored.style) };
        Ok(Showing {
            piece: Piece::new(content, self.area(&place)?)?,
            // A time that is yet to come is from an earlier boot.
            since: stored.since.map_or(now.monotonic, |since| since.min(now.monotonic)),
            run_before: stored.run_before,
            is_paused: stored.paused,
            is_awaited: stored.awaited,
            yielded: Leds::from_bytes(stored.yielded),
        })
    }
}

fn store_showing(showing: &Showing) -> StoredShowing {
    let Content { kind, style } = showing.piece.content.clone();
    StoredShowing {
        place: match showing.area().place.clone() {
            Place::Whole => StoredPlace::Whole,
            Place::Field(name) => StoredPlace::Field(name),
            Place::Digit(digit) => StoredPlace::Digit(digit),
        },
        content: store_kind(kind),
        style: store_style(style),
        since: Some(showing.since),
        run_before: showing.run_before,
        paused: showing.is_paused,
        awaited: showing.is_awaited,
        yielded: showing.yielded.to_bytes(),
    }
}

fn store_kind(kind: Kind) -> StoredKind {
    match kind {
        Kind::Still(Picture { cells, colons, bars }) => StoredKind::Still { cells, colons, bars },
        Kind::Text(text) => StoredKind::Text(text.to_string()),
        Kind::Number { value, format: NumberFormat { decimals, zero_pad, prefix, suffix, base } } => {
            StoredKind::Number { value: value.to_string(), decimals, zero_pad, prefix, suffix, base }
        }
        Kind::Clock(format) => StoredKind::Clock(format),
        Kind::Timer(timer) => StoredKind::Timer {
            start: timer.start,
            up: timer.direction == Direction::Up,
            decimals: timer.format.decimals,
            zero_pad: timer.format.zero_pad,
        },
        Kind::Level(level) => StoredKind::Level(level.to_string()),
        Kind::Frames { frames, frame_ms } => StoredKind::Frames { frames, frame_ms },
    }
}

fn load_kind(stored: StoredKind) -> Result<Kind, Refusal> {
    let number =
        |text: String| text.parse().map_err(|_| Refusal::InvalidArgument("a number is damaged".into()));
    Ok(match stored {
        StoredKind::Still { cells, colons, bars } => Kind::Still(Picture { cells, colons, bars }),
        StoredKind::Text(text) => Kind::Text(text.into()),
        StoredKind::Number { value, decimals, zero_pad, prefix, suffix, base } => Kind::Number {
            value: number(value)?,
            format: NumberFormat { decimals, zero_pad, prefix, suffix, base },
        },
        StoredKind::Clock(format) => Kind::Clock(format),
        StoredKind::Timer { start, up, decimals, zero_pad } => Kind::Timer(Timer {
            start,
            direction: if up { Direction::Up } else { Direction::Down },
            format: TimeFormat { decimals, zero_pad },
            starts_paused: false,
        }),
        StoredKind::Level(level) => Kind::Level(number(level)?),
        StoredKind::Frames { frames, frame_ms } => Kind::Frames { frames, frame_ms },
    })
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
        pause_ms: style.pause_ms,
        keep_position: style.keep_position,
        repeat: style.repeat,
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
        pause_ms: style.pause_ms,
        keep_position: style.keep_position,
        repeat: style.repeat,
        blink: style.blink,
        blink_digits: style.blink_digits,
        blink_ms: style.blink_ms,
        blink_colon: style.blink_colon,
    }
}
