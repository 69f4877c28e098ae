//! The keyboard and the mouse, as a hand on the keys of simulated panels.

use std::collections::BTreeMap;
use std::time::Duration;

use tokio::time::Instant;

use super::card::Card;
use crate::api::SIMULATOR;
use crate::client::connection::Remote;

/// A terminal reports no key releases, so a key counts as held while its keystrokes come this close.
/// Even the quickest click lasts as long, or it might not be scanned.
const TAP: Duration = Duration::from_millis(90);
/// How long a single keystroke presses a key.
const PRESS_MS: u32 = 30;

/// A key of a simulated panel, by its card's index and its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Button {
    pub card: usize,
    pub key: usize,
}

#[derive(Clone, Copy)]
enum Touch {
    /// The daemon presses and releases it, so that it is never missed.
    Tapped {
        until: Instant,
    },
    /// By the keyboard's repeats, or by a mouse button that is up again.
    Held {
        until: Instant,
    },
    UnderMouse,
}

#[derive(Default)]
pub struct Hand {
    held: BTreeMap<Button, Touch>,
}

impl Touch {
    fn end(self) -> Option<Instant> {
        match self {
            Self::Tapped { until } | Self::Held { until } => Some(until),
            Self::UnderMouse => None,
        }
    }
}

impl Hand {
    pub async fn tap(&mut self, button: Button, cards: &[Card]) {
        let until = Instant::now() + TAP;
        if let Some(touch) = self.held.get_mut(&button) {
            *touch = Touch::Held { until };
            return set_key(button, true, cards).await;
        }
        self.held.insert(button, Touch::Tapped { until });
        if let Some((panel, key)) = button.find(cards) {
            let panel = panel.clone();
            let press = (key.to_owned(), PRESS_MS);
            tokio::spawn(async move { panel.call(SIMULATOR, "Press", &press).await });
        }
    }

    pub async fn hold(&mut self, button: Button, cards: &[Card]) {
        self.held.insert(button, Touch::UnderMouse);
        set_key(button, true, cards).await;
    }

    pub fn let_go(&mut self) {
        for touch in self.held.values_mut().filter(|touch| matches!(touch, Touch::UnderMouse)) {
            *touch = Touch::Held { until: Instant::now() + TAP };
        }
    }

    pub fn next_release(&self) -> Option<Instant> {
        self.held.values().filter_map(|touch| touch.end()).min()
    }

    pub fn keys_on(&self, card: usize) -> Vec<usize> {
        self.held.keys().filter(|button| button.card == card).map(|button| button.key).collect()
    }

    pub async fn release_due(&mut self, cards: &[Card]) {
        let now = Instant::now();
        for (button, touch) in self.held.clone() {
            if touch.end().is_some_and(|end| end <= now) {
                self.held.remove(&button);
                release(button, touch, cards).await;
            }
        }
    }

    pub async fn release_all(&mut self, cards: &[Card]) {
        for (button, touch) in std::mem::take(&mut self.held) {
            release(button, touch, cards).await;
        }
    }
}

impl Button {
    /// The panel, and the key's name.
    fn find(self, cards: &[Card]) -> Option<(&Remote, &str)> {
        let card = cards.get(self.card)?;
        Some((&card.remote, &card.board.keys.get(self.key)?.name))
    }
}

async fn release(button: Button, touch: Touch, cards: &[Card]) {
    if !matches!(touch, Touch::Tapped { .. }) {
        set_key(button, false, cards).await;
    }
}

async fn set_key(button: Button, down: bool, cards: &[Card]) {
    if let Some((panel, key)) = button.find(cards) {
        // The panel may have gone, which the picture will show.
        _ = panel.call(SIMULATOR, "SetKey", &(key, down)).await;
    }
}
