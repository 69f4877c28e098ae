//! Who gets a keystroke. That is decided once, as the key goes down, in the order of `docs/guarantees.md`.

use std::time::Duration;

use super::Input;
use super::claim::{Claim, claims_of};
use super::event::Recipient;
use super::keystroke::{Keystroke, Route};
use crate::display::panel::{IdleState, KeySet, Layer, Panel, RenderedPanel, Source};

/// A key that woke the panel and is still down after this long counts as stuck, and no longer blocks other keys.
const STUCK_AFTER: Duration = Duration::from_secs(5);

/// A panel, and what it is showing.
#[derive(Clone, Copy)]
pub struct PanelView<'a> {
    pub panel: &'a Panel,
    pub shown: &'a RenderedPanel,
}

/// What is decided about a press.
pub struct Decision {
    pub route: Route,
    pub claim: Option<Claim>,
    pub ends_alarm: bool,
}

impl Input {
    /// The first rule that applies decides.
    pub(super) fn decide(&self, key: &str, view: PanelView<'_>, time: Duration) -> Decision {
        let PanelView { panel, shown } = view;
        let unclaimed = |route, ends_alarm| Decision { route, claim: None, ends_alarm };
        let alarm = panel.alarms().next();
        // The lock's text does not count as covering the alarm, since pressing the keys of a stop chord brings
        // that text up.
        let is_alarm_seen = shown.is_lit() && shown.scene.is_uncovered_but_for_lock(Source::Alarm);
        let is_alarm_noticed = alarm.is_some_and(|alarm| alarm.is_audible() || is_alarm_seen);
        if self.config.is_stop_key(key) {
            let everyone = [Recipient::Panel].into_iter().chain(panel.client_layers().map(to_layer));
            return unclaimed(Route::Stop(everyone.collect()), is_alarm_noticed);
        }
        if self.only_wakes(key, shown, time) {
            return unclaimed(Route::Waking, false);
        }
        let lock = &self.config.lock;
        if self.is_locked && !lock.allows(key) {
            return unclaimed(Route::Refused, false);
        }
        // On a locked panel, the lock's key unlocks and ends no alarm.
        let can_end_alarm = is_alarm_noticed
            && shown.scene.is_uncovered(Source::Alarm)
            && !(self.is_locked && lock.is_toggled_by(key));
        let alarm_keys = alarm.map(|alarm| &alarm.keys).filter(|keys| can_end_alarm && keys.has(key));
        if alarm_keys == Some(&KeySet::EveryKey) {
            return unclaimed(Route::Waking, true);
        }
        // An alarm's own key is for the programs, and must not answer a question as well.
        let ends_alarm = alarm_keys.is_some();
        let (route, claim) = self.route_by_claim(key, panel, !ends_alarm);
        match route {
            Route::To(Recipient::Question { layer, .. }) if !shown.is_seen(Source::Question(layer)) => {
                Decision { route: Route::Unseen, claim, ends_alarm }
            }
            route => Decision { route, claim, ends_alarm },
        }
    }

    /// Routes to the highest question or layer that wants the key, or else to the panel.
    pub(super) fn route_by_claim(
        &self,
        key: &str,
        panel: &Panel,
        with_questions: bool,
    ) -> (Route, Option<Claim>) {
        let mut claims = panel.layers().flat_map(|layer| claims_of(layer).map(move |claim| (layer, claim)));
        let highest =
            claims.rfind(|(_, (claim, keys))| keys.has(key) && (with_questions || !claim.is_question));
        let (claimant, claim) = highest.map(|(layer, (claim, _))| (layer, claim)).unzip();
        let any_in_chord =
            |route: Route| self.keystrokes_in_chord(key).any(|keystroke| keystroke.route == route);
        let is_reserved = self.reservations.is_reserved_above(claim, key);
        let route = match claimant {
            _ if any_in_chord(Route::Refused) && !self.config.lock.allows(key) => Route::Dropped,
            _ if any_in_chord(Route::Withheld) || is_reserved => Route::Withheld,
            // The key that closes a menu must not act beneath it as a chord.
            _ if self.keystrokes_in_chord(key).any(|keystroke| keystroke.claim > claim) => Route::Dropped,
            Some(layer) if claim.is_some_and(|claim| claim.is_question) => {
                Route::To(Recipient::Question { layer: layer.id, owner: layer.owner.clone() })
            }
            Some(layer) => Route::To(to_layer(layer)),
            None => Route::To(Recipient::Panel),
        };
        (route, claim)
    }

    /// Whether a question wants `key`, or, if `key` is a chord, has taken one of the chord's keys.
    pub(super) fn is_for_question(&self, key: &str, claim: Option<Claim>) -> bool {
        let claims = self.keystrokes_in_chord(key).map(|keystroke| keystroke.claim).chain([claim]);
        claims.flatten().any(|claim| claim.is_question)
    }

    /// The keystroke that wakes the panel, or ends an alarm, lasts until all its keys are up.
    fn only_wakes(&self, key: &str, shown: &RenderedPanel, time: Duration) -> bool {
        let is_held_chord = self.config.chord(key).is_some_and(|chord| chord.knob_key.is_none());
        let is_waking = |keystroke: &Keystroke| {
            keystroke.route == Route::Waking
                && keystroke.down_since.is_some_and(|since| time < since + STUCK_AFTER)
        };
        self.keystrokes_in_chord(key).any(|keystroke| keystroke.route == Route::Waking)
            || (!is_held_chord
                && (shown.idle_state == IdleState::Asleep || self.keystrokes.iter().any(is_waking)))
    }

    /// The keystrokes of the held keys of the chord `key`. Empty for a key that is no chord.
    fn keystrokes_in_chord(&self, key: &str) -> impl Iterator<Item = &Keystroke> {
        self.config.keys_of_chord(key).iter().filter_map(|key| self.held(key))
    }
}

fn to_layer(layer: &Layer) -> Recipient {
    Recipient::Layer { id: layer.id, owner: layer.owner.clone() }
}
