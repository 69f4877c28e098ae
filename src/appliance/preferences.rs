//! Setting preferences, by a request or in their menu, and applying the built-in ones, such as the brightness.

use std::time::Duration;

use super::{Appliance, Event, Urgency};
use crate::clock::Now;
use crate::errors::RequestError;
use crate::input::KeyEvent;
use crate::question::{PreferencesMenu, Purpose, StoredValues};

impl Appliance {
    /// `stored` is the values on the disk, with this panel's own changes on top. A disk that is mounted late
    /// can bring other values than those at the start.
    pub fn load_preferences(&mut self, stored: StoredValues, now: &Now) {
        let brightness = self.preferences.position_for(Purpose::Brightness);
        if !self.preferences.load(stored) {
            return;
        }
        self.preferences.configure(&self.config.preferences);
        if self.preferences.position_for(Purpose::Brightness) != brightness {
            self.apply_brightness();
        }
        self.warn_of_misfits();
        self.apply_kept_lock(now);
        self.settle(now);
    }

    pub(super) fn apply_kept_lock(&mut self, now: &Now) {
        if self.config.input.lock.is_kept {
            self.set_locked(self.preferences.is_lock_stored(), now);
        }
    }

    pub(super) fn configure_preferences(&mut self) {
        self.preferences.configure(&self.config.preferences);
        self.apply_brightness();
        self.warn_of_misfits();
    }

    pub(super) fn allows_key_beep(&self) -> bool {
        self.preferences.position_for(Purpose::KeyBeep) != Some(0)
    }

    /// A menu that is open already starts again, on top.
    pub(super) fn open_menu(&mut self, now: &Now) -> Result<(), RequestError> {
        self.close_menu(now);
        let chords = &self.config.input.chords;
        self.menu = Some(PreferencesMenu::open(&self.preferences, chords, &mut self.panel, now)?);
        self.events.push(Event::Menu { is_open: true });
        Ok(())
    }

    pub(super) fn close_menu(&mut self, now: &Now) {
        if let Some(menu) = self.menu.take() {
            menu.close(&mut self.panel, now);
            self.events.push(Event::Menu { is_open: false });
        }
    }

    /// When the menu times out.
    pub(super) fn menu_deadline(&self) -> Option<Duration> {
        self.menu.as_ref()?.deadline()
    }

    pub(super) fn give_key_to_menu(&mut self, event: &KeyEvent, now: &Now) {
        if self
            .menu
            .as_mut()
            .is_some_and(|menu| !menu.take_key(event, &mut self.preferences, &self.panel, now))
        {
            self.close_menu(now);
        }
    }

    /// Emits the events that save and announce changed preferences, and brings the menu up to date.
    pub(super) fn follow_preferences(&mut self, now: &Now) {
        let is_lock_to_keep = self.config.input.lock.is_kept && self.input.is_locked();
        if is_lock_to_keep != self.preferences.is_lock_stored() {
            self.preferences.store_lock(is_lock_to_keep);
        }
        if self.preferences.is_newly_set(Purpose::Brightness) {
            self.apply_brightness();
        }
        let (unsaved, changes) = (self.preferences.take_unsaved(), self.preferences.take_changes());
        // The saved state has the brightness too, and a crash must not bring back the old one.
        if !unsaved.is_empty() || !changes.is_empty() {
            self.events.push(Event::SaveState(Urgency::AtOnce));
        }
        if !unsaved.is_empty() {
            self.events.push(Event::SavePreferences(unsaved));
        }
        self.events.extend(changes.into_iter().map(|(name, value)| Event::Preference { name, value }));
        if let Some(Err(error)) =
            self.menu.as_mut().map(|menu| menu.show(&self.preferences, &mut self.panel, now))
        {
            self.events.push(Event::Warning(format!("the menu of preferences: {error}")));
            self.close_menu(now);
        }
    }

    fn warn_of_misfits(&mut self) {
        self.events.extend(self.preferences.misfits().map(Event::Warning));
    }

    fn apply_brightness(&mut self) {
        if let Some(level) = self.preferences.position_for(Purpose::Brightness) {
            // This cannot fail, since the preference has the panel's range of brightness.
            _ = self.panel.set_brightness(level.into());
        }
    }
}
