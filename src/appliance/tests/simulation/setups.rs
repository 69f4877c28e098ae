//! The configurations that the simulation moves between. The model reads these facts, and the core their TOML.

use crate::config::PanelConfig;
use crate::testing::panel_config;

pub type Key = &'static str;
pub type Keys = &'static [Key];
/// A bit for each digit, from the left.
pub type Digits = u8;

pub const KNOB: [Key; 2] = ["down", "up"];
pub const DEFAULT_TARGET: i64 = 55;

#[derive(Clone, Copy, PartialEq)]
pub struct Chord {
    pub name: Key,
    pub keys: Keys,
    pub hold_ms: u64,
}

pub struct Setup {
    pub board: &'static str,
    /// Where each digit is in the chip's RAM.
    pub digit_addresses: &'static [usize],
    /// The first digit of the field `side`, which has two.
    side: Option<u8>,
    pub buttons: Keys,
    pub chords: &'static [Chord],
    pub stop_keys: Keys,
    pub lock_key: Option<Key>,
    lock_allows: Keys,
    pub keeps_lock: bool,
    pub has_door: bool,
    pub preferences_key: Option<Key>,
    other_settings: &'static str,
}

const EVERY_BUTTON: Keys = &["ok", "back", "start", "stop", "snooze", "1", "2"];
const CHILD: Chord = Chord { name: "child", keys: &["start", "snooze"], hold_ms: 500 };
const SETUP: Chord = Chord { name: "setup", keys: &["ok"], hold_ms: 1000 };
const FASTER: Chord = Chord { name: "faster", keys: &["ok", "up"], hold_ms: 0 };
pub const HELD_OK: Chord = Chord { name: "back", keys: &["ok"], hold_ms: 300 };
const HALT: Chord = Chord { name: "halt", keys: &["1", "2"], hold_ms: 0 };

const OVEN: Setup = Setup {
    board: "led-and-key",
    digit_addresses: &[0, 2, 4, 6, 8, 10, 12, 14],
    side: Some(1),
    buttons: EVERY_BUTTON,
    chords: &[CHILD, SETUP, FASTER, HALT],
    stop_keys: &["stop", "halt"],
    lock_key: Some("child"),
    lock_allows: &["snooze"],
    keeps_lock: true,
    has_door: true,
    preferences_key: Some("setup"),
    other_settings: "sleep_after_s = 4\nkey_beep_ms = 20",
};

pub static SETUPS: [Setup; 5] = [
    OVEN,
    Setup {
        board: "ht16k33-7seg",
        digit_addresses: &[0, 2, 6, 8],
        side: None,
        buttons: &["ok", "back", "start", "1", "2"],
        chords: &[],
        stop_keys: &["back"],
        lock_key: None,
        keeps_lock: false,
        preferences_key: Some("start"),
        other_settings: "dim_after_s = 1\nsleep_after_s = 10",
        ..OVEN
    },
    Setup {
        side: Some(5),
        chords: &[SETUP, Chord { hold_ms: 300, ..HALT }],
        stop_keys: &[],
        lock_key: Some("start"),
        keeps_lock: false,
        lock_allows: &["stop", "ok", "up", "setup"],
        other_settings: "double_click_ms = 0",
        ..OVEN
    },
    Setup {
        buttons: &["ok", "start", "stop", "snooze", "1", "2", "erase"],
        chords: &[CHILD, FASTER, HELD_OK],
        stop_keys: &["stop"],
        preferences_key: Some("snooze"),
        ..OVEN
    },
    // Without `ok`, no question can be answered.
    Setup {
        buttons: &["back", "start", "stop", "snooze", "1", "2"],
        chords: &[Chord { hold_ms: 0, ..CHILD }, Chord { keys: &["stop"], hold_ms: 300, ..HALT }],
        stop_keys: &["halt"],
        has_door: false,
        preferences_key: None,
        ..OVEN
    },
];

impl Setup {
    pub fn config(&self) -> PanelConfig {
        let mut lines = vec![
            format!("board = '{}'", self.board),
            format!("text = '{}'", "P".repeat(self.digit_addresses.len())),
            format!("knobs = [{{ a = 19, b = 26, keys = {KNOB:?} }}]\nbuzzer = 18"),
            format!("stop_keys = {:?}", self.stop_keys),
            self.other_settings.to_owned(),
        ];
        lines.extend((5..).zip(self.buttons).map(|(line, name)| format!("keys.{name} = 'GPIO{line}'")));
        for Chord { name, keys, hold_ms } in self.chords {
            lines.push(format!("chords.{name} = {{ keys = {keys:?}, hold_ms = {hold_ms} }}"));
        }
        lines.extend(self.side.map(|first| format!("fields.side = '{first}-{}'", first + 1)));
        lines.extend(self.has_door.then(|| "switches.door = 'GPIO13'".to_owned()));
        if let Some(key) = self.lock_key {
            let (allow, keep) = (self.lock_allows, self.keeps_lock);
            lines
                .push(format!("lock = {{ key = '{key}', text = 'LLLL', allow = {allow:?}, keep = {keep} }}"));
        }
        if let Some(key) = self.preferences_key {
            lines.push(format!("preferences_key = '{key}'\npreferences.count = {{ hidden = true }}"));
            lines.push(format!(
                "preferences.target = {{ label = 'U', max = 99, default = {DEFAULT_TARGET} }}"
            ));
        }
        panel_config(&lines.join("\n"))
    }

    /// `None` if there is no such field here.
    pub fn digits_of(&self, field: &str) -> Option<Digits> {
        let all = Digits::MAX >> (8 - self.digit_addresses.len());
        let digits = match field {
            "" => all,
            "0-1" => 0b11,
            "2-3" => 0b1100,
            "4-7" => 0b1111_0000,
            _ => 0b11 << self.side?,
        };
        (digits & all == digits).then_some(digits)
    }

    pub fn has_key(&self, key: Key) -> bool {
        self.buttons.contains(&key)
            || KNOB.contains(&key)
            || self.chords.iter().any(|chord| chord.name == key)
    }

    pub fn passes_lock(&self, key: &str) -> bool {
        self.lock_key.is_some_and(|lock_key| lock_key == key || self.lock_allows.contains(&key))
    }
}
