//! A number as the text that fits a display, or as dashes.

use super::{LaidOutText, TextRenderer};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NumberFormat {
    /// `None` shows as many decimals as fit, without trailing zeros.
    pub decimals: Option<usize>,
    pub zero_pad: bool,
    pub prefix: String,
    pub suffix: String,
    /// In any base but 10, the value is rounded to a whole number.
    pub base: u32,
}

impl Default for NumberFormat {
    fn default() -> Self {
        Self { decimals: None, zero_pad: false, prefix: String::new(), suffix: String::new(), base: 10 }
    }
}

impl NumberFormat {
    pub fn lay_out(&self, value: f64, renderer: TextRenderer<'_>) -> LaidOutText {
        let labelled_dashes = || {
            renderer.labelled(&self.prefix, |rest| {
                Some(rest.dashes()).filter(|dashes| dashes.line.steps().is_none())
            })
        };
        self.lay_out_if_it_fits(value, renderer).or_else(labelled_dashes).unwrap_or_else(|| renderer.dashes())
    }

    pub fn lay_out_if_it_fits(&self, value: f64, renderer: TextRenderer<'_>) -> Option<LaidOutText> {
        renderer
            .and_narrower()
            .find_map(|renderer| renderer.labelled(&self.prefix, |rest| self.fit(value, rest)))
    }

    fn fit(&self, value: f64, renderer: TextRenderer<'_>) -> Option<LaidOutText> {
        let fit = |number: &str| renderer.fit(&format!("{number}{}", self.suffix));
        let mut spellings = self.spellings(value, renderer.geometry.narrow_digits());
        let (mut number, mut text_layout) =
            spellings.find_map(|number| fit(&number).map(|text_layout| (number, text_layout)))?;
        if self.decimals.is_none()
            && let Some((_, fraction)) = number.split_once('.')
            && text_layout.line.stray_punctuation() > 0
        {
            // Where only some digits have a point, give up a decimal if that lands on a real point.
            let has_real_point = |&decimals: &usize| {
                let shorter = fit(&without_negative_zero(format!("{value:.decimals$}")));
                shorter.is_some_and(|shorter| {
                    shorter.line.stray_punctuation() < text_layout.line.stray_punctuation()
                })
            };
            if let Some(decimals) = (1..fraction.len()).rev().find(has_real_point) {
                number = without_negative_zero(without_trailing_zeros(value, decimals));
                text_layout = fit(&number)?;
            }
        }
        // Padding must not push the point away from its digit.
        let stray_punctuation =
            if number.contains('.') { text_layout.line.stray_punctuation() } else { usize::MAX };
        let most_zeros = if self.zero_pad { renderer.geometry.cells() } else { 0 };
        for _ in 0..most_zeros {
            number.insert(usize::from(number.starts_with('-')), '0');
            match fit(&number) {
                Some(padded) if padded.line.stray_punctuation() <= stray_punctuation => text_layout = padded,
                _ => break,
            }
        }
        Some(text_layout)
    }

    /// The acceptable ways to write `value`, most exact first.
    fn spellings(&self, value: f64, digits: usize) -> impl Iterator<Item = String> {
        let (exact, shorter) = match self.decimals {
            _ if !value.is_finite() => (None, 0..0),
            _ if self.base != 10 => (in_base(value, self.base), 0..0),
            Some(decimals) => (Some(format!("{value:.decimals$}")), 0..0),
            // The shortest exact form comes first, as more decimals would show binary noise.
            None => (Some(value.to_string()), 0..digits.max(1)),
        };
        let shorter = shorter.rev().map(move |decimals| without_trailing_zeros(value, decimals));
        exact.into_iter().chain(shorter).map(without_negative_zero)
    }
}

fn in_base(value: f64, base: u32) -> Option<String> {
    let magnitude = value.abs().round_ties_even();
    if magnitude >= u128::MAX as f64 {
        return None;
    }
    let mut rest = magnitude as u128;
    let mut reversed = Vec::new();
    while rest > 0 || reversed.is_empty() {
        let numeral = char::from_digit((rest % u128::from(base)) as u32, base)?;
        reversed.push(numeral.to_ascii_uppercase());
        rest /= u128::from(base);
    }
    reversed.extend((value < 0.0).then_some('-'));
    Some(reversed.into_iter().rev().collect())
}

fn without_trailing_zeros(value: f64, decimals: usize) -> String {
    let rounded = format!("{value:.decimals$}");
    match decimals {
        0 => rounded,
        _ => rounded.trim_end_matches('0').trim_end_matches('.').to_owned(),
    }
}

fn without_negative_zero(number: String) -> String {
    match number.strip_prefix('-') {
        Some(unsigned) if unsigned.chars().all(|c| matches!(c, '0' | '.')) => unsigned.to_owned(),
        _ => number,
    }
}
