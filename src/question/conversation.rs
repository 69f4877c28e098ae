//! One question, from its first look to its answer.

use std::time::Duration;

use super::keymap::{Keymap, Role};
use super::look::Look;
use super::prompt::{NumberPrompt, Prompt, Subject};
use super::stored::StoredProgress;
use crate::clock::Now;
use crate::display::panel::{Content, Panel, WriteTarget};
use crate::errors::{RequestError, quoted};
use crate::input::{Gesture, KeyAction, KeyEvent};
use crate::limits::CODE_DIGITS;

/// Presses or detents that follow each other within this are quick.
const QUICK: Duration = Duration::from_millis(120);
/// What a quick press adds to a streak. A repeat adds 1, as those come more slowly.
const QUICK_PRESS: f64 = 0.75;

pub struct Question {
    pub prompt: Prompt,
    pub keymap: Keymap,
    timeout: Option<Duration>,
    progress: Progress,
    /// The direction and the time of the last step, and how long the run of quick ones is.
    streak: Option<(bool, Duration, f64)>,
}

#[derive(Clone, Default)]
struct Progress {
    position: i64,
    /// Which of the subject's parts is being set.
    part: usize,
    /// The numerals since the last step or refusal. If there are any, they stand in for `position`.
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
    /// With the cause.
    Failed(String),
}

impl Question {
    pub fn new(prompt: Prompt, keymap: Keymap, start: i64, timeout: Option<Duration>, now: &Now) -> Self {
        let progress = Progress { position: start, last_key: now.monotonic, ..Progress::default() };
        Self { prompt, keymap, timeout, progress, streak: None }
    }

    /// Begins with the numerals that were pressed before it was asked.
    pub fn type_ahead(&mut self, numerals: &str, panel: &Panel) -> Result<(), RequestError> {
        if !could_be_typed(numerals) {
            return Err(RequestError::invalid(
                "typed",
                quoted(numerals),
                format!("up to {CODE_DIGITS} numerals"),
            ));
        }
        numerals.chars().for_each(|numeral| self.type_numeral(numeral, panel));
        Ok(())
    }

    /// A secret starts afresh, as it is stored nowhere.
    pub fn save(&self) -> StoredProgress {
        let Progress { position, part, typed, is_refused, last_key } = self.progress.clone();
        match self.prompt.subject.is_secret() {
            true => StoredProgress { last_key, ..StoredProgress::default() },
            false => StoredProgress { position, part, typed, is_refused, last_key },
        }
    }

    /// What has been stored may be anything, and is ignored unless it suits this question.
    pub fn resume(&mut self, saved: StoredProgress, now: &Now) {
        let StoredProgress { position, part, typed, is_refused, last_key } = saved;
        let subject = &self.prompt.subject;
        if could_be_typed(&typed) && subject.has(position) && part < subject.parts() {
            self.progress =
                Progress { position, part, typed, is_refused, last_key: last_key.min(now.monotonic) };
        }
    }

    /// When it times out.
    pub fn deadline(&self) -> Option<Duration> {
        self.progress.last_key.checked_add(self.timeout?)
    }

    pub fn note_activity(&mut self, now: &Now) {
        self.progress.last_key = now.monotonic;
    }

    /// The position that is shown, if it is one of the subject's.
    pub fn position(&self, panel: &Panel) -> Option<i64> {
        match self.progress.typed.as_str() {
            "" => Some(self.progress.position),
            typed => self.look(panel).read_typed(typed).filter(|&position| self.prompt.subject.has(position)),
        }
    }

    pub fn show(&self, panel: &mut Panel, layer: WriteTarget, now: &Now) -> Result<(), RequestError> {
        panel.show_question(layer, &self.prompt.field, self.picture(panel, now)?, now)
    }

    pub fn picture(&self, panel: &Panel, now: &Now) -> Result<Content, RequestError> {
        let content = self.content(panel, now);
        if self.prompt.subject.parts() > 1 && !self.look(panel).fits(&content) {
            panel.check_field(&self.prompt.field)?;
            return Err(RequestError::InvalidArgument(
                "there are too few digits here for this question".into(),
            ));
        }
        Ok(if self.progress.is_refused { Look::as_refused(content) } else { content })
    }

    /// Whether `take_key` has anything to do with it. A key that is stuck must not keep a question open.
    pub fn heeds(&self, KeyEvent { key, action, .. }: &KeyEvent) -> bool {
        let is_held = matches!(action, KeyAction::Gesture(Gesture::LongPress | Gesture::Repeat));
        *action == KeyAction::Pressed || (is_held && matches!(self.keymap.role(key), Some(Role::Step { .. })))
    }

    pub fn take_key(&mut self, event: &KeyEvent, panel: &Panel, now: &Now) -> Option<Outcome> {
        self.note_activity(now);
        match self.keymap.role(&event.key)? {
            Role::Back => return Some(Outcome::Cancelled),
            Role::Ok => return self.confirm(panel, now),
            Role::Numeral(numeral) if self.prompt.subject.can_be_typed() => self.type_numeral(numeral, panel),
            Role::Numeral(_) => {}
            Role::Step { is_higher, is_next } => self.step(is_higher, is_next, event, panel),
        }
        None
    }

    fn look<'a>(&'a self, panel: &'a Panel) -> Look<'a> {
        Look { prompt: &self.prompt, panel }
    }

    fn content(&self, panel: &Panel, now: &Now) -> Content {
        let (look, Progress { position, part, typed, .. }) = (self.look(panel), &self.progress);
        let as_typed = if typed.is_empty() { None } else { look.of_typed(typed) };
        as_typed.unwrap_or_else(|| look.of_position(*position, *part, now))
    }

    fn confirm(&mut self, panel: &Panel, now: &Now) -> Option<Outcome> {
        let subject = &self.prompt.subject;
        // After the last part none is being set, so a secret's last digit turns to a dash too.
        if self.progress.typed.is_empty() && subject.parts() > 1 {
            self.progress.part = (self.progress.part + 1).min(subject.parts());
            return (self.progress.part == subject.parts())
                .then_some(Outcome::Chosen(self.progress.position));
        }
        let is_dashes =
            matches!(subject, Subject::Number(_)) && !self.look(panel).fits(&self.content(panel, now));
        let position = self.position(panel).filter(|_| !is_dashes);
        self.progress.is_refused = position.is_none();
        position.map(Outcome::Chosen)
    }

    /// Numerals shift in from the right, and out at the left when they no longer fit.
    fn type_numeral(&mut self, numeral: char, panel: &Panel) {
        let is_afresh = std::mem::take(&mut self.progress.is_refused);
        let earlier = if is_afresh { "" } else { self.progress.typed.as_str() };
        let typed = format!("{earlier}{numeral}");
        let mut ends = (typed.len().saturating_sub(CODE_DIGITS)..typed.len()).map(|start| &typed[start..]);
        if let Some(fitting) = ends.find(|end| self.look(panel).of_typed(end).is_some()) {
            self.progress.typed = fitting.to_owned();
        }
    }

    fn step(&mut self, is_higher: bool, is_next: bool, event: &KeyEvent, panel: &Panel) {
        // A step must not show a secret that has been typed.
        let typed = self.position(panel).filter(|_| !self.prompt.subject.is_secret());
        let position = typed.unwrap_or(self.progress.position);
        let streak = match self.streak.filter(|(was_higher, ..)| *was_higher == is_higher) {
            Some((.., streak)) if event.action != KeyAction::Pressed => streak + 1.0,
            Some((_, time, streak)) if event.time <= time + QUICK => streak + QUICK_PRESS,
            _ => 0.0,
        };
        self.streak = Some((is_higher, event.time, streak));
        let sign = |is_forward| if is_forward { 1 } else { -1 };
        // Steps the part that counts in this `unit`, and has this many values.
        let wrapping = |unit: i64, count: i64, step: i64| {
            let value = position / unit % count;
            position + ((value + step).rem_euclid(count) - value) * unit
        };
        let part = self.progress.part.min(self.prompt.subject.parts() - 1);
        self.progress.position = match &self.prompt.subject {
            subject @ (Subject::Menu(_) | Subject::OnOrOff) => {
                wrapping(1, subject.bounds().1 + 1, sign(is_next))
            }
            Subject::TimeOfDay if part == 0 => wrapping(60, 24, sign(is_higher)),
            Subject::TimeOfDay => wrapping(1, 60, sign(is_higher)),
            Subject::Code { digits, .. } => {
                wrapping(10_i64.pow((digits - 1 - part) as u32), 10, sign(is_higher))
            }
            Subject::Number(NumberPrompt { range, wraps, accelerates, .. }) => {
                let steps = if *accelerates { range.accelerated_steps(streak) } else { 1 };
                range.after_steps(position, sign(is_higher) * steps, *wraps)
            }
        };
        self.progress.typed.clear();
        self.progress.is_refused = false;
    }
}

fn could_be_typed(text: &str) -> bool {
    text.len() <= CODE_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit())
}
