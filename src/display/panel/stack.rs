//! A panel's layers: their order, their questions' pictures, and the keys that they take.

use std::time::Duration;

use super::area::AreaId;
use super::key_set::KeySet;
use super::layer::{Layer, LayerId, LayerRank, Owner, WriteTarget};
use super::layer_contents::LayerContents;
use super::{Content, LaidOutContent, Panel};
use crate::clock::Now;
use crate::errors::RequestError;

impl Panel {
    pub fn add_layer(&mut self, id: LayerId, owner: Owner, priority: i32, now: &Now) {
        self.layers.push(Layer {
            id,
            owner,
            rank: LayerRank { priority, acquired_at: now.monotonic },
            contents: LayerContents::default(),
            grab: KeySet::NONE,
            question: None,
            leaves_at: None,
            revision: 0,
            keeps_checkpoints: false,
            keeps_awake: false,
        });
        self.sort_layers();
    }

    /// Returns true if any layer was removed.
    pub fn remove_layers(&mut self, is_unwanted: impl Fn(&Layer) -> bool, now: &Now) -> bool {
        let removed: Vec<Layer> = self.layers.extract_if(.., |layer| is_unwanted(layer)).collect();
        let any_went = !removed.is_empty();
        if removed.iter().any(|layer| layer.keeps_awake) {
            self.wake(now);
        }
        for layer in removed {
            self.written |= layer.question.iter().map(|shown| shown.summary.content_leds).collect();
            self.written |= layer.contents.summary.content_leds | layer.contents.single_leds.decided;
            self.finish_write(layer.target(), layer.contents.active, now);
        }
        any_went
    }

    /// Lowest first.
    pub fn layers(&self) -> impl DoubleEndedIterator<Item = &Layer> {
        self.layers.iter()
    }

    /// Lowest first.
    pub fn client_layers(&self) -> impl Iterator<Item = &Layer> + Clone {
        self.layers.iter().filter(|layer| layer.owner != Owner::Daemon)
    }

    pub fn layer(&self, target: WriteTarget) -> Option<&Layer> {
        self.layers.iter().find(|layer| layer.target() == target)
    }

    /// No names means every key.
    pub fn grab_keys(&mut self, target: WriteTarget, names: &[impl AsRef<str>]) -> Result<(), RequestError> {
        self.set_grab(target, KeySet::on_board(names, &self.board)?);
        Ok(())
    }

    pub fn ungrab_keys(&mut self, target: WriteTarget) {
        self.set_grab(target, KeySet::NONE);
    }

    pub fn keep_checkpoints(&mut self, target: WriteTarget) {
        if let Some(layer) = self.layer_mut(target) {
            (layer.keeps_checkpoints, layer.leaves_at) = (true, None);
        }
    }

    /// Makes a stand-in of each layer whose client keeps checkpoints. The client has until `until` to make the
    /// layer again.
    pub fn await_rebuilds(&mut self, until: Duration) {
        for layer in self.layers.iter_mut().filter(|layer| layer.keeps_checkpoints) {
            layer.leaves_at.get_or_insert(until);
        }
    }

    /// Removes a layer that was standing in, and tells nobody. Its `successor` gets its grab and its question's picture.
    pub fn retire_layer(&mut self, target: WriteTarget, successor: Option<WriteTarget>, now: &Now) {
        let left = self.layer_mut(target).map(|layer| (layer.grab.clone(), layer.question.take()));
        if let Some((layer, left)) = successor.and_then(|successor| self.layer_mut(successor)).zip(left) {
            (layer.grab, layer.question) = left;
        }
        let events_before = self.events.len();
        self.remove_layers(|layer| layer.target() == target, now);
        self.events.truncate(events_before);
    }

    /// Gives the layer a question, or gives its question new content.
    pub fn show_question(
        &mut self,
        target: WriteTarget,
        field: &str,
        content: Content,
        now: &Now,
    ) -> Result<(), RequestError> {
        let laid_out = LaidOutContent::new(content, self.area(&AreaId::given(field))?)?;
        let (leds, whole) = (laid_out.area.leds, self.whole.clone());
        let shown = self.layer_mut(target).ok_or_else(no_such_layer)?.question.get_or_insert_default();
        shown.put(laid_out, now);
        shown.summarize(&whole.leds, now);
        self.written |= leds;
        self.finish_write(target, Vec::new(), now);
        Ok(())
    }

    /// Gives the layer a question that takes the keys, and shows nothing.
    pub fn begin_unshown_question(&mut self, target: WriteTarget) -> Result<(), RequestError> {
        self.layer_mut(target).ok_or_else(no_such_layer)?.question = Some(LayerContents::default());
        Ok(())
    }

    pub fn end_question(&mut self, target: WriteTarget, now: &Now) {
        if let Some(shown) = self.layer_mut(target).and_then(|layer| layer.question.take()) {
            self.written |= shown.summary.content_leds;
            self.finish_write(target, Vec::new(), now);
        }
    }

    /// Lowest first.
    pub(super) fn all_contents(&self) -> impl Iterator<Item = (WriteTarget, &LayerContents)> {
        let layers = self.layers.iter().map(|layer| (layer.target(), &layer.contents));
        [(WriteTarget::Base, &self.base)].into_iter().chain(layers)
    }

    pub(super) fn contents(&self, target: WriteTarget) -> Result<&LayerContents, RequestError> {
        match target {
            WriteTarget::Base => Ok(&self.base),
            WriteTarget::Layer(_) => {
                self.layer(target).map(|layer| &layer.contents).ok_or_else(no_such_layer)
            }
        }
    }

    pub(super) fn contents_mut(&mut self, target: WriteTarget) -> Result<&mut LayerContents, RequestError> {
        match target {
            WriteTarget::Base => Ok(&mut self.base),
            WriteTarget::Layer(_) => {
                self.layer_mut(target).map(|layer| &mut layer.contents).ok_or_else(no_such_layer)
            }
        }
    }

    /// Lowest first.
    pub(super) fn all_contents_mut(&mut self) -> impl Iterator<Item = (WriteTarget, &mut LayerContents)> {
        let layers = self.layers.iter_mut().map(|layer| (layer.target(), &mut layer.contents));
        [(WriteTarget::Base, &mut self.base)].into_iter().chain(layers)
    }

    pub(super) fn layer_mut(&mut self, target: WriteTarget) -> Option<&mut Layer> {
        self.layers.iter_mut().find(|layer| layer.target() == target)
    }

    pub(super) fn sort_layers(&mut self) {
        self.layers.sort_by_key(|layer| layer.rank);
    }

    fn set_grab(&mut self, target: WriteTarget, grab: KeySet) {
        if let Some(layer) = self.layer_mut(target) {
            layer.grab = grab;
        }
    }
}

fn no_such_layer() -> RequestError {
    RequestError::InvalidArgument("this layer has been released".into())
}
