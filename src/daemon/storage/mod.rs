//! The daemon's files: the state that outlasts a crash, and the preferences that outlast a power cut.

mod preferences_file;
mod private_file;
mod state_file;

pub use preferences_file::{PreferencesFile, SaveReport};
pub use state_file::{SAVE_DELAY, StateFile};

use crate::appliance::Event;

pub struct Storage {
    pub state: StateFile,
    pub preferences: PreferencesFile,
}

impl Storage {
    pub fn follow(&mut self, panel: &str, event: &Event) {
        match event {
            Event::SaveState(urgency) => self.state.schedule(*urgency),
            Event::SavePreferences(values) => self.preferences.save(panel, values),
            _ => {}
        }
    }
}
