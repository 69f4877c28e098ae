//! The menu of a panel's preferences: the list of their labels, and the question for the one being edited.

use std::time::Duration;

use super::conversation::{Outcome, Question};
use super::keymap::Keymap;
use super::preference::Purpose;
use super::preferences::Preferences;
use super::prompt::{Prompt, ValueKind};
use crate::clock::Now;
use crate::display::panel::{Content, ContentStyle, LayerId, Owner, Panel, WriteTarget};
use crate::errors::RequestError;
use crate::input::{Chord, KeyEvent};

/// Clients' layers are numbered from 1.
const LAYER_ID: LayerId = LayerId(0);
const LAYER: WriteTarget = WriteTarget::Layer(LAYER_ID);
const TIMEOUT: Option<Duration> = Some(Duration::from_secs(15));
/// The usual priority of a client's question, so that a question which is asked later covers the menu.
const LEAST_PRIORITY: i32 = 100;

pub struct PreferencesMenu {
    list: Question,
    /// For each item of the list, the index of its preference.
    listed: Vec<usize>,
    /// The index of the preference that is being edited, and its question.
    editor: Option<(usize, Question)>,
    /// The content that the menu showed last.
    picture: Option<Content>,
}

impl PreferencesMenu {
    /// Opens the menu over every existing layer.
    pub fn open(
        preferences: &Preferences,
        chords: &[Chord],
        panel: &mut Panel,
        now: &Now,
    ) -> Result<Self, RequestError> {
        let visible =
            preferences.entries().iter().enumerate().filter(|(_, (preference, _))| !preference.is_hidden);
        let (listed, labels): (Vec<_>, Vec<_>) =
            visible.map(|(index, (preference, _))| (index, preference.label.clone())).unzip();
        if labels.is_empty() {
            let but = if preferences.entries().is_empty() { "" } else { " but hidden ones" };
            return Err(RequestError::NotSupported(format!("this panel has no preferences{but}")));
        }
        let prompt = Prompt {
            value_kind: ValueKind::menu(labels)?,
            field: String::new(),
            style: ContentStyle::default(),
        };
        let list = Question::new(prompt, Keymap::for_preferences(panel.board(), chords)?, 0, TIMEOUT, now);
        let top = panel.layers().next_back().map_or(LEAST_PRIORITY, |layer| layer.rank.priority);
        panel.add_layer(LAYER_ID, Owner::Daemon, top.max(LEAST_PRIORITY), now);
        panel.wake(now);
        list.show(panel, LAYER, now).inspect_err(|_| Self::take_down(panel, now))?;
        Ok(Self { list, listed, editor: None, picture: None })
    }

    /// When the menu times out.
    pub fn deadline(&self) -> Option<Duration> {
        self.list.deadline()
    }

    /// Returns false if the menu is to close.
    pub fn take_key(
        &mut self,
        event: &KeyEvent,
        preferences: &mut Preferences,
        panel: &Panel,
        now: &Now,
    ) -> bool {
        if !self.on_top().handles(event) {
            return true;
        }
        self.list.note_activity(now);
        if let Some((index, editor)) = &mut self.editor {
            let outcome = editor.take_key(event, panel, now);
            if let Some(Outcome::Chosen(position)) = outcome {
                preferences.set_position(*index, position);
            }
            self.editor.take_if(|_| outcome.is_some());
        } else if let Some(outcome) = self.list.take_key(event, panel, now) {
            let Outcome::Chosen(item) = outcome else { return false };
            let index = self.listed[item as usize];
            let (preference, position) = &preferences.entries()[index];
            let editor =
                Question::new(preference.prompt.clone(), self.list.keymap.clone(), *position, None, now);
            self.editor = Some((index, editor));
        }
        true
    }

    /// Until someone steps or types, the editor follows the preference's current value, whoever changes that.
    pub fn show(
        &mut self,
        preferences: &Preferences,
        panel: &mut Panel,
        now: &Now,
    ) -> Result<(), RequestError> {
        panel.brightness_preview = None;
        if let Some((index, editor)) = &mut self.editor {
            let (preference, position) = &preferences.entries()[*index];
            if preference.purpose == Purpose::Brightness {
                editor.follow(panel.brightness().into());
                panel.brightness_preview = editor.position(panel).and_then(|level| level.try_into().ok());
            } else {
                editor.follow(*position);
            }
        }
        let picture = self.on_top().picture(panel, now)?;
        // Showing the same content again would restart its scrolling.
        if self.picture.as_ref() != Some(&picture) {
            panel.show_question(LAYER, "", picture.clone(), now)?;
            self.picture = Some(picture);
        }
        Ok(())
    }

    pub fn close(self, panel: &mut Panel, now: &Now) {
        Self::take_down(panel, now);
    }

    fn on_top(&self) -> &Question {
        self.editor.as_ref().map_or(&self.list, |(_, editor)| editor)
    }

    fn take_down(panel: &mut Panel, now: &Now) {
        panel.brightness_preview = None;
        panel.remove_layers(|layer| layer.id == LAYER_ID, now);
    }
}
