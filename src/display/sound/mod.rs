//! What a buzzer can sound: a pattern of beeps, or a tune.

mod rtttl;

#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use super::board::BuzzerKind;
use crate::errors::RequestError;
use crate::hardware::pitch::Pitch;
use crate::limits::{BEEP_SECONDS, BEEP_STEPS};

/// The silence between two equal notes. It takes at most a quarter of the first note.
const GAP: Duration = Duration::from_millis(15);

#[derive(Clone, Debug, Default)]
pub struct Sound {
    source: SoundSource,
    steps: Arc<[Step]>,
    audible_length: Duration,
}

/// A sound as a client gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SoundSource {
    /// Milliseconds of sound, silence, sound and so on.
    Beeps(Vec<u32>),
    /// In RTTTL.
    Tune(Arc<str>),
}

#[derive(Clone, Copy, Debug)]
struct Step {
    tone: Tone,
    /// When this part ends, counted from the start of the sound.
    end: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tone {
    Silence,
    Beep,
    Note(Pitch),
    /// The end of a note that runs into a different one. An active buzzer has one pitch, so it has to pause there.
    Legato(Pitch),
}

/// How a buzzer sounds at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sounding {
    /// `None` in a pause.
    pub pitch: Option<Pitch>,
    pub lasts: Duration,
}

impl Default for SoundSource {
    fn default() -> Self {
        Self::Beeps(Vec::new())
    }
}

impl Sound {
    pub fn beeps(steps_ms: &[u32]) -> Result<Self, RequestError> {
        check_pattern(steps_ms)?;
        let mut end = Duration::ZERO;
        let step = |(&length, tone): (&u32, Tone)| {
            end += Duration::from_millis(length.into());
            Step { tone, end }
        };
        let steps = steps_ms.iter().zip([Tone::Beep, Tone::Silence].into_iter().cycle()).map(step).collect();
        Ok(Self::new(SoundSource::Beeps(steps_ms.to_vec()), steps))
    }

    pub fn tune(text: &str) -> Result<Self, RequestError> {
        let notes = rtttl::parse(text)?;
        let (mut steps, mut end) = (Vec::new(), Duration::ZERO);
        for (index, note) in notes.iter().enumerate() {
            end += note.length;
            let Some(pitch) = note.pitch else {
                steps.push(Step { tone: Tone::Silence, end });
                continue;
            };
            // The last note has a gap, since a notification repeats its tune.
            let is_gap_needed = notes.get(index + 1).is_none_or(|next| next.pitch == note.pitch);
            steps.push(Step { tone: Tone::Note(pitch), end: end - GAP.min(note.length / 4) });
            steps.push(Step { tone: if is_gap_needed { Tone::Silence } else { Tone::Legato(pitch) }, end });
        }
        Ok(Self::new(SoundSource::Tune(text.into()), steps))
    }

    fn new(source: SoundSource, steps: Vec<Step>) -> Self {
        let starts = [Duration::ZERO].into_iter().chain(steps.iter().map(|step| step.end));
        let audible =
            steps.iter().zip(starts).filter(|(step, start)| step.tone != Tone::Silence && step.end > *start);
        let audible_length = audible.last().map_or(Duration::ZERO, |(step, _)| step.end);
        Self { source, steps: steps.into(), audible_length }
    }

    pub fn source(&self) -> &SoundSource {
        &self.source
    }

    /// `None` for beeps.
    pub fn tune_name(&self) -> Option<&str> {
        if let SoundSource::Tune(text) = &self.source { Some(rtttl::name(text)) } else { None }
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn length(&self) -> Duration {
        self.steps.last().map_or(Duration::ZERO, |last| last.end)
    }

    /// When the buzzer last falls silent. It is zero if the buzzer never sounds.
    pub fn audible_length(&self) -> Duration {
        self.audible_length
    }

    /// `None` once the sound is over.
    pub fn at(&self, elapsed: Duration, buzzer: BuzzerKind) -> Option<Sounding> {
        let Step { tone, end } = *self.steps.get(self.steps.partition_point(|step| step.end <= elapsed))?;
        let pitch = match (tone, buzzer) {
            (Tone::Silence, _) | (Tone::Legato(_), BuzzerKind::Active) => None,
            (Tone::Note(pitch) | Tone::Legato(pitch), BuzzerKind::Passive { .. }) => Some(pitch),
            (Tone::Beep | Tone::Note(_), _) => Some(buzzer.beep_pitch()),
        };
        Some(Sounding { pitch, lasts: end - elapsed })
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
