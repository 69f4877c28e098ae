//! One program's content and key grabs, over the panel's base layer.

use std::collections::BTreeSet;
use std::fmt;
use std::time::Duration;

use super::layer_contents::LayerContents;
use crate::clock::Now;
use crate::display::board::{is_name, same_name};
use crate::limits::KEYS_IN_A_GRAB;
use crate::trees::CollectTree;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerId(pub u64);

/// Whose a layer is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Owner {
    /// By the unique name of its connection.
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
    pub grab: KeyGrab,
    /// Whether a question takes the keys that it has grabbed.
    pub is_asking: bool,
    /// It goes up with each change of the contents.
    pub revision: u64,
    /// Whether its client will make it again after a restart.
    pub keeps_checkpoints: bool,
    pub(super) contents: LayerContents,
    pub(super) keeps_awake: bool,
}

/// A layer's place in the stack. Of layers with one priority, the newest is on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerRank {
    pub priority: i32,
    pub acquired_at: Duration,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum KeyGrab {
    EveryKey,
    /// A name stays here when a reload takes its key away, and counts again when another brings it back.
    Keys(BTreeSet<String>),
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

    /// When its own text next changes by itself, covered or not.
    pub fn text_changes_at(&self, now: &Now) -> Option<Duration> {
        Some(now.monotonic + self.contents.active.iter().filter_map(|active| active.text_lasts(now)).min()?)
    }
}

impl KeyGrab {
    pub const NONE: Self = Self::Keys(BTreeSet::new());

    /// `None` is every key. The names have been stored, so they may be anything.
    pub fn from_names(names: Option<Vec<String>>) -> Self {
        let checked = |names: Vec<String>| {
            names.into_iter().filter(|name| is_name(name)).take(KEYS_IN_A_GRAB).collect_tree()
        };
        names.map(checked).map_or(Self::EveryKey, Self::Keys)
    }

    /// `None` is every key.
    pub fn names(&self) -> Option<Vec<String>> {
        match self {
            Self::EveryKey => None,
            Self::Keys(names) => Some(names.iter().cloned().collect()),
        }
    }

    pub fn has(&self, key: &str) -> bool {
        match self {
            Self::EveryKey => true,
            Self::Keys(names) => names.iter().any(|name| same_name(name, key)),
        }
    }
}
