//! `[panels.NAME]` tables.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use evdev::KeyCode;

use super::chords;
use super::content::{OnExit, read_on_exit, read_start};
use super::lock::{self, LockFeedback};
use super::module::{self, ModuleConfig};
use super::names::KeyFinder;
use super::own_lines::{self, OwnLinesConfig};
use super::part::PartConfig;
use super::setting::Setting;
use super::table::Table;
use super::timing::{IDLE_KEYS, read_idle_settings, read_interval};
use super::{Error, fields, names, preferences, stop_keys};
use crate::display::board::{Board, Key, KeyPins};
use crate::display::panel::{IdleSettings, LaidOutContent};
use crate::display::render::Glyphs;
use crate::input::{Chord, InputConfig, LockKeys};
use crate::question::Preference;
use crate::trees::CollectTree;

const KEYS: &[&str] = &[
    "modules",
    "brightness",
    "max_brightness",
    "text",
    "clock",
    "on_exit",
    "key_codes",
    "chords",
    "stop_keys",
    "lock",
    "key_beep_ms",
    "preferences",
    "preferences_key",
];

#[derive(Clone, Debug)]
pub struct PanelConfig {
    pub name: String,
    /// From the left. A panel has modules, its own lines, or both.
    pub modules: Vec<ModuleConfig>,
    pub own_lines: Option<OwnLinesConfig>,
    /// The LEDs and keys of all the parts together.
    pub board: Board,
    pub brightness: u8,
    pub max_brightness: u8,
    pub glyphs: Arc<Glyphs>,
    /// The content that is shown from start-up.
    pub start: LaidOutContent,
    pub on_exit: OnExit,
    pub key_codes: BTreeMap<String, KeyCode>,
    pub input: InputConfig,
    pub lock_feedback: LockFeedback,
    /// The length of the beep at each press, or zero for none.
    pub key_beep: Duration,
    pub idle_settings: IdleSettings,
    pub preferences: Vec<Preference>,
}

impl PanelConfig {
    pub fn preference_warnings(&self) -> Vec<String> {
        let warnings = preferences::warnings(&self.preferences, &self.board, &self.glyphs);
        warnings.iter().map(|warning| format!("panels.{}: {warning}", self.name)).collect()
    }

    pub(super) fn read(
        setting: &Setting<'_>,
        boards: &[Setting<'_>],
        glyphs: &Arc<Glyphs>,
    ) -> Result<Self, Error> {
        names::check_table_name(setting)?;
        let mut known = module::keys();
        known.extend(own_lines::keys().filter(|key| !module::keys().contains(key)));
        let table = Table::new(setting, &[&known, IDLE_KEYS, KEYS].concat())?;
        let (mut modules, mut board) = module::read_all(&table, boards)?;
        let own_lines = own_lines::read(&table, &mut board)?;
        let key_finder = KeyFinder { before_renaming: board.keys.clone() };
        names::rename_keys_and_indicators(&table, &mut board)?;
        fields::add(&table, &mut board)?;
        let chords = chords::read(&table, &mut board, &key_finder)?;
        let (lock, lock_feedback) =
            table.read("lock", |lock| lock::read(lock, &board, glyphs, &key_finder))?.unwrap_or_default();
        let key_codes = read_key_codes(&table, &board, &key_finder)?;
        modules.iter_mut().for_each(|module| drop_keys_without_pins(module, &mut board, &key_codes));
        let family = modules.first().map(|module| module.chip.family);
        let top_brightness = family.map_or(0, |family| family.max_brightness);
        let max_brightness = table
            .read("max_brightness", |level| level.integer(0..=top_brightness))?
            .unwrap_or(top_brightness);
        let default_brightness = family.map_or(0, |family| family.default_brightness).min(max_brightness);
        let brightness = table
            .read("brightness", |level| level.integer(0..=max_brightness))?
            .unwrap_or(default_brightness);
        let preferences = preferences::read(&table, (brightness, max_brightness), &board, glyphs)?;
        let mut input =
            input_config(&board, &parts_of(&modules, &own_lines).collect::<Vec<_>>(), chords, lock);
        input.preferences_key = table.read("preferences_key", |key| {
            let name = preferences::read_key(key, &preferences, &board, &key_finder)?;
            match input.lock.is_toggled_by(&name) {
                true => Err(key.error("this is also the lock's key; use another")),
                false => Ok(name),
            }
        })?;
        input.stop_keys = table
            .read("stop_keys", |list| stop_keys::read(list, &board, &input, &key_finder))?
            .unwrap_or_default();
        Ok(Self {
            name: setting.name.to_owned(),
            brightness,
            max_brightness,
            glyphs: glyphs.clone(),
            start: read_start(&table, &board, glyphs)?,
            on_exit: table
                .read("on_exit", |action| read_on_exit(action, &board, glyphs))?
                .unwrap_or(OnExit::Blank),
            key_beep: read_key_beep(&table, &board)?,
            idle_settings: read_idle_settings(&table, top_brightness)?,
            key_codes,
            input,
            preferences,
            lock_feedback,
            modules,
            own_lines,
            board,
        })
    }

    /// The modules come first.
    pub fn parts(&self) -> impl Iterator<Item = &PartConfig> {
        parts_of(&self.modules, &self.own_lines)
    }
}

fn parts_of<'a>(
    modules: &'a [ModuleConfig],
    own_lines: &'a Option<OwnLinesConfig>,
) -> impl Iterator<Item = &'a PartConfig> {
    modules.iter().map(|module| &module.part).chain(own_lines.iter().map(|lines| &lines.part))
}

/// A key has the gesture timing of its part, and a chord has the timing of the first part.
fn input_config(board: &Board, parts: &[&PartConfig], chords: Vec<Chord>, lock: LockKeys) -> InputConfig {
    let with_timing = |Key { name, pins }: &Key| {
        let part = parts.iter().find(|part| part.contact_of(pins).is_some()).unwrap_or(&parts[0]);
        let is_turned = board.is_knob_key(pins)
            || chords.iter().any(|chord| chord.name == *name && chord.knob_key.is_some());
        (name.clone(), (!is_turned).then_some(part.gesture_timing))
    };
    let switches = board.switches.iter().map(|switch| switch.name.clone()).collect();
    InputConfig {
        keys: board.keys.iter().map(with_timing).collect_tree(),
        chords,
        switches,
        lock,
        ..InputConfig::default()
    }
}

fn read_key_beep(table: &Table<'_>, board: &Board) -> Result<Duration, Error> {
    let length = read_interval(table, "key_beep_ms", 0, Duration::ZERO)?;
    if !length.is_zero() && board.buzzer.is_none() {
        table.forbid(&["key_beep_ms"], "the panel has no `buzzer`")?;
    }
    Ok(length)
}

/// Keys to which the file has given a name or a code stay, so that a file which used to be valid still loads.
fn drop_keys_without_pins(
    module: &mut ModuleConfig,
    board: &mut Board,
    key_codes: &BTreeMap<String, KeyCode>,
) {
    let is_unnamed =
        |pins: &KeyPins| board.keys.iter().any(|key| key.pins == *pins && key.name == pins.as_str());
    let is_unwanted = |(contact, pins): &mut (_, KeyPins)| {
        !module.chip.has_pins_for(*contact) && is_unnamed(pins) && !key_codes.contains_key(pins.as_str())
    };
    let dropped: Vec<KeyPins> =
        module.part.contacts.extract_if(.., is_unwanted).map(|(_, pins)| pins).collect();
    board.keys.retain(|key| !dropped.contains(&key.pins));
}

fn read_key_codes(
    table: &Table<'_>,
    board: &Board,
    key_finder: &KeyFinder,
) -> Result<BTreeMap<String, KeyCode>, Error> {
    let mut codes = BTreeMap::new();
    for entry in table.entries_of("key_codes")? {
        let key = key_finder.find(&entry, entry.name, board)?;
        let code = entry.as_str().and_then(|name| name.trim().to_ascii_uppercase().parse().ok());
        let code = code.filter(|&code| code != KeyCode::KEY_RESERVED);
        let code =
            code.ok_or_else(|| entry.refuse("a name from linux/input-event-codes.h, such as \"KEY_ENTER\""))?;
        if codes.insert(key.name.clone(), code).is_some() {
            return Err(entry.error(format!("key {} already has a code; keep one", key.name)));
        }
    }
    Ok(codes)
}
