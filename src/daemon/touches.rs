//! Who gets each key event. A touch stays with whoever had its press.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::display::panel::LayerId;
use crate::hardware::chip::Switch;
use crate::hardware::keypad::{Action, Event, Gesture};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Holder {
    #[default]
    Panel,
    Layer {
        id: LayerId,
        owner: String,
    },
    /// The layer that had the press has gone.
    Nobody,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Delivery {
    pub holder: Holder,
    pub event: Event,
}

#[derive(Default)]
struct Touch {
    is_down: bool,
    holder: Holder,
    /// Who had the press before, whose click may be still to come.
    previous: Holder,
}

#[derive(Default)]
pub struct Touches(BTreeMap<Switch, Touch>);

impl Touches {
    /// `claimant` gets the key if this is a press.
    pub fn route(&mut self, event: Event, claimant: Holder, deliveries: &mut Vec<Delivery>) {
        let touch = self.0.entry(event.switch).or_default();
        let mut deliver = |holder: &Holder, action| {
            deliveries.push(Delivery { holder: holder.clone(), event: Event { action, ..event } });
        };
        let click = Action::Gesture(Gesture::Click);
        match event.action {
            Action::Pressed => {
                touch.is_down = true;
                touch.previous = std::mem::replace(&mut touch.holder, claimant);
                deliver(&touch.holder, event.action);
            }
            Action::Released => {
                touch.is_down = false;
                deliver(&touch.holder, event.action);
            }
            // This is for the tap before a long press.
            Action::Gesture(Gesture::Click) if touch.is_down => deliver(&touch.previous, click),
            // Two taps that went to different holders are a click for each.
            Action::Gesture(Gesture::DoubleClick) if touch.previous != touch.holder => {
                deliver(&touch.previous, click);
                deliver(&touch.holder, click);
            }
            Action::Gesture(_) => deliver(&touch.holder, event.action),
        }
    }

    /// Releases the keys that are down for layers that have gone.
    pub fn let_go(
        &mut self,
        is_gone: impl Fn(LayerId) -> bool,
        time: Duration,
        deliveries: &mut Vec<Delivery>,
    ) {
        let has_left = |holder: &Holder| matches!(holder, Holder::Layer { id, .. } if is_gone(*id));
        for (&switch, touch) in &mut self.0 {
            if has_left(&touch.previous) {
                touch.previous = Holder::Nobody;
            }
            if has_left(&touch.holder) {
                let holder = std::mem::replace(&mut touch.holder, Holder::Nobody);
                if touch.is_down {
                    deliveries
                        .push(Delivery { holder, event: Event { switch, action: Action::Released, time } });
                }
            }
        }
    }

    /// For whomever.
    pub fn is_down(&self, switch: Switch) -> bool {
        self.0.get(&switch).is_some_and(|touch| touch.is_down)
    }

    pub fn is_down_on_panel(&self, switch: Switch) -> bool {
        self.0.get(&switch).is_some_and(|touch| touch.is_down && touch.holder == Holder::Panel)
    }
}

#[cfg(test)]
mod tests {
    use super::Action::{Pressed, Released};
    use super::*;

    const SWITCH: Switch = Switch { input: 1, output: 1 };
    const CLICK: Action = Action::Gesture(Gesture::Click);
    const LONG: Action = Action::Gesture(Gesture::LongPress);

    fn menu() -> Holder {
        Holder::Layer { id: LayerId(1), owner: ":1.7".into() }
    }

    fn route(touches: &mut Touches, claimant: Holder, actions: &[Action]) -> Vec<(Holder, Action)> {
        let mut deliveries = Vec::new();
        for &action in actions {
            touches.route(
                Event { switch: SWITCH, action, time: Duration::ZERO },
                claimant.clone(),
                &mut deliveries,
            );
        }
        deliveries.into_iter().map(|delivery| (delivery.holder, delivery.event.action)).collect()
    }

    #[test]
    fn a_grab_in_mid_touch_takes_none_of_it() {
        let mut touches = Touches::default();
        route(&mut touches, Holder::Panel, &[Pressed]);
        assert_eq!(
            route(&mut touches, menu(), &[Released, CLICK]),
            [(Holder::Panel, Released), (Holder::Panel, CLICK)]
        );
    }

    #[test]
    fn a_layer_that_goes_gets_its_release_and_nobody_the_rest() {
        let mut touches = Touches::default();
        route(&mut touches, menu(), &[Pressed]);
        assert!(touches.is_down(SWITCH) && !touches.is_down_on_panel(SWITCH));
        let mut deliveries = Vec::new();
        touches.let_go(|_| true, Duration::ZERO, &mut deliveries);
        let event = Event { switch: SWITCH, action: Released, time: Duration::ZERO };
        assert_eq!(deliveries, [Delivery { holder: menu(), event }]);
        let rest = route(&mut touches, Holder::Panel, &[Released, CLICK, Pressed]);
        assert_eq!(rest, [(Holder::Nobody, Released), (Holder::Nobody, CLICK), (Holder::Panel, Pressed)]);
    }

    #[test]
    fn a_second_tap_for_another_holder_takes_nothing_from_the_first() {
        for (second, gestures) in [
            (
                &[Pressed, Released, Action::Gesture(Gesture::DoubleClick)],
                [(menu(), CLICK), (Holder::Panel, CLICK)],
            ),
            (&[Pressed, CLICK, LONG], [(menu(), CLICK), (Holder::Panel, LONG)]),
        ] {
            let mut touches = Touches::default();
            route(&mut touches, menu(), &[Pressed, Released]);
            assert!(route(&mut touches, Holder::Panel, second).ends_with(&gestures));
        }
    }
}
