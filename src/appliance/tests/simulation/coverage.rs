//! Counts which pairs of features have met, so that no change to the steps can leave a pair untried.

use super::model::{MENU, Model};
use super::setups::{KNOB, Key};
use super::sounds::SoundKind;
use super::steps::{QuestionKind, Step};

/// Whether a step uses the feature, or finds it in use.
type IsInUse = fn(&Step, &Model) -> bool;

const FEATURES: [(&str, IsInUse); 32] = [
    ("key", |step, _| pressed_by(step).is_some_and(|key| !KNOB.contains(&key))),
    ("knob", |step, _| matches!(step, Step::Turn(_))),
    ("chord", |_, model| model.setup.chords.iter().any(|chord| model.down.contains(chord.name))),
    ("stop key", |step, model| pressed_by(step).iter().chain(&model.down).any(|key| model.is_stop(key))),
    ("switch", |step, model| model.setup.has_door && (model.is_door_shut || matches!(step, Step::FlipDoor))),
    ("layer", |_, model| model.layers.values().any(|layer| layer.content.is_some())),
    ("grab", |_, model| model.layers.values().any(|layer| layer.grab.is_some())),
    ("question", |_, model| is_asking(model, QuestionKind::Number) || is_asking(model, QuestionKind::Menu)),
    ("secret", |_, model| is_asking(model, QuestionKind::Secret)),
    ("preference", |step, model| matches!(step, Step::SetTarget(_)) || model.layers.contains_key(&MENU)),
    ("hidden preference", |step, _| matches!(step, Step::SetTargetAndCount(_))),
    ("kept lock", |_, model| model.is_locked && model.setup.keeps_lock),
    ("cancel", |step, _| matches!(step, Step::Cancel(_))),
    ("held ok", |_, model| model.acts_at_release("ok") && model.down.contains("ok")),
    ("bad disk", |_, model| model.is_disk_bad),
    ("power cut", |step, _| matches!(step, Step::PowerCut { .. })),
    ("timer", |_, model| !model.timers.is_empty()),
    ("time of day", |_, model| model.times_of_day.keys().any(|id| model.timers.contains_key(id))),
    ("clock set", |step, _| matches!(step, Step::SetClock(_))),
    ("notification", |_, model| model.notice.is_some()),
    ("alarm", |_, model| model.alarms.iter().any(|alarm| alarm.keys.is_empty())),
    ("alarm with keys", |_, model| model.alarms.iter().any(|alarm| !alarm.keys.is_empty())),
    ("alarm with a tune", |_, model| model.alarms.iter().any(|alarm| alarm.sound == Some(SoundKind::Tune))),
    ("tune", |_, model| model.played.as_ref().is_some_and(|played| played.id.is_some())),
    ("no display", |_, model| !model.setup.has_display()),
    ("lock", |_, model| model.is_locked),
    ("sleep", |_, model| model.is_asleep),
    ("off", |_, model| !model.is_enabled),
    ("time", |step, _| matches!(step, Step::WaitMs(_) | Step::AdvanceMs(_))),
    ("reload", |step, _| matches!(step, Step::Reload { .. })),
    ("crash", |step, _| matches!(step, Step::Crash { .. })),
    ("move", |step, _| matches!(step, Step::Move)),
];

#[derive(Default)]
pub struct Coverage {
    pub steps: u64,
    meetings: [[u64; FEATURES.len()]; FEATURES.len()],
    in_last_step: [bool; FEATURES.len()],
}

impl Coverage {
    /// Some features, such as a crash and a reload, can never be in one step. So the features of the step
    /// before count too.
    pub fn count(&mut self, step: &Step, model: &Model) {
        self.steps += 1;
        let in_use = FEATURES.map(|(_, is_in_use)| is_in_use(step, model));
        let in_last_step = std::mem::replace(&mut self.in_last_step, in_use);
        let met: Vec<usize> =
            (0..FEATURES.len()).filter(|&index| in_use[index] || in_last_step[index]).collect();
        met.iter().for_each(|&first| met.iter().for_each(|&second| self.meetings[first][second] += 1));
    }

    /// The pair of features that has met least often, and how often.
    pub fn rarest_pair(&self) -> (u64, &str, &str) {
        let pairs = (0..FEATURES.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
        pairs
            .map(|(first, second)| (self.meetings[first][second], FEATURES[first].0, FEATURES[second].0))
            .min()
            .unwrap()
    }
}

fn pressed_by(step: &Step) -> Option<Key> {
    if let Step::Tap(key) | Step::Hold(key) | Step::Turn(key) = *step { Some(key) } else { None }
}

fn is_asking(model: &Model, kind: QuestionKind) -> bool {
    model
        .layers
        .values()
        .filter_map(|layer| layer.question.as_ref())
        .any(|question| question.kind == Some(kind))
}
