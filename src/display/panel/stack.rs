//! The layers of a panel, and the frame that they make together.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{Content, Panel, content, earliest};
use crate::clock::Now;
use crate::hardware::chip::Frame;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerId(pub u64);

/// What a call writes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Base,
    Layer(LayerId),
}

/// Content, and when it went up.
#[derive(Clone, Debug, Default)]
pub(super) struct Showing {
    pub content: Content,
    pub since: Duration,
}

#[derive(Debug)]
pub struct Layer {
    pub id: LayerId,
    pub owner: String,
    pub priority: i32,
    pub(super) showing: Option<Showing>,
    /// The indicators that it overrides, by index.
    pub(super) indicators: BTreeMap<usize, bool>,
}

#[derive(Debug)]
pub struct Rendered {
    pub frame: Frame,
    pub text: String,
    /// When the frame next changes by itself.
    pub deadline: Option<Duration>,
}

impl Panel {
    pub fn add_layer(&mut self, id: LayerId, owner: &str, priority: i32) {
        let above = self.layers.partition_point(|layer| layer.priority <= priority);
        let layer =
            Layer { id, owner: owner.to_owned(), priority, showing: None, indicators: BTreeMap::new() };
        self.layers.insert(above, layer);
    }

    /// Tells whether any went.
    pub fn remove_layers(&mut self, unwanted: impl Fn(&Layer) -> bool) -> bool {
        let before = self.layers.len();
        self.layers.retain(|layer| !unwanted(layer));
        self.layers.len() != before
    }

    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    pub fn layer(&self, target: Target) -> Option<&Layer> {
        self.layers.iter().find(|layer| Target::Layer(layer.id) == target)
    }

    /// Whose content is on the display; nobody's during a notification.
    pub fn visible(&self, now: &Now) -> Option<Target> {
        let top = self.layers.iter().rfind(|layer| layer.showing.is_some());
        self.running_notice(now).is_none().then(|| top.map_or(Target::Base, |layer| Target::Layer(layer.id)))
    }

    /// What `target` would show if it were on top.
    pub fn text(&self, target: Target, now: &Now) -> String {
        self.showing(target).map(|showing| showing.content.text(now)).unwrap_or_default()
    }

    pub fn render(&self, now: &Now) -> Rendered {
        let notice = self.running_notice(now);
        let top = notice.map(|(showing, _)| showing).or_else(|| self.showing(self.visible(now)?));
        let drawn = self.draw(top, now);
        let mut marks = self.marks;
        for (&index, &on) in self.layers.iter().flat_map(|layer| &layer.indicators) {
            self.board.indicators[index].bits.iter().for_each(|&bit| marks.set(bit, on));
        }
        let mut ram = self.board.face.paint(&drawn.picture);
        ram.iter_mut().zip(marks.iter()).for_each(|(byte, mark)| *byte |= mark);
        Rendered {
            frame: Frame { ram, brightness: self.brightness, enabled: self.enabled },
            text: drawn.text,
            deadline: earliest(drawn.lasts.map(|lasts| now.monotonic + lasts), notice.map(|(_, end)| *end)),
        }
    }

    fn running_notice(&self, now: &Now) -> Option<&(Showing, Duration)> {
        self.notice.as_ref().filter(|(_, end)| now.monotonic < *end)
    }

    pub(super) fn layer_mut(&mut self, target: Target) -> Option<&mut Layer> {
        self.layers.iter_mut().find(|layer| Target::Layer(layer.id) == target)
    }

    pub(super) fn showing(&self, target: Target) -> Option<&Showing> {
        self.layer(target).map_or(Some(&self.base), |layer| layer.showing.as_ref())
    }

    pub(super) fn draw(&self, showing: Option<&Showing>, now: &Now) -> content::Drawn {
        let draw = |showing: &Showing| {
            showing.content.draw(&self.surface, now.monotonic.saturating_sub(showing.since), now)
        };
        showing.map(draw).unwrap_or_default()
    }
}
