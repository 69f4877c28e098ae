//! What the buzzer sounds, and when. From the top: a key's beep, a program's beeps, a notification's sound, and a
//! program's tune.

use std::time::Duration;

use super::{ContentEvent, ContentId, ContentState, EndSignal, Panel, WriteTarget};
use crate::clock::Now;
use crate::display::board::BuzzerKind;
use crate::display::sound::{Sound, Sounding};
use crate::errors::RequestError;
use crate::hardware::pitch::Pitch;

#[derive(Debug, Default)]
pub struct Buzzer {
    playing: Option<Playing>,
    /// When the last key's beep ends. That beep replaces no other sound, so that no key cuts a sound short.
    key_beep_end: Duration,
}

/// The sound that a program has last asked for.
#[derive(Debug)]
struct Playing {
    sound: Sound,
    since: Duration,
    /// The id of a tune whose client is to be told of its end.
    id: Option<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct BuzzerState {
    /// `None` while the buzzer is silent.
    pub pitch: Option<Pitch>,
    /// Whether beeps or a tune are under way, in a sound or in a pause.
    pub is_ringing: bool,
    pub next_change: Option<Duration>,
}

impl Buzzer {
    /// When a tune that has an id ends.
    pub fn next_end(&self) -> Option<Duration> {
        let awaited = self.playing.as_ref().filter(|playing| playing.id.is_some())?;
        Some(awaited.since + awaited.sound.length())
    }

    pub fn is_playing(&self, id: &str) -> bool {
        self.playing.as_ref().is_some_and(|playing| playing.id.as_deref() == Some(id))
    }
}

impl Panel {
    /// Replaces the beeps or the tune that a program has asked for before.
    pub fn play(&mut self, sound: Sound, id: Option<ContentId>, now: &Now) -> Result<(), RequestError> {
        self.check_has_buzzer()?;
        if !self.report_if_repeated(WriteTarget::Base, id.as_ref(), now) {
            self.end_sound(now);
            self.buzzer.playing = Some(Playing { sound, since: now.monotonic, id: id.map(|id| id.name) });
        }
        Ok(())
    }

    pub fn beep_for_key(&mut self, length: Duration, now: &Now) {
        self.buzzer.key_beep_end = now.monotonic + length;
    }

    pub(super) fn check_has_buzzer(&self) -> Result<(), RequestError> {
        let missing =
            || RequestError::NotSupported("this panel has no buzzer; give its line as `buzzer`".into());
        self.board.buzzer.map(drop).ok_or_else(missing)
    }

    pub(super) fn end_due_tune(&mut self, now: &Now) {
        if self.buzzer.next_end().is_some_and(|end| end <= now.monotonic) {
            self.end_sound(now);
        }
    }

    pub(super) fn end_sound(&mut self, now: &Now) {
        let Some(Playing { sound, since, id: id @ Some(_) }) = self.buzzer.playing.take() else { return };
        let state = if since + sound.length() <= now.monotonic {
            ContentState::Completed
        } else {
            ContentState::Replaced
        };
        self.report(ContentEvent::end(WriteTarget::Base, id, state, Some(EndSignal::TuneEnded)));
    }

    pub(super) fn buzzer_state(&self, now: &Now) -> BuzzerState {
        let Some(kind) = self.board.buzzer else { return BuzzerState::default() };
        let key_beep = self.buzzer.key_beep_end.checked_sub(now.monotonic).filter(|lasts| !lasts.is_zero());
        let of_key = key_beep.map(|lasts| Sounding { pitch: Some(kind.beep_pitch()), lasts });
        let of_notification =
            self.running_notifications().find_map(|notification| notification.sounding(kind, now));
        let of_program = self.buzzer.playing.as_ref().and_then(|playing| {
            // A tune in the pauses of a notification's sound would spoil both.
            let is_drowned = playing.sound.tune_name().is_some() && of_notification.is_some();
            playing.sounding(kind, now).filter(|_| !is_drowned)
        });
        let from_the_top = || [of_key, of_program, of_notification].into_iter().flatten();
        BuzzerState {
            pitch: from_the_top().find_map(|sounding| sounding.pitch),
            is_ringing: from_the_top().next().is_some(),
            next_change: from_the_top().map(|sounding| now.monotonic + sounding.lasts).min(),
        }
    }
}

impl Playing {
    /// `None` once the buzzer has fallen silent for good.
    fn sounding(&self, kind: BuzzerKind, now: &Now) -> Option<Sounding> {
        let elapsed = now.monotonic.saturating_sub(self.since);
        self.sound.at(elapsed, kind).filter(|_| elapsed < self.sound.audible_length())
    }
}
