//! One preference, as the configuration describes it.

use super::prompt::Prompt;

#[derive(Clone, Debug, PartialEq)]
pub struct Preference {
    pub name: String,
    pub label: String,
    pub prompt: Prompt,
    /// As a position.
    pub default: i64,
    pub purpose: Purpose,
    /// It is left out of the menu.
    pub is_hidden: bool,
}

/// Who acts on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Programs,
    Brightness,
    KeyBeep,
}
