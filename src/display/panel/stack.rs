//! A panel's layers: their order, the keys that they take, and the frame that they make together.

use std::time::Duration;

use super::Panel;
use super::scene::{Level, Scene};
use super::sheet::{Marks, Sheet};
use super::timing::earliest;
use crate::clock::Now;
use crate::hardware::chip::{Frame, Switch};
use crate::hardware::ram::Ram;
use crate::refusal::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerId(pub u64);

/// What a call writes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Base,
    Layer(LayerId),
}

#[derive(Debug)]
pub struct Layer {
    pub id: LayerId,
    pub owner: String,
    pub priority: i32,
    pub(super) sheet: Sheet,
    grab: Grab,
}

#[derive(Debug)]
enum Grab {
    EveryKey,
    Keys(Vec<Switch>),
}

#[derive(Debug)]
pub struct Rendered {
    pub frame: Frame,
    pub scene: Scene,
    /// When the frame next changes by itself, or something ends.
    pub deadline: Option<Duration>,
}

impl Panel {
    pub fn add_layer(&mut self, id: LayerId, owner: &str, priority: i32) {
        let above = self.layers.partition_point(|layer| layer.priority <= priority);
        let owner = owner.to_owned();
        self.layers.insert(
            above,
            Layer { id, owner, priority, sheet: Sheet::default(), grab: Grab::Keys(Vec::new()) },
        );
    }

    /// Tells whether any went.
    pub fn remove_layers(&mut self, is_unwanted: impl Fn(&Layer) -> bool, now: &Now) -> bool {
        let removed: Vec<Layer> = self.layers.extract_if(.., |layer| is_unwanted(layer)).collect();
        let any_went = !removed.is_empty();
        for layer in removed {
            self.changed(Target::Layer(layer.id), layer.sheet.showings, now);
        }
        any_went
    }

    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    pub fn layer(&self, target: Target) -> Option<&Layer> {
        self.layers.iter().find(|layer| Target::Layer(layer.id) == target)
    }

    /// No names means every key.
    pub fn grab_keys(&mut self, target: Target, names: &[&str]) -> Result<(), Refusal> {
        if self.board.keys.is_empty() {
            return Err(Refusal::NotSupported("this board has no keys".into()));
        }
        let mut switches = Vec::new();
        for name in names {
            switches.push(self.board.keys[self.board.key(name)?].switch);
        }
        switches.sort();
        switches.dedup();
        self.set_grab(target, if names.is_empty() { Grab::EveryKey } else { Grab::Keys(switches) });
        Ok(())
    }

    pub fn ungrab_keys(&mut self, target: Target) {
        self.set_grab(target, Grab::Keys(Vec::new()));
    }

    /// The highest layer that has grabbed this key.
    pub fn grabber(&self, switch: Switch) -> Option<&Layer> {
        self.layers.iter().rfind(|layer| match &layer.grab {
            Grab::EveryKey => true,
            Grab::Keys(switches) => switches.contains(&switch),
        })
    }

    pub fn render(&self, now: &Now) -> Rendered {
        let notice = self.notice.as_ref().filter(|notice| now.monotonic < notice.end).map(|notice| Level {
            target: None,
            showings: std::slice::from_ref(&notice.showing),
            marks: Marks::default(),
        });
        let sheets = self.sheets().rev().map(|(target, sheet)| level(target, sheet));
        let scene = Scene::compose(notice.into_iter().chain(sheets), &self.beats, now);
        let ram = Ram::from_bytes(&scene.lit.to_bytes());
        let next_change = scene.lasts.map(|lasts| now.monotonic + lasts);
        Rendered {
            frame: Frame { ram, brightness: self.brightness, enabled: self.enabled },
            deadline: earliest(next_change, self.next_end()),
            scene,
        }
    }

    /// What `target` would show if it were alone.
    pub fn own_scene(&self, target: Target, now: &Now) -> Scene {
        Scene::compose([level(target, self.sheet(target))].into_iter(), &self.beats, now)
    }

    /// Lowest first.
    pub(super) fn sheets(&self) -> impl DoubleEndedIterator<Item = (Target, &Sheet)> + Clone {
        let layers = self.layers.iter().map(|layer| (Target::Layer(layer.id), &layer.sheet));
        [(Target::Base, &self.base)].into_iter().chain(layers)
    }

    pub(super) fn targets(&self) -> Vec<Target> {
        self.sheets().map(|(target, _)| target).collect()
    }

    pub(super) fn sheet(&self, target: Target) -> &Sheet {
        self.layer(target).map_or(&self.base, |layer| &layer.sheet)
    }

    pub(super) fn sheet_mut(&mut self, target: Target) -> &mut Sheet {
        let layer = self.layers.iter_mut().find(|layer| Target::Layer(layer.id) == target);
        layer.map_or(&mut self.base, |layer| &mut layer.sheet)
    }

    fn set_grab(&mut self, target: Target, grab: Grab) {
        if let Some(layer) = self.layers.iter_mut().find(|layer| Target::Layer(layer.id) == target) {
            layer.grab = grab;
        }
    }
}

fn level(target: Target, sheet: &Sheet) -> Level<'_> {
    Level { target: Some(target), showings: &sheet.showings, marks: sheet.marks }
}
