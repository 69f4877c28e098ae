//! Setting preferences, by a request or in their menu, and acting on those that are the daemon's own.

use std::time::Duration;

use super::{Appliance, Event, Urgency};
use crate::clock::Now;
use crate::errors::RequestError;
use crate::input::KeyEvent;
use crate::question::{PreferencesMenu, Purpose, Value};

impl Appliance {
    pub(super) fn configure_preferences(&mut self) {
        let warnings = self.preferences.configure(&self.config.preferences);
        self.events.extend(warnings.into_iter().map(Event::Warning));
        self.apply_brightness();
        if self.preferences.has_changes() {
            self.save_preferences();
        }
    }

    pub(super) fn set_preference(&mut self, name: &str, value: &Value) -> Result<(), RequestError> {
        let purpose = self.preferences.set(name, value)?;
        self.follow_choice(purpose);
        Ok(())
    }

    pub(super) fn reset_preferences(&mut self) {
        self.preferences.reset();
        self.follow_choice(Purpose::Brightness);
    }

    pub(super) fn allows_key_beep(&self) -> bool {
        self.preferences.position_for(Purpose::KeyBeep) != Some(0)
    }

    /// A menu that is open already starts again, on top.
    pub(super) fn open_menu(&mut self, now: &Now) -> Result<(), RequestError> {
        self.close_menu(now);
        self.menu = Some(PreferencesMenu::open(&self.preferences, &mut self.panel, now)?);
        self.events.push(Event::Menu { is_open: true });
        Ok(())
    }

    pub(super) fn close_menu(&mut self, now: &Now) {
        if let Some(menu) = self.menu.take() {
            menu.close(&mut self.panel, now);
            self.events.push(Event::Menu { is_open: false });
        }
    }

    /// When the menu leaves by itself.
    pub(super) fn menu_deadline(&self) -> Option<Duration> {
        self.menu.as_ref()?.deadline()
    }

    pub(super) fn give_key_to_menu(&mut self, event: &KeyEvent, now: &Now) {
        let Some(menu) = &mut self.menu else { return };
        let outcome = menu.take_key(event, &mut self.preferences, &mut self.panel, now);
        let (stays_open, chosen) = outcome.unwrap_or_else(|error| {
            self.events.push(Event::Warning(format!("the menu of preferences: {error}")));
            (false, None)
        });
        if let Some(purpose) = chosen {
            self.follow_choice(purpose);
        }
        if !stays_open {
            self.close_menu(now);
        }
    }

    /// A value is saved even if it has not changed, since the last save may have failed.
    fn follow_choice(&mut self, purpose: Purpose) {
        if purpose == Purpose::Brightness {
            self.apply_brightness();
        }
        self.save_preferences();
    }

    fn save_preferences(&mut self) {
        self.events.push(Event::SavePreferences(self.preferences.stored().clone()));
        // The saved state has the brightness too, and a crash must not bring back the old one.
        self.events.push(Event::SaveState(Urgency::AtOnce));
        let changes = self.preferences.take_changes();
        self.events.extend(changes.into_iter().map(|(name, value)| Event::Preference { name, value }));
    }

    fn apply_brightness(&mut self) {
        if let Some(level) = self.preferences.position_for(Purpose::Brightness) {
            // The preference's range is the panel's own.
            _ = self.panel.set_brightness(level.into());
        }
    }
}
