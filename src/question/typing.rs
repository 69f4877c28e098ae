//! What is typed at a keypad: how each key changes it, how it looks, and what it means.
//!
//! Typed text is a `-` if the sign has been changed, then numerals, and perhaps a `.` with more of them.

use super::keymap::Keymap;
use super::look::Look;
use super::prompt::{Notation, NumberPrompt, ValueKind};
use crate::display::panel::Content;
use crate::display::render::{NumberFormat, TimeUnits};
use crate::limits::CODE_DIGITS;

/// A question, as it stood when the typing began.
#[derive(Clone, Copy)]
pub struct Typing<'a> {
    pub look: Look<'a>,
    pub keymap: &'a Keymap,
    pub position: i64,
    /// The parts before this one have been set, and typing leaves them alone.
    pub part: usize,
}

/// How typed text looks, and which value it means.
pub struct Entry {
    pub content: Content,
    /// The typed value, which may be out of range. `None` if the text is incomplete, or is no value at all.
    pub position: Option<i64>,
}

struct Pieces<'a> {
    is_negative: bool,
    whole: &'a str,
    fraction: Option<&'a str>,
}

impl Typing<'_> {
    /// The text after `character`, which is a numeral, a `.` or a `-`. `None` if the character is refused.
    pub fn with(self, typed: &str, character: char) -> Option<String> {
        let if_shown = |text: String| self.entry(&text).map(|_| text);
        let (sign, unsigned) = typed.split_at(usize::from(typed.starts_with('-')));
        match character {
            '-' if sign.is_empty() => if_shown(format!("-{typed}")),
            '-' => Some(unsigned.to_owned()),
            '.' if unsigned.is_empty() => if_shown(format!("{sign}0.")),
            // A secret does not shift, as nobody would see its first numeral drop out.
            _ if character == '.' || typed.contains('.') || self.look.prompt.value_kind.is_secret() => {
                if_shown(format!("{typed}{character}"))
            }
            // Numerals shift in from the right, and out at the left when they no longer fit.
            _ => (0..=unsigned.len())
                .find_map(|lost| if_shown(format!("{sign}{}{character}", &unsigned[lost..]))),
        }
    }

    /// Erasing the only numeral erases the sign too.
    pub fn without_last(typed: &str) -> &str {
        let rest = &typed[..typed.len().saturating_sub(1)];
        if rest == "-" { "" } else { rest }
    }

    /// `None` if `typed` cannot be typed here, or does not fit. Empty text gives `None` too, except for a code
    /// that cannot be stepped.
    pub fn entry(self, typed: &str) -> Option<Entry> {
        let pieces = Pieces::of(typed)?;
        let entry = match &self.look.prompt.value_kind {
            ValueKind::Code { digits, is_secret } if pieces.whole == typed => {
                self.of_code(typed, *digits, *is_secret)?
            }
            _ if typed.is_empty() => return None,
            ValueKind::TimeOfDay if pieces.whole == typed => self.of_time_of_day(typed)?,
            ValueKind::Number(NumberPrompt { range, .. }) if pieces.is_negative && range.min >= 0 => {
                return None;
            }
            ValueKind::Number(number) => match &number.notation {
                Notation::Number(format) => self.of_number(number, format, &pieces)?,
                Notation::Time(_) => self.of_time(number, &pieces)?,
            },
            _ => return None,
        };
        self.look.fits(&entry.content).then_some(entry)
    }

    /// Without keys that step, each digit that is still to come shows as `_`.
    fn of_code(self, typed: &str, digits: usize, is_secret: bool) -> Option<Entry> {
        let earlier = format!("{:0digits$}", self.position);
        let code = format!("{}{typed}", earlier.get(..self.part)?);
        let missing = digits.checked_sub(code.len())?;
        let shown = if is_secret { "-".repeat(code.len()) } else { code.clone() };
        let text = match self.keymap.can_step() {
            true if typed.is_empty() => return None,
            true => shown,
            false => shown + &"_".repeat(missing),
        };
        Some(Entry { content: self.look.text(&text), position: code.parse().ok().filter(|_| missing == 0) })
    }

    fn of_time_of_day(self, typed: &str) -> Option<Entry> {
        let numerals = match self.part {
            0 => format!("{typed:0>4}"),
            _ => format!("{:02}{typed:0>2}", self.position / 60),
        };
        let time: i64 = numerals.parse().ok().filter(|_| numerals.len() == 4)?;
        Some(Entry {
            content: self.look.with_or_without_colons(&with_colons(&numerals, 1)),
            position: (time % 100 < 60).then_some(time / 100 * 60 + time % 100),
        })
    }

    fn of_number(self, number: &NumberPrompt, format: &NumberFormat, pieces: &Pieces<'_>) -> Option<Entry> {
        let &Pieces { is_negative, whole, fraction } = pieces;
        let of_range = number.range.decimals as usize;
        let most_decimals =
            if format.base == 10 { format.decimals.unwrap_or(of_range).min(of_range) } else { 0 };
        let mut format = format.clone();
        let unsigned = match fraction {
            // A sign alone applies to the value that was shown.
            None if whole.is_empty() => number.range.number(self.look.reading(self.position)?),
            None if most_decimals == 0 || !self.keymap.has_point() => {
                i64::from_str_radix(whole, format.base).ok()? as f64 / 10_f64.powi(most_decimals as i32)
            }
            Some(fraction) if most_decimals == 0 || fraction.len() > most_decimals => return None,
            _ => {
                format.decimals = Some(fraction.map_or(0, str::len));
                format.suffix.insert_str(0, if fraction == Some("") { "." } else { "" });
                pieces.unsigned().parse().ok()?
            }
        };
        format.decimals.get_or_insert(most_decimals);
        let value = if is_negative { -unsigned } else { unsigned };
        let content = match is_negative && value == 0.0 {
            // Shown as text, since as a number it would lose its sign.
            true => self.look.text(&format!("-{}", pieces.unsigned())),
            false => self.look.of_exact_number(&format, value)?,
        };
        Some(Entry { content, position: Some(number.range.nearest_position(value)) })
    }

    /// As on a microwave, 0:90 is 90 seconds.
    fn of_time(self, number: &NumberPrompt, &Pieces { whole, fraction, .. }: &Pieces<'_>) -> Option<Entry> {
        let format = self.look.time_format(number);
        // The seconds that each pair of numerals stands for, from the right, and then the same for the
        // remaining numerals.
        let (pairs, first): (&[f64], f64) = match format.units {
            None | Some(TimeUnits::HoursMinutesSeconds) => (&[1.0, 60.0], 3600.0),
            Some(TimeUnits::MinutesSeconds) => (&[1.0], 60.0),
            Some(TimeUnits::HoursMinutes) => (&[60.0], 3600.0),
            Some(TimeUnits::Minutes) => (&[], 60.0),
            Some(TimeUnits::Seconds) => (&[], 1.0),
        };
        let (mut rest, mut seconds) = (whole.parse::<i64>().ok()?, 0.0);
        for unit in pairs {
            seconds += (rest % 100) as f64 * unit;
            rest /= 100;
        }
        seconds += rest as f64 * first;
        let mut text = with_colons(whole, pairs.len());
        if let Some(fraction) = fraction {
            let most_decimals = format.decimals.min(number.range.decimals) as usize;
            if most_decimals == 0 || fraction.len() > most_decimals {
                return None;
            }
            seconds += format!("0.{fraction}").parse::<f64>().ok()?;
            text += &format!(".{fraction}");
        }
        Some(Entry {
            content: self.look.with_or_without_colons(&text),
            position: Some(number.range.nearest_position(seconds)),
        })
    }
}

impl<'a> Pieces<'a> {
    fn of(typed: &'a str) -> Option<Self> {
        let unsigned = typed.strip_prefix('-').unwrap_or(typed);
        let (whole, fraction) =
            unsigned.split_once('.').map_or((unsigned, None), |(whole, rest)| (whole, Some(rest)));
        (are_numerals(whole) && fraction.is_none_or(are_numerals)).then_some(Self {
            is_negative: unsigned != typed,
            whole,
            fraction,
        })
    }

    fn unsigned(&self) -> String {
        self.fraction.map_or(self.whole.to_owned(), |fraction| format!("{}.{fraction}", self.whole))
    }
}

pub fn are_numerals(text: &str) -> bool {
    text.len() <= CODE_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Puts a colon before each of the last `pairs` pairs of numerals: 130 is 1:30, and 5 is 0:05.
fn with_colons(numerals: &str, pairs: usize) -> String {
    let width = 2 * pairs + 1;
    let mut text = format!("{numerals:0>width$}");
    let length = text.len();
    (1..=pairs).for_each(|pair| text.insert(length - 2 * pair, ':'));
    text
}
