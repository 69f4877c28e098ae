//! One program's content and key grabs, over the panel's base layer.

use std::collections::BTreeSet;
use std::time::Duration;

use super::layer_contents::LayerContents;
use crate::display::board::KeyPins;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LayerId(pub u64);

/// What a call writes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WriteTarget {
    Base,
    Layer(LayerId),
}

#[derive(Debug)]
pub struct Layer {
    pub id: LayerId,
    pub owner: String,
    pub priority: i32,
    /// Of layers with one priority, the newest is on top.
    pub(super) acquired_at: Duration,
    pub(super) contents: LayerContents,
    pub(super) grab: KeyGrab,
    pub(super) keeps_awake: bool,
}

#[derive(Debug)]
pub(super) enum KeyGrab {
    EveryKey,
    Keys(BTreeSet<KeyPins>),
}
