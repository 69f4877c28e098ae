//! Questions and preferences, without I/O or a clock. They take keys and time, draw on the panel's layers, and
//! report answers as events.

mod conversation;
mod keymap;
mod look;
mod open_questions;
mod preference;
mod preferences;
mod preferences_menu;
mod prompt;
mod range;
mod shown_values;
mod stored;
mod typing;

#[cfg(test)]
mod tests;

pub use conversation::{Outcome, Question};
pub use keymap::Keymap;
pub use open_questions::{OpenQuestions, QuestionChange, QuestionEvent, QuestionRequest};
pub use preference::{Preference, Purpose};
pub use preferences::{Preferences, StoredChanges, StoredValues, apply_changes};
pub use preferences_menu::PreferencesMenu;
pub use prompt::{Notation, NumberPrompt, Prompt, Value, ValueKind};
pub use range::{LARGEST, NumberRange};
pub use stored::SavedQuestion;
