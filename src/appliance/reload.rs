//! A new configuration, and the removal of a panel.

use super::{Appliance, Event, Urgency};
use crate::clock::Now;
use crate::config::PanelConfig;
use crate::input::InputConfig;

impl Appliance {
    /// What clients have set stays, unless the new configuration changes that same setting.
    pub fn reconfigure(&mut self, config: PanelConfig, now: &Now) {
        let effects = self.input.reconfigure(&config.input, &self.panel, now.system_monotonic);
        self.apply(effects, now);
        let old = std::mem::replace(&mut self.config, config);
        let new = &self.config;
        self.panel.replace_board(new.board.clone(), new.glyphs.clone(), now);
        let new_level = Some(new.brightness).filter(|&level| level != old.brightness);
        self.panel.configure_brightness(new_level, new.max_brightness);
        if new.start != old.start {
            self.panel.put_on_base(new.start.clone(), now);
        }
        if new.idle_settings != old.idle_settings {
            self.panel.idle_settings = new.idle_settings;
            self.panel.wake(now);
        }
        let has_new_preferences = new.preferences != old.preferences;
        let has_new_keys = new.board != old.board || new.input.chords != old.input.chords;
        if has_new_preferences || has_new_keys {
            self.close_menu(now);
        }
        if has_new_preferences || new_level.is_some() {
            self.configure_preferences();
        }
        self.questions.follow_board(&self.config.input.chords, &mut self.panel, now);
        self.show_lock();
        self.events.push(Event::SaveState(Urgency::AtOnce));
        self.settle(now);
    }

    /// Ends everything that a client may be waiting for, as the panel is being removed.
    pub fn close(&mut self, now: &Now) {
        let effects = self.input.reconfigure(&InputConfig::default(), &self.panel, now.system_monotonic);
        self.apply(effects, now);
        self.panel.close(now);
        self.collect_events();
        self.events.push(Event::SaveState(Urgency::AtOnce));
    }
}
