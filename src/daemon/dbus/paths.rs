//! The object paths of a panel and of its layers.

use zbus::ObjectPath;

use crate::api::ROOT;
use crate::config::name_in_object_path;
use crate::display::panel::{LayerId, WriteTarget};

#[derive(Clone)]
pub struct PanelPaths {
    pub panel: String,
}

impl PanelPaths {
    pub fn new(panel_name: &str) -> Self {
        Self { panel: format!("{ROOT}/panels/{}", name_in_object_path(panel_name)) }
    }

    pub fn of(&self, target: WriteTarget) -> ObjectPath<'static> {
        ObjectPath::from_string_unchecked(match target {
            WriteTarget::Base => self.panel.clone(),
            WriteTarget::Layer(id) => format!("{ROOT}/layers/{}", id.0),
        })
    }
}

/// The layer that would have this path.
pub fn layer_at(path: &str) -> Option<WriteTarget> {
    let number =
        path.strip_prefix(ROOT)?.strip_prefix("/layers/").filter(|number| !number.starts_with('0'))?;
    Some(WriteTarget::Layer(LayerId(number.parse().ok()?)))
}
