//! Between the working types and the stored ones.

use jiff::Timestamp;
use jiff::civil::Time;

use super::format::{
    StoredAlign, StoredAreaId, StoredContent, StoredEndSignal, StoredEnding, StoredIndicator, StoredKind,
    StoredLedDriver, StoredLeds, StoredNotification, StoredOverflow, StoredStyle,
};
use crate::clock::Now;
use crate::display::board::{Indicator, LedDriver, Leds, is_name};
use crate::display::panel::{
    ActiveContent, AreaId, Content, ContentEvent, ContentId, ContentKind, ContentState, ContentStyle,
    Direction, EndSignal, KeySet, LaidOutContent, Notification, Overflow, OwnClock, PastEnding, Timer, Until,
    WriteTarget,
};
use crate::display::render::{Align, NumberFormat, Picture, TimeFormat, TimeUnits};
use crate::display::sound::SoundSource;
use crate::errors::RequestError;
use crate::hardware::ram::Bit;

pub fn store_content(active: &ActiveContent) -> StoredContent {
    let Content { kind, style } = active.laid_out.content.clone();
    StoredContent {
        area_id: match active.area().id.clone() {
            AreaId::Whole => StoredAreaId::Whole,
            AreaId::Field(name) => StoredAreaId::Field(name),
            AreaId::Digit(digit) => StoredAreaId::Digit(digit),
        },
        content: store_kind(kind),
        style: store_style(style),
        since: Some(active.since),
        written_at: active.written_at,
        run_before: active.run_before,
        paused: active.is_paused,
        awaited: active.is_awaited,
        overridden: store_leds(&active.overridden),
        id: active.id.as_ref().map(|id| id.name.clone()),
    }
}

pub fn store_leds(leds: &Leds) -> StoredLeds {
    let length = leds.bits().last().map_or(0, |bit| bit.address() + 1);
    leds.bytes(0..length).collect()
}

pub fn load_leds(stored: &StoredLeds) -> Leds {
    Leds::from_bytes(0, stored)
}

pub fn store_indicator(Indicator { name, bits }: &Indicator) -> StoredIndicator {
    (name.clone(), bits.iter().map(|bit| bit.number()).collect())
}

pub fn load_indicators(stored: Vec<StoredIndicator>) -> Vec<Indicator> {
    let load = |(name, bits): StoredIndicator| Indicator {
        name,
        bits: bits.into_iter().filter_map(Bit::from_number).collect(),
    };
    bounded(stored).into_iter().map(load).collect()
}

pub fn store_led_driver(LedDriver { name, bits }: &LedDriver) -> StoredLedDriver {
    (name.clone(), bits.start, bits.end)
}

pub fn load_led_driver((name, first, end): StoredLedDriver) -> LedDriver {
    LedDriver { name, bits: first..end }
}

pub fn load_area_id(area_id: &StoredAreaId) -> AreaId {
    match area_id.clone() {
        StoredAreaId::Whole => AreaId::Whole,
        StoredAreaId::Field(name) => AreaId::Field(name),
        StoredAreaId::Digit(digit) => AreaId::Digit(digit),
    }
}

pub fn load_content(stored: &StoredContent, now: &Now) -> Result<Content, RequestError> {
    let content =
        Content { kind: load_kind(stored.content.clone())?, style: load_style(stored.style.clone(), now) };
    content.check_values()?;
    Ok(content)
}

pub fn load_active(stored: StoredContent, laid_out: LaidOutContent, now: &Now) -> ActiveContent {
    // Version 2 awaited no stopwatch.
    let is_stopwatch = laid_out.timer().is_some_and(|timer| timer.direction == Direction::Up);
    ActiveContent {
        laid_out,
        id: checked_name(stored.id).map(|name| ContentId { name, writer: None }),
        // A time that is yet to come is from an earlier boot.
        since: stored.since.map_or(now.monotonic, |since| since.min(now.monotonic)),
        written_at: stored.written_at.min(now.monotonic),
        run_before: stored.run_before,
        is_paused: stored.paused,
        is_awaited: stored.awaited || is_stopwatch,
        overridden: load_leds(&stored.overridden),
    }
}

pub fn store_notification(notification: &Notification) -> StoredNotification {
    let (beep, tune) = match notification.sound.source() {
        SoundSource::Beeps(steps_ms) => (steps_ms.clone(), None),
        SoundSource::Tune(text) => (Vec::new(), Some(text.to_string())),
    };
    StoredNotification {
        content: store_content(&notification.active),
        duration: notification.duration,
        priority: notification.priority,
        beep,
        tune,
        waits_for_key: notification.keys != KeySet::NONE,
        keys: notification.keys.names(),
    }
}

pub fn store_ending(PastEnding { event, is_signalled }: &PastEnding) -> StoredEnding {
    StoredEnding {
        id: event.id.clone(),
        completed: event.state == ContentState::Completed,
        timed_out: event.state == ContentState::TimedOut,
        signal: event.end_signal.clone().map(|signal| match signal {
            EndSignal::Finished { field } => StoredEndSignal::Finished(field),
            EndSignal::NotifyEnded { .. } => StoredEndSignal::NotifyEnded,
            EndSignal::TuneEnded => StoredEndSignal::TuneEnded,
        }),
        signalled: *is_signalled,
        key: if let Some(EndSignal::NotifyEnded { key }) = &event.end_signal { key.clone() } else { None },
    }
}

pub fn load_ending(stored: StoredEnding) -> PastEnding {
    let signal = stored.signal.map(|signal| match signal {
        StoredEndSignal::Finished(field) => {
            EndSignal::Finished { field: checked_name(Some(field)).unwrap_or_default() }
        }
        StoredEndSignal::NotifyEnded => EndSignal::NotifyEnded { key: checked_name(stored.key) },
        StoredEndSignal::TuneEnded => EndSignal::TuneEnded,
    });
    let state = match (stored.timed_out, stored.completed) {
        (true, _) => ContentState::TimedOut,
        (false, true) => ContentState::Completed,
        (false, false) => ContentState::Replaced,
    };
    let event = ContentEvent::end(WriteTarget::Base, checked_name(stored.id), state, signal);
    PastEnding { event, is_signalled: stored.signalled }
}

/// Names go into signals, and D-Bus drops a connection that sends a NUL.
pub fn checked_name(name: Option<String>) -> Option<String> {
    name.filter(|name| is_name(name))
}

/// A checkpoint comes from a client, and no list in it can need more than an item for each LED.
fn bounded<T>(mut items: Vec<T>) -> Vec<T> {
    items.truncate(Bit::COUNT);
    items.shrink_to_fit();
    items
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
            format: TimeUnits::BY_NAME
                .iter()
                .find(|(_, units)| Some(*units) == timer.format.units)
                .map(|(name, _)| (*name).into()),
        },
        ContentKind::Level(level) => StoredKind::Level(level.to_string()),
        ContentKind::Frames { frames, frame_ms } => StoredKind::Frames { frames, frame_ms },
    }
}

fn load_kind(stored: StoredKind) -> Result<ContentKind, RequestError> {
    let number =
        |text: String| text.parse().map_err(|_| RequestError::InvalidArgument("a number is damaged".into()));
    Ok(match stored {
        StoredKind::Still { cells, colons, bars } => ContentKind::Still(Picture {
            cells: bounded(cells),
            colons: bounded(colons),
            bars: bounded(bars),
        }),
        StoredKind::Text(text) => ContentKind::Text(text.into()),
        StoredKind::Number { value, decimals, zero_pad, prefix, suffix, base } => ContentKind::Number {
            value: number(value)?,
            format: NumberFormat { decimals, zero_pad, prefix, suffix, base },
        },
        StoredKind::Clock(format) => ContentKind::Clock(format),
        StoredKind::Timer { start, up, decimals, zero_pad, format } => ContentKind::Timer(Timer {
            start,
            direction: if up { Direction::Up } else { Direction::Down },
            format: TimeFormat {
                units: TimeUnits::BY_NAME
                    .iter()
                    .find(|(name, _)| Some(*name) == format.as_deref())
                    .map(|(_, units)| *units),
                decimals,
                zero_pad,
            },
            starts_paused: false,
        }),
        StoredKind::Level(level) => ContentKind::Level(number(level)?),
        StoredKind::Frames { frames, frame_ms } => {
            ContentKind::Frames { frames: frames.into_iter().map(bounded).collect(), frame_ms }
        }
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
        stale_ms: style.stale_ms,
        clock_offset_s: 0,
        own_clock_zero_us: style.own_clock.map(|clock| clock.zero.as_microsecond()),
        until: style.until.map(|Until { time, moment }| (time.hour(), time.minute(), moment.as_second())),
    }
}

fn load_style(style: StoredStyle, now: &Now) -> ContentStyle {
    let zero = style.own_clock_zero_us.and_then(|zero| Timestamp::from_microsecond(zero).ok());
    let of_version_4 = (style.clock_offset_s != 0).then(|| OwnClock::ahead_by(style.clock_offset_s, now));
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
        blink_digits: bounded(style.blink_digits),
        blink_ms: style.blink_ms,
        blink_colon: style.blink_colon,
        stale_ms: style.stale_ms,
        own_clock: zero.map(|zero| OwnClock { zero }).or(of_version_4),
        until: style.until.and_then(|(hour, minute, moment)| {
            Some(Until {
                time: Time::new(hour, minute, 0, 0).ok()?,
                moment: Timestamp::from_second(moment).ok()?,
            })
        }),
    }
}
