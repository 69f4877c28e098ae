//! What a board tells about its keys, for someone who has never seen the appliance.

use crate::display::board::{Board, Key};

/// Such as `hold temp + spin for 1 s`. `None` for a key that is no chord.
pub fn how_to_make_chord(chord: &Key, board: &Board) -> Option<String> {
    let (pins, hold) = chord.pins.chord_parts()?;
    let keys = board.keys.iter().filter(|key| pins.contains(&key.pins));
    let (turned, held): (Vec<&Key>, _) = keys.partition(|key| board.is_knob_key(&key.pins));
    let held = held.iter().map(|key| key.name.as_str()).collect::<Vec<_>>().join(" + ");
    Some(match turned.first() {
        Some(turned) => format!("hold {held} and turn {}", turned.name),
        None if hold.is_zero() => format!("press {held}"),
        None => format!("hold {held} for {} s", hold.as_secs_f64()),
    })
}

/// The keys that are in no chord and have kept their board's names, on a panel that has named others.
pub fn spare_keys(board: &Board) -> Vec<&Key> {
    // A knob and a keypad come with names of their own.
    let keys = board.keys.iter().filter(|Key { pins, .. }| {
        !pins.is_chord() && !board.is_knob_key(pins) && board.place_on_keypad(pins).is_none()
    });
    let (mut unnamed, named): (Vec<&Key>, _) = keys.partition(|key| has_default_name(key));
    let in_chords: Vec<_> =
        board.keys.iter().filter_map(|key| key.pins.chord_parts()).flat_map(|(pins, _)| pins).collect();
    unnamed.retain(|key| !named.is_empty() && !in_chords.contains(&key.pins));
    unnamed
}

/// A preset names a key for its pins, or else `S4`, which is `S4_2` on the second module.
fn has_default_name(Key { name, pins }: &Key) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    name == pins.as_str() || name.strip_prefix('S').is_some_and(|rest| rest.splitn(2, '_').all(is_number))
}
