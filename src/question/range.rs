//! The numbers that can be chosen. They are counted in units of the last decimal, so that steps of 0.1 add
//! up exactly.

use crate::errors::RequestError;

const MOST_DECIMALS: u32 = 6;
/// With six decimals, every number up to this limit is still an exact count of units in an `f64`.
pub const LARGEST: f64 = 4e9;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NumberRange {
    pub min: i64,
    pub max: i64,
    pub step: i64,
    pub decimals: u32,
}

impl NumberRange {
    pub const USUAL_MIN: f64 = 0.0;
    pub const USUAL_MAX: f64 = 100.0;
    pub const USUAL_STEP: f64 = 1.0;

    /// The range gets enough decimals for `start` too. `prefix` stands before an option's name in an error message.
    pub fn new([min, max, step, start]: [f64; 4], prefix: &str) -> Result<Self, RequestError> {
        let all = [("min", min), ("max", max), ("step", step), ("start", start)];
        if let Some((name, value)) = all.into_iter().find(|(_, value)| !(-LARGEST..=LARGEST).contains(value))
        {
            return Err(RequestError::invalid(name, value, format!("a number from -{LARGEST} to {LARGEST}")));
        }
        let decimals = all.into_iter().map(|(_, value)| decimals_of(value)).max().unwrap_or(0);
        let [min_units, max_units, step_units] = [min, max, step].map(|value| in_units(value, decimals));
        Err(RequestError::InvalidArgument(if min > max {
            format!("{prefix}min {min} is above {prefix}max {max}")
        } else if !(min..=max).contains(&start) {
            format!("the start, {start}, is not from {prefix}min {min} to {prefix}max {max}")
        } else if step_units <= 0 {
            format!("{prefix}step must be 0.000001 or more")
        } else {
            return Ok(Self { min: min_units, max: max_units, step: step_units, decimals });
        }))
    }

    pub fn number(&self, units: i64) -> f64 {
        units as f64 / scale(self.decimals)
    }

    /// Rounds `number` to the range's last decimal.
    pub fn nearest_position(&self, number: f64) -> i64 {
        in_units(number, self.decimals)
    }

    /// `None` if `number` is out of range, or has more decimals than the range.
    pub fn position_if_allowed(&self, number: f64) -> Option<i64> {
        let units = self.nearest_position(number);
        (number.is_finite() && decimals_of(number) <= self.decimals && (self.min..=self.max).contains(&units))
            .then_some(units)
    }

    /// How many steps a press makes after a `streak` of quick presses. The limit is a twentieth of the range,
    /// or 2 steps if that is more, so that a value can still be hit.
    pub fn accelerated_steps(&self, streak: f64) -> i64 {
        let most = ((self.max - self.min) / self.step / 20).max(2);
        (1 + (streak / 4.0).powi(2) as i64).min(most)
    }
}

fn in_units(number: f64, decimals: u32) -> i64 {
    (number * scale(decimals)).round() as i64
}

fn decimals_of(value: f64) -> u32 {
    // A sum such as 55.1 + 0.2 is a few bits away from the number that was meant.
    let noise = (value.abs() * 4.0 * f64::EPSILON).max(1e-9);
    let is_exact =
        |&decimals: &u32| ((value * scale(decimals)).round() / scale(decimals) - value).abs() <= noise;
    (0..MOST_DECIMALS).find(is_exact).unwrap_or(MOST_DECIMALS)
}

fn scale(decimals: u32) -> f64 {
    10u32.pow(decimals).into()
}
