//! How a question looks: its value in the fullest form that fits its field.

use std::num::NonZeroU32;
use std::ops::Range;
use std::time::Duration;

use super::prompt::{Notation, NumberPrompt, Prompt, Subject};
use crate::clock::Now;
use crate::display::panel::{Content, ContentKind, Direction, Panel, Timer};
use crate::display::render::{NumberFormat, TimeFormat, TimeUnits};

/// A value that `ok` has refused blinks at this rate until the next key.
const REFUSAL_BLINK: Option<NonZeroU32> = NonZeroU32::new(150);

/// A prompt on its panel.
#[derive(Clone, Copy)]
pub struct Look<'a> {
    pub prompt: &'a Prompt,
    pub panel: &'a Panel,
}

impl Look<'_> {
    /// With the `part` that is being set blinking, if there are several.
    pub fn of_position(self, position: i64, part: usize, now: &Now) -> Content {
        let text = self.prompt.subject.value_at(position).to_string();
        match &self.prompt.subject {
            Subject::Menu(_) => self.text(&text),
            Subject::OnOrOff => self.text(if position == 1 { "On" } else { "OFF" }),
            Subject::Number(number) => self.of_number(number, position),
            Subject::TimeOfDay => {
                self.blinking(self.with_or_without_colons(&text), 2 * part..2 * part + 2, now)
            }
            Subject::Code { is_secret, .. } => {
                let hidden = if *is_secret { part } else { 0 };
                self.blinking(self.text(&("-".repeat(hidden) + &text[hidden..])), part..part + 1, now)
            }
        }
    }

    /// `None` if these numerals do not all fit.
    pub fn of_typed(self, typed: &str) -> Option<Content> {
        let content = match &self.prompt.subject {
            Subject::Code { digits, .. } if typed.len() > *digits => return None,
            Subject::Code { is_secret: true, .. } => self.text(&"-".repeat(typed.len())),
            Subject::TimeOfDay if typed.len() > 4 => return None,
            Subject::TimeOfDay => self.with_or_without_colons(&with_colons(&format!("{typed:0>4}"), 1)),
            Subject::Number(number @ NumberPrompt { notation: Notation::Number(format), range, .. }) => {
                let value = range.number(self.read_typed_number(number, typed)?);
                return self.first_that_fits(exact_forms(format, value), value);
            }
            Subject::Number(number) => {
                self.with_or_without_colons(&with_colons(typed, self.typed_units(number).len() - 1))
            }
            _ => self.text(typed),
        };
        self.fits(&content).then_some(content)
    }

    /// The position that these numerals mean, which may be out of range.
    pub fn read_typed(self, typed: &str) -> Option<i64> {
        match &self.prompt.subject {
            Subject::Number(number) => self.read_typed_number(number, typed),
            Subject::TimeOfDay => typed
                .parse::<i64>()
                .ok()
                .filter(|time| time % 100 < 60)
                .map(|time| time / 100 * 60 + time % 100),
            Subject::Code { digits, .. } => typed.parse().ok().filter(|_| typed.len() == *digits),
            Subject::Menu(_) | Subject::OnOrOff => None,
        }
    }

    pub fn fits(self, content: &Content) -> bool {
        self.panel.fits(&self.prompt.field, content)
    }

    pub fn as_refused(mut content: Content) -> Content {
        (content.style.blink, content.style.blink_ms) = (true, REFUSAL_BLINK);
        content.style.blink_digits.clear();
        content
    }

    fn of_number(self, number: &NumberPrompt, position: i64) -> Content {
        let value = number.range.number(position);
        let format = match &number.notation {
            Notation::Time(_) => return self.time(value, self.time_format(number)),
            Notation::Number(format) => format,
        };
        let bare = NumberFormat { suffix: String::new(), ..format.clone() };
        let rounded = (0..format.decimals.unwrap_or(0))
            .rev()
            .map(|decimals| NumberFormat { decimals: Some(decimals), ..bare.clone() });
        let fitting = self.first_that_fits(exact_forms(format, value).chain(rounded), value);
        fitting.unwrap_or_else(|| self.content(ContentKind::Number { value, format: format.clone() }))
    }

    fn first_that_fits(self, forms: impl Iterator<Item = NumberFormat>, value: f64) -> Option<Content> {
        forms
            .map(|format| self.content(ContentKind::Number { value, format }))
            .find(|content| self.fits(content))
    }

    /// Where the greatest time needs hours and minutes, they serve for all, or 2:00 would mean two things.
    fn time_format(self, number @ NumberPrompt { range, notation, .. }: &NumberPrompt) -> TimeFormat {
        let &Notation::Time(format) = notation else { return TimeFormat::default() };
        let is_in_minutes =
            format.decimals == 0 && range.decimals == 0 && range.step % 60 == 0 && range.max >= 3600;
        let needs_hours = || {
            ![TimeUnits::HoursMinutesSeconds, TimeUnits::MinutesSeconds]
                .into_iter()
                .any(|units| self.max_fits(number, units))
        };
        TimeFormat {
            units: format
                .units
                .or_else(|| (is_in_minutes && needs_hours()).then_some(TimeUnits::HoursMinutes)),
            ..format
        }
    }

    fn max_fits(self, NumberPrompt { range, .. }: &NumberPrompt, units: TimeUnits) -> bool {
        self.fits(
            &self.time(range.number(range.max), TimeFormat { units: Some(units), ..TimeFormat::default() }),
        )
    }

    /// The seconds that each pair of typed numerals counts, from the right. The last takes all that are left.
    fn typed_units(self, number: &NumberPrompt) -> &'static [i64] {
        let has_hours = || {
            number.range.number(number.range.max) >= 3600.0
                && self.max_fits(number, TimeUnits::HoursMinutesSeconds)
        };
        match self.time_format(number).units {
            Some(TimeUnits::HoursMinutesSeconds) => &[1, 60, 3600],
            None if has_hours() => &[1, 60, 3600],
            None | Some(TimeUnits::MinutesSeconds) => &[1, 60],
            Some(TimeUnits::HoursMinutes) => &[60, 3600],
            Some(TimeUnits::Minutes) => &[60],
            Some(TimeUnits::Seconds) => &[1],
        }
    }

    fn read_typed_number(self, number: &NumberPrompt, typed: &str) -> Option<i64> {
        match &number.notation {
            Notation::Number(NumberFormat { base: 10, .. }) => typed.parse().ok(),
            Notation::Number(NumberFormat { base: base @ 2..=16, .. }) => {
                Some(number.range.units(i64::from_str_radix(typed, *base).ok()? as f64))
            }
            Notation::Number(_) => None,
            // As on a microwave, 0:90 is 90 seconds.
            Notation::Time(_) => {
                let (last, pairs) = self.typed_units(number).split_last()?;
                let (mut rest, mut seconds) = (typed.parse::<i64>().ok()?, 0);
                for unit in pairs {
                    seconds += rest % 100 * unit;
                    rest /= 100;
                }
                Some(number.range.units(rest.checked_mul(*last)?.checked_add(seconds)? as f64))
            }
        }
    }

    fn blinking(self, mut content: Content, characters: Range<usize>, now: &Now) -> Content {
        let digits = self.panel.digits_of_characters(&self.prompt.field, &content, now);
        content.style.blink_digits = digits.get(characters).unwrap_or_default().to_vec();
        content
    }

    fn with_or_without_colons(self, text: &str) -> Content {
        Some(self.text(text))
            .filter(|content| self.fits(content))
            .unwrap_or_else(|| self.text(&text.replace(':', "")))
    }

    fn time(self, seconds: f64, format: TimeFormat) -> Content {
        let start = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        self.content(ContentKind::Timer(Timer {
            start,
            direction: Direction::Down,
            format,
            starts_paused: true,
        }))
    }

    fn text(self, text: &str) -> Content {
        self.content(ContentKind::Text(text.into()))
    }

    fn content(self, kind: ContentKind) -> Content {
        Content { kind, style: self.prompt.style.clone() }
    }
}

/// The forms that lose nothing of the value: trailing zeros give way first, and then the suffix from its end.
fn exact_forms(format: &NumberFormat, value: f64) -> impl Iterator<Item = NumberFormat> {
    let without_zeros = format.decimals.map(|decimals| {
        let written = format!("{value:.*}", decimals.min(32));
        written.split_once('.').map_or(0, |(_, fraction)| fraction.trim_end_matches('0').len())
    });
    // A longer suffix than this fits on no panel.
    let suffix: Vec<char> = format.suffix.chars().take(crate::limits::CELLS).collect();
    let shorter = (0..=suffix.len()).rev().map(move |length| NumberFormat {
        decimals: without_zeros,
        suffix: suffix[..length].iter().collect(),
        ..format.clone()
    });
    [format.clone()].into_iter().chain(shorter)
}

/// With a colon before each of the last `pairs` pairs of numerals: 130 is 1:30, and 5 is 0:05.
fn with_colons(typed: &str, pairs: usize) -> String {
    let width = 2 * pairs + 1;
    let mut text = format!("{typed:0>width$}");
    let length = text.len();
    (1..=pairs).for_each(|pair| text.insert(length - 2 * pair, ':'));
    text
}
