//! A running panel's preferences: their menu, and those that the daemon acts on itself.

use std::time::Duration;

use tracing::warn;

use crate::clock::Now;
use crate::config::PanelConfig;
use crate::display::panel::Panel;
use crate::errors::RequestError;
use crate::input::KeyEvent;
use crate::question::{Preferences, PreferencesMenu, Purpose, StoredValues, Value};

pub struct RunningPreferences {
    pub values: Preferences,
    /// Why they are not on the disk; else empty.
    pub save_problem: String,
    panel_name: String,
    menu: Option<PreferencesMenu>,
    /// Whether one has been set since `take_needs_saving`, changed or not.
    needs_saving: bool,
}

impl RunningPreferences {
    pub fn new(config: &PanelConfig, stored: StoredValues, panel: &mut Panel) -> Self {
        let mut preferences = Self {
            values: Preferences::new(stored),
            save_problem: String::new(),
            panel_name: config.name.clone(),
            menu: None,
            needs_saving: false,
        };
        preferences.configure(config, panel);
        preferences
    }

    /// The menu stays only if nothing that it shows or uses has changed.
    pub fn reconfigure(&mut self, old: &PanelConfig, new: &PanelConfig, panel: &mut Panel, now: &Now) {
        if (&old.preferences, &old.board) != (&new.preferences, &new.board) {
            self.close_menu(panel, now);
        }
        if (&old.preferences, old.brightness) != (&new.preferences, new.brightness) {
            self.configure(new, panel);
        }
    }

    pub fn set(&mut self, name: &str, value: &Value, panel: &mut Panel) -> Result<(), RequestError> {
        let purpose = self.values.set(name, value)?;
        self.note_set(purpose, panel);
        Ok(())
    }

    pub fn reset(&mut self, panel: &mut Panel) {
        self.values.reset();
        self.note_set(Purpose::Brightness, panel);
    }

    pub fn allows_key_beep(&self) -> bool {
        self.values.position_for(Purpose::KeyBeep) != Some(0)
    }

    pub fn is_menu_open(&self) -> bool {
        self.menu.is_some()
    }

    pub fn take_needs_saving(&mut self) -> bool {
        std::mem::take(&mut self.needs_saving)
    }

    /// One that is open already starts again, on top.
    pub fn open_menu(&mut self, panel: &mut Panel, now: &Now) -> Result<(), RequestError> {
        self.close_menu(panel, now);
        self.menu = Some(PreferencesMenu::open(&self.values, panel, now)?);
        Ok(())
    }

    pub fn take_key(&mut self, event: &KeyEvent, panel: &mut Panel, now: &Now) {
        let Some(menu) = &mut self.menu else { return };
        let (stays_open, set) = menu.take_key(event, &mut self.values, panel, now).unwrap_or_else(|error| {
            warn!("panel {}: the menu of preferences: {error}", self.panel_name);
            (false, None)
        });
        set.into_iter().for_each(|purpose| self.note_set(purpose, panel));
        if !stays_open {
            self.close_menu(panel, now);
        }
    }

    /// When the menu leaves by itself.
    pub fn deadline(&self) -> Option<Duration> {
        self.menu.as_ref()?.deadline()
    }

    pub fn catch_up(&mut self, panel: &mut Panel, now: &Now) {
        if self.deadline().is_some_and(|deadline| deadline <= now.monotonic) {
            self.close_menu(panel, now);
        }
    }

    fn close_menu(&mut self, panel: &mut Panel, now: &Now) {
        self.menu.take().into_iter().for_each(|menu| menu.close(panel, now));
    }

    fn configure(&mut self, config: &PanelConfig, panel: &mut Panel) {
        for warning in self.values.configure(&config.preferences) {
            warn!("panel {}: {warning}", self.panel_name);
        }
        self.apply_brightness(panel);
    }

    fn note_set(&mut self, purpose: Purpose, panel: &mut Panel) {
        self.needs_saving = true;
        if purpose == Purpose::Brightness {
            self.apply_brightness(panel);
        }
    }

    fn apply_brightness(&self, panel: &mut Panel) {
        // Its range is the panel's own.
        _ = self.values.position_for(Purpose::Brightness).map(|level| panel.set_brightness(level.into()));
    }
}
