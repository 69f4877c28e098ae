//! Numbers and times, as people write them.

use std::time::Duration;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

const NUMBER_FORMS: &str = "use a number, such as 21.5, -7 or 0xFF";
const TIME_FORMS: &str = "use a time, such as 90, 1:30, 1:00:00 or 1m30s";

/// Takes a comma for the point, `_` between digits, the digits of any script, and hex, octal and binary.
pub fn number(text: &str) -> Result<f64, String> {
    let text = in_ascii(text);
    let magnitude = text.strip_prefix(['-', '+']).unwrap_or(&text);
    if magnitude.starts_with(['-', '+']) {
        return Err(NUMBER_FORMS.into());
    }
    let value = match magnitude.split_at_checked(2) {
        Some(("0x", digits)) => whole(digits, 16),
        Some(("0o", digits)) => whole(digits, 8),
        Some(("0b", digits)) => whole(digits, 2),
        _ => without_underscores(&with_a_point(magnitude)?, 10).and_then(|text| text.parse().ok()),
    };
    let value = value.ok_or(NUMBER_FORMS)?;
    Ok(if text.starts_with('-') { -value } else { value })
}

/// A number, or a percentage.
pub fn fraction(text: &str) -> Result<f64, String> {
    match trimmed(text).strip_suffix('%') {
        Some(percentage) => Ok(number(percentage)? / 100.0),
        None => number(text),
    }
}

/// Parses a number, or a time in seconds. Text that is neither gets the error for a number.
pub fn number_or_time(text: &str) -> Result<f64, String> {
    number(text).or_else(|problem| seconds(text).or(Err(problem)))
}

/// A time that is not negative: `90`, `1:30`, `1:00:00` or `1m30s`.
pub fn seconds(text: &str) -> Result<f64, String> {
    let text = in_ascii(text);
    let seconds = if text.contains(':') {
        clock_time(&text)
    } else if text.ends_with(['h', 'm', 'n', 's']) || text.ends_with("sec") {
        time_in_units(&text)
    } else if text.contains(',') {
        Some(number(&text)?)
    } else {
        number(&text).ok()
    };
    seconds.filter(|seconds| seconds.is_finite() && *seconds >= 0.0).ok_or_else(|| TIME_FORMS.into())
}

pub fn duration(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(seconds(text)?).map_err(|_| "use a shorter time".into())
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}')
}

/// Returns `text` in lower case, with ASCII digits and minus signs.
fn in_ascii(text: &str) -> String {
    let is_digit = |c: &char| c.general_category() == GeneralCategory::DecimalNumber;
    let usual = |c: char| match c {
        '−' => '-',
        // Each script has its digits in a row, from 0 to 9.
        _ if is_digit(&c) => char::from(b'0' + (('\0'..c).rev().take_while(is_digit).count() % 10) as u8),
        _ => c.to_ascii_lowercase(),
    };
    trimmed(text).chars().map(usual).collect()
}

/// Parses the digits after a prefix such as `0x`.
fn whole(text: &str, radix: u32) -> Option<f64> {
    let text = text.strip_prefix('+').unwrap_or(text);
    let digits = without_underscores(text.strip_prefix('_').unwrap_or(text), radix)
        .filter(|digits| !digits.is_empty())?;
    digits
        .chars()
        .try_fold(0.0, |value, digit| Some(value * f64::from(radix) + f64::from(digit.to_digit(radix)?)))
}

/// `None` unless each underscore is between two digits.
fn without_underscores(text: &str, radix: u32) -> Option<String> {
    let is_digit = |c: char| c.is_digit(radix);
    let is_between_digits = |(at, _)| text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit);
    text.match_indices('_').all(is_between_digits).then(|| text.replace('_', ""))
}

/// Removes the marks between thousands, and makes a decimal comma a point.
fn with_a_point(text: &str) -> Result<String, String> {
    let Some(last_comma) = text.rfind(',') else { return Ok(text.to_owned()) };
    let (before, after) = (&text[..last_comma], &text[last_comma + 1..]);
    let whole = text.split('.').next().unwrap_or_default();
    if is_grouped(whole, ',') && last_comma < whole.len() {
        let thousands = text.replace(',', "");
        if whole == text && !before.contains(',') {
            return Err(format!("it is ambiguous; write {thousands} or {before}.{after}"));
        }
        return Ok(thousands);
    }
    match is_grouped(before, '.') {
        true => Ok(format!("{}.{after}", before.replace('.', ""))),
        false => Ok(format!("{before}.{after}")),
    }
}

/// Whether `text` is a whole number with `mark` between its thousands.
fn is_grouped(text: &str, mark: char) -> bool {
    let Some((first, rest)) = text.split_once(mark) else { return false };
    text.chars().all(|c| c.is_ascii_digit() || c == mark)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && rest.split(mark).all(|group| group.len() == 3)
}

/// Parses digits with at most one point or comma.
fn amount(text: &str) -> Option<f64> {
    let is_plain = text.chars().all(|c| c.is_ascii_digit() || c == '.' || c == ',');
    number(text).ok().filter(|_| is_plain)
}

/// Seconds may be over 59, as on a microwave's keypad.
fn clock_time(text: &str) -> Option<f64> {
    let whole = |part: &str| part.parse::<u32>().ok().map(f64::from);
    match text.split(':').collect::<Vec<_>>()[..] {
        [minutes, seconds] => Some(whole(minutes)? * 60.0 + amount(seconds)?),
        [hours, minutes, seconds] => Some(whole(hours)? * 3600.0 + whole(minutes)? * 60.0 + amount(seconds)?),
        _ => None,
    }
}

fn time_in_units(text: &str) -> Option<f64> {
    let mut total = 0.0;
    let mut rest = text;
    while !rest.is_empty() {
        let (count, from_unit) = rest.split_at(rest.find(|c: char| c.is_ascii_alphabetic())?);
        rest = from_unit.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let unit = match &from_unit[..from_unit.len() - rest.len()] {
            "h" => 3600.0,
            "m" | "min" => 60.0,
            "s" | "sec" => 1.0,
            "ms" => 0.001,
            _ => return None,
        };
        total += amount(count.trim())? * unit;
    }
    Some(total)
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    /// The Python client is tested on this table too.
    const TABLE: &str = include_str!("../tests/tables/numbers.json");

    #[test]
    fn numbers_and_times_are_read_as_the_table_says() {
        let table: Value = serde_json::from_str(TABLE).unwrap();
        for (kind, parse) in [("numbers", number as fn(&str) -> _), ("levels", fraction), ("times", seconds)]
        {
            for (text, value) in table[kind].as_object().unwrap() {
                assert_eq!(parse(text).ok(), value.as_f64(), "{kind}: {text:?}");
            }
        }
    }

    #[test]
    fn a_refusal_says_what_to_write() {
        assert_eq!(number("1,234"), Err("it is ambiguous; write 1234 or 1.234".into()));
        assert_eq!(number("21°"), Err(NUMBER_FORMS.into()));
        assert_eq!(seconds("5x"), Err(TIME_FORMS.into()));
        assert_eq!(number("-inf"), Ok(f64::NEG_INFINITY));
    }
}
