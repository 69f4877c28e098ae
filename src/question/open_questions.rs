//! The questions that clients are asking on a panel, at most one on each layer.

use std::collections::BTreeMap;
use std::time::Duration;

use super::conversation::{Outcome, Question};
use super::keymap::{ChosenKeys, Keymap};
use super::prompt::{Prompt, Value, ValueKind};
use super::stored::{SavedQuestion, StoredProgress};
use crate::clock::Now;
use crate::display::panel::{Panel, WriteTarget};
use crate::errors::RequestError;
use crate::input::{Chord, KeyEvent};

/// A question as a client asks it.
pub struct QuestionRequest {
    /// Empty if the client has given none.
    pub id: String,
    pub prompt: Prompt,
    /// The position to begin at.
    pub start: i64,
    /// Numerals to begin with.
    pub typed: String,
    pub chosen_keys: ChosenKeys,
    pub timeout: Option<Duration>,
    pub is_live: bool,
}

pub struct QuestionEvent {
    pub layer: WriteTarget,
    pub client: String,
    pub id: String,
    pub change: QuestionChange,
}

/// For a menu, a value is the item's index.
pub enum QuestionChange {
    Asked(ValueKind),
    /// The question has taken a key. A live question reports each value that it reaches.
    Progressed {
        live_value: Option<Value>,
    },
    /// `written` is the answer as people would write it, unless it is a secret.
    Ended {
        outcome: Outcome,
        answer: Option<Value>,
        written: Option<String>,
    },
}

#[derive(Default)]
pub struct OpenQuestions {
    on_layers: BTreeMap<WriteTarget, LayerQuestion>,
    /// When a stop key was last pressed. That press also cancels the questions that were waiting to be restored.
    pub last_stop: Option<Duration>,
    pub has_asked_for_secret: bool,
    events: Vec<QuestionEvent>,
}

/// The latest question on a layer.
struct LayerQuestion {
    client: String,
    id: String,
    stage: Stage,
}

enum Stage {
    Open(Box<OpenQuestion>),
    /// A checkpoint has restored the question's progress, and the client has yet to ask again.
    Restored(StoredProgress),
    Ended,
}

struct OpenQuestion {
    question: Question,
    chosen_keys: ChosenKeys,
    is_live: bool,
    /// A stop key was pressed while the question was waiting to be restored, so the question is cancelled at once.
    is_stopped: bool,
}

impl OpenQuestions {
    /// A request with the id of the layer's last question repeats that question, for a client that is catching up.
    pub fn ask(
        &mut self,
        client: &str,
        layer: WriteTarget,
        request: &QuestionRequest,
        chords: &[Chord],
        panel: &mut Panel,
        now: &Now,
    ) -> Result<(), RequestError> {
        let QuestionRequest { id, prompt, start, typed, chosen_keys, timeout, is_live } = request;
        let keymap = Keymap::new(chosen_keys, panel.board(), chords, &prompt.value_kind)?;
        let mut question = Question::new(prompt.clone(), keymap, *start, *timeout, now);
        question.check(panel)?;
        question.type_ahead(typed, panel)?;
        let mut is_stopped = false;
        match self
            .on_layers
            .get(&layer)
            .filter(|last| !id.is_empty() && last.id == *id)
            .map(|last| &last.stage)
        {
            Some(Stage::Restored(progress)) => {
                question.resume(progress.clone(), now);
                is_stopped = Some(progress.last_key) <= self.last_stop;
            }
            Some(Stage::Open(_) | Stage::Ended) => return Ok(()),
            None => {}
        }
        // Show the new question first as a trial, so that a refusal leaves the earlier question open.
        question.show(panel, layer, now)?;
        self.end(layer, Outcome::Cancelled, panel, now);
        question.show(panel, layer, now)?;
        panel.wake(now);
        self.has_asked_for_secret |= prompt.value_kind.is_secret();
        let open = OpenQuestion { question, chosen_keys: chosen_keys.clone(), is_live: *is_live, is_stopped };
        self.put(client, layer, id, Stage::Open(Box::new(open)));
        self.report(layer, QuestionChange::Asked(prompt.value_kind.clone()));
        Ok(())
    }

    pub fn take_key(&mut self, layer: WriteTarget, event: &KeyEvent, panel: &mut Panel, now: &Now) {
        let OpenQuestion { question, is_live, .. } =
            match self.on_layers.get_mut(&layer).map(|it| &mut it.stage) {
                Some(Stage::Open(open)) if open.question.handles(event) => &mut **open,
                _ => return,
            };
        let live_position =
            |question: &Question, panel: &Panel| is_live.then(|| question.position(panel)).flatten();
        let before = live_position(question, panel);
        let outcome = question.take_key(event, panel, now);
        if let Some(outcome) = outcome.or(failure(question.show(panel, layer, now))) {
            return self.end(layer, outcome, panel, now);
        }
        let reached = live_position(question, panel).filter(|&position| Some(position) != before);
        let live_value = reached.map(|position| answer(&question.prompt.value_kind, position));
        self.report(layer, QuestionChange::Progressed { live_value });
    }

    /// A restored question counts as a secret, since its kind is unknown until its client asks again.
    pub fn may_be_secret(&self) -> bool {
        self.on_layers.values().any(|LayerQuestion { stage, .. }| match stage {
            Stage::Open(open) => open.question.prompt.value_kind.is_secret(),
            Stage::Restored(_) => true,
            Stage::Ended => false,
        })
    }

    /// Does nothing unless the layer has an open question with this `id`. An empty `id` means any.
    pub fn cancel(&mut self, layer: WriteTarget, id: &str, panel: &mut Panel, now: &Now) {
        let open = self.on_layers.get(&layer).filter(|latest| latest.stage.open().is_some());
        if open.is_some_and(|open| id.is_empty() || open.id == id) {
            self.end(layer, Outcome::Cancelled, panel, now);
        }
    }

    /// Cancels every question.
    pub fn stop(&mut self, panel: &mut Panel, now: &Now) {
        self.last_stop = Some(now.monotonic);
        self.end_where(panel, now, |_, _, _| Some(Outcome::Cancelled));
    }

    pub fn cancel_those_without_layer(&mut self, panel: &mut Panel, now: &Now) {
        self.end_where(panel, now, |layer, _, panel| {
            panel.layer(layer).is_none().then_some(Outcome::Cancelled)
        });
        self.on_layers.retain(|&layer, _| panel.layer(layer).is_some());
    }

    /// Moves the question of a stand-in `layer` to its `successor`. Without a successor, the client asks again.
    pub fn hand_over(&mut self, layer: WriteTarget, successor: Option<WriteTarget>) {
        let question = self.on_layers.remove(&layer);
        self.on_layers.extend(successor.zip(question));
    }

    /// When `end_due` next has something to do.
    pub fn deadline(&self) -> Option<Duration> {
        let open = self.on_layers.values().filter_map(|it| it.stage.open());
        open.filter_map(|open| if open.is_stopped { Some(Duration::ZERO) } else { open.question.deadline() })
            .min()
    }

    pub fn end_due(&mut self, panel: &mut Panel, now: &Now) {
        self.end_where(panel, now, |_, open, _| match open.question.deadline() {
            _ if open.is_stopped => Some(Outcome::Cancelled),
            deadline => deadline.filter(|&deadline| deadline <= now.monotonic).map(|_| Outcome::TimedOut),
        });
    }

    /// After a reload, a question that can no longer be shown or answered ends with the cause.
    pub fn follow_board(&mut self, chords: &[Chord], panel: &mut Panel, now: &Now) {
        self.end_where(panel, now, |layer, OpenQuestion { question, chosen_keys, .. }, panel| {
            let keymap = Keymap::new(chosen_keys, panel.board(), chords, &question.prompt.value_kind);
            failure(
                keymap.map(|keymap| question.keymap = keymap).and_then(|()| question.show(panel, layer, now)),
            )
        });
    }

    pub fn save(&self, layer: WriteTarget) -> Option<SavedQuestion> {
        let LayerQuestion { id, stage, .. } = self.on_layers.get(&layer)?;
        let progress = match stage {
            Stage::Open(open) => open.question.save(),
            Stage::Restored(progress) => progress.clone(),
            Stage::Ended => return None,
        };
        Some(SavedQuestion { id: id.clone(), progress })
    }

    pub fn restore(
        &mut self,
        client: &str,
        layer: WriteTarget,
        saved: SavedQuestion,
        panel: &mut Panel,
        now: &Now,
    ) {
        self.end(layer, Outcome::Cancelled, panel, now);
        self.put(client, layer, &saved.id, Stage::Restored(saved.progress));
    }

    /// The events since the last call, oldest first.
    pub fn take_events(&mut self) -> Vec<QuestionEvent> {
        std::mem::take(&mut self.events)
    }

    fn put(&mut self, client: &str, layer: WriteTarget, id: &str, stage: Stage) {
        self.on_layers.insert(layer, LayerQuestion { client: client.to_owned(), id: id.to_owned(), stage });
    }

    fn report(&mut self, layer: WriteTarget, change: QuestionChange) {
        if let Some(LayerQuestion { client, id, .. }) = self.on_layers.get(&layer) {
            self.events.push(QuestionEvent { layer, client: client.clone(), id: id.clone(), change });
        }
    }

    fn end_where(
        &mut self,
        panel: &mut Panel,
        now: &Now,
        outcome_of: impl Fn(WriteTarget, &mut OpenQuestion, &mut Panel) -> Option<Outcome>,
    ) {
        let mut endings = Vec::new();
        for (&layer, LayerQuestion { stage, .. }) in &mut self.on_layers {
            if let Stage::Open(open) = stage {
                endings.extend(outcome_of(layer, open, panel).map(|outcome| (layer, outcome)));
            }
        }
        endings.into_iter().for_each(|(layer, outcome)| self.end(layer, outcome, panel, now));
    }

    fn end(&mut self, layer: WriteTarget, outcome: Outcome, panel: &mut Panel, now: &Now) {
        let Some(LayerQuestion { stage, .. }) = self.on_layers.get_mut(&layer) else { return };
        let Stage::Open(open) = std::mem::replace(stage, Stage::Ended) else { return };
        panel.end_question(layer, now);
        let value_kind = &open.question.prompt.value_kind;
        let chosen = if let Outcome::Chosen(position) = outcome { Some(position) } else { None };
        let answer = chosen.map(|position| answer(value_kind, position));
        let written = chosen
            .filter(|_| !value_kind.is_secret())
            .map(|position| value_kind.value_at(position).to_string());
        self.report(layer, QuestionChange::Ended { outcome, answer, written });
    }
}

impl Stage {
    fn open(&self) -> Option<&OpenQuestion> {
        if let Self::Open(open) = self { Some(open) } else { None }
    }
}

fn failure(result: Result<(), RequestError>) -> Option<Outcome> {
    result.err().map(|error| Outcome::Failed(error.to_string()))
}

/// Two items of a menu can be the same, so its answer is the index.
fn answer(value_kind: &ValueKind, position: i64) -> Value {
    if let ValueKind::Menu(_) = value_kind { Value::Whole(position) } else { value_kind.value_at(position) }
}
