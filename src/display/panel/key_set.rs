//! The keys that a layer has grabbed, or that end an alarm.

use std::collections::BTreeSet;

use crate::display::board::{Board, is_name, same_name};
use crate::errors::RequestError;
use crate::limits::KEYS_IN_A_GRAB;
use crate::trees::CollectTree;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum KeySet {
    EveryKey,
    /// A name stays here when a reload removes its key, and applies again if a later reload brings the key back.
    Keys(BTreeSet<String>),
}

impl KeySet {
    pub const NONE: Self = Self::Keys(BTreeSet::new());

    /// The keys with these names, as `board` spells them. No names means every key.
    pub fn on_board(names: &[impl AsRef<str>], board: &Board) -> Result<Self, RequestError> {
        if board.keys.is_empty() {
            return Err(RequestError::NotSupported("this board has no keys".into()));
        }
        let keys = names.iter().map(|name| Ok(board.key(name.as_ref())?.name.clone()));
        let keys = keys.collect::<Result<Vec<_>, RequestError>>()?.into_iter().collect_tree();
        Ok(if names.is_empty() { Self::EveryKey } else { Self::Keys(keys) })
    }

    /// `None` is every key. The names come from storage, so they need not be valid.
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
