//! A panel's buttons, switches, knobs, lamps and buzzer, which are on GPIO lines of their own.

use super::Error;
use super::connection::{PinSetting, read_gpiochip, read_line};
use super::names::{new_input_name, new_name};
use super::part::{PartConfig, PartKind};
use super::setting::Setting;
use super::table::Table;
use super::timing::{read_gesture_timing, read_interval, read_key_timing};
use crate::display::board::{Board, Indicator, Key, KeyPins, LedDriver};
use crate::hardware::chip::{Contact, ScanTiming};
use crate::hardware::keypad::Turn;
use crate::hardware::linux::{ChipRef, LineRef};
use crate::hardware::own_lines::{ActiveLine, Button, Knob, OwnLines, Pull};
use crate::hardware::ram::{Bit, LAMP_ADDRESSES};
use crate::limits::OWN_LINES;

pub const KEYS: &[&str] = &["knobs", "buzzer"];

const LINE_KEYS: &[&str] = &["line", "active", "pull", "debounce_ms"];

pub const LABEL: &str = "lines";

#[derive(Clone, Debug)]
pub struct OwnLinesConfig {
    pub part: PartConfig,
    pub gpiochip: ChipRef,
    pub lines: OwnLines<LabelledPin>,
}

#[derive(Clone, Debug)]
pub struct LabelledPin {
    /// What is wired to it, such as `switch door`.
    pub label: String,
    pub line: LineRef,
    pub pin: PinSetting,
}

/// What is on a line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wired {
    Key,
    Switch,
    Knob,
    Output,
}

/// Whether an entry of `keys`, `switches` or `indicators` gives a GPIO line, and not a chip's pins.
pub fn is_own_line(entry: &Setting<'_>) -> bool {
    entry.is_table() || entry.as_str().and_then(LineRef::after_prefix).is_some()
}

/// The other entries of the panel's `keys`, `switches` or `indicators`.
pub fn entries_on_chip<'a>(panel: &Table<'a>, key: &str) -> Result<Vec<Setting<'a>>, Error> {
    let entries: Vec<_> = panel.entries_of(key)?.into_iter().filter(|entry| !is_own_line(entry)).collect();
    match entries.iter().find_map(|entry| Some((entry, entry.as_integer()?))) {
        Some((entry, line)) => Err(entry.refuse(format!("\"GPIO{line}\" for that line, or a chip's pins"))),
        None => Ok(entries),
    }
}

/// The settings that the panel's own lines take, even if no module does.
pub fn shared_keys(panel: &Table<'_>) -> Result<&'static [&'static str], Error> {
    Ok(if has_any(panel)? { &["gpiochip"] } else { &[] })
}

/// Adds their keys, switches and indicators to `board`.
pub fn read(panel: &Table<'_>, board: &mut Board) -> Result<Option<OwnLinesConfig>, Error> {
    if !has_any(panel)? {
        return Ok(None);
    }
    let key_timing = read_key_timing(panel, &ScanTiming::USUAL)?;
    let lines =
        OwnLines { buttons: Vec::new(), knobs: Vec::new(), lamps: Vec::new(), buzzer: None, key_timing };
    let part = PartConfig {
        name: PartConfig::name_in(panel.whole.name, Some(LABEL)),
        label: Some(LABEL.into()),
        kind: PartKind::OwnLines,
        addresses: LAMP_ADDRESSES,
        max_brightness: 0,
        contacts: Vec::new(),
        key_timing,
        gesture_timing: read_gesture_timing(panel)?,
        diodes: true,
    };
    let mut config = OwnLinesConfig { part, gpiochip: read_gpiochip(panel)?, lines };
    for entry in own_entries(panel, "keys")? {
        board.keys.push(config.add_button(Wired::Key, &entry, board)?);
    }
    for entry in own_entries(panel, "switches")? {
        board.switches.push(config.add_button(Wired::Switch, &entry, board)?);
    }
    for entry in panel.read("knobs", knob_entries)?.unwrap_or_default() {
        config.add_knob(&entry, board)?;
    }
    for entry in own_entries(panel, "indicators")? {
        config.add_lamp(&entry, board)?;
    }
    if let Some(setting) = panel.get("buzzer") {
        config.lines.buzzer = Some(config.read_active_line(setting, "buzzer".into(), Wired::Output)?);
        board.has_buzzer = true;
    }
    Ok(Some(config))
}

fn has_any(panel: &Table<'_>) -> Result<bool, Error> {
    let has_knobs = panel.read("knobs", knob_entries)?.is_some_and(|knobs| !knobs.is_empty());
    let mut has_entries = false;
    for key in ["keys", "switches", "indicators"] {
        has_entries |= !own_entries(panel, key)?.is_empty();
    }
    Ok(has_knobs || has_entries || panel.get("buzzer").is_some())
}

fn own_entries<'a>(panel: &Table<'a>, key: &str) -> Result<Vec<Setting<'a>>, Error> {
    Ok(panel.entries_of(key)?.into_iter().filter(is_own_line).collect())
}

fn knob_entries<'a>(knobs: &Setting<'a>) -> Result<Vec<Setting<'a>>, Error> {
    let allowed = "a list such as [{ a = 19, b = 26, keys = [\"down\", \"up\"] }]";
    knobs.list(0..=usize::MAX).map_err(|_| knobs.refuse(allowed))
}

impl OwnLinesConfig {
    fn add_button(&mut self, wired: Wired, entry: &Setting<'_>, board: &Board) -> Result<Key, Error> {
        let is_switch = wired == Wired::Switch;
        let label = format!("{} {}", if is_switch { "switch" } else { "key" }, entry.name);
        let input = self.read_active_line(entry, label, wired)?;
        let mut debounce = self.lines.key_timing.debounce;
        if entry.is_table() {
            debounce = read_interval(&Table::new(entry, LINE_KEYS)?, "debounce_ms", 1, debounce)?;
        }
        let pins = KeyPins::new(&line_name(&input));
        self.part.contacts.push((Contact::numbered(self.lines.buttons.len()), pins.clone()));
        self.lines.buttons.push(Button { input, debounce, is_switch });
        Ok(Key { name: new_input_name(entry, entry.name, board)?, pins })
    }

    fn add_knob(&mut self, entry: &Setting<'_>, board: &mut Board) -> Result<(), Error> {
        let table = Table::new(entry, &["a", "b", "keys", "edges"])?;
        let index = self.lines.knobs.len();
        let contact = |key: &str| {
            let missing = || entry.error(format!("`{key}` is missing; give the line of that contact"));
            let setting = table.get(key).ok_or_else(missing)?;
            self.read_active_line(setting, format!("knob {} {}", index + 1, key.to_uppercase()), Wired::Knob)
        };
        let contacts = [contact("a")?, contact("b")?];
        let pins = contacts.each_ref().map(line_name).join("-");
        let edges_per_detent = table.read("edges", read_edges)?.unwrap_or(4);
        self.lines.knobs.push(Knob { contacts, edges_per_detent });

        let names = table.read("keys", |keys| keys.list(2..=2))?.unwrap_or_default();
        let key_pins = ["anticlockwise", "clockwise"].map(|turn| KeyPins::new(&format!("{pins} {turn}")));
        for (place, (turn, usual_name)) in
            [(Turn::Anticlockwise, "down"), (Turn::Clockwise, "up")].into_iter().enumerate()
        {
            let name = names.get(place).map_or(Ok(usual_name), Setting::string)?.trim();
            let name = new_input_name(names.get(place).unwrap_or(entry), name, board)?;
            self.part.contacts.push((self.lines.knob_contact(index, turn), key_pins[place].clone()));
            board.keys.push(Key { name, pins: key_pins[place].clone() });
        }
        board.knobs.push(key_pins);
        Ok(())
    }

    fn add_lamp(&mut self, entry: &Setting<'_>, board: &mut Board) -> Result<(), Error> {
        let lamp = self.read_active_line(entry, format!("indicator {}", entry.name), Wired::Output)?;
        let name = new_name(entry, entry.name, board.indicators.iter().map(|indicator| &indicator.name))?;
        let number = 8 * LAMP_ADDRESSES.start + self.lines.lamps.len();
        board.indicators.push(Indicator { name, bits: Vec::from_iter(Bit::from_number(number)) });
        board.led_drivers.push(LedDriver { name: line_name(&lamp), bits: number..number + 1 });
        self.lines.lamps.push(lamp);
        Ok(())
    }

    /// A line, or `{ line = 6, active = "high" }`.
    fn read_active_line(
        &self,
        setting: &Setting<'_>,
        label: String,
        wired: Wired,
    ) -> Result<ActiveLine<LabelledPin>, Error> {
        if self.lines.lines().count() >= OWN_LINES {
            return Err(setting.error(format!("a panel may have {OWN_LINES} lines of its own")).over_limit());
        }
        let (mut written, mut is_active_high, mut pull) = (setting.clone(), wired == Wired::Output, None);
        if setting.is_table() {
            let table = Table::new(setting, LINE_KEYS)?;
            match wired {
                Wired::Output => {
                    table.forbid(&["pull", "debounce_ms"], "a lamp or a buzzer has no contact")?
                }
                Wired::Knob => table.forbid(&["debounce_ms"], "a knob's bounce cancels itself out")?,
                Wired::Key | Wired::Switch => {}
            }
            let missing = || setting.error("`line` is missing; add for example line = 6");
            written = table.get("line").ok_or_else(missing)?.clone();
            let level =
                table.read("active", |level| level.choice("level", &[("high", true), ("low", false)]))?;
            is_active_high = level.unwrap_or(is_active_high);
            let pulls = [("up", Pull::Up), ("down", Pull::Down), ("none", Pull::None)];
            pull = table.read("pull", |pull| pull.choice("pull", &pulls))?;
        }
        let line = read_line(&written)?;
        let pin = LabelledPin { label, pin: written.locate(Some(line.clone())), line };
        Ok(ActiveLine { line: pin, is_active_high, pull: pull.unwrap_or(Pull::towards(!is_active_high)) })
    }
}

fn read_edges(setting: &Setting<'_>) -> Result<u8, Error> {
    match setting.as_integer() {
        Some(edges @ (1 | 2 | 4)) => Ok(edges as u8),
        _ => Err(setting.refuse("4, 2 or 1")),
    }
}

/// The same for each spelling of a line.
fn line_name(active: &ActiveLine<LabelledPin>) -> String {
    let line = &active.line.line;
    line.conventional_offset().map_or_else(|| line.to_string(), |offset| format!("GPIO{offset}"))
}
