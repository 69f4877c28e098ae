//! After a crash, the keys that layers had grabbed are kept for them until their owners have made them again.

use std::time::Duration;

use crate::display::panel::{KeyGrab, LayerRank, Panel};

const RESERVED_FOR: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Reservations {
    pub grabs: Vec<(LayerRank, KeyGrab)>,
    until: Duration,
}

impl Reservations {
    pub fn new(grabs: Vec<(LayerRank, KeyGrab)>, now: Duration) -> Self {
        Self { grabs, until: now + RESERVED_FOR }
    }

    pub fn deadline(&self) -> Option<Duration> {
        (!self.grabs.is_empty()).then_some(self.until)
    }

    /// Ends those whose layer is back, or whose time is over.
    pub fn update(&mut self, panel: &Panel, now: Duration) {
        let is_back = |(rank, grab): &(LayerRank, KeyGrab)| {
            panel.client_layers().any(|layer| {
                layer.rank.priority == rank.priority && layer.rank >= *rank && layer.grab == *grab
            })
        };
        self.grabs.retain(|reserved| now < self.until && !is_back(reserved));
    }

    /// Whether the key is kept for a layer above this `rank`.
    pub fn keep_from(&self, rank: Option<LayerRank>, key: &str) -> bool {
        self.grabs.iter().any(|(reserved, grab)| Some(*reserved) > rank && grab.has(key))
    }
}
