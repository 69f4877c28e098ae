//! The rules for the names that a file gives to things.

use super::Error;
use super::setting::{Setting, is_bare_key};
use super::table::Table;
use crate::display::board::{Board, Key, NAME_CHARS, is_name, same_name};
use crate::errors::{quoted, unknown};

/// Checks the NAME of `[panels.NAME]` or `[boards.NAME]`.
pub fn check_table_name(setting: &Setting<'_>) -> Result<(), Error> {
    let valid = setting.name.starts_with(|c: char| c.is_ascii_alphabetic())
        && is_bare_key(setting.name)
        && setting.name.len() <= NAME_CHARS;
    let rule = || {
        format!("this name is not allowed; use a letter, then letters, digits, _ and -, {NAME_CHARS} at most")
    };
    if valid { Ok(()) } else { Err(setting.error(rule())) }
}

/// A D-Bus object path cannot hold a hyphen.
pub fn name_in_object_path(panel: &str) -> String {
    panel.replace('-', "_")
}

/// Checks a key's, an indicator's or a field's name against the rules and those already `taken`.
pub fn new_name<'a>(
    setting: &Setting<'_>,
    name: &str,
    taken: impl IntoIterator<Item = &'a String>,
) -> Result<String, Error> {
    if !is_name(name) {
        return Err(setting.error(format!(
            "the name {} is not allowed; use 1 to {NAME_CHARS} printable characters",
            quoted(name)
        )));
    }
    match taken.into_iter().find(|other| same_name(other, name)) {
        Some(other) => Err(setting.error(format!("the name {} is used twice; use another", quoted(other)))),
        None => Ok(name.to_owned()),
    }
}

/// As `new_name`, for a key, a chord or a switch.
pub fn new_input_name(setting: &Setting<'_>, name: &str, board: &Board) -> Result<String, Error> {
    new_name(setting, name, board.keys_and_switches().map(|key| &key.name))
}

/// Finds a key by its name, or else by the name that it had before `key_names`.
pub struct KeyFinder {
    pub before_renaming: Vec<Key>,
}

impl KeyFinder {
    pub fn find<'a>(&self, culprit: &Setting<'_>, name: &str, board: &'a Board) -> Result<&'a Key, Error> {
        let old = self.before_renaming.iter().find(|old| same_name(&old.name, name));
        let renamed = old.and_then(|old| board.keys.iter().find(|key| key.pins == old.pins));
        board.key(name).or_else(|error| renamed.ok_or_else(|| culprit.error(error.to_string())))
    }
}

/// Applies the table's `key_names` and `indicator_names`.
pub fn rename_keys_and_indicators(table: &Table<'_>, board: &mut Board) -> Result<(), Error> {
    let key_names = table.entries_of("key_names")?;
    for entry in &key_names {
        new_name(entry, entry.string()?.trim(), board.switches.iter().map(|switch| &switch.name))?;
    }
    rename("key", &key_names, board.keys.iter_mut().map(|key| &mut key.name).collect())?;
    let indicator_names = board.indicators.iter_mut().map(|indicator| &mut indicator.name).collect();
    rename("indicator", &table.entries_of("indicator_names")?, indicator_names)
}

/// Renames all at once, so that two names can be swapped.
fn rename(kind: &str, renames: &[Setting<'_>], mut names: Vec<&mut String>) -> Result<(), Error> {
    let mut changes: Vec<(usize, &Setting<'_>)> = Vec::new();
    for entry in renames {
        let index = names.iter().position(|name| same_name(name, entry.name));
        let index = index
            .ok_or_else(|| entry.error(unknown(kind, entry.name, names.iter().map(|name| name.as_str()))))?;
        if let Some((_, first)) = changes.iter().find(|(renamed, _)| *renamed == index) {
            return Err(entry.error(format!("this repeats {}; keep one", first.path)));
        }
        changes.push((index, entry));
    }
    changes.iter().for_each(|&(index, _)| names[index].clear());
    for (index, entry) in changes {
        *names[index] = new_name(entry, entry.string()?.trim(), names.iter().map(|name| &**name))?;
    }
    Ok(())
}
