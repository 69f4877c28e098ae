//! Whose a touch is. That is decided once, as its key goes down.

use std::time::Duration;

use super::Input;
use super::event::Recipient;
use super::touch::{Route, Touch};
use crate::display::panel::{LayerRank, Panel};

/// A key that woke the panel and is still down after this long is stuck, and must not cost the other keys.
const STUCK_AFTER: Duration = Duration::from_secs(5);

impl Input {
    /// Whether a key that goes down now only wakes the panel. That touch lasts until all its keys are up.
    pub(super) fn would_only_wake(&self, time: Duration) -> bool {
        let is_waking = |touch: &Touch| {
            touch.route == Route::Waking && touch.down_since.is_some_and(|since| time < since + STUCK_AFTER)
        };
        self.is_asleep || self.touches.iter().any(is_waking)
    }

    /// Whether a press of this key ends a notification. The lock stops that as it stops all else, and the key
    /// that unlocks has that to do.
    pub(super) fn acknowledges(&self, key: &str) -> bool {
        let lock = &self.config.lock;
        self.is_ringing && (!self.is_locked || (lock.allows(key) && !lock.is_toggled_by(key)))
    }

    /// Whether a question has this key, or has had one of this chord's.
    pub(super) fn is_for_question(&self, key: &str, panel: &Panel) -> bool {
        let mut chord_keys = self.config.keys_of_chord(key).iter();
        panel.grabber(key).is_some_and(|layer| layer.is_asking)
            || chord_keys.any(|key| self.held(key).is_some_and(|touch| touch.is_for_question))
    }

    /// The route for a press that does more than wake, and the rank of its recipient. The first rule that
    /// applies decides.
    pub(super) fn route(&self, key: &str, panel: &Panel) -> (Route, Option<LayerRank>) {
        let chord_keys = self.config.keys_of_chord(key).iter();
        let in_chord: Vec<&Touch> = chord_keys.filter_map(|key| self.held(key)).collect();
        let any_is = |route: Route| in_chord.iter().any(|touch| touch.route == route);
        let is_allowed = self.config.lock.allows(key);
        let grabber = panel.grabber(key);
        let rank = grabber.map(|layer| layer.rank);
        let route = match grabber {
            _ if any_is(Route::Waking) => Route::Waking,
            _ if !is_allowed && self.is_locked => Route::Refused,
            _ if !is_allowed && any_is(Route::Refused) => Route::Dropped,
            _ if any_is(Route::Withheld) || self.reservations.keep_from(rank, key) => Route::Withheld,
            // The key that closes a menu must not act beneath it as a chord.
            _ if in_chord.iter().any(|touch| touch.rank > rank) => Route::Dropped,
            Some(layer) => {
                return (Route::To(Recipient::Layer { id: layer.id, owner: layer.owner.clone() }), rank);
            }
            None => Route::To(Recipient::Panel),
        };
        (route, None)
    }
}
