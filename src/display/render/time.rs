//! A timer's time as the text that fits a display, or as dashes.

use std::time::Duration;

use super::{LaidOutText, TextRenderer};

const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TimeFormat {
    pub decimals: u32,
    /// Gives the first unit two numerals, where they fit.
    pub zero_pad: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Up,
    Down,
}

/// One way to write a time.
struct TimeText {
    first_unit: u128,
    rest: String,
    /// How often it has to be written anew.
    tick: Duration,
}

impl TimeFormat {
    /// Also gives how often the text can change.
    pub fn lay_out(
        self,
        time: Duration,
        rounding: Rounding,
        renderer: TextRenderer<'_>,
    ) -> (LaidOutText, Duration) {
        let widths: &[usize] = if self.zero_pad { &[2, 1] } else { &[1] };
        for TimeText { first_unit, rest, tick } in self.spellings(time, rounding) {
            for renderer in renderer.and_narrower() {
                let fit = |width: &usize| renderer.fit(&format!("{first_unit:0width$}{rest}"));
                if let Some(text_layout) = widths.iter().find_map(fit) {
                    return (text_layout, tick);
                }
            }
        }
        (renderer.dashes(), SECOND)
    }

    /// The most exact first.
    fn spellings(self, time: Duration, rounding: Rounding) -> Vec<TimeText> {
        let count = |unit: Duration| match rounding {
            Rounding::Up => time.as_nanos().div_ceil(unit.as_nanos()),
            Rounding::Down => time.as_nanos() / unit.as_nanos(),
        };
        let mut spellings = Vec::new();
        for decimals in (0..=self.decimals as usize).rev() {
            let per_second = 10_u32.pow(decimals as u32);
            let tick = SECOND / per_second;
            let seconds = count(tick) / u128::from(per_second);
            let fraction = match decimals {
                0 => String::new(),
                _ => format!(".{:0decimals$}", count(tick) % u128::from(per_second)),
            };
            let mut add = |first_unit, rest: String| {
                spellings.push(TimeText { first_unit, rest: rest + &fraction, tick })
            };
            if seconds >= 3600 {
                add(seconds / 3600, format!(":{:02}:{:02}", seconds / 60 % 60, seconds % 60));
            }
            add(seconds / 60, format!(":{:02}", seconds % 60));
            // In the last minute, the decimals that were asked for say more than "0:".
            if decimals > 0 && seconds < 60 {
                add(seconds, String::new());
            }
        }
        // Hours and minutes tick by the second too, as any second may be the first that fits M:SS.
        let minutes = count(MINUTE);
        spellings.push(TimeText {
            first_unit: minutes / 60,
            rest: format!(":{:02}", minutes % 60),
            tick: SECOND,
        });
        spellings.push(TimeText { first_unit: count(SECOND), rest: String::new(), tick: SECOND });
        spellings
    }
}
