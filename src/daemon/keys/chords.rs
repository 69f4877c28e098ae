//! Keys that are held together, into keys of their own.

use std::collections::BTreeSet;
use std::time::Duration;

use super::router::KeyEvent;
use crate::config::ChordConfig;
use crate::display::board::KeyPins;
use crate::hardware::keypad::{GestureState, KeyAction, KeyTiming};

pub enum ChordEvent {
    Key(KeyEvent),
    /// This key is part of a chord now, so the touch gives no more gestures.
    TakesGestures(KeyPins),
}

#[derive(Default)]
pub struct Chords {
    chords: Vec<Chord>,
    keys_down: BTreeSet<KeyPins>,
}

struct Chord {
    config: ChordConfig,
    timing: KeyTiming,
    /// Set while all of its keys are down, and it is not yet.
    fires_at: Option<Duration>,
    is_down: bool,
    gesture_state: GestureState,
}

impl Chords {
    /// A chord that is still there keeps its state.
    pub fn configure(&mut self, configs: &[ChordConfig], timing: KeyTiming) {
        let mut old = std::mem::take(&mut self.chords);
        for config in configs.iter().cloned() {
            let kept = old.extract_if(.., |chord| chord.config == config).next();
            let new =
                Chord { config, timing, fires_at: None, is_down: false, gesture_state: GestureState::Idle };
            self.chords.push(Chord { timing, ..kept.unwrap_or(new) });
        }
    }

    pub fn config(&self, key: &KeyPins) -> Option<&ChordConfig> {
        self.chords.iter().map(|chord| &chord.config).find(|config| config.id == *key)
    }

    pub fn deadline(&self) -> Option<Duration> {
        let deadlines = |chord: &Chord| [chord.fires_at, chord.gesture_state.deadline(&chord.timing)];
        self.chords.iter().flat_map(deadlines).flatten().min()
    }

    /// Takes an event of any key. Call `advance` for its time first.
    pub fn take(&mut self, KeyEvent { key, action, time }: &KeyEvent) -> Vec<ChordEvent> {
        match action {
            KeyAction::Pressed => self.keys_down.insert(key.clone()),
            KeyAction::Released => self.keys_down.remove(key),
            KeyAction::Gesture(_) => return Vec::new(),
        };
        let mut events = Vec::new();
        for chord in self.chords.iter_mut().filter(|chord| chord.config.keys.contains(key)) {
            let ChordConfig { keys, hold, .. } = &chord.config;
            chord.fires_at = keys.iter().all(|key| self.keys_down.contains(key)).then(|| *time + *hold);
            if chord.fires_at.is_some() && keys.len() > 1 {
                events.extend(keys.iter().cloned().map(ChordEvent::TakesGestures));
            }
            if std::mem::take(&mut chord.is_down) {
                events.push(chord.event(KeyAction::Released, *time));
            }
            chord.advance(*time, &mut events);
        }
        events
    }

    pub fn advance(&mut self, now: Duration) -> Vec<ChordEvent> {
        let mut events = Vec::new();
        self.chords.iter_mut().for_each(|chord| chord.advance(now, &mut events));
        events
    }
}

impl Chord {
    fn advance(&mut self, now: Duration, events: &mut Vec<ChordEvent>) {
        if self.fires_at.take_if(|time| *time <= now).is_some() {
            self.is_down = true;
            events.extend(self.config.keys.iter().cloned().map(ChordEvent::TakesGestures));
            events.push(self.event(KeyAction::Pressed, now));
        }
        let mut gestures = Vec::new();
        self.gesture_state.advance(self.is_down, now, &self.timing, |gesture| gestures.push(gesture));
        events.extend(gestures.into_iter().map(|gesture| self.event(KeyAction::Gesture(gesture), now)));
    }

    fn event(&self, action: KeyAction, time: Duration) -> ChordEvent {
        ChordEvent::Key(KeyEvent { key: self.config.id.clone(), action, time })
    }
}
