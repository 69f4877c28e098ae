//! A panel's `chords`.

use std::time::Duration;

use super::Error;
use super::names::{KeyFinder, new_input_name};
use super::setting::Setting;
use super::table::Table;
use super::timing::read_interval;
use crate::display::board::{Board, Key, KeyPins, same_name};
use crate::errors::quoted;
use crate::input::Chord;
use crate::limits::CHORDS;

const MOST_KEYS: usize = 16;

/// Adds each chord to the board's keys.
pub fn read(panel: &Table<'_>, board: &mut Board, finder: &KeyFinder) -> Result<Vec<Chord>, Error> {
    let entries = panel.limited_entries_of("chords", CHORDS)?;
    let mut chords = Vec::new();
    for entry in &entries {
        let name = new_input_name(entry, entry.name, board)?;
        let (list, hold) = keys_and_hold(entry)?;
        let keys = read_keys(&list, &entries, board, finder)?;
        let id = KeyPins::of_chord(&keys, hold);
        if let Some(twin) = board.keys.iter().find(|key| key.pins == id) {
            return Err(entry.error(format!("this is the same as chord {}; keep one", quoted(&twin.name))));
        }
        chords.push(new_chord(name.clone(), keys, hold, board).map_err(|problem| entry.error(problem))?);
        board.keys.push(Key { name, pins: id });
    }
    Ok(chords)
}

fn new_chord(name: String, keys: Vec<Key>, hold: Duration, board: &Board) -> Result<Chord, &'static str> {
    let (turned, held): (Vec<Key>, _) = keys.into_iter().partition(|key| board.is_knob_key(&key.pins));
    let knob_key = match &turned[..] {
        [] => None,
        [_, _, ..] => return Err("this has two keys of knobs, which cannot be held; keep one"),
        [_] if held.is_empty() => return Err("a knob's key cannot be held; add a key to hold while turning"),
        [_] if !hold.is_zero() => return Err("a detent presses this chord at once; remove `hold_ms`"),
        [key] => Some(key.name.clone()),
    };
    Ok(Chord { name, keys: held.into_iter().map(|key| key.name).collect(), hold, knob_key })
}

fn keys_and_hold<'a>(entry: &Setting<'a>) -> Result<(Setting<'a>, Duration), Error> {
    if !entry.is_table() {
        return Ok((entry.clone(), Duration::ZERO));
    }
    let table = Table::new(entry, &["keys", "hold_ms"])?;
    let keys = table.get("keys").ok_or_else(|| entry.error("`keys` is missing; list the keys to hold"))?;
    Ok((keys.clone(), read_interval(&table, "hold_ms", 0, Duration::ZERO)?))
}

/// Returns the keys sorted, so that their order in the file does not matter.
fn read_keys(
    list: &Setting<'_>,
    chords: &[Setting<'_>],
    board: &Board,
    finder: &KeyFinder,
) -> Result<Vec<Key>, Error> {
    let mut keys = Vec::new();
    for item in list.list(1..=MOST_KEYS)? {
        let name = item.string()?.trim();
        let refuse = |problem: &str| Err(item.error(format!("key {} {problem}", quoted(name))));
        if chords.iter().any(|chord| same_name(chord.name, name)) {
            return refuse("is a chord; list its keys in its place");
        }
        let key = finder.find(&item, name, board)?;
        if keys.contains(key) {
            return refuse("is listed twice; keep one");
        }
        keys.push(key.clone());
    }
    keys.sort_by(|a, b| a.pins.cmp(&b.pins));
    Ok(keys)
}
