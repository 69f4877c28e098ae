//! Times and numbers as a person writes them, whatever arithmetic they have come from.

/// A number without `decimals` keeps this many digits, or all the digits before its point.
const SIGNIFICANT_DIGITS: usize = 6;

/// Such as `1 h 30 min` or `3 min 30.4 s`.
pub fn describe_duration(seconds: f64) -> String {
    if seconds < 1.0 {
        return format!("{} s", rounded(seconds, 3));
    }
    let tenths = (seconds * 10.0).round() as u64;
    let parts = [(tenths / 36_000 * 10, "h"), (tenths / 600 % 60 * 10, "min"), (tenths % 600, "s")];
    let written = parts.iter().filter(|(tenths, _)| *tenths > 0);
    written.map(|(tenths, unit)| format!("{} {unit}", *tenths as f64 / 10.0)).collect::<Vec<_>>().join(" ")
}

pub fn describe_number(value: f64, decimals: Option<usize>) -> String {
    match decimals {
        Some(decimals) => format!("{value:.decimals$}"),
        None => {
            let digits_before_point = format!("{:.0}", value.abs().trunc()).len();
            rounded(value, SIGNIFICANT_DIGITS.saturating_sub(digits_before_point))
        }
    }
}

/// Writes `value` without trailing zeros.
pub fn rounded(value: f64, most_decimals: usize) -> String {
    format!("{value:.most_decimals$}").parse().unwrap_or(value).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_duration_has_only_the_units_that_it_needs() {
        for (seconds, written) in [
            (0.0, "0 s"),
            (0.04, "0.04 s"),
            (59.96, "1 min"),
            (210.402389564, "3 min 30.4 s"),
            (5400.0, "1 h 30 min"),
            (360_005.0, "100 h 5 s"),
        ] {
            assert_eq!(describe_duration(seconds), written);
        }
    }

    #[test]
    fn a_number_has_its_decimals_or_else_no_long_tail() {
        for (value, decimals, written) in [
            (2.8837890625, Some(1), "2.9"),
            (0.1 + 0.2, None, "0.3"),
            (-200.0 / 3.0, None, "-66.6667"),
            (12345678.0, None, "12345678"),
            (f64::NAN, None, "NaN"),
        ] {
            assert_eq!(describe_number(value, decimals), written);
        }
    }
}
