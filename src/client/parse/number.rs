//! Numbers and times.

use std::time::Duration;

const NUMBER_FORMS: &str = "use a number, such as 21.5, -7 or 0xFF";
const TIME_FORMS: &str = "use a time, such as 90, 1:30, 1:00:00 or 1m30s";

/// Takes a comma for the point, and hex, octal and binary.
pub fn number(text: &str) -> Result<f64, String> {
    let text = trimmed(text).replace('−', "-").to_ascii_lowercase();
    let magnitude = text.strip_prefix(['-', '+']).unwrap_or(&text);
    if magnitude.starts_with(['-', '+']) {
        return Err(NUMBER_FORMS.into());
    }
    let whole = |digits, radix| u64::from_str_radix(digits, radix).ok().map(|value| value as f64);
    let value = match magnitude.split_at_checked(2) {
        Some(("0x", digits)) => whole(digits, 16),
        Some(("0o", digits)) => whole(digits, 8),
        Some(("0b", digits)) => whole(digits, 2),
        _ => with_a_point(magnitude)?.parse().ok(),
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

/// A time that is not negative: `90`, `1:30`, `1:00:00` or `1m30s`.
pub fn seconds(text: &str) -> Result<f64, String> {
    let text = trimmed(text).to_ascii_lowercase();
    let seconds = if text.contains(':') {
        clock_time(&text)
    } else if text.ends_with(|c: char| c.is_ascii_alphabetic()) {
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

/// Digits, with a point or a comma at most.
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
    use super::*;

    #[test]
    fn numbers_are_read_as_people_and_programs_write_them() {
        for (text, value) in [
            (" 21.5", 21.5),
            ("21.5\r", 21.5),
            ("\u{FEFF}21.5\u{A0}", 21.5),
            ("21,5", 21.5),
            ("−3,25", -3.25),
            ("0,125", 0.125),
            ("1234,567", 1234.567),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1,234,567", 1_234_567.0),
            ("+7", 7.0),
            ("1E+3", 1000.0),
            ("0xFF", 255.0),
            ("-0x10", -16.0),
            ("0b101", 5.0),
            ("0o17", 15.0),
            ("-inf", f64::NEG_INFINITY),
        ] {
            assert_eq!(number(text), Ok(value), "{text:?}");
        }
        assert_eq!(fraction("75%"), Ok(0.75));
    }

    #[test]
    fn a_doubtful_number_is_refused() {
        assert_eq!(number("1,234"), Err("it is ambiguous; write 1234 or 1.234".into()));
        for text in ["", "-", "--5", "+-5", "1,2,3", "1.2,3", "12,34.5", "0x", "21°", "é", "1 2"] {
            assert_eq!(number(text), Err(NUMBER_FORMS.into()), "{text:?}");
        }
    }

    #[test]
    fn times_are_read_in_every_form() {
        for (text, value) in [
            ("90", 90.0),
            ("2.5", 2.5),
            ("1:30", 90.0),
            ("0:90", 90.0),
            ("1:00:00", 3600.0),
            ("0:01,5", 1.5),
            ("1m30s", 90.0),
            ("1H 5min", 3900.0),
            ("1.5m", 90.0),
            ("250ms", 0.25),
        ] {
            assert_eq!(seconds(text), Ok(value), "{text:?}");
        }
        for text in
            ["", "-5", "nan", "inf", "1e999", "1:", ":30", "1:-5", "1:2:3:4", "1m30", "m", "5x", "-1m"]
        {
            assert_eq!(seconds(text), Err(TIME_FORMS.into()), "{text:?}");
        }
    }
}
