//! `[panels.NAME]` tables.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use evdev::KeyCode;

use super::connection::{self, Connection};
use super::setting::{Setting, Table};
use super::{Error, layout, names};
use crate::display::board::{Board, same_name};
use crate::display::panel::{Content, ContentKind, ContentStyle, LaidOutContent, Overflow};
use crate::display::render::Glyphs;
use crate::errors::RequestError;
use crate::hardware::chip::Switch;
use crate::hardware::keypad::KeyTiming;

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "brightness", "max_brightness", "text", "clock", "on_exit", "key_codes",
    "poll_ms", "debounce_ms", "long_press_ms", "double_click_ms", "repeat_ms", "refresh_ms",
];

/// Heals a chip within a second, with time to spare for a slow bus.
const REFRESH: Duration = Duration::from_millis(800);

#[derive(Clone, Debug)]
pub enum OnExit {
    Blank,
    Keep,
    Show(Box<LaidOutContent>),
}

#[derive(Clone, Debug)]
pub struct PanelConfig {
    pub name: String,
    pub board: Board,
    pub connection: Connection,
    pub brightness: u8,
    pub max_brightness: u8,
    pub glyphs: Arc<Glyphs>,
    /// Shown from start-up.
    pub start: LaidOutContent,
    pub on_exit: OnExit,
    pub key_codes: BTreeMap<Switch, KeyCode>,
    pub key_timing: KeyTiming,
    pub refresh: Duration,
}

impl PanelConfig {
    pub(super) fn read(
        setting: &Setting<'_>,
        boards: &[Setting<'_>],
        glyphs: &Arc<Glyphs>,
    ) -> Result<Self, Error> {
        names::check_table_name(setting)?;
        let table = setting.table(&[layout::KEYS, &connection::keys(), KEYS].concat())?;
        let (mut board, printed_key_names) = layout::read(&table, boards)?;
        let key_codes = read_key_codes(&table, &board, &printed_key_names)?;
        drop_keys_without_pins(&mut board, &key_codes);
        let chip_max = board.chip.max_brightness();
        let max_brightness =
            table.read("max_brightness", |level| level.integer(0..=chip_max))?.unwrap_or(chip_max);
        let modest = max_brightness.min(board.chip.family.default_brightness);
        let interval = |key: &str, least: u64, default: Duration| {
            Ok(table.read(key, |time| time.integer(least..=60_000))?.map_or(default, Duration::from_millis))
        };
        let usual = KeyTiming::at(&board.chip.family.scan_timing);
        let shortest_poll_ms = (board.chip.family.scan_timing.rest.as_millis() as u64).max(1);
        Ok(Self {
            name: setting.name.to_owned(),
            brightness: table
                .read("brightness", |level| level.integer(0..=max_brightness))?
                .unwrap_or(modest),
            max_brightness,
            glyphs: glyphs.clone(),
            start: read_start(&table, &board, glyphs)?,
            on_exit: table
                .read("on_exit", |action| read_on_exit(action, &board, glyphs))?
                .unwrap_or(OnExit::Blank),
            key_codes,
            key_timing: KeyTiming {
                poll: interval("poll_ms", shortest_poll_ms, usual.poll)?,
                debounce: interval("debounce_ms", u64::from(!usual.debounce.is_zero()), usual.debounce)?,
                long_press: interval("long_press_ms", 1, usual.long_press)?,
                double_click: interval("double_click_ms", 0, usual.double_click)?,
                repeat: interval("repeat_ms", 0, usual.repeat)?,
            },
            refresh: interval("refresh_ms", 10, REFRESH)?,
            connection: Connection::read(&table, board.chip)?,
            board,
        })
    }
}

fn read_start(table: &Table<'_>, board: &Board, glyphs: &Arc<Glyphs>) -> Result<LaidOutContent, Error> {
    if let Some(text) = table.get("text") {
        table.forbid(&["clock"], "`text` already says what to show from start-up")?;
        return prepare(text, Content::plain_text(text.string()?), board, glyphs);
    }
    match table.get("clock") {
        Some(format) => {
            prepare(format, ContentKind::Clock(format.string()?.to_owned()).into(), board, glyphs)
        }
        None => prepare(&table.whole, Content::blank(), board, glyphs),
    }
}

fn read_on_exit(setting: &Setting<'_>, board: &Board, glyphs: &Arc<Glyphs>) -> Result<OnExit, Error> {
    let error = || setting.refuse("\"blank\", \"keep\" or { text = \"OFF\" }");
    if !setting.is_table() {
        return setting
            .choice("action", &[("blank", OnExit::Blank), ("keep", OnExit::Keep)])
            .map_err(|_| error());
    }
    let table = setting.table(&["text"])?;
    let text = table.get("text").ok_or_else(error)?;
    // Nothing will be left to scroll it.
    let style = ContentStyle { overflow: Overflow::Clip, ..ContentStyle::default() };
    let content = Content { style, ..Content::plain_text(text.string()?) };
    Ok(OnExit::Show(Box::new(prepare(text, content, board, glyphs)?)))
}

fn prepare(
    setting: &Setting<'_>,
    content: Content,
    board: &Board,
    glyphs: &Arc<Glyphs>,
) -> Result<LaidOutContent, Error> {
    LaidOutContent::for_board(content, board, glyphs).map_err(|error| match error {
        RequestError::LimitExceeded(problem) => setting.error(problem).over_limit(),
        other => setting.error(other.to_string()),
    })
}

/// Those that the file has given a name or a code stay, as such a file has been valid.
fn drop_keys_without_pins(board: &mut Board, key_codes: &BTreeMap<Switch, KeyCode>) {
    let chip = board.chip;
    board.keys.retain(|key| {
        chip.has_pins_for(key.switch)
            || key.name != chip.switch_name(key.switch)
            || key_codes.contains_key(&key.switch)
    });
}

fn read_key_codes(
    table: &Table<'_>,
    board: &Board,
    printed_names: &[String],
) -> Result<BTreeMap<Switch, KeyCode>, Error> {
    let mut codes = BTreeMap::new();
    for entry in table.entries_of("key_codes")? {
        let printed = printed_names.iter().position(|name| same_name(name, entry.name));
        let key =
            board.key(entry.name).or_else(|error| printed.ok_or_else(|| entry.error(error.to_string())))?;
        let code = entry.as_str().and_then(|name| name.trim().to_ascii_uppercase().parse().ok());
        let code = code.filter(|&code| code != KeyCode::KEY_RESERVED);
        let code =
            code.ok_or_else(|| entry.refuse("a name from linux/input-event-codes.h, such as \"KEY_ENTER\""))?;
        if codes.insert(board.keys[key].switch, code).is_some() {
            return Err(entry.error(format!("key {} already has a code; keep one", board.keys[key].name)));
        }
    }
    Ok(codes)
}
