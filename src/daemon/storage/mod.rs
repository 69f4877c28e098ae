//! The daemon's files: the state that outlasts a crash, and the preferences that outlast a power cut.

pub mod buzzers_file;
pub mod directory;
mod durability;
pub mod preferences_file;
mod preferences_keeper;
mod state_file;

#[cfg(test)]
pub mod tests;

pub use preferences_keeper::{PreferencesKeeper, SaveReport};
pub use state_file::{SAVE_DELAY, StateFile};

use crate::appliance::Event;

pub struct Storage {
    pub state: StateFile,
    pub preferences: PreferencesKeeper,
}

impl Storage {
    pub fn follow(&mut self, panel: &str, event: &Event) {
        match event {
            Event::SaveState(urgency) => self.state.schedule(*urgency),
            Event::SavePreferences(changes) => self.preferences.save(panel, changes),
            _ => {}
        }
    }
}
