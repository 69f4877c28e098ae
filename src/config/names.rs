//! The rules for the names that a file gives to things.

use super::Error;
use super::setting::Setting;
use crate::display::board::{NAME_CHARS, is_name, same_name};
use crate::errors::quoted;

/// Checks the NAME of `[panels.NAME]` or `[boards.NAME]`.
pub fn check_table_name(setting: &Setting<'_>) -> Result<(), Error> {
    let valid = setting.name.starts_with(|c: char| c.is_ascii_alphabetic())
        && setting.name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
        && setting.name.len() <= NAME_CHARS;
    let rule = || {
        format!("this name is not allowed; use a letter, then letters, digits, _ and -, {NAME_CHARS} at most")
    };
    if valid { Ok(()) } else { Err(setting.error(rule())) }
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
