//! One program's content and key grabs, over the panel's base layer.

use std::fmt;
use std::time::Duration;

use super::key_set::KeySet;
use super::layer_contents::LayerContents;
use crate::clock::Now;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerId(pub u64);

/// Who owns a layer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Owner {
    /// Holds the unique name of the client's connection.
    Client(String),
    /// For the menu of preferences. Such a layer is no object on the bus.
    Daemon,
}

/// What a call writes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WriteTarget {
    Base,
    Layer(LayerId),
}

#[derive(Debug)]
pub struct Layer {
    pub id: LayerId,
    pub owner: Owner,
    pub rank: LayerRank,
    pub grab: KeySet,
    /// Goes up with each change of the layer's contents.
    pub revision: u64,
    /// Whether the client will make the layer again after a restart.
    pub keeps_checkpoints: bool,
    /// When the layer is removed, if it only stands in until its client has made it again.
    pub leaves_at: Option<Duration>,
    pub(super) contents: LayerContents,
    /// What the layer's question shows. A question lies over `contents` and takes every key, and changes
    /// neither `contents` nor `grab`.
    pub(super) question: Option<LayerContents>,
    pub(super) keeps_awake: bool,
}

/// A layer's place in the stack. Of layers with one priority, the newest is on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerRank {
    pub priority: i32,
    pub acquired_at: Duration,
}

impl Owner {
    pub fn client(&self) -> Option<&str> {
        match self {
            Self::Client(name) => Some(name),
            Self::Daemon => None,
        }
    }
}

impl fmt::Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.client().unwrap_or("segpaneld"))
    }
}

impl Layer {
    pub fn target(&self) -> WriteTarget {
        WriteTarget::Layer(self.id)
    }

    pub fn is_asking(&self) -> bool {
        self.question.is_some()
    }

    /// When the layer's own text next changes by itself, covered or not.
    pub fn text_changes_at(&self, now: &Now) -> Option<Duration> {
        Some(now.monotonic + self.contents.active.iter().filter_map(|active| active.text_lasts(now)).min()?)
    }
}
