//! When the buzzer sounds.

use std::ops::Range;
use std::time::Duration;

use super::Panel;
use super::timing::milliseconds;
use crate::clock::Now;
use crate::errors::RequestError;
use crate::limits::{BEEP_SECONDS, BEEP_STEPS};

#[derive(Debug, Default)]
pub struct Buzzer {
    pattern: Vec<Range<Duration>>,
    /// It sounds over a pattern, so that no key cuts an alarm short.
    key_beep: Range<Duration>,
}

impl Buzzer {
    pub fn is_sounding(&self, now: &Now) -> bool {
        self.sounds().any(|sound| sound.contains(&now.monotonic))
    }

    /// Whether it sounds, or will again.
    pub fn is_busy(&self, now: &Now) -> bool {
        self.sounds().any(|sound| !sound.is_empty() && now.monotonic < sound.end)
    }

    pub fn next_change(&self, now: &Now) -> Option<Duration> {
        self.sounds().flat_map(|sound| [sound.start, sound.end]).filter(|&time| time > now.monotonic).min()
    }

    fn sounds(&self) -> impl Iterator<Item = &Range<Duration>> {
        self.pattern.iter().chain([&self.key_beep])
    }
}

impl Panel {
    /// The steps are sound, silence, sound and so on. They replace any that are running.
    pub fn beep(&mut self, steps_ms: &[u32], now: &Now) -> Result<(), RequestError> {
        self.check_can_beep(steps_ms)?;
        let mut start = now.monotonic;
        let steps = steps_ms.iter().map(|&length| {
            let step = start..start + milliseconds(length);
            start = step.end;
            step
        });
        self.buzzer.pattern = steps.step_by(2).collect();
        Ok(())
    }

    pub(super) fn check_can_beep(&self, steps_ms: &[u32]) -> Result<(), RequestError> {
        match self.board.has_buzzer {
            true => check_pattern(steps_ms),
            false => {
                Err(RequestError::NotSupported("this panel has no buzzer; give its line as `buzzer`".into()))
            }
        }
    }

    pub fn beep_for_key(&mut self, length: Duration, now: &Now) {
        self.buzzer.key_beep = now.monotonic..now.monotonic + length;
    }
}

fn check_pattern(steps_ms: &[u32]) -> Result<(), RequestError> {
    let total_ms: u64 = steps_ms.iter().copied().map(u64::from).sum();
    let problem = match steps_ms.len() {
        steps if steps > BEEP_STEPS => format!("the pattern has {steps} steps; the limit is {BEEP_STEPS}"),
        _ if total_ms > 1000 * BEEP_SECONDS => {
            format!("the pattern lasts {total_ms} ms; the limit is {BEEP_SECONDS} s")
        }
        _ => return Ok(()),
    };
    Err(RequestError::LimitExceeded(problem))
}
