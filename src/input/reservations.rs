//! After a crash, the keys of layers and questions are reserved until their clients have made the layers again.

use std::time::Duration;

use super::claim::{Claim, claims_of};
use crate::display::panel::{KeySet, Layer, Panel};

/// How long a client gets to make its layer again.
pub const REBUILD_TIME: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Reservations {
    pub claims: Vec<(Claim, KeySet)>,
    until: Duration,
}

impl Reservations {
    pub fn new(claims: Vec<(Claim, KeySet)>, now: Duration) -> Self {
        Self { claims, until: now + REBUILD_TIME }
    }

    pub fn deadline(&self) -> Option<Duration> {
        (!self.claims.is_empty()).then_some(self.until)
    }

    /// Ends each reservation whose claim is back, or whose time is over.
    pub fn update(&mut self, panel: &Panel, now: Duration) {
        let is_back = |(old, old_keys): &(Claim, KeySet)| {
            // Only a checkpoint gives a layer its old rank again.
            let may_be_same = |layer: &&Layer| {
                layer.rank == old.rank
                    || (!layer.keeps_checkpoints && layer.rank.priority == old.rank.priority)
            };
            let mut claims = panel.client_layers().filter(may_be_same).flat_map(claims_of);
            claims.any(|(new, keys)| new.is_question == old.is_question && keys == old_keys)
        };
        self.claims.retain(|reserved| now < self.until && !is_back(reserved));
    }

    /// Whether `key` is reserved for a claim above `claim`.
    pub fn is_reserved_above(&self, claim: Option<Claim>, key: &str) -> bool {
        self.claims.iter().any(|(reserved, keys)| Some(*reserved) > claim && keys.has(key))
    }
}
