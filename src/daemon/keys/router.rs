//! Who gets each key event. Whoever got a press also gets its release and its gestures.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::display::board::KeyPins;
use crate::display::panel::LayerId;
use crate::hardware::keypad::{Gesture, KeyAction};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyEvent {
    pub key: KeyPins,
    pub action: KeyAction,
    pub time: Duration,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum KeyRecipient {
    #[default]
    Panel,
    Layer {
        id: LayerId,
        owner: String,
    },
    /// The press woke the panel, or whoever had it has been given an early release.
    Nobody,
}

#[derive(Debug, PartialEq, Eq)]
pub struct RoutedKeyEvent {
    pub recipient: KeyRecipient,
    pub event: KeyEvent,
}

#[derive(Default)]
struct KeyRoute {
    is_down: bool,
    presses: u64,
    recipient: KeyRecipient,
    /// The same, unless a chord has taken the gestures.
    gesture_recipient: KeyRecipient,
    /// Who had the gestures of the press before, whose click may be still to come.
    previous: KeyRecipient,
}

#[derive(Default)]
pub struct KeyRouter(BTreeMap<KeyPins, KeyRoute>);

impl KeyRouter {
    /// `recipient_of_press` gets the key if this is a press.
    pub fn route(
        &mut self,
        event: KeyEvent,
        recipient_of_press: KeyRecipient,
        routed_events: &mut Vec<RoutedKeyEvent>,
    ) {
        let route = self.0.entry(event.key.clone()).or_default();
        let mut deliver = |recipient: &KeyRecipient, action| {
            routed_events.push(RoutedKeyEvent {
                recipient: recipient.clone(),
                event: KeyEvent { action, ..event.clone() },
            });
        };
        let click = KeyAction::Gesture(Gesture::Click);
        match event.action {
            KeyAction::Pressed => {
                route.is_down = true;
                route.presses += 1;
                route.recipient = recipient_of_press.clone();
                route.previous = std::mem::replace(&mut route.gesture_recipient, recipient_of_press);
                deliver(&route.recipient, event.action);
            }
            KeyAction::Released => {
                route.is_down = false;
                deliver(&route.recipient, event.action);
            }
            // This is for the tap before a long press.
            KeyAction::Gesture(Gesture::Click) if route.is_down => deliver(&route.previous, click),
            // Two taps that went to different holders are a click for each.
            KeyAction::Gesture(Gesture::DoubleClick) if route.previous != route.gesture_recipient => {
                deliver(&route.previous, click);
                deliver(&route.gesture_recipient, click);
            }
            KeyAction::Gesture(_) => deliver(&route.gesture_recipient, event.action),
        }
    }

    /// Where `must_end` holds for a key and its recipient, a key that is down is released now. The real
    /// release and any gesture then go to nobody.
    pub fn release_early(
        &mut self,
        must_end: impl Fn(&KeyPins, &KeyRecipient) -> bool,
        time: Duration,
        routed_events: &mut Vec<RoutedKeyEvent>,
    ) {
        for (key, route) in &mut self.0 {
            if must_end(key, &route.previous) {
                route.previous = KeyRecipient::Nobody;
            }
            if must_end(key, &route.recipient) {
                route.gesture_recipient = KeyRecipient::Nobody;
                let recipient = std::mem::replace(&mut route.recipient, KeyRecipient::Nobody);
                if route.is_down {
                    routed_events.push(RoutedKeyEvent {
                        recipient,
                        event: KeyEvent { key: key.clone(), action: KeyAction::Released, time },
                    });
                }
            }
        }
    }

    /// Until its next press.
    pub fn drop_gestures(&mut self, key: &KeyPins) {
        if let Some(route) = self.0.get_mut(key) {
            (route.previous, route.gesture_recipient) = (KeyRecipient::Nobody, KeyRecipient::Nobody);
        }
    }

    pub fn presses(&self, key: &KeyPins) -> u64 {
        self.0.get(key).map_or(0, |route| route.presses)
    }

    /// For whomever.
    pub fn is_down(&self, key: &KeyPins) -> bool {
        self.0.get(key).is_some_and(|route| route.is_down)
    }

    pub fn is_down_on_panel(&self, key: &KeyPins) -> bool {
        self.0.get(key).is_some_and(|route| route.is_down && route.recipient == KeyRecipient::Panel)
    }
}

#[cfg(test)]
mod tests {
    use super::KeyAction::{Pressed, Released};
    use super::*;

    const CLICK: KeyAction = KeyAction::Gesture(Gesture::Click);
    const LONG: KeyAction = KeyAction::Gesture(Gesture::LongPress);

    fn key() -> KeyPins {
        KeyPins::new("K1-KS1")
    }

    fn menu() -> KeyRecipient {
        KeyRecipient::Layer { id: LayerId(1), owner: ":1.7".into() }
    }

    fn route(
        key_router: &mut KeyRouter,
        recipient_of_press: KeyRecipient,
        actions: &[KeyAction],
    ) -> Vec<(KeyRecipient, KeyAction)> {
        let mut routed_events = Vec::new();
        for &action in actions {
            key_router.route(
                KeyEvent { key: key(), action, time: Duration::ZERO },
                recipient_of_press.clone(),
                &mut routed_events,
            );
        }
        routed_events.into_iter().map(|routed| (routed.recipient, routed.event.action)).collect()
    }

    #[test]
    fn a_grab_in_mid_touch_takes_none_of_it() {
        let mut key_router = KeyRouter::default();
        route(&mut key_router, KeyRecipient::Panel, &[Pressed]);
        assert_eq!(
            route(&mut key_router, menu(), &[Released, CLICK]),
            [(KeyRecipient::Panel, Released), (KeyRecipient::Panel, CLICK)]
        );
    }

    #[test]
    fn a_layer_that_goes_gets_its_release_and_nobody_the_rest() {
        let mut key_router = KeyRouter::default();
        route(&mut key_router, menu(), &[Pressed]);
        assert!(key_router.is_down(&key()) && !key_router.is_down_on_panel(&key()));
        let mut routed_events = Vec::new();
        key_router.release_early(|_, _| true, Duration::ZERO, &mut routed_events);
        let event = KeyEvent { key: key(), action: Released, time: Duration::ZERO };
        assert_eq!(routed_events, [RoutedKeyEvent { recipient: menu(), event }]);
        let rest = route(&mut key_router, KeyRecipient::Panel, &[Released, CLICK, Pressed]);
        assert_eq!(
            rest,
            [(KeyRecipient::Nobody, Released), (KeyRecipient::Nobody, CLICK), (KeyRecipient::Panel, Pressed)]
        );
    }

    #[test]
    fn a_second_tap_for_another_holder_takes_nothing_from_the_first() {
        for (second, gestures) in [
            (
                &[Pressed, Released, KeyAction::Gesture(Gesture::DoubleClick)],
                [(menu(), CLICK), (KeyRecipient::Panel, CLICK)],
            ),
            (&[Pressed, CLICK, LONG], [(menu(), CLICK), (KeyRecipient::Panel, LONG)]),
        ] {
            let mut key_router = KeyRouter::default();
            route(&mut key_router, menu(), &[Pressed, Released]);
            assert!(route(&mut key_router, KeyRecipient::Panel, second).ends_with(&gestures));
        }
    }
}
