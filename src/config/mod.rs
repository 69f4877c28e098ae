//! TOML into validated types. Every error names the file, the line, the key and what is allowed.

mod board;
mod chip_name;
mod chords;
mod connection;
mod content;
mod face;
mod fields;
mod glyphs;
mod join;
mod layout;
mod lock;
mod module;
mod names;
mod own_lines;
mod panel;
mod part;
mod preferences;
mod setting;
mod source;
mod stop_keys;
mod table;
mod timing;

#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

pub use connection::{Connection, GpioConnection, LINE_FORMS, PinSetting};
pub use content::OnExit;
pub use face::BOARD_CELLS;
pub use module::{ModuleConfig, name_suffix};
pub use names::name_in_object_path;
pub use own_lines::{LABEL as OWN_LINES_LABEL, OwnLinesConfig, WrittenAddress, WrittenLine};
pub use panel::PanelConfig;
pub use part::{PartConfig, PartKind};
pub use setting::is_bare_key;
use setting::{Document, Setting};
use source::ConfigText;
pub use source::Error;
use table::Table;

use crate::display::board::PRESETS;
use crate::limits::{GLYPHS, PANELS};

pub const DEFAULT_PATH: &str = "/etc/segpanel/segpanel.toml";

#[derive(Clone, Debug)]
pub struct Config {
    pub panels: Vec<PanelConfig>,
}

impl Config {
    pub fn load(path: &Path) -> Result<Self, Error> {
        Self::read(&ConfigText::load(path)?)
    }

    /// `name` stands for the file in messages.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Self::read(&ConfigText::decode(name, bytes)?)
    }

    fn read(source: &ConfigText) -> Result<Self, Error> {
        let presets = presets_text()?;
        let presets = presets.parse()?;
        let document = source.parse()?;
        let root = Table::new(&document.root(), &["panels", "boards", "glyphs"])?;
        let own_boards = root.entries_of("boards")?;
        for table in &own_boards {
            board::check(table)?;
        }
        // A user's board hides a preset of its name, so that a new preset breaks no file.
        let boards = [own_boards, preset_tables(&presets)?].concat();

        let glyphs = Arc::new(glyphs::read(&root.limited_entries_of("glyphs", GLYPHS)?)?);

        let tables = root.limited_entries_of("panels", PANELS)?;
        let mut panels: Vec<PanelConfig> = Vec::new();
        for table in &tables {
            let panel = PanelConfig::read(table, &boards, &glyphs)?;
            if let Some(twin) = panels
                .iter()
                .find(|other| name_in_object_path(&other.name) == name_in_object_path(&panel.name))
            {
                return Err(table.error(format!(
                    "it would get the object path of panel {}; use another name",
                    twin.name
                )));
            }
            panels.push(panel);
        }
        Ok(Self { panels })
    }
}

pub fn preset_names() -> Result<Vec<String>, Error> {
    Ok(preset_tables(&presets_text()?.parse()?)?.iter().map(|board| board.name.to_owned()).collect())
}

fn presets_text() -> Result<ConfigText, Error> {
    ConfigText::decode("presets", PRESETS.as_bytes())
}

fn preset_tables<'a>(presets: &'a Document<'_>) -> Result<Vec<Setting<'a>>, Error> {
    Table::new(&presets.root(), &["boards"])?.entries_of("boards")
}
