//! Reads `a{sv}` options as typed values.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use jiff::SignedDuration;
use jiff::civil::Time;
use zbus::Variant;

use crate::display::board::{NAME_CHARS, is_name};
use crate::display::panel::{ContentId, ContentStyle, Direction, Overflow, Timer};
use crate::display::render::{Align, NumberFormat, TimeFormat, TimeUnits};
use crate::display::sound::Sound;
use crate::errors::{RequestError, quoted};
use crate::question::{Value, ValueKind};

/// The options that a call takes, in groups.
pub type AcceptedOptions = &'static [&'static [&'static str]];

const COMMON: &[&str] = &["field", "id", "blink", "blink_digits", "blink_ms", "stale_ms"];
const PLACEMENT: &[&str] = &["align", "overflow", "scroll_ms", "pause_ms", "keep_position"];

pub const TEXT: AcceptedOptions = &[PLACEMENT, &["repeat"], COMMON];
pub const NOTIFY: AcceptedOptions =
    &[PLACEMENT, &["repeat", "priority", "beep", "tune", "until_key"], COMMON];
pub const CLOCK: AcceptedOptions = &[PLACEMENT, &["blink_colon", "start"], COMMON];
pub const NUMBER: AcceptedOptions = &[&["decimals", "zero_pad", "prefix", "suffix", "base", "align"], COMMON];
pub const TIMER: AcceptedOptions =
    &[&["up", "paused", "until", "format", "decimals", "zero_pad", "blink_colon", "align"], COMMON];
pub const FRAMES: AcceptedOptions = &[&["repeat"], COMMON];
pub const LEVEL: AcceptedOptions = &[COMMON];
pub const PLAY: AcceptedOptions = &[&["id"]];
pub const ADD_TO_TIMER: AcceptedOptions = &[&["field", "id"]];

const QUESTION: &[&str] = &["up", "down", "ok", "back", "timeout", "live"];
const RANGE: &[&str] =
    &["min", "max", "step", "start", "wrap", "accelerate", "typed", "time", "decimals", "zero_pad", "align"];

pub const ASK_MENU: AcceptedOptions = &[&["default", "repeat"], QUESTION, PLACEMENT, COMMON];
pub const ASK_NUMBER: AcceptedOptions = &[RANGE, &["prefix", "suffix", "base"], QUESTION, COMMON];
pub const ASK_TIME: AcceptedOptions = &[RANGE, &["format", "blink_colon"], QUESTION, COMMON];
pub const ASK_TIME_OF_DAY: AcceptedOptions = &[&["start", "align", "field", "id", "blink_ms"], QUESTION];
pub const ASK_DIGITS: AcceptedOptions = &[&["secret", "align", "field", "id", "blink_ms"], QUESTION];

pub type Dictionary<'a> = BTreeMap<&'a str, Variant<'a>>;

#[derive(Default)]
pub struct Options<'a>(Dictionary<'a>);

impl<'a> Options<'a> {
    /// Refuses any option outside the `accepted` groups.
    pub fn new(given: Dictionary<'a>, accepted: AcceptedOptions) -> Result<Self, RequestError> {
        let accepted = accepted.concat();
        match given.keys().find(|name| !accepted.contains(name)) {
            Some(name) => Err(RequestError::unknown("option", name, accepted)),
            None => Ok(Self(given)),
        }
    }

    /// Empty for the whole display.
    pub fn field(&self) -> Result<&str, RequestError> {
        self.text("field")
    }

    /// `writer` gives the caller's connection.
    pub fn id(&self, writer: impl FnOnce() -> String) -> Result<Option<ContentId>, RequestError> {
        self.read("id", |option, value| match string(option, value)? {
            name if is_name(name) => Ok(ContentId { name: name.to_owned(), writer: Some(writer()) }),
            name => Err(RequestError::invalid(
                option,
                quoted(name),
                format!("1 to {NAME_CHARS} printable characters"),
            )),
        })
    }

    pub fn priority(&self) -> Result<Option<i32>, RequestError> {
        self.read("priority", |name, value| {
            let number = integer(name, value)?;
            i32::try_from(number)
                .map_err(|_| RequestError::invalid(name, number, format!("{} to {}", i32::MIN, i32::MAX)))
        })
    }

    pub fn style(&self, usual_align: Align) -> Result<ContentStyle, RequestError> {
        let aligns = [("left", Align::Left), ("right", Align::Right), ("center", Align::Center)];
        let overflows = [("scroll", Overflow::Scroll), ("clip", Overflow::Clip), ("error", Overflow::Error)];
        Ok(ContentStyle {
            align: self.read("align", |name, value| choice(name, value, &aligns))?.unwrap_or(usual_align),
            overflow: self
                .read("overflow", |name, value| choice(name, value, &overflows))?
                .unwrap_or_default(),
            scroll_ms: self.read("scroll_ms", interval)?,
            pause_ms: self.read("pause_ms", count)?.unwrap_or(0),
            keep_position: self.flag("keep_position")?,
            repeat: self.read("repeat", count)?.and_then(NonZeroU32::new),
            blink: self.flag("blink")?,
            blink_digits: self.read("blink_digits", digit_list)?.unwrap_or_default(),
            blink_ms: self.read("blink_ms", interval)?,
            blink_colon: self.flag("blink_colon")?,
            stale_ms: self.read("stale_ms", interval)?,
            own_clock: None,
            until: None,
        })
    }

    pub fn number_format(&self) -> Result<NumberFormat, RequestError> {
        Ok(NumberFormat {
            decimals: self.read("decimals", count)?.map(|count| count as usize),
            zero_pad: self.flag("zero_pad")?,
            prefix: self.text("prefix")?.to_owned(),
            suffix: self.text("suffix")?.to_owned(),
            base: self.read("base", count)?.unwrap_or(10),
        })
    }

    pub fn timer(&self, seconds: f64) -> Result<Timer, RequestError> {
        Ok(Timer {
            start: Timer::seconds(seconds)?,
            direction: if self.flag("up")? { Direction::Up } else { Direction::Down },
            format: self.time_format()?,
            starts_paused: self.flag("paused")?,
        })
    }

    pub fn time_format(&self) -> Result<TimeFormat, RequestError> {
        Ok(TimeFormat {
            units: self.read("format", |name, value| choice(name, value, &TimeUnits::BY_NAME))?,
            decimals: self.read("decimals", count)?.unwrap_or(0),
            zero_pad: self.flag("zero_pad")?,
        })
    }

    pub fn time_of_day(&self, name: &str) -> Result<Option<Time>, RequestError> {
        self.read(name, |name, value| {
            let minutes =
                ValueKind::TimeOfDay.position_of(name, &Value::Text(string(name, value)?.into()))?;
            Ok(Time::midnight() + SignedDuration::from_mins(minutes))
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Takes an integer too.
    pub fn decimal(&self, name: &str) -> Result<Option<f64>, RequestError> {
        self.read(name, |name, value| match value {
            Variant::F64(number) => Ok(*number),
            _ => integer(name, value)
                .map(|number| number as f64)
                .map_err(|_| wrong_type(name, value, "a number")),
        })
    }

    /// One name, or an array of names.
    pub fn names(&self, name: &str) -> Result<Option<Vec<String>>, RequestError> {
        self.read(name, |name, value| {
            let items =
                if let Variant::Array(items) = value { items.inner() } else { std::slice::from_ref(value) };
            items.iter().map(|item| string(name, item).map(str::to_owned)).collect()
        })
    }

    /// `true` gives no names, which means every key.
    pub fn until_key(&self) -> Result<Option<Vec<String>>, RequestError> {
        const NAME: &str = "until_key";
        match self.0.get(NAME) {
            Some(&Variant::Bool(is_alarm)) => Ok(is_alarm.then(Vec::new)),
            Some(Variant::Array(names)) if names.is_empty() => {
                Err(RequestError::invalid(NAME, "an empty list", "true for any key, or the names of keys"))
            }
            Some(Variant::Array(_) | Variant::Str(_)) | None => self.names(NAME),
            Some(other) => Err(wrong_type(NAME, other, "a boolean, or the names of keys")),
        }
    }

    pub fn sound(&self) -> Result<Sound, RequestError> {
        match (self.read("beep", count_list)?, self.has("tune")) {
            (Some(_), true) => Err(RequestError::InvalidArgument("give beep or tune, and not both".into())),
            (None, true) => Sound::tune(self.text("tune")?),
            (steps_ms, false) => Sound::beeps(&steps_ms.unwrap_or_default()),
        }
    }

    pub fn flag(&self, name: &str) -> Result<bool, RequestError> {
        Ok(self.read(name, boolean)?.unwrap_or(false))
    }

    pub fn text(&self, name: &str) -> Result<&str, RequestError> {
        self.0.get(name).map_or(Ok(""), |value| string(name, value))
    }

    fn read<T>(
        &self,
        name: &str,
        read: impl FnOnce(&str, &Variant<'_>) -> Result<T, RequestError>,
    ) -> Result<Option<T>, RequestError> {
        self.0.get(name).map(|value| read(name, value)).transpose()
    }
}

pub fn wrong_type(name: &str, value: &Variant<'_>, wanted: &str) -> RequestError {
    RequestError::invalid(name, format!("a value of type {:?}", value.value_signature().to_string()), wanted)
}

pub fn boolean(name: &str, value: &Variant<'_>) -> Result<bool, RequestError> {
    match value {
        Variant::Bool(flag) => Ok(*flag),
        _ => Err(wrong_type(name, value, "a boolean")),
    }
}

pub fn integer(name: &str, value: &Variant<'_>) -> Result<i128, RequestError> {
    crate::api::value::integer(value).ok_or_else(|| wrong_type(name, value, "an integer"))
}

fn string<'v>(name: &str, value: &'v Variant<'_>) -> Result<&'v str, RequestError> {
    match value {
        Variant::Str(text) => Ok(text.as_str()),
        _ => Err(wrong_type(name, value, "a string")),
    }
}

fn count(name: &str, value: &Variant<'_>) -> Result<u32, RequestError> {
    let number = integer(name, value)?;
    u32::try_from(number).map_err(|_| RequestError::invalid(name, number, format!("0 to {}", u32::MAX)))
}

fn interval(name: &str, value: &Variant<'_>) -> Result<NonZeroU32, RequestError> {
    let number = integer(name, value)?;
    let milliseconds = u32::try_from(number).ok().and_then(NonZeroU32::new);
    milliseconds.ok_or_else(|| RequestError::invalid(name, number, format!("1 to {}", u32::MAX)))
}

fn count_list(name: &str, value: &Variant<'_>) -> Result<Vec<u32>, RequestError> {
    let Variant::Array(items) = value else {
        return Err(wrong_type(name, value, "an array of integers"));
    };
    items.inner().iter().map(|item| count(name, item)).collect()
}

fn digit_list(name: &str, value: &Variant<'_>) -> Result<Vec<u32>, RequestError> {
    let mut digits = count_list(name, value)?;
    digits.sort_unstable();
    digits.dedup();
    Ok(digits)
}

fn choice<T: Copy>(name: &str, value: &Variant<'_>, choices: &[(&str, T)]) -> Result<T, RequestError> {
    pick(name, string(name, value)?, choices)
}

/// One of the `choices`, by its word.
pub fn pick<T: Copy>(name: &str, given: &str, choices: &[(&str, T)]) -> Result<T, RequestError> {
    if let Some((_, chosen)) = choices.iter().find(|(word, _)| *word == given) {
        return Ok(*chosen);
    }
    let words: Vec<&str> = choices.iter().map(|(word, _)| *word).collect();
    Err(RequestError::invalid(name, quoted(given), words.join(", ")))
}
