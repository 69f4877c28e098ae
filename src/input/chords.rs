//! Turns keys that are held together into chords, which act as keys of their own.

use std::time::Duration;

/// A key that goes down once all of its `keys` have been held for `hold`, and stays down while they do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chord {
    pub name: String,
    pub keys: Vec<String>,
    pub hold: Duration,
    /// For push-and-turn, the key of a knob. The chord is then pressed by each detent while `keys` are down.
    pub knob_key: Option<String>,
}

#[derive(Default)]
pub struct Chords {
    /// Each chord, and when it will fire if all its keys stay down.
    chords: Vec<(Chord, Option<Duration>)>,
}

impl Chords {
    /// A chord that has not changed keeps its deadline.
    pub fn reconfigured(&self, chords: &[Chord]) -> Self {
        let fires_at = |chord: &Chord| self.chords.iter().find(|(old, _)| old == chord)?.1;
        Self { chords: chords.iter().map(|chord| (chord.clone(), fires_at(chord))).collect() }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.chords.iter().filter_map(|(_, fires_at)| *fires_at).min()
    }

    /// Starts the hold of each chord that `key` has completed. Returns the keys of those chords, except for
    /// chords of one key.
    pub fn key_pressed(
        &mut self,
        key: &String,
        is_down: impl Fn(&str) -> bool,
        time: Duration,
    ) -> Vec<String> {
        let mut combined = Vec::new();
        for (Chord { keys, hold, knob_key, .. }, fires_at) in &mut self.chords {
            if knob_key.is_none() && keys.contains(key) && keys.iter().all(|key| is_down(key)) {
                *fires_at = Some(time + *hold);
                combined.extend(keys.iter().filter(|_| keys.len() > 1).cloned());
            }
        }
        combined
    }

    /// The chord that a detent presses in place of `knob_key`. If several match, the chord with the most keys wins.
    pub fn for_detent(&self, knob_key: &String, is_down: impl Fn(&str) -> bool) -> Option<Chord> {
        let is_held = |chord: &&Chord| {
            chord.knob_key.as_ref() == Some(knob_key) && chord.keys.iter().all(|key| is_down(key))
        };
        self.chords
            .iter()
            .map(|(chord, _)| chord)
            .filter(is_held)
            .max_by_key(|chord| chord.keys.len())
            .cloned()
    }

    /// Stops the hold of each chord that has `key`, and returns those chords' names.
    pub fn interrupt(&mut self, key: &String) -> Vec<String> {
        let mut names = Vec::new();
        for (chord, fires_at) in self.chords.iter_mut().filter(|(chord, _)| chord.keys.contains(key)) {
            *fires_at = None;
            names.push(chord.name.clone());
        }
        names
    }

    /// Takes a chord whose hold is over by `time_for(chord)`.
    pub fn take_due(&mut self, time_for: impl Fn(&Chord) -> Duration) -> Option<Chord> {
        self.chords.iter_mut().find_map(|(chord, fires_at)| {
            fires_at.take_if(|time| *time <= time_for(chord)).map(|_| chord.clone())
        })
    }
}
