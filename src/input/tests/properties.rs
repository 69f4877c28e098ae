//! Everything at once, in random order. `PROPTEST_CASES=200000` makes a long run of it.

use proptest::prelude::*;

use super::*;
use crate::display::board::Key;

const EVERY_FILE: &str = "knobs = [{ a = 19, b = 26 }]\nsleep_after_s = 2\n";
/// The rest of a file, and the keys that its lock lets through.
const FILES: [(&str, &[&str]); 3] = [
    (
        "keys.ok = 'GPIO6'
        switches = { door = 'GPIO13', float = 'K1-KS1' }
        chords.child = { keys = ['S1', 'S2'], hold_ms = 300 }
        chords.setup = { keys = ['ok'], hold_ms = 1000 }
        chords.more = ['ok', 'up']
        chords.both = ['S2', 'S3']
        lock = { key = 'child', allow = ['S3'] }",
        &["child", "S3"],
    ),
    (
        "keys = { ok = 'GPIO13', float = 'K1-KS1' }
        switches.door = 'GPIO6'
        key_names = { S1 = 'S2', S2 = 'S1' }
        chords = { child = ['S1', 'ok'], more = ['S3', 'down'] }
        lock = { key = 'S3', allow = ['child', 'up'] }
        double_click_ms = 0",
        &["S3", "child", "up"],
    ),
    ("switches.lid = 'GPIO13'\nkey_names.S3 = 'both'", &[]),
];
/// S1, S2 and S3, a spare key of the chip, and two lines.
const PINS: [&str; 6] = ["K3-KS1", "K3-KS3", "K3-KS5", "K1-KS1", "GPIO6", "GPIO13"];
const GRABS: [&[&str]; 4] = [&[], &["S1"], &["S2", "up"], &["S4"]];

#[derive(Clone, Copy, Debug)]
enum Step {
    Flip(usize),
    Turn(bool),
    Wait(u64),
    Grab(u64, usize),
    RemoveLayer(u64),
    SetLocked(bool),
    LoseChip,
    Reload(usize),
    Crash,
}

fn any_step() -> impl Strategy<Value = Step> {
    prop_oneof![
        16 => (0..PINS.len()).prop_map(Step::Flip),
        3 => any::<bool>().prop_map(Step::Turn),
        8 => prop::sample::select(&[1, 50, 300, 800, 1100, 2500, 5000][..]).prop_map(Step::Wait),
        3 => (0..3u64, 0..GRABS.len()).prop_map(|(layer, grab)| Step::Grab(layer, grab)),
        2 => (0..3u64).prop_map(Step::RemoveLayer),
        1 => any::<bool>().prop_map(Step::SetLocked),
        1 => Just(Step::LoseChip),
        1 => (0..FILES.len()).prop_map(Step::Reload),
        1 => Just(Step::Crash),
    ]
}

/// The contacts as they are, and what the clients have heard of them.
struct Trial {
    front: Front,
    closed: BTreeSet<&'static str>,
    allowed: &'static [&'static str],
    is_locked: bool,
    switches_on: BTreeSet<String>,
    down: BTreeMap<String, Recipient>,
    /// The presses that have not been part of a gesture yet.
    presses: Vec<(String, Recipient)>,
}

impl Trial {
    fn new() -> Self {
        Self {
            front: Front::new(&[EVERY_FILE, FILES[0].0].concat()),
            closed: BTreeSet::new(),
            allowed: FILES[0].1,
            is_locked: false,
            switches_on: BTreeSet::new(),
            down: BTreeMap::new(),
            presses: Vec::new(),
        }
    }

    fn take(&mut self, step: Step) {
        let now = self.front.now;
        match step {
            Step::Flip(place) if self.closed.remove(PINS[place]) => {
                self.report('-', |pins| pins == PINS[place])
            }
            Step::Flip(place) => {
                self.closed.insert(PINS[place]);
                self.report('+', |pins| pins == PINS[place]);
            }
            Step::Turn(is_up) => self.hear(|front| front.effects(now, if is_up { "~up" } else { "~down" })),
            Step::Wait(milliseconds) => self.hear(|front| front.effects(now + milliseconds, "")),
            Step::Grab(layer, grab) => {
                self.take(Step::RemoveLayer(layer));
                self.front.grab(layer, GRABS[grab]);
            }
            Step::RemoveLayer(layer) => self.front.remove_layer(layer),
            Step::SetLocked(is_locked) => self.hear(|front| front.input.set_locked(is_locked, at(now).real)),
            Step::LoseChip => {
                self.closed.retain(|pins| pins.starts_with("GPIO"));
                self.report('!', |pins| !pins.starts_with("GPIO"));
            }
            Step::Reload(file) => {
                self.hear(|front| front.reload(&[EVERY_FILE, FILES[file].0].concat()));
                self.allowed = FILES[file].1;
                self.report_all();
            }
            Step::Crash => {
                self.front.crash();
                (self.down, self.presses, self.switches_on) = Default::default();
                self.report_all();
            }
        }
        self.hear(|front| front.effects(front.now, ""));

        let switches = self.front.panel.board().switches.iter();
        let closed = switches.filter(|switch| self.closed.contains(switch.pins.as_str()));
        assert_eq!(self.switches_on, closed.map(|switch| switch.name.clone()).collect());
        assert_eq!(self.is_locked, self.front.input.is_locked());
        assert!(!self.is_locked || self.down.keys().all(|key| self.allowed.contains(&key.as_str())));
    }

    /// As a new worker does.
    fn report_all(&mut self) {
        let closed = self.closed.clone();
        self.report('!', |pins| !closed.contains(pins));
        self.report('+', |pins| closed.contains(pins));
    }

    fn report(&mut self, change: char, is_chosen: impl Fn(&str) -> bool) {
        let is_wanted = |key: &&Key| PINS.contains(&key.pins.as_str()) && is_chosen(key.pins.as_str());
        let chosen = self.front.panel.board().keys_and_switches().filter(is_wanted);
        let events: String = chosen.map(|key| format!("{change}{} ", key.name)).collect();
        self.hear(|front| front.effects(front.now, &events));
    }

    fn hear(&mut self, act: impl FnOnce(&mut Front) -> Vec<Effect>) {
        for effect in act(&mut self.front) {
            match effect {
                Effect::LockChanged => self.is_locked = !self.is_locked,
                Effect::Refusal => assert!(self.is_locked),
                Effect::Switch(SwitchEvent { name, is_on, .. }) => {
                    assert!(if is_on {
                        self.switches_on.insert(name)
                    } else {
                        self.switches_on.remove(&name)
                    });
                }
                Effect::Key(event) => self.hear_key(event),
                Effect::Acknowledge | Effect::OpenPreferences => panic!("this panel has neither"),
                Effect::Wake | Effect::KeyBeep | Effect::Unheard { .. } | Effect::GrabLost(_) => {}
            }
        }
    }

    fn hear_key(&mut self, KeyEvent { recipient, key, action, .. }: KeyEvent) {
        assert!(!self.is_locked || self.allowed.contains(&key.as_str()), "{key} has passed the lock");
        if let (Recipient::Layer { id, .. }, false) = (&recipient, action == KeyAction::Released) {
            assert!(
                self.front.panel.layer(WriteTarget::Layer(*id)).is_some(),
                "{key} went to a layer that has gone"
            );
        }
        let presses_used = match action {
            KeyAction::Pressed => {
                assert_eq!(self.down.insert(key.clone(), recipient.clone()), None, "{key} was down");
                return self.presses.push((key, recipient));
            }
            KeyAction::Released => {
                return assert_eq!(self.down.remove(&key), Some(recipient), "the release of {key}");
            }
            KeyAction::Gesture(Gesture::Repeat) => return assert_eq!(self.down.get(&key), Some(&recipient)),
            KeyAction::Gesture(Gesture::Click | Gesture::LongPress) => 1,
            KeyAction::Gesture(Gesture::DoubleClick) => 2,
        };
        for _ in 0..presses_used {
            let last_press = self.presses.iter().rposition(|(pressed, _)| *pressed == key).unwrap();
            assert_eq!(self.presses.remove(last_press).1, recipient, "{action:?} of {key}");
        }
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn clients_hear_whole_touches_true_switches_and_nothing_past_the_lock(
        steps in prop::collection::vec(any_step(), 0..120),
    ) {
        let mut trial = Trial::new();
        steps.into_iter().for_each(|step| trial.take(step));
        let closed: Vec<usize> = (0..PINS.len()).filter(|&place| trial.closed.contains(PINS[place])).collect();
        closed.into_iter().map(Step::Flip).chain([Step::Wait(6000)]).for_each(|step| trial.take(step));
        prop_assert_eq!((trial.down.len(), trial.front.input.deadline()), (0, None));
    }
}
