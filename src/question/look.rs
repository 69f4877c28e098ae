//! How a question looks: its value in the fullest form that fits its field.

use std::num::NonZeroU32;
use std::ops::Range;
use std::time::Duration;

use super::prompt::{Notation, NumberPrompt, Prompt, ValueKind};
use crate::clock::Now;
use crate::display::panel::{Content, ContentKind, Direction, Panel, Timer};
use crate::display::render::{NumberFormat, TimeFormat, TimeUnits};
use crate::errors::RequestError;

/// A value that `ok` has refused blinks at this rate until the next key.
const REFUSAL_BLINK: Option<NonZeroU32> = NonZeroU32::new(150);
const HOUR: f64 = 3600.0;

/// Renders a prompt's values for its panel.
#[derive(Clone, Copy)]
pub struct Look<'a> {
    pub prompt: &'a Prompt,
    pub panel: &'a Panel,
}

impl Look<'_> {
    pub fn check_every_form(self) -> Result<(), RequestError> {
        match &self.prompt.value_kind {
            ValueKind::Menu(items) => items.iter().try_for_each(|item| self.text(item).check_values()),
            ValueKind::Number(NumberPrompt { notation: Notation::Number(format), .. }) => {
                self.number(0.0, format.clone()).check_values()
            }
            ValueKind::Number(NumberPrompt { notation: Notation::Time(format), .. }) => {
                self.time(0.0, *format).check_values()
            }
            _ => Ok(()),
        }
    }

    /// The content for `position`. If the value has several parts, `part` blinks.
    pub fn of_position(self, position: i64, part: usize, now: &Now) -> Content {
        let text = self.prompt.value_kind.value_at(position).to_string();
        match &self.prompt.value_kind {
            ValueKind::Menu(_) => self.text(&text),
            ValueKind::OnOrOff => self.text(if position == 1 { "On" } else { "OFF" }),
            ValueKind::Number(number) => self.of_number(number, position).0,
            ValueKind::TimeOfDay => {
                self.blinking(self.with_or_without_colons(&text), 2 * part..2 * part + 2, now)
            }
            ValueKind::Code { is_secret, .. } => {
                let hidden = if *is_secret { part } else { 0 };
                self.blinking(self.text(&("-".repeat(hidden) + &text[hidden..])), part..part + 1, now)
            }
        }
    }

    /// The position that a viewer reads when `position` is shown, perhaps rounded. `None` if it shows as dashes.
    pub fn reading(self, position: i64) -> Option<i64> {
        let ValueKind::Number(number) = &self.prompt.value_kind else { return Some(position) };
        self.of_number(number, position).1.map(|value| number.range.nearest_position(value))
    }

    pub fn is_unshown(self) -> bool {
        self.prompt.value_kind.is_unshown_on(self.panel.board()) && self.prompt.field.is_empty()
    }

    pub fn fits(self, content: &Content) -> bool {
        self.is_unshown() || self.panel.fits(&self.prompt.field, content)
    }

    pub fn as_refused(mut content: Content) -> Content {
        (content.style.blink, content.style.blink_ms) = (true, REFUSAL_BLINK);
        content.style.blink_digits.clear();
        content
    }

    /// The first form that fits and loses nothing of the value.
    pub fn of_exact_number(self, format: &NumberFormat, value: f64) -> Option<Content> {
        exact_forms(format, value).map(|form| self.number(value, form)).find(|content| self.fits(content))
    }

    /// One format serves the whole question, or 1:41 could mean two things. That format is the most exact in
    /// which the greatest time fits. Its units are automatic only where hours, minutes and seconds all fit.
    pub fn time_format(self, NumberPrompt { range, notation, .. }: &NumberPrompt) -> TimeFormat {
        let asked = if let Notation::Time(format) = notation { *format } else { TimeFormat::default() };
        if asked.units.is_some() {
            return asked;
        }
        let max = range.number(range.max);
        let form = |units, decimals| TimeFormat { units: Some(units), decimals, ..asked };
        let unit_of = |seconds, format| self.panel.time_unit(&self.prompt.field, &self.time(seconds, format));
        for decimals in (0..=asked.decimals.min(9)).rev() {
            let unit = Duration::from_secs(1) / 10_u32.pow(decimals);
            let max_fits = |units| unit_of(max, form(units, decimals)) == Some(unit);
            if max >= HOUR && max_fits(TimeUnits::HoursMinutesSeconds) {
                return TimeFormat { decimals, ..asked };
            } else if max_fits(TimeUnits::MinutesSeconds) {
                return form(TimeUnits::MinutesSeconds, decimals);
            } else if decimals > 0 && max < 60.0 && max_fits(TimeUnits::Seconds) {
                return form(TimeUnits::Seconds, decimals);
            }
        }
        let fits = |seconds, units| unit_of(seconds, form(units, 0)).is_some();
        if max >= HOUR && fits(HOUR, TimeUnits::HoursMinutes) {
            form(TimeUnits::HoursMinutes, 0)
        } else if fits(max, TimeUnits::Seconds) {
            form(TimeUnits::Seconds, 0)
        } else {
            form(TimeUnits::Minutes, 0)
        }
    }

    pub fn with_or_without_colons(self, text: &str) -> Content {
        Some(self.text(text))
            .filter(|content| self.fits(content))
            .unwrap_or_else(|| self.text(&text.replace(':', "")))
    }

    pub fn text(self, text: &str) -> Content {
        self.content(ContentKind::Text(text.into()))
    }

    /// Returns the content, and the value that a viewer reads from it. Dashes have no value.
    fn of_number(self, number: &NumberPrompt, position: i64) -> (Content, Option<f64>) {
        let value = number.range.number(position);
        let Notation::Number(format) = &number.notation else {
            let content = self.time(value, self.time_format(number));
            return match self.panel.time_unit(&self.prompt.field, &content) {
                Some(unit) if Timer::seconds(value).is_ok() => (content, Some(rounded_up(value, unit))),
                _ => (self.number(f64::NAN, NumberFormat::default()), None),
            };
        };
        let decimals = format.decimals.unwrap_or(match format.base {
            10 => needed_decimals(value, number.range.decimals as usize),
            _ => 0,
        });
        let format = NumberFormat { decimals: Some(decimals), ..format.clone() };
        let fitting = |form: NumberFormat| {
            Some((form.decimals?, self.number(value, form))).filter(|(_, it)| self.fits(it))
        };
        let rounded = |fewer| NumberFormat { decimals: Some(fewer), suffix: String::new(), ..format.clone() };
        let shown = exact_forms(&format, value).chain((0..decimals).rev().map(rounded)).find_map(fitting);
        match shown {
            Some((decimals, content)) if decimals >= number.range.decimals as usize => (content, Some(value)),
            Some((decimals, content)) => (content, format!("{value:.decimals$}").parse().ok()),
            None => (self.number(value, format), None),
        }
    }

    fn blinking(self, mut content: Content, characters: Range<usize>, now: &Now) -> Content {
        let digits = self.panel.digits_of_characters(&self.prompt.field, &content, now);
        content.style.blink_digits = digits.get(characters).unwrap_or_default().to_vec();
        content
    }

    fn number(self, value: f64, format: NumberFormat) -> Content {
        self.content(ContentKind::Number { value, format })
    }

    fn time(self, seconds: f64, format: TimeFormat) -> Content {
        let start = duration_of(seconds);
        self.content(ContentKind::Timer(Timer {
            start,
            direction: Direction::Down,
            format,
            starts_paused: true,
        }))
    }

    fn content(self, kind: ContentKind) -> Content {
        Content { kind, style: self.prompt.style.clone() }
    }
}

/// The formats that keep `value` exact, longest first. Trailing zeros go first, and then the suffix from its end.
fn exact_forms(format: &NumberFormat, value: f64) -> impl Iterator<Item = NumberFormat> {
    // A longer suffix than this fits on no panel.
    let longest = format.suffix.chars().count().min(crate::limits::CELLS);
    let shorter = (0..=longest).rev().map(move |length| NumberFormat {
        decimals: format.decimals.map(|decimals| needed_decimals(value, decimals)),
        suffix: format.suffix.chars().take(length).collect(),
        ..format.clone()
    });
    [format.clone()].into_iter().chain(shorter)
}

/// How many of `decimals` are left once trailing zeros are dropped.
fn needed_decimals(value: f64, decimals: usize) -> usize {
    let written = format!("{value:.decimals$}");
    written.split_once('.').map_or(0, |(_, fraction)| fraction.trim_end_matches('0').len())
}

/// Rounds to whole microseconds, as a range does, so that no floating-point error is rounded up later.
fn duration_of(seconds: f64) -> Duration {
    Duration::from_micros((seconds * 1e6).round() as u64)
}

/// Rounds up to `unit`, as a countdown does.
fn rounded_up(seconds: f64, unit: Duration) -> f64 {
    duration_of(seconds).as_micros().next_multiple_of(unit.as_micros()) as f64 / 1e6
}
