//! A timer's time as the text that fits a display, or as dashes.

use std::time::Duration;

use super::{LaidOutText, TextRenderer};

const SECOND: Duration = Duration::from_secs(1);
const MINUTE: Duration = Duration::from_secs(60);
const SECONDS_IN_AN_HOUR: u128 = 3600;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TimeFormat {
    /// `None` picks the most exact units that fit.
    pub units: Option<TimeUnits>,
    pub decimals: u32,
    /// Gives the first unit two numerals, where they fit.
    pub zero_pad: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeUnits {
    HoursMinutesSeconds,
    HoursMinutes,
    MinutesSeconds,
    Minutes,
    Seconds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Up,
    Down,
}

/// One way to write a time.
#[derive(Clone, Copy)]
struct Notation {
    units: TimeUnits,
    decimals: u32,
}

impl TimeUnits {
    pub const BY_NAME: [(&str, Self); 5] = [
        ("H:MM:SS", Self::HoursMinutesSeconds),
        ("H:MM", Self::HoursMinutes),
        ("M:SS", Self::MinutesSeconds),
        ("M", Self::Minutes),
        ("S", Self::Seconds),
    ];

    pub fn has_seconds(self) -> bool {
        !matches!(self, Self::HoursMinutes | Self::Minutes)
    }
}

impl Rounding {
    fn count(self, time: Duration, unit: Duration) -> u128 {
        match self {
            Self::Up => time.as_nanos().div_ceil(unit.as_nanos()),
            Self::Down => time.as_nanos() / unit.as_nanos(),
        }
    }
}

impl Notation {
    fn whole(units: TimeUnits) -> Self {
        Self { units, decimals: 0 }
    }

    fn smallest_unit(self) -> Duration {
        if self.units.has_seconds() { SECOND / 10_u32.pow(self.decimals) } else { MINUTE }
    }

    /// `first_width` is the least number of numerals in the first unit.
    fn write(self, time: Duration, rounding: Rounding, first_width: usize) -> String {
        let count = rounding.count(time, self.smallest_unit());
        let per_whole = 10_u128.pow(self.decimals);
        let whole = count / per_whole;
        let text = match self.units {
            TimeUnits::HoursMinutesSeconds => {
                format!("{:0first_width$}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
            }
            TimeUnits::HoursMinutes | TimeUnits::MinutesSeconds => {
                format!("{:0first_width$}:{:02}", whole / 60, whole % 60)
            }
            TimeUnits::Minutes | TimeUnits::Seconds => format!("{whole:0first_width$}"),
        };
        match self.decimals as usize {
            0 => text,
            decimals => format!("{text}.{:0decimals$}", count % per_whole),
        }
    }
}

impl TimeFormat {
    /// `start` is the time at which the timer began. Also returns how often the text can change.
    pub fn lay_out(
        self,
        time: Duration,
        start: Duration,
        rounding: Rounding,
        renderer: TextRenderer<'_>,
    ) -> (LaidOutText, Duration) {
        let notations = match self.units {
            Some(units) => (0..=self.decimals).rev().map(|decimals| Notation { units, decimals }).collect(),
            None if self.keeps_to_hours_and_minutes(time, start, rounding, renderer) => {
                vec![Notation::whole(TimeUnits::HoursMinutes)]
            }
            None => self.automatic_notations(time, rounding, renderer),
        };
        match self.first_that_fits(notations, time, rounding, renderer) {
            Some((notation, text)) if self.units.is_some() => (text, notation.smallest_unit()),
            // Any second may be the first at which a more exact notation fits.
            Some((notation, text)) => (text, notation.smallest_unit().min(SECOND)),
            None => (renderer.dashes(), SECOND),
        }
    }

    /// A countdown that began without seconds keeps to H:MM down to one hour, or 1:40 would be followed by
    /// 99:59, which looks like more.
    fn keeps_to_hours_and_minutes(
        self,
        time: Duration,
        start: Duration,
        rounding: Rounding,
        renderer: TextRenderer<'_>,
    ) -> bool {
        let began_with_seconds = || {
            let notations = self.automatic_notations(start, rounding, renderer);
            let first = self.first_that_fits(notations, start, rounding, renderer);
            first.is_some_and(|(notation, _)| notation.units.has_seconds())
        };
        time < start && rounding.count(time, SECOND) >= SECONDS_IN_AN_HOUR && !began_with_seconds()
    }

    /// The notations to try, the most exact first.
    fn automatic_notations(
        self,
        time: Duration,
        rounding: Rounding,
        renderer: TextRenderer<'_>,
    ) -> Vec<Notation> {
        let mut notations = Vec::new();
        for decimals in (0..=self.decimals).rev() {
            let per_second = 10_u32.pow(decimals);
            let seconds = rounding.count(time, SECOND / per_second) / u128::from(per_second);
            if seconds >= SECONDS_IN_AN_HOUR {
                notations.push(Notation { units: TimeUnits::HoursMinutesSeconds, decimals });
            }
            notations.push(Notation { units: TimeUnits::MinutesSeconds, decimals });
            // In the last minute, the decimals that were asked for say more than "0:".
            if decimals > 0 && seconds < 60 {
                notations.push(Notation { units: TimeUnits::Seconds, decimals });
            }
        }
        let seconds = rounding.count(time, SECOND);
        if seconds >= SECONDS_IN_AN_HOUR {
            notations.push(Notation::whole(TimeUnits::HoursMinutes));
        } else if seconds >= 600 && renderer.fit_in_any_font("9:59").is_some() {
            // Where M:SS never fits, a bare number has to mean seconds.
            notations.push(Notation::whole(TimeUnits::Minutes));
        }
        notations.push(Notation::whole(TimeUnits::Seconds));
        notations
    }

    fn first_that_fits(
        self,
        notations: Vec<Notation>,
        time: Duration,
        rounding: Rounding,
        renderer: TextRenderer<'_>,
    ) -> Option<(Notation, LaidOutText)> {
        let widths: &[usize] = if self.zero_pad { &[2, 1] } else { &[1] };
        for notation in notations {
            for renderer in renderer.and_narrower() {
                let fit = |&width: &usize| renderer.fit(&notation.write(time, rounding, width));
                if let Some(text) = widths.iter().find_map(fit) {
                    return Some((notation, text));
                }
            }
        }
        None
    }
}
