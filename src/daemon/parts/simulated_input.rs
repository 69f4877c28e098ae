//! Works a simulated panel's keys and switches. Each step waits for the step before to be reported, so that no
//! press is too short for a chip's scan, or runs into the next press.

use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

use super::contacts::NamedContacts;
use crate::config::PanelConfig;
use crate::input::Chord;

/// How long a chip may take to report a contact, besides its configured timing.
const REPORT_TIMEOUT: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ActionId(u64);

#[derive(Debug, PartialEq, Eq)]
pub struct ActionOutcome {
    pub id: ActionId,
    pub was_reported: bool,
}

/// A press, or the flip of a switch.
struct Action {
    id: ActionId,
    /// Actions on one key or switch take turns.
    name: String,
    steps: VecDeque<Step>,
    timeout: Duration,
    /// When the first of the `steps` is over, or is given up. `None` until that step has begun.
    due: Option<Duration>,
}

enum Step {
    Set { name: String, is_closed: bool },
    Await { name: String, is_closed: bool },
    Turn(String),
    AwaitDetent { key: String, detents_before: u64 },
    Hold(Duration),
}

#[derive(Default)]
pub struct SimulatedInput {
    /// In the order asked for.
    actions: Vec<Action>,
    actions_made: u64,
    /// The keys that clients hold down, reported or not.
    held_keys: BTreeSet<String>,
    /// The switches that clients have closed, reported or not. They outlast a worker, and a crash, as real ones would.
    pub closed_switches: BTreeSet<String>,
}

impl SimulatedInput {
    /// Closes or opens a key, or the keys of a chord, and waits for nothing.
    pub fn set_key(&mut self, key: &String, is_down: bool, contacts: NamedContacts<'_>) {
        for key in contacts_of(key, contacts.appliance.config()) {
            contacts.simulate(key, is_down);
            _ = if is_down { self.held_keys.insert(key.clone()) } else { self.held_keys.remove(key) };
        }
    }

    pub fn press(&mut self, key: &String, hold: Duration, config: &PanelConfig) -> ActionId {
        let is_knob_key = config.board.key(key).is_ok_and(|key| config.board.is_knob_key(&key.pins));
        let closed = if is_knob_key { &[] } else { contacts_of(key, config) };
        let mut steps: Vec<Step> = closed.iter().map(|name| Step::set(name, true)).collect();
        match config.input.chord(key).map_or(is_knob_key.then_some(key), |chord| chord.knob_key.as_ref()) {
            Some(knob_key) => {
                // A detent needs no debounce, so it would overtake the keys that are to be held for it.
                let chords =
                    config.input.chords.iter().filter(|chord| chord.knob_key.as_ref() == Some(knob_key));
                let held = chords.flat_map(|chord| &chord.keys).filter(|key| self.held_keys.contains(*key));
                steps.extend(held.chain(closed).map(|name| Step::until(name, true)));
                steps.push(Step::Turn(knob_key.clone()));
            }
            None => steps.extend([Step::until(key, true), Step::Hold(hold)]),
        }
        steps.extend(closed.iter().map(|name| Step::set(name, false)));
        steps.extend(closed.iter().map(|name| Step::until(name, false)));
        self.held_keys.retain(|key| !closed.contains(key));
        self.add(key, steps, config)
    }

    pub fn set_switch(&mut self, name: &str, is_on: bool, config: &PanelConfig) -> ActionId {
        _ = if is_on {
            self.closed_switches.insert(name.to_owned())
        } else {
            self.closed_switches.remove(name)
        };
        self.add(name, vec![Step::set(name, is_on), Step::until(name, is_on)], config)
    }

    /// Closes the switches again on new simulated parts, which start with their switches open.
    pub fn close_switches(&mut self, contacts: NamedContacts<'_>) {
        self.closed_switches.retain(|name| contacts.appliance.config().input.switches.contains(name));
        let unread = self.closed_switches.iter().filter(|name| contacts.is_closed(name).is_none());
        unread.for_each(|name| contacts.simulate(name, true));
    }

    /// A reload may have replaced the simulated parts, whose keys are then up.
    pub fn forget_held_keys(&mut self) {
        self.held_keys.clear();
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.actions.iter().filter_map(|action| action.due).min()
    }

    /// Returns the actions that are over.
    pub fn poll(&mut self, contacts: NamedContacts<'_>, now: Duration) -> Vec<ActionOutcome> {
        let mut busy = Vec::new();
        let mut outcomes = Vec::new();
        self.actions.retain_mut(|action| {
            let outcome = if busy.contains(&action.name) { None } else { action.run(contacts, now) };
            match outcome {
                Some(was_reported) => outcomes.push(ActionOutcome { id: action.id, was_reported }),
                None => busy.push(action.name.clone()),
            }
            outcome.is_none()
        });
        outcomes
    }

    fn add(&mut self, name: &str, steps: Vec<Step>, config: &PanelConfig) -> ActionId {
        let timings = config.parts().map(|part| part.key_timing);
        let slowest_scan = timings.map(|timing| 2 * timing.poll + timing.debounce).max().unwrap_or_default();
        let chord_hold = config.input.chord(name).map(|chord| chord.hold).unwrap_or_default();
        let timeout = REPORT_TIMEOUT + slowest_scan + chord_hold;
        self.actions_made += 1;
        let id = ActionId(self.actions_made);
        self.actions.push(Action { id, name: name.to_owned(), steps: steps.into(), timeout, due: None });
        id
    }
}

impl Action {
    /// Takes the steps that are due. Once the action is over, returns whether every step was reported.
    fn run(&mut self, contacts: NamedContacts<'_>, now: Duration) -> Option<bool> {
        while let Some(step) = self.steps.front_mut() {
            let is_done = match step {
                Step::Set { name, is_closed } => {
                    contacts.simulate(name, *is_closed);
                    true
                }
                Step::Turn(key) => {
                    contacts.simulate(key, true);
                    *step = Step::AwaitDetent {
                        detents_before: contacts.appliance.detents(key),
                        key: key.clone(),
                    };
                    false
                }
                Step::Await { name, is_closed } => {
                    contacts.is_closed(name).unwrap_or(contacts.appliance.is_key_down(name)) == *is_closed
                }
                Step::AwaitDetent { key, detents_before } => {
                    contacts.appliance.detents(key) > *detents_before
                }
                Step::Hold(time) => now >= *self.due.get_or_insert(now + *time),
            };
            if !is_done {
                return (now >= *self.due.get_or_insert(now + self.timeout)).then(|| self.give_up(contacts));
            }
            self.steps.pop_front();
            self.due = None;
        }
        Some(true)
    }

    /// Ends the action, and leaves no key down.
    fn give_up(&self, contacts: NamedContacts<'_>) -> bool {
        for step in &self.steps {
            if let Step::Set { name, is_closed: false } = step {
                contacts.simulate(name, false);
            }
        }
        false
    }
}

impl Step {
    fn set(name: &str, is_closed: bool) -> Self {
        Self::Set { name: name.to_owned(), is_closed }
    }

    fn until(name: &str, is_closed: bool) -> Self {
        Self::Await { name: name.to_owned(), is_closed }
    }
}

/// The keys that are to be held for a chord, or else the key itself.
fn contacts_of<'a>(key: &'a String, config: &'a PanelConfig) -> &'a [String] {
    config.input.chord(key).map_or(std::slice::from_ref(key), |Chord { keys, .. }| keys)
}
