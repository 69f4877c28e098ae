//! A panel's `lock`.

use std::sync::Arc;

use super::Error;
use super::content::read_still_text;
use super::names::KeyFinder;
use super::setting::Setting;
use super::table::Table;
use crate::display::board::{Board, Leds};
use crate::display::panel::LaidOutContent;
use crate::display::render::Glyphs;
use crate::input::LockKeys;
use crate::limits::KEYS_IN_A_GRAB;

/// How a panel shows that it is locked.
#[derive(Clone, Debug, Default)]
pub struct LockFeedback {
    pub indicator: Leds,
    /// The text to show when the lock refuses a press.
    pub text: Option<LaidOutContent>,
}

pub fn read(
    setting: &Setting<'_>,
    board: &Board,
    glyphs: &Arc<Glyphs>,
    finder: &KeyFinder,
) -> Result<(LockKeys, LockFeedback), Error> {
    let table = Table::new(setting, &["key", "indicator", "text", "allow", "keep"])?;
    let read_key = |name: &Setting<'_>| Ok(finder.find(name, name.string()?.trim(), board)?.name.clone());
    let read_indicator = |name: &Setting<'_>| {
        let index = board.indicator(name.string()?.trim()).map_err(|error| name.error(error.to_string()))?;
        Ok(board.indicators[index].leds())
    };
    let missing = || setting.error("`key` is missing; name the key or the chord that locks and unlocks");
    let allow = table.read("allow", |keys| keys.list(0..=KEYS_IN_A_GRAB))?.unwrap_or_default();
    let keys = LockKeys {
        key: Some(table.read("key", read_key)?.ok_or_else(missing)?),
        allow: allow.iter().map(read_key).collect::<Result<_, _>>()?,
        is_kept: table.read("keep", Setting::boolean)? == Some(true),
    };
    let feedback = LockFeedback {
        indicator: table.read("indicator", read_indicator)?.unwrap_or_default(),
        text: table.read("text", |text| read_still_text(text, board, glyphs))?,
    };
    Ok((keys, feedback))
}
