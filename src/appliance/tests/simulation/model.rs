//! What should be so, worked out from the steps and from what clients have heard. Times are in milliseconds.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::setups::{DEFAULT_TARGET, Digits, HELD_OK, Key, Keys, Setup};
use super::sounds::{Played, SoundKind};
use super::steps::{Field, QuestionKind, SLOTS, Slot};
use crate::display::panel::LayerId;

/// The menu of preferences is one more layer with a question.
pub const MENU: Slot = SLOTS;
pub const MOST_ALARMS: usize = 8;
/// How long the panel waits for a layer to be made again.
pub const REBUILD_MS: u64 = 5000;

pub struct Model {
    pub setup: &'static Setup,
    pub now: u64,
    /// The time of the keys, which `AdvanceMs` leaves alone.
    pub system_now: u64,
    pub crashed_at: Option<u64>,
    pub layers: BTreeMap<Slot, Layer>,
    pub notice: Option<Notification>,
    /// The first alarm is current.
    pub alarms: VecDeque<Notification>,
    pub played: Option<Played>,
    pub key_beep_until: u64,
    /// By id, each with its layer and its end.
    pub timers: BTreeMap<String, (Option<Slot>, u64)>,
    /// The timers that go by the system clock, each with its end on the system clock.
    pub times_of_day: BTreeMap<String, i64>,
    /// How far the system clock is ahead of `now`. It is on a whole minute at zero.
    pub clock_error: i64,
    pub is_locked: bool,
    pub lock_text_until: u64,
    /// This field and the next are as last seen on the display.
    pub is_enabled: bool,
    pub is_asleep: bool,
    pub is_door_shut: bool,
    pub is_door_heard_shut: bool,
    pub target: i64,
    /// What the core has last asked to save, or been told is stored.
    pub stored_target: Option<i64>,
    pub is_disk_bad: bool,
    /// The keys and the chords that are down.
    pub down: BTreeSet<Key>,
    /// The presses that have had no release yet, each with whether it was a stop.
    pub heard_down: BTreeMap<(Hearer, String), bool>,
    /// The presses that have not been part of a gesture yet.
    pub presses_without_gesture: Vec<(Hearer, String)>,
    pub input: CurrentInput,
}

/// What is known of the input that the core is being given.
#[derive(Default)]
pub struct CurrentInput {
    pub presses: Vec<Key>,
    /// The ids whose end must be heard now.
    pub owed_ends: BTreeSet<String>,
    /// The ids whose end may be heard now, as nobody is left to care.
    pub idle_ends: BTreeSet<String>,
    pub owed_presses: BTreeSet<(Hearer, String)>,
    /// The id of the alarm that a press must end.
    pub owed_by_press: Option<String>,
    pub has_ended_alarm: bool,
    /// The questions that have rightly been given a key, each with what it showed then.
    pub keyed: BTreeMap<Slot, Option<String>>,
    pub is_reload: bool,
    pub is_restart: bool,
    /// A finger leaves `ok`, and has not held it for `back`.
    pub is_tap_of_ok: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hearer {
    Panel,
    Layer(LayerId),
    Question(LayerId),
}

pub struct Layer {
    pub id: LayerId,
    pub priority: i32,
    pub acquired_at: u64,
    pub presence: Presence,
    /// After a crash, the layer's keys are reserved until this time.
    pub reserved_until: u64,
    pub content: Option<Field>,
    pub grab: Option<Keys>,
    pub question: Option<Question>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Here,
    /// After a move the layer stays until this time, or until its program has made it again.
    Leaving {
        until: u64,
    },
    Away,
}

pub struct Question {
    pub id: String,
    /// `None` for the menu of preferences.
    pub kind: Option<QuestionKind>,
    pub field: Field,
    pub timeout_ms: Option<u64>,
    /// The timeout counts from no earlier than `last_press`, and no later than `last_key_event`.
    pub last_press: u64,
    pub last_key_event: u64,
    /// What the question's digits read when they were last all shown, unless that has rightly changed since.
    pub last_seen: Option<String>,
    /// A stop key was pressed while the question's layer was away.
    pub is_stopped: bool,
}

pub struct Notification {
    pub id: String,
    pub letter: char,
    pub field: Field,
    pub priority: i32,
    pub shown_since: u64,
    pub ms: Option<u64>,
    /// Empty for every key.
    pub keys: Keys,
    pub sound: Option<SoundKind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    LockText,
    Notice,
    Alarm,
    Question(Slot),
    Layer(Slot),
    Base,
}

impl Layer {
    pub fn new(id: LayerId, priority: i32, acquired_at: u64) -> Self {
        Self {
            id,
            priority,
            acquired_at,
            presence: Presence::Here,
            reserved_until: 0,
            content: None,
            grab: None,
            question: None,
        }
    }

    /// The program has only the checkpoint from before a crash or a move, and a checkpoint has no secret.
    pub fn go_away(&mut self) {
        let is_checkpoint_old = std::mem::replace(&mut self.presence, Presence::Away) != Presence::Here;
        if let Some(question) = &mut self.question {
            if is_checkpoint_old || question.kind == Some(QuestionKind::Secret) {
                question.last_seen = None;
            }
            if is_checkpoint_old {
                question.last_press = 0;
            }
        }
    }

    pub fn has_grabbed(&self, key: &str) -> bool {
        self.grab.is_some_and(|keys| keys.is_empty() || keys.contains(&key))
    }
}

impl Question {
    pub fn new(
        id: String,
        kind: Option<QuestionKind>,
        field: Field,
        timeout_ms: Option<u64>,
        now: u64,
    ) -> Self {
        Self {
            id,
            kind,
            field,
            timeout_ms,
            last_press: now,
            last_key_event: now,
            last_seen: None,
            is_stopped: false,
        }
    }
}

impl Notification {
    pub fn ends_at(&self) -> Option<u64> {
        Some(self.shown_since + self.ms?)
    }
}

impl Model {
    pub fn new(setup: &'static Setup) -> Self {
        Self {
            setup,
            now: 0,
            system_now: 0,
            crashed_at: None,
            layers: BTreeMap::new(),
            notice: None,
            alarms: VecDeque::new(),
            played: None,
            key_beep_until: 0,
            timers: BTreeMap::new(),
            times_of_day: BTreeMap::new(),
            clock_error: 0,
            is_locked: false,
            lock_text_until: 0,
            is_enabled: true,
            is_asleep: false,
            is_door_shut: false,
            is_door_heard_shut: false,
            target: DEFAULT_TARGET,
            stored_target: None,
            is_disk_bad: false,
            down: BTreeSet::new(),
            heard_down: BTreeMap::new(),
            presses_without_gesture: Vec::new(),
            input: CurrentInput::default(),
        }
    }

    /// The layers that the daemon has, from the top.
    pub fn present_layers(&self) -> Vec<(Slot, &Layer)> {
        let all = self.layers.iter().map(|(&slot, layer)| (slot, layer));
        let mut present: Vec<_> = all.filter(|(_, layer)| layer.presence != Presence::Away).collect();
        present.sort_by_key(|(_, layer)| std::cmp::Reverse((layer.priority, layer.acquired_at)));
        present
    }

    pub fn slot_of(&self, id: LayerId) -> Option<Slot> {
        self.present_layers().iter().find(|(_, layer)| layer.id == id).map(|(slot, _)| *slot)
    }

    pub fn question_mut(&mut self, slot: Slot) -> Option<&mut Question> {
        self.layers.get_mut(&slot)?.question.as_mut()
    }

    /// All that wants digits, from the top.
    pub fn stack(&self) -> Vec<(Source, Digits)> {
        let alarm = self.alarms.front();
        let mut stack = Vec::new();
        if self.now < self.lock_text_until {
            stack.push((i32::MAX, Source::LockText, ""));
        }
        if let Some(Notification { priority, field, .. }) = self.notice {
            stack.push((alarm.map_or(priority, |alarm| alarm.priority.max(priority)), Source::Notice, field));
        }
        stack.extend(alarm.map(|alarm| (alarm.priority, Source::Alarm, alarm.field)));
        for (slot, Layer { priority, question, content, .. }) in self.present_layers() {
            stack.extend(
                question.as_ref().map(|question| (*priority, Source::Question(slot), question.field)),
            );
            stack.extend(content.map(|field| (*priority, Source::Layer(slot), field)));
        }
        stack.push((i32::MIN, Source::Base, ""));
        stack.sort_by_key(|(priority, ..)| std::cmp::Reverse(*priority));
        stack
            .into_iter()
            .map(|(_, source, field)| (source, self.setup.digits_of(field).unwrap_or(0)))
            .collect()
    }

    pub fn is_uncovered(&self, wanted: Source) -> bool {
        is_uncovered_in(self.stack(), wanted)
    }

    pub fn is_seen(&self, source: Source) -> bool {
        let is_unshown = matches!(source, Source::Question(_)) && !self.setup.has_display();
        is_unshown || (self.is_enabled && !self.is_asleep && self.is_uncovered(source))
    }

    pub fn wall(&self) -> i64 {
        self.now as i64 + self.clock_error
    }

    pub fn acts_at_release(&self, key: &str) -> bool {
        key == "ok" && self.setup.chords.contains(&HELD_OK)
    }

    /// The menu of preferences may rightly show another value now.
    pub fn change_target(&mut self, target: i64) {
        self.target = target;
        self.question_mut(MENU).into_iter().for_each(|menu| menu.last_seen = None);
    }

    pub fn is_stop(&self, key: &str) -> bool {
        self.setup.stop_keys.contains(&key)
    }

    /// Whether the alarm that has its turn names this key.
    pub fn is_alarms_own(&self, key: &str) -> bool {
        self.alarms.front().is_some_and(|alarm| alarm.keys.contains(&key))
    }

    pub fn would_end_alarm(&self, key: &str) -> bool {
        let Some(alarm) = self.alarms.front() else { return false };
        let (is_seen, is_uncovered) = (self.is_seen(Source::Alarm), self.is_uncovered(Source::Alarm));
        if self.is_stop(key) {
            let without_lock = self.stack().into_iter().filter(|(source, _)| *source != Source::LockText);
            return alarm.sound.is_some()
                || (self.is_enabled && is_uncovered_in(without_lock, Source::Alarm));
        }
        let is_for_lock =
            self.is_locked && (!self.setup.passes_lock(key) || self.setup.lock_key == Some(key));
        (alarm.keys.is_empty() || self.is_alarms_own(key))
            && !is_for_lock
            && is_uncovered
            && (is_seen || alarm.sound.is_some())
    }

    /// The highest layer or question that wants this key, or else the panel.
    pub fn claimant(&self, key: &str, with_questions: bool) -> Hearer {
        let claim = |(_, layer): (Slot, &Layer)| match layer.question {
            Some(_) if with_questions => Some(Hearer::Question(layer.id)),
            _ => layer.has_grabbed(key).then_some(Hearer::Layer(layer.id)),
        };
        self.present_layers().into_iter().find_map(claim).unwrap_or(Hearer::Panel)
    }

    /// Whether the key is kept for a layer that a crash has taken, and that was above this `hearer`.
    pub fn is_kept_from(&self, hearer: Hearer, key: &str) -> bool {
        let rank = |layer: &Layer| (layer.priority, layer.acquired_at);
        let own = self
            .layers
            .values()
            .find(|layer| [Hearer::Layer(layer.id), Hearer::Question(layer.id)].contains(&hearer));
        self.layers.values().any(|away| {
            away.presence == Presence::Away
                && self.system_now < away.reserved_until
                && (away.question.is_some() || away.has_grabbed(key))
                && Some(rank(away)) > own.map(rank)
        })
    }

    /// Whether keys may still be kept for layers that a crash has taken.
    pub fn is_recovering(&self) -> bool {
        self.crashed_at.is_some_and(|time| self.system_now <= time + REBUILD_MS)
    }
}

fn is_uncovered_in(stack: impl IntoIterator<Item = (Source, Digits)>, wanted: Source) -> bool {
    let mut covered = 0;
    for (source, digits) in stack {
        if source == wanted {
            return digits & covered == 0;
        }
        covered |= digits;
    }
    false
}
