//! The values that a question's digits show exactly. No other value can be the question's answer.

use super::look::Look;
use super::range::NumberRange;

impl Look<'_> {
    /// The position that the digits show for `position`, or else the nearest in range that they can show.
    /// `None` if `position` shows as dashes, or if the digits can show no value in range.
    pub fn nearest_shown(self, position: i64) -> Option<i64> {
        let is_in_range = |&reading: &i64| self.prompt.value_kind.has(reading);
        let reading = self.reading(position)?;
        if is_in_range(&reading) {
            return Some(reading);
        }
        let inside = self.first_that_looks_different(position, if reading > position { -1 } else { 1 })?;
        self.reading(inside).filter(is_in_range)
    }

    /// Goes at least to the next value that looks different. A step stops at an end of the range, and only the
    /// following step wraps.
    pub fn after_steps(self, position: i64, range: &NumberRange, steps: i64, wraps: bool) -> i64 {
        let stepped = position.saturating_add(steps.saturating_mul(range.step)).clamp(range.min, range.max);
        let further = || self.first_that_looks_different(position, steps.signum() * range.step);
        let other_end = || wraps.then_some(if steps > 0 { range.min } else { range.max });
        let moved = |candidate| {
            Some(self.nearest_shown(candidate).unwrap_or(candidate)).filter(|&shown| shown != position)
        };
        moved(stepped).or_else(|| moved(further()?)).or_else(|| moved(other_end()?)).unwrap_or(position)
    }

    /// Searches the positions in range that are whole `stride`s away, and the range's end. Readings never fall
    /// as positions rise, so the search can bisect.
    fn first_that_looks_different(self, position: i64, stride: i64) -> Option<i64> {
        let (first, last) = self.prompt.value_kind.bounds();
        let after = |strides: i64| position.saturating_add(strides.saturating_mul(stride)).clamp(first, last);
        let reading = self.reading(position);
        let is_different = |strides| self.reading(after(strides)) != reading;
        let (mut same, mut different) = (0, (last - first) / stride.abs() + 1);
        if !is_different(different) {
            return None;
        }
        while different - same > 1 {
            let middle = same.midpoint(different);
            *(if is_different(middle) { &mut different } else { &mut same }) = middle;
        }
        Some(after(different))
    }
}
