//! One preference, as the configuration describes it.

use super::prompt::Prompt;

#[derive(Clone, Debug, PartialEq)]
pub struct Preference {
    pub name: String,
    pub label: String,
    pub prompt: Prompt,
    /// The position of the default value.
    pub default: i64,
    pub purpose: Purpose,
    /// Whether the preference is left out of the menu.
    pub is_hidden: bool,
}

/// Who acts on a preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Programs,
    Brightness,
    KeyBeep,
}
