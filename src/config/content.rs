//! The settings that say what to show.

use std::sync::Arc;

use super::Error;
use super::setting::Setting;
use super::table::Table;
use crate::display::board::Board;
use crate::display::panel::{Content, ContentKind, ContentStyle, LaidOutContent, Overflow};
use crate::display::render::Glyphs;
use crate::errors::RequestError;

#[derive(Clone, Debug)]
pub enum OnExit {
    Blank,
    Keep,
    Show(Box<LaidOutContent>),
}

pub fn read_start(table: &Table<'_>, board: &Board, glyphs: &Arc<Glyphs>) -> Result<LaidOutContent, Error> {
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

pub fn read_on_exit(setting: &Setting<'_>, board: &Board, glyphs: &Arc<Glyphs>) -> Result<OnExit, Error> {
    let error = || setting.refuse("\"blank\", \"keep\" or { text = \"OFF\" }");
    if !setting.is_table() {
        return setting
            .choice("action", &[("blank", OnExit::Blank), ("keep", OnExit::Keep)])
            .map_err(|_| error());
    }
    let table = Table::new(setting, &["text"])?;
    let text = table.get("text").ok_or_else(error)?;
    Ok(OnExit::Show(Box::new(read_still_text(text, board, glyphs)?)))
}

/// For a text that has no time to scroll.
pub fn read_still_text(
    text: &Setting<'_>,
    board: &Board,
    glyphs: &Arc<Glyphs>,
) -> Result<LaidOutContent, Error> {
    let style = ContentStyle { overflow: Overflow::Clip, ..ContentStyle::default() };
    prepare(text, Content { style, ..Content::plain_text(text.string()?) }, board, glyphs)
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
