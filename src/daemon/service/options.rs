//! `a{sv}` options into typed values.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use zbus::Variant;

use crate::display::panel::{Overflow, Style, check_text};
use crate::display::render::{Align, NumberFormat};
use crate::refusal::{Refusal, quoted};

pub const PLACEMENT: &[&str] = &["align", "overflow", "scroll_ms"];
pub const BLINK: &[&str] = &["blink", "blink_digits", "blink_ms"];
pub const NUMBER: &[&str] = &["decimals", "zero_pad", "suffix"];
pub const CLOCK: &[&str] = &["blink_colon"];

/// More than any display has digits.
const MOST_DECIMALS: u32 = 32;

pub type Dictionary<'a> = BTreeMap<&'a str, Variant<'a>>;

pub struct Options<'a>(Dictionary<'a>);

impl<'a> Options<'a> {
    /// Refuses any option outside the `accepted` groups.
    pub fn new(given: Dictionary<'a>, accepted: &[&[&str]]) -> Result<Self, Refusal> {
        let accepted = accepted.concat();
        match given.keys().find(|name| !accepted.contains(name)) {
            Some(name) => Err(Refusal::unknown("option", name, accepted)),
            None => Ok(Self(given)),
        }
    }

    pub fn style(&self) -> Result<Style, Refusal> {
        let aligns = [("left", Align::Left), ("right", Align::Right), ("center", Align::Center)];
        let overflows = [("scroll", Overflow::Scroll), ("clip", Overflow::Clip), ("error", Overflow::Error)];
        Ok(Style {
            align: self.read("align", |name, value| choice(name, value, &aligns))?.unwrap_or_default(),
            overflow: self
                .read("overflow", |name, value| choice(name, value, &overflows))?
                .unwrap_or_default(),
            scroll_ms: self.read("scroll_ms", interval)?,
            blink: self.read("blink", boolean)?.unwrap_or_default(),
            blink_digits: self.read("blink_digits", digit_list)?.unwrap_or_default(),
            blink_ms: self.read("blink_ms", interval)?,
            blink_colon: self.read("blink_colon", boolean)?.unwrap_or_default(),
        })
    }

    pub fn number_format(&self) -> Result<NumberFormat, Refusal> {
        let suffix =
            self.read("suffix", |name, value| string(name, value).map(str::to_owned))?.unwrap_or_default();
        check_text(&suffix)?;
        Ok(NumberFormat {
            decimals: self
                .read("decimals", |name, value| bounded(name, value, 0, MOST_DECIMALS))?
                .map(|count| count as usize),
            zero_pad: self.read("zero_pad", boolean)?.unwrap_or_default(),
            suffix,
        })
    }

    fn read<T>(
        &self,
        name: &str,
        read: impl FnOnce(&str, &Variant<'_>) -> Result<T, Refusal>,
    ) -> Result<Option<T>, Refusal> {
        self.0.get(name).map(|value| read(name, value)).transpose()
    }
}

fn wrong_type(name: &str, value: &Variant<'_>, wanted: &str) -> Refusal {
    Refusal::invalid(name, format!("a value of type {:?}", value.value_signature().to_string()), wanted)
}

pub fn boolean(name: &str, value: &Variant<'_>) -> Result<bool, Refusal> {
    match value {
        Variant::Bool(flag) => Ok(*flag),
        _ => Err(wrong_type(name, value, "a boolean")),
    }
}

/// Takes any integer type, since Python and shell callers rarely pick the exact one.
pub fn integer(name: &str, value: &Variant<'_>) -> Result<i128, Refusal> {
    match value {
        Variant::U8(number) => Ok((*number).into()),
        Variant::I16(number) => Ok((*number).into()),
        Variant::U16(number) => Ok((*number).into()),
        Variant::I32(number) => Ok((*number).into()),
        Variant::U32(number) => Ok((*number).into()),
        Variant::I64(number) => Ok((*number).into()),
        Variant::U64(number) => Ok((*number).into()),
        Variant::Variant(inner) => integer(name, inner),
        _ => Err(wrong_type(name, value, "an integer")),
    }
}

fn string<'v>(name: &str, value: &'v Variant<'_>) -> Result<&'v str, Refusal> {
    match value {
        Variant::Str(text) => Ok(text.as_str()),
        _ => Err(wrong_type(name, value, "a string")),
    }
}

fn bounded(name: &str, value: &Variant<'_>, least: u32, most: u32) -> Result<u32, Refusal> {
    let number = integer(name, value)?;
    let within = u32::try_from(number).ok().filter(|number| (least..=most).contains(number));
    within.ok_or_else(|| Refusal::invalid(name, number, format!("{least} to {most}")))
}

pub fn interval(name: &str, value: &Variant<'_>) -> Result<NonZeroU32, Refusal> {
    bounded(name, value, 1, u32::MAX).map(|milliseconds| NonZeroU32::MIN.saturating_add(milliseconds - 1))
}

fn digit_list(name: &str, value: &Variant<'_>) -> Result<Vec<u32>, Refusal> {
    let Variant::Array(items) = value else {
        return Err(wrong_type(name, value, "an array of integers"));
    };
    let mut digits =
        items.inner().iter().map(|item| bounded(name, item, 0, u32::MAX)).collect::<Result<Vec<_>, _>>()?;
    digits.sort_unstable();
    digits.dedup();
    Ok(digits)
}

fn choice<T: Copy>(name: &str, value: &Variant<'_>, choices: &[(&str, T)]) -> Result<T, Refusal> {
    let given = string(name, value)?;
    let refusal = || {
        Refusal::invalid(
            name,
            quoted(given),
            choices.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(", "),
        )
    };
    choices.iter().find(|(word, _)| *word == given).map(|(_, chosen)| *chosen).ok_or_else(refusal)
}
