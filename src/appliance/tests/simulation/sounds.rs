//! The sounds that the programs ask for, and what the buzzer should then sound. Times are in milliseconds.

use anyhow::{Result, ensure};

use super::model::Model;
use crate::display::panel::RenderedPanel;
use crate::display::sound::Sound;

const PLAIN_HERTZ: u32 = 2000;
pub const KEY_BEEP_MS: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SoundKind {
    Beeps,
    Tune,
}

/// What a program has last played.
pub struct Played {
    pub kind: SoundKind,
    pub since: u64,
    /// A tune has an id until its end has been heard.
    pub id: Option<String>,
}

impl SoundKind {
    pub fn sound(self) -> Sound {
        match self {
            Self::Beeps => Sound::beeps(&[700, 700]),
            Self::Tune => Sound::tune("t:o=4,b=120:a,p,a5"),
        }
        .unwrap()
    }

    pub fn length(self) -> u64 {
        if self == Self::Beeps { 1400 } else { 1500 }
    }

    /// `None` is silence.
    fn hertz_at(self, elapsed: u64, is_passive: bool) -> Option<u32> {
        match (self, elapsed, is_passive) {
            (Self::Beeps, ..700, _) | (Self::Tune, ..485 | 1000..1485, false) => Some(PLAIN_HERTZ),
            (Self::Tune, ..500, true) => Some(440),
            (Self::Tune, 1000..1485, true) => Some(880),
            _ => None,
        }
    }
}

impl Model {
    pub fn check_buzzer(&self, shown: &RenderedPanel) -> Result<()> {
        let is_passive = self.setup.has_passive_buzzer;
        let ringing =
            self.alarms.front().and_then(|alarm| Some((alarm.sound?, self.now - alarm.shown_since)));
        let of_alarm = ringing.and_then(|(kind, elapsed)| kind.hertz_at(elapsed % kind.length(), is_passive));
        let played =
            self.played.as_ref().filter(|played| played.kind == SoundKind::Beeps || ringing.is_none());
        let of_program = played.and_then(|played| played.kind.hertz_at(self.now - played.since, is_passive));
        let (due, heard) = (of_program.or(of_alarm), shown.buzzer.pitch.map(|pitch| pitch.whole_hertz()));
        let may_be_of_key = self.now < self.key_beep_until && heard == Some(PLAIN_HERTZ);
        ensure!(heard == due || may_be_of_key, "the buzzer sounds {heard:?}, not {due:?}");
        if let Some(Played { kind, since, id: Some(id) }) = &self.played {
            ensure!(self.now < since + kind.length(), "guarantee 5: {id} did not end");
        }
        Ok(())
    }
}
