//! The questions that clients are asking on a panel, one on a layer.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::conversation::{Outcome, Progress, Question};
use super::keymap::{ChosenKeys, Keymap};
use super::prompt::{Subject, Value};
use crate::clock::Now;
use crate::display::panel::{Panel, WriteTarget};
use crate::errors::RequestError;
use crate::input::KeyEvent;

/// The keys that are kept for a question whose layer is back after a crash, until it is asked again.
const KEPT_KEYS: usize = 256;

#[derive(Default)]
pub struct OpenQuestions {
    /// Each with the id that its client has given it.
    on_layers: BTreeMap<WriteTarget, (String, Stage)>,
    signals: Vec<QuestionSignal>,
}

enum Stage {
    Asked(Box<Asked>),
    Restored { progress: Progress, kept_keys: Vec<KeyEvent> },
    Ended { was_secret: bool },
}

struct Asked {
    question: Question,
    chosen_keys: ChosenKeys,
    is_live: bool,
}

/// It is part of a layer's checkpoint since version 4.
#[derive(Serialize, Deserialize)]
pub struct SavedQuestion {
    id: String,
    progress: Progress,
}

/// What a layer's owner is to be told.
pub struct QuestionSignal {
    pub layer: WriteTarget,
    pub id: String,
    /// `None` while it goes on.
    pub outcome: Option<Outcome>,
    /// The answer, or a live value. For a menu it is the index.
    pub value: Option<Value>,
    /// The answer as people would write it, unless it is a secret.
    pub written: Option<String>,
}

impl OpenQuestions {
    /// A question with the id of the layer's last one is that one, asked again by a client that is catching up.
    /// Tells whether it was not open before.
    pub fn ask(
        &mut self,
        (layer, id): (WriteTarget, String),
        (mut question, chosen_keys, is_live): (Question, ChosenKeys, bool),
        panel: &mut Panel,
        now: &Now,
    ) -> Result<bool, RequestError> {
        let mut keys = Vec::new();
        match self.on_layers.get(&layer).filter(|(known, _)| !id.is_empty() && *known == id) {
            Some((_, Stage::Restored { progress, kept_keys })) => {
                question.resume(progress.clone(), now);
                keys.clone_from(kept_keys);
            }
            Some(_) => return Ok(false),
            None => {}
        }
        question.show(panel, layer, now)?;
        self.end(layer, Outcome::Cancelled, panel);
        panel.begin_question(layer, now);
        self.on_layers.insert(layer, (id, Stage::Asked(Box::new(Asked { question, chosen_keys, is_live }))));
        keys.iter().for_each(|event| _ = self.take_key(layer, event, panel, now));
        Ok(true)
    }

    /// Tells whether the layer has a question, which then has the key in place of the layer's owner.
    pub fn take_key(&mut self, layer: WriteTarget, event: &KeyEvent, panel: &mut Panel, now: &Now) -> bool {
        match self.on_layers.get_mut(&layer) {
            None | Some((_, Stage::Ended { .. })) => return false,
            Some((_, Stage::Restored { kept_keys, .. })) if kept_keys.len() < KEPT_KEYS => {
                kept_keys.push(event.clone())
            }
            Some((id, Stage::Asked(asked))) if asked.question.heeds(event) => {
                let Asked { question, is_live, .. } = &mut **asked;
                let before = question.position(panel);
                let outcome = question.take_key(event, panel, now);
                match outcome.or(failure(question.show(panel, layer, now))) {
                    Some(outcome) => self.end(layer, outcome, panel),
                    None => {
                        let reached =
                            question.position(panel).filter(|&position| *is_live && Some(position) != before);
                        let value = reached.map(|position| answer(&question.prompt.subject, position));
                        self.signals.push(QuestionSignal {
                            layer,
                            id: id.clone(),
                            outcome: None,
                            value,
                            written: None,
                        });
                    }
                }
            }
            Some(_) => {}
        }
        true
    }

    /// Whether a key for this `recipient` may be part of a secret. A question that waits to be asked again has not
    /// said whether it is one, and a key that is still down when one ends has a gesture to come.
    pub fn may_be_secret(&self, recipient: WriteTarget) -> bool {
        self.on_layers.iter().any(|(&layer, (_, stage))| match stage {
            Stage::Asked(asked) => asked.question.prompt.subject.is_secret(),
            Stage::Restored { .. } => true,
            Stage::Ended { was_secret } => *was_secret && layer == recipient,
        })
    }

    pub fn forget_those_without_layer(&mut self, panel: &Panel) {
        self.on_layers.retain(|&layer, _| panel.layer(layer).is_some());
    }

    /// When one next times out.
    pub fn deadline(&self) -> Option<Duration> {
        self.on_layers.values().filter_map(|(_, stage)| stage.asked()?.question.deadline()).min()
    }

    /// Ends those that have timed out.
    pub fn catch_up(&mut self, panel: &mut Panel, now: &Now) {
        self.end_where(panel, |_, asked, _| {
            asked.question.deadline().filter(|&deadline| deadline <= now.monotonic).map(|_| Outcome::TimedOut)
        });
    }

    /// After a reload, a question that can no longer be shown or answered ends with the cause.
    pub fn follow_board(&mut self, panel: &mut Panel, now: &Now) {
        self.end_where(panel, |layer, Asked { question, chosen_keys, .. }, panel| {
            let keymap = Keymap::new(chosen_keys, panel.board(), question.prompt.subject.can_be_typed());
            failure(
                keymap.map(|keymap| question.keymap = keymap).and_then(|()| question.show(panel, layer, now)),
            )
        });
    }

    pub fn save(&self, layer: WriteTarget) -> Option<SavedQuestion> {
        let (id, stage) = self.on_layers.get(&layer)?;
        let progress = match stage {
            Stage::Asked(asked) => asked.question.save(),
            Stage::Restored { progress, .. } => progress.clone(),
            Stage::Ended { .. } => return None,
        };
        Some(SavedQuestion { id: id.clone(), progress })
    }

    pub fn restore(
        &mut self,
        layer: WriteTarget,
        SavedQuestion { id, progress }: SavedQuestion,
        panel: &mut Panel,
    ) {
        self.end(layer, Outcome::Cancelled, panel);
        self.on_layers.insert(layer, (id, Stage::Restored { progress, kept_keys: Vec::new() }));
    }

    /// One with neither an outcome nor a value tells only that the question has made progress.
    pub fn take_signals(&mut self) -> Vec<QuestionSignal> {
        std::mem::take(&mut self.signals)
    }

    fn end_where(
        &mut self,
        panel: &mut Panel,
        outcome_of: impl Fn(WriteTarget, &mut Asked, &mut Panel) -> Option<Outcome>,
    ) {
        let mut endings = Vec::new();
        for (&layer, (_, stage)) in &mut self.on_layers {
            if let Stage::Asked(asked) = stage {
                endings.extend(outcome_of(layer, asked, panel).map(|outcome| (layer, outcome)));
            }
        }
        endings.into_iter().for_each(|(layer, outcome)| self.end(layer, outcome, panel));
    }

    fn end(&mut self, layer: WriteTarget, outcome: Outcome, panel: &mut Panel) {
        let Some((id, stage)) = self.on_layers.get_mut(&layer) else { return };
        let was_secret = stage.asked().is_some_and(|asked| asked.question.prompt.subject.is_secret());
        let Stage::Asked(asked) = std::mem::replace(stage, Stage::Ended { was_secret }) else { return };
        panel.end_question(layer);
        let subject = &asked.question.prompt.subject;
        let chosen = if let Outcome::Chosen(position) = outcome { Some(position) } else { None };
        let value = chosen.map(|position| answer(subject, position));
        let written = chosen.filter(|_| !was_secret).map(|position| subject.value_at(position).to_string());
        self.signals.push(QuestionSignal { layer, id: id.clone(), outcome: Some(outcome), value, written });
    }
}

impl Stage {
    fn asked(&self) -> Option<&Asked> {
        if let Self::Asked(asked) = self { Some(asked) } else { None }
    }
}

fn failure(result: Result<(), RequestError>) -> Option<Outcome> {
    result.err().map(|error| Outcome::Failed(error.to_string()))
}

/// Two items of a menu can be the same, so its answer is the index.
fn answer(subject: &Subject, position: i64) -> Value {
    if let Subject::Menu(_) = subject { Value::Whole(position) } else { subject.value_at(position) }
}
