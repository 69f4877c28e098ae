//! A panel's `stop_keys`.

use super::Error;
use super::names::KeyFinder;
use super::setting::Setting;
use crate::display::board::Board;
use crate::errors::quoted;
use crate::input::InputConfig;
use crate::limits::KEYS_IN_A_GRAB;

/// `input` has the lock's key and the `preferences_key`, which cannot be stop keys too.
pub fn read(
    list: &Setting<'_>,
    board: &Board,
    input: &InputConfig,
    finder: &KeyFinder,
) -> Result<Vec<String>, Error> {
    let mut names = Vec::new();
    for item in list.list(0..=KEYS_IN_A_GRAB)? {
        let key = finder.find(&item, item.string()?.trim(), board)?;
        let problem = if board.is_knob_key(&key.pins) {
            "is a knob's, which a brush of the hand can turn; use a button or a chord"
        } else if input.lock.is_toggled_by(&key.name) {
            "is also the lock's key; use another"
        } else if input.preferences_key.as_ref() == Some(&key.name) {
            "is also the `preferences_key`; use another"
        } else if names.contains(&key.name) {
            "is listed twice; keep one"
        } else {
            names.push(key.name.clone());
            continue;
        };
        return Err(item.error(format!("key {} {problem}", quoted(&key.name))));
    }
    Ok(names)
}
