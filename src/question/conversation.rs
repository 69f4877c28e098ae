//! One question's state, from its first picture to its answer.

use std::time::Duration;

use super::keymap::{Keymap, Role};
use super::look::Look;
use super::prompt::{NumberPrompt, Prompt, ValueKind};
use super::stored::StoredProgress;
use super::typing::{Entry, Typing, are_numerals};
use crate::clock::Now;
use crate::display::panel::{Content, Panel, WriteTarget};
use crate::errors::{RequestError, quoted};
use crate::input::{Gesture, KeyAction, KeyEvent};
use crate::limits::CODE_DIGITS;

/// Presses or detents that follow each other within this time count as quick.
const QUICK: Duration = Duration::from_millis(120);
/// What a quick press adds to a streak. A repeat adds 1, as repeats come more slowly.
const QUICK_PRESS: f64 = 0.75;

pub struct Question {
    pub prompt: Prompt,
    pub keymap: Keymap,
    timeout: Option<Duration>,
    progress: Progress,
    /// The direction and the time of the last step, and the length of the run of quick steps.
    streak: Option<(bool, Duration, f64)>,
    /// Whether anyone has stepped or typed.
    is_edited: bool,
    /// Whether the last press was that of an `ok` which acts at its release.
    awaits_release: bool,
}

#[derive(Clone, Default)]
struct Progress {
    /// The current value, before any rounding to fit the digits.
    position: i64,
    /// Which part of the value is being set, such as the hours or the minutes.
    part: usize,
    /// What has been typed since the last step or refusal. It stands in for `position`.
    typed: String,
    is_refused: bool,
    /// When the last key came, on the monotonic clock.
    last_key: Duration,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The position of the chosen value.
    Chosen(i64),
    Cancelled,
    TimedOut,
    /// Holds the cause of the failure.
    Failed(String),
}

impl Question {
    pub fn new(prompt: Prompt, keymap: Keymap, start: i64, timeout: Option<Duration>, now: &Now) -> Self {
        let progress = Progress { position: start, last_key: now.monotonic, ..Progress::default() };
        Self { prompt, keymap, timeout, progress, streak: None, is_edited: false, awaits_release: false }
    }

    /// Refuses at once what could otherwise fail only at a later key.
    pub fn check(&self, panel: &Panel) -> Result<(), RequestError> {
        self.look(panel).check_every_form()?;
        let (look, position) = (self.look(panel), self.progress.position);
        match (look.reading(position), look.nearest_shown(position)) {
            (Some(_), None) => Err(RequestError::InvalidArgument(
                "these digits can show no value from min to max; use more digits, or another format".into(),
            )),
            _ => Ok(()),
        }
    }

    /// Types the numerals that were pressed before the question was asked.
    pub fn type_ahead(&mut self, numerals: &str, panel: &Panel) -> Result<(), RequestError> {
        if !are_numerals(numerals) {
            return Err(RequestError::invalid(
                "typed",
                quoted(numerals),
                format!("up to {CODE_DIGITS} numerals"),
            ));
        }
        numerals.chars().for_each(|numeral| self.type_character(numeral, panel));
        Ok(())
    }

    /// A secret's progress is never stored, so a secret starts afresh when it is resumed.
    pub fn save(&self) -> StoredProgress {
        let Progress { position, part, typed, is_refused, last_key } = self.progress.clone();
        match self.prompt.value_kind.is_secret() {
            true => StoredProgress { last_key, ..StoredProgress::default() },
            false => StoredProgress { position, part, typed, is_refused, last_key },
        }
    }

    /// `saved` comes from a client, so it is ignored unless it suits this question.
    pub fn resume(&mut self, saved: StoredProgress, now: &Now) {
        let StoredProgress { position, part, typed, is_refused, last_key } = saved;
        let value_kind = &self.prompt.value_kind;
        if typed.is_ascii() && value_kind.has(position) && part < value_kind.parts() {
            self.progress =
                Progress { position, part, typed, is_refused, last_key: last_key.min(now.monotonic) };
        }
    }

    /// When the question times out.
    pub fn deadline(&self) -> Option<Duration> {
        self.progress.last_key.checked_add(self.timeout?)
    }

    pub fn note_activity(&mut self, now: &Now) {
        self.progress.last_key = now.monotonic;
    }

    /// Moves to `position`, unless someone has begun to change the value.
    pub fn follow(&mut self, position: i64) {
        if !self.is_edited {
            self.progress.position = position;
        }
    }

    /// The position that the digits show, if that is an allowed value.
    pub fn position(&self, panel: &Panel) -> Option<i64> {
        match self.entry(panel) {
            Some(entry) => entry.position.filter(|&position| self.prompt.value_kind.has(position)),
            None => self.look(panel).nearest_shown(self.progress.position),
        }
    }

    pub fn show(&self, panel: &mut Panel, layer: WriteTarget, now: &Now) -> Result<(), RequestError> {
        if self.look(panel).is_unshown() {
            return panel.begin_unshown_question(layer);
        }
        panel.show_question(layer, &self.prompt.field, self.picture(panel, now)?, now)
    }

    pub fn picture(&self, panel: &Panel, now: &Now) -> Result<Content, RequestError> {
        let (look, position) = (self.look(panel), self.untyped_position(panel));
        let untyped = look.of_position(position, self.progress.part, now);
        if self.prompt.value_kind.parts() > 1 && !look.fits(&untyped) {
            panel.check_field(&self.prompt.field)?;
            return Err(RequestError::InvalidArgument(
                "there are too few digits here for this question".into(),
            ));
        }
        let content = self.entry(panel).map_or(untyped, |entry| entry.content);
        Ok(if self.progress.is_refused { Look::as_refused(content) } else { content })
    }

    /// Whether the event should go to `take_key`. Most gestures should not, or a stuck key would keep the
    /// question open.
    pub fn handles(&self, KeyEvent { key, action, is_interrupted, .. }: &KeyEvent) -> bool {
        match (action, self.keymap.role(key)) {
            (KeyAction::Pressed, _) => true,
            (KeyAction::Released, Some(Role::OkAtRelease)) => self.awaits_release && !is_interrupted,
            (KeyAction::Gesture(Gesture::LongPress | Gesture::Repeat), Some(Role::Step { .. })) => true,
            _ => false,
        }
    }

    pub fn take_key(&mut self, event: &KeyEvent, panel: &Panel, now: &Now) -> Option<Outcome> {
        self.note_activity(now);
        let role = self.keymap.role(&event.key);
        self.awaits_release = (role, event.action) == (Some(Role::OkAtRelease), KeyAction::Pressed);
        // A reload or a checkpoint may have left text that cannot be shown here.
        if self.entry(panel).is_none() {
            self.progress.typed.clear();
        }
        match role? {
            Role::Back => return Some(Outcome::Cancelled),
            Role::EraseOrBack if self.progress.typed.is_empty() => return Some(Outcome::Cancelled),
            Role::OkAtRelease if self.awaits_release => {}
            Role::Ok | Role::OkAtRelease => return self.confirm(panel),
            Role::Erase | Role::EraseOrBack => {
                self.set_typed(Typing::without_last(&self.progress.typed).to_owned())
            }
            Role::Character(character) => self.type_character(character, panel),
            Role::Step { is_higher, is_next } => self.step(is_higher, is_next, event, panel),
        }
        None
    }

    fn look<'a>(&'a self, panel: &'a Panel) -> Look<'a> {
        Look { prompt: &self.prompt, panel }
    }

    fn untyped_position(&self, panel: &Panel) -> i64 {
        self.look(panel).nearest_shown(self.progress.position).unwrap_or(self.progress.position)
    }

    fn typing<'a>(&'a self, panel: &'a Panel) -> Typing<'a> {
        let Progress { position, part, .. } = self.progress;
        Typing { look: self.look(panel), keymap: &self.keymap, position, part }
    }

    fn entry(&self, panel: &Panel) -> Option<Entry> {
        self.typing(panel).entry(&self.progress.typed)
    }

    fn confirm(&mut self, panel: &Panel) -> Option<Outcome> {
        let parts = self.prompt.value_kind.parts();
        // After the last part, no part is being set, so a secret's last digit turns to a dash too.
        if parts > 1 && self.entry(panel).is_none() {
            self.progress.part = (self.progress.part + 1).min(parts);
            return (self.progress.part == parts).then_some(Outcome::Chosen(self.progress.position));
        }
        let position = self.position(panel);
        self.progress.is_refused = position.is_none();
        position.map(Outcome::Chosen)
    }

    /// After a refusal, typing begins afresh, except that a minus sign applies to the refused text.
    fn type_character(&mut self, character: char, panel: &Panel) {
        let is_afresh = self.progress.is_refused && character != '-';
        let earlier = if is_afresh { "" } else { self.progress.typed.as_str() };
        if let Some(typed) = self.typing(panel).with(earlier, character) {
            self.is_edited = true;
            self.set_typed(typed);
        }
    }

    fn set_typed(&mut self, typed: String) {
        (self.progress.typed, self.progress.is_refused) = (typed, false);
    }

    fn step(&mut self, is_higher: bool, is_next: bool, event: &KeyEvent, panel: &Panel) {
        // A step must not show a secret that has been typed.
        let shown = self.position(panel).filter(|_| !self.prompt.value_kind.is_secret());
        let position = shown.unwrap_or_else(|| self.untyped_position(panel));
        let streak = match self.streak.filter(|(was_higher, ..)| *was_higher == is_higher) {
            Some((.., streak)) if event.action != KeyAction::Pressed => streak + 1.0,
            Some((_, time, streak)) if event.time <= time + QUICK => streak + QUICK_PRESS,
            _ => 0.0,
        };
        self.streak = Some((is_higher, event.time, streak));
        let sign = |is_forward| if is_forward { 1 } else { -1 };
        // Steps the part of the value that counts in `unit` and has `count` values, and wraps round.
        let wrapping = |unit: i64, count: i64, step: i64| {
            let value = position / unit % count;
            position + ((value + step).rem_euclid(count) - value) * unit
        };
        let part = self.progress.part.min(self.prompt.value_kind.parts() - 1);
        self.progress.position = match &self.prompt.value_kind {
            value_kind @ (ValueKind::Menu(_) | ValueKind::OnOrOff) => {
                wrapping(1, value_kind.bounds().1 + 1, sign(is_next))
            }
            ValueKind::TimeOfDay if part == 0 => wrapping(60, 24, sign(is_higher)),
            ValueKind::TimeOfDay => wrapping(1, 60, sign(is_higher)),
            ValueKind::Code { digits, .. } => {
                wrapping(10_i64.pow((digits - 1 - part) as u32), 10, sign(is_higher))
            }
            ValueKind::Number(NumberPrompt { range, wraps, accelerates, .. }) => {
                let steps = if *accelerates { range.accelerated_steps(streak) } else { 1 };
                self.look(panel).after_steps(position, range, sign(is_higher) * steps, *wraps)
            }
        };
        self.is_edited = true;
        self.set_typed(String::new());
    }
}
