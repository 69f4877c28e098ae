//! A number as the text that fits a display, or as dashes.

use super::Surface;

#[derive(Clone, Debug, Default)]
pub struct NumberFormat {
    /// As many as fit, without trailing zeros, if `None`.
    pub decimals: Option<usize>,
    pub zero_pad: bool,
    pub suffix: String,
}

impl NumberFormat {
    pub fn text(&self, value: f64, surface: &Surface) -> String {
        let fits = |number: &String| surface.fits(&format!("{number}{}", self.suffix));
        let Some(mut number) = self.spellings(value, surface.digits()).into_iter().find(fits) else {
            return "-".repeat(surface.digits().max(1));
        };
        if self.zero_pad {
            let padded = |number: &String| {
                let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
                Some(format!("{sign}0{digits}")).filter(fits)
            };
            while let Some(longer) = padded(&number) {
                number = longer;
            }
        }
        number + &self.suffix
    }

    /// The acceptable ways to write `value`, most exact first.
    fn spellings(&self, value: f64, digits: usize) -> Vec<String> {
        let rounded = |decimals: usize| format!("{value:.decimals$}");
        let trimmed = |decimals: usize| match decimals {
            0 => rounded(0),
            _ => rounded(decimals).trim_end_matches('0').trim_end_matches('.').to_owned(),
        };
        let spellings = match self.decimals {
            _ if !value.is_finite() => vec![],
            Some(decimals) => vec![rounded(decimals)],
            // The shortest exact form comes first, as more decimals would show binary noise.
            None => [value.to_string()].into_iter().chain((0..digits.max(1)).rev().map(trimmed)).collect(),
        };
        spellings.into_iter().map(without_negative_zero).collect()
    }
}

fn without_negative_zero(number: String) -> String {
    match number.strip_prefix('-') {
        Some(unsigned) if unsigned.chars().all(|c| matches!(c, '0' | '.')) => unsigned.to_owned(),
        _ => number,
    }
}
