//! The kinds of value that a question can ask for.
//!
//! In this folder every value is one integer, its *position*: the index of an item, the units of a number,
//! the minutes since midnight, or a code read as a number.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::range::NumberRange;
use crate::display::board::{Board, find_name};
use crate::display::panel::ContentStyle;
use crate::display::render::{Align, NumberFormat, TimeFormat};
use crate::errors::{RequestError, on_or_off, quoted};
use crate::limits::{CODE_DIGITS, ITEMS};
use crate::numerals;

#[derive(Clone, Debug, PartialEq)]
pub struct Prompt {
    pub value_kind: ValueKind,
    /// Empty for the whole display.
    pub field: String,
    pub style: ContentStyle,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ValueKind {
    Menu(Arc<[String]>),
    OnOrOff,
    Number(NumberPrompt),
    TimeOfDay,
    Code { digits: usize, is_secret: bool },
}

#[derive(Clone, Debug, PartialEq)]
pub struct NumberPrompt {
    pub range: NumberRange,
    pub notation: Notation,
    pub wraps: bool,
    pub accelerates: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Notation {
    Number(NumberFormat),
    Time(TimeFormat),
}

/// An answer or a preference's value, as programs see it.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Flag(bool),
    /// From a range without decimals.
    Whole(i64),
    Decimal(f64),
    TimeOfDay {
        hour: u8,
        minute: u8,
    },
    Text(String),
}

impl ValueKind {
    pub fn menu(items: Vec<String>) -> Result<Self, RequestError> {
        match items.len() {
            0 => Err(RequestError::InvalidArgument("a menu needs at least one item".into())),
            1..=ITEMS => Ok(Self::Menu(items.into())),
            count => {
                Err(RequestError::LimitExceeded(format!("there are {count} items; the limit is {ITEMS}")))
            }
        }
    }

    pub fn number(prompt: NumberPrompt) -> Result<Self, RequestError> {
        match prompt.notation {
            Notation::Time(_) if prompt.range.min < 0 => {
                Err(RequestError::InvalidArgument("a time cannot be negative; use a min of 0 or more".into()))
            }
            _ => Ok(Self::Number(prompt)),
        }
    }

    pub fn code(digits: usize, is_secret: bool) -> Result<Self, RequestError> {
        match digits {
            1..=CODE_DIGITS => Ok(Self::Code { digits, is_secret }),
            _ => Err(RequestError::invalid("digits", digits, format!("1 to {CODE_DIGITS}"))),
        }
    }

    /// The first position and the last.
    pub fn bounds(&self) -> (i64, i64) {
        match self {
            Self::Menu(items) => (0, items.len() as i64 - 1),
            Self::OnOrOff => (0, 1),
            Self::Number(NumberPrompt { range, .. }) => (range.min, range.max),
            Self::TimeOfDay => (0, 24 * 60 - 1),
            Self::Code { digits, .. } => (0, 10_i64.pow(*digits as u32) - 1),
        }
    }

    pub fn has(&self, position: i64) -> bool {
        let (first, last) = self.bounds();
        (first..=last).contains(&position)
    }

    /// How many parts are set one after the other.
    pub fn parts(&self) -> usize {
        match self {
            Self::TimeOfDay => 2,
            Self::Code { digits, .. } => *digits,
            _ => 1,
        }
    }

    pub fn can_be_typed(&self) -> bool {
        !matches!(self, Self::Menu(_) | Self::OnOrOff)
    }

    /// Whether the question is typed blind on `board`. Only a code can be typed without a display.
    pub fn is_unshown_on(&self, board: &Board) -> bool {
        matches!(self, Self::Code { .. }) && !board.has_display()
    }

    /// Values that can be typed align right, as typed numerals shift in from the right.
    pub fn usual_align(&self) -> Align {
        if self.can_be_typed() { Align::Right } else { Align::Left }
    }

    pub fn is_secret(&self) -> bool {
        matches!(self, Self::Code { is_secret: true, .. })
    }

    pub fn value_at(&self, position: i64) -> Value {
        match self {
            Self::Menu(items) => Value::Text(items[position as usize].clone()),
            Self::OnOrOff => Value::Flag(position == 1),
            Self::Number(NumberPrompt { range, .. }) if range.decimals == 0 => Value::Whole(position),
            Self::Number(NumberPrompt { range, .. }) => Value::Decimal(range.number(position)),
            Self::TimeOfDay => {
                Value::TimeOfDay { hour: (position / 60) as u8, minute: (position % 60) as u8 }
            }
            Self::Code { digits, .. } => Value::Text(format!("{position:0digits$}")),
        }
    }

    /// Any kind of value can also be given as text. `name` is what an error message calls the value.
    pub fn position_of(&self, name: &str, value: &Value) -> Result<i64, RequestError> {
        let text = value.to_string();
        let (position, allowed) = match self {
            Self::Menu(items) => {
                // Items may differ in letter case alone, since that changes their shapes.
                let exact = items.iter().position(|item| *item == text);
                let index =
                    exact.map_or_else(|| find_name("item", &text, items.iter().map(String::as_str)), Ok);
                let named = |error| RequestError::InvalidArgument(format!("{name}: {error}"));
                return Ok(index.map_err(named)? as i64);
            }
            Self::OnOrOff => (read_flag(&text).map(i64::from), "on or off".to_owned()),
            Self::Number(NumberPrompt { range, .. }) => {
                let [min, max] = [range.min, range.max].map(|units| range.number(units));
                let number = numerals::number_or_time(&text).ok();
                let allowed = format!("{min} to {max}, with at most {} decimal(s)", range.decimals);
                (number.and_then(|number| range.position_if_allowed(number)), allowed)
            }
            Self::TimeOfDay => (read_time_of_day(&text), "a time of day from 0:00 to 23:59".to_owned()),
            Self::Code { digits, .. } => {
                let is_code = text.len() == *digits && text.bytes().all(|byte| byte.is_ascii_digit());
                (text.parse().ok().filter(|_| is_code), format!("{digits} digits"))
            }
        };
        position.ok_or_else(|| RequestError::invalid(name, quoted(&text), allowed))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(is_on) => f.write_str(on_or_off(*is_on)),
            Self::Whole(number) => number.fmt(f),
            Self::Decimal(number) => number.fmt(f),
            Self::TimeOfDay { hour, minute } => write!(f, "{hour:02}:{minute:02}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Flag(is_on) => serializer.serialize_bool(is_on),
            Self::Whole(number) => serializer.serialize_i64(number),
            Self::Decimal(number) => serializer.serialize_f64(number),
            Self::TimeOfDay { .. } | Self::Text(_) => serializer.collect_str(self),
        }
    }
}

fn read_flag(text: &str) -> Option<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "on" | "true" | "yes" | "1" => Some(true),
        "off" | "false" | "no" | "0" => Some(false),
        _ => None,
    }
}

/// Seconds may follow, if they are zero.
fn read_time_of_day(text: &str) -> Option<i64> {
    let parts: Vec<u8> = text.trim().split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    match parts[..] {
        [hour @ ..24, minute @ ..60] | [hour @ ..24, minute @ ..60, 0] => {
            Some(60 * i64::from(hour) + i64::from(minute))
        }
        _ => None,
    }
}
