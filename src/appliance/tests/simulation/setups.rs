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
    /// Empty for a panel with no chip, whose buttons are then a keypad.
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
    pub has_passive_buzzer: bool,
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
    has_passive_buzzer: true,
    preferences_key: Some("setup"),
    other_settings: "sleep_after_s = 4\nkey_beep_ms = 20",
};

pub static SETUPS: [Setup; 6] = [
    OVEN,
    Setup {
        board: "ht16k33-7seg",
        digit_addresses: &[0, 2, 6, 8],
        side: None,
        buttons: &["ok", "back", "start", "1", "2"],
        chords: &[],
        stop_keys: &["back"],
        has_passive_buzzer: false,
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
        has_passive_buzzer: false,
        preferences_key: None,
        ..OVEN
    },
    Setup {
        board: "",
        digit_addresses: &[],
        side: None,
        chords: &[CHILD, HELD_OK, HALT],
        buttons: &["ok", "start", "stop", "snooze", "1", "2"],
        preferences_key: None,
        ..OVEN
    },
];

impl Setup {
    pub fn config(&self) -> PanelConfig {
        let mut lines = vec![
            format!("knobs = [{{ a = 19, b = 26, keys = {KNOB:?} }}]"),
            format!("buzzer = {{ line = 18, passive = {} }}", self.has_passive_buzzer),
            format!("stop_keys = {:?}", self.stop_keys),
            self.other_settings.to_owned(),
        ];
        if self.has_display() {
            lines.push(format!(
                "board = '{}'\ntext = '{}'",
                self.board,
                "P".repeat(self.digit_addresses.len())
            ));
            lines.extend((5..).zip(self.buttons).map(|(line, name)| format!("keys.{name} = 'GPIO{line}'")));
        } else {
            let legend: Vec<_> = self.buttons.chunks(3).collect();
            lines.push(format!("keypad = {{ rows = [5, 6], columns = [7, 8, 9], keys = {legend:?} }}"));
        }
        for Chord { name, keys, hold_ms } in self.chords {
            lines.push(format!("chords.{name} = {{ keys = {keys:?}, hold_ms = {hold_ms} }}"));
        }
        lines.extend(self.side.map(|first| format!("fields.side = '{first}-{}'", first + 1)));
        lines.extend(self.has_door.then(|| "switches.door = 'GPIO13'".to_owned()));
        if let Some(key) = self.lock_key {
            let (allow, keep) = (self.lock_allows, self.keeps_lock);
            let text = if self.has_display() { "text = 'LLLL'," } else { "" };
            lines.push(format!("lock = {{ key = '{key}', {text} allow = {allow:?}, keep = {keep} }}"));
        }
        lines.extend(self.preferences_key.map(|key| format!("preferences_key = '{key}'")));
        if self.preferences_key.is_some() || !self.has_display() {
            lines.push("preferences.count = { hidden = true }".into());
            lines.push(format!(
                "preferences.target = {{ label = 'U', max = 99, default = {DEFAULT_TARGET} }}"
            ));
        }
        panel_config(&lines.join("\n"))
    }

    /// `None` if there is no such field here.
    pub fn digits_of(&self, field: &str) -> Option<Digits> {
        let all = Digits::MAX.unbounded_shr(8 - self.digit_addresses.len() as u32);
        let digits = match field {
            "" => all,
            "0-1" => 0b11,
            "2-3" => 0b1100,
            "4-7" => 0b1111_0000,
            _ => 0b11 << self.side?,
        };
        (digits & all == digits).then_some(digits)
    }

    pub fn has_display(&self) -> bool {
        !self.digit_addresses.is_empty()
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
