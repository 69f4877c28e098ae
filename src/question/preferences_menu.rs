//! The menu of a panel's preferences: the list of their labels, and the question for the one being edited.

use std::time::Duration;

use super::conversation::{Outcome, Question};
use super::keymap::Keymap;
use super::preference::Purpose;
use super::preferences::Preferences;
use super::prompt::{Prompt, Subject};
use crate::clock::Now;
use crate::display::panel::{ContentStyle, LayerId, Owner, Panel, WriteTarget};
use crate::errors::RequestError;
use crate::input::KeyEvent;

/// Clients' layers are numbered from 1.
const LAYER_ID: LayerId = LayerId(0);
const LAYER: WriteTarget = WriteTarget::Layer(LAYER_ID);
const TIMEOUT: Option<Duration> = Some(Duration::from_secs(15));
/// That of a client's question, so that one which is asked later comes on top.
const LEAST_PRIORITY: i32 = 100;

pub struct PreferencesMenu {
    list: Question,
    /// With the preference's index.
    editor: Option<(usize, Question)>,
}

impl PreferencesMenu {
    /// It lies over every layer that is there now.
    pub fn open(preferences: &Preferences, panel: &mut Panel, now: &Now) -> Result<Self, RequestError> {
        let labels: Vec<String> =
            preferences.entries().iter().map(|(preference, _)| preference.label.clone()).collect();
        if labels.is_empty() {
            return Err(RequestError::NotSupported("this panel has no preferences".into()));
        }
        let prompt =
            Prompt { subject: Subject::menu(labels)?, field: String::new(), style: ContentStyle::default() };
        let list = Question::new(prompt, Keymap::for_preferences(panel.board())?, 0, TIMEOUT, now);
        let top = panel.layers().next_back().map_or(LEAST_PRIORITY, |layer| layer.rank.priority);
        panel.add_layer(LAYER_ID, Owner::Daemon, top.max(LEAST_PRIORITY), now);
        panel.wake(now);
        list.show(panel, LAYER, now).inspect_err(|_| Self::take_down(panel, now))?;
        Ok(Self { list, editor: None })
    }

    /// When it leaves by itself.
    pub fn deadline(&self) -> Option<Duration> {
        self.list.deadline()
    }

    /// Tells whether the menu stays open, and gives the purpose of a preference that has been set.
    pub fn take_key(
        &mut self,
        event: &KeyEvent,
        preferences: &mut Preferences,
        panel: &mut Panel,
        now: &Now,
    ) -> Result<(bool, Option<Purpose>), RequestError> {
        if !self.list.heeds(event) {
            return Ok((true, None));
        }
        self.list.note_activity(now);
        let mut set = None;
        if let Some((index, editor)) = &mut self.editor {
            let outcome = editor.take_key(event, panel, now);
            if let Some(Outcome::Chosen(position)) = outcome {
                preferences.set_position(*index, position);
                set = Some(preferences.entries()[*index].0.purpose);
            }
            self.editor.take_if(|_| outcome.is_some());
        } else if let Some(outcome) = self.list.take_key(event, panel, now) {
            let Outcome::Chosen(index) = outcome else { return Ok((false, None)) };
            let (preference, position) = &preferences.entries()[index as usize];
            let editor =
                Question::new(preference.prompt.clone(), self.list.keymap.clone(), *position, None, now);
            self.editor = Some((index as usize, editor));
        }
        let is_brightness =
            |(index, _): &&(usize, Question)| preferences.entries()[*index].0.purpose == Purpose::Brightness;
        let preview =
            self.editor.as_ref().filter(is_brightness).and_then(|(_, editor)| editor.position(panel));
        panel.brightness_preview = preview.and_then(|level| level.try_into().ok());
        self.editor.as_ref().map_or(&self.list, |(_, editor)| editor).show(panel, LAYER, now)?;
        Ok((true, set))
    }

    pub fn close(self, panel: &mut Panel, now: &Now) {
        Self::take_down(panel, now);
    }

    fn take_down(panel: &mut Panel, now: &Now) {
        panel.brightness_preview = None;
        panel.remove_layers(|layer| layer.id == LAYER_ID, now);
    }
}
