//! The keyboard and the mouse, as a hand on the keys of simulated panels.

use std::collections::BTreeMap;
use std::time::Duration;

use tokio::time::Instant;

use super::card::Card;
use crate::api::SIMULATOR;

/// A terminal reports no key releases, so a keystroke is a press of this length. Even the quickest
/// click lasts as long, or it might not be scanned.
const TAP: Duration = Duration::from_millis(90);

/// A key of a simulated panel, by its card's index and its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Button {
    pub card: usize,
    pub key: usize,
}

#[derive(Default)]
pub struct Hand {
    /// When each key is due up. The one under the mouse has no such time.
    held: BTreeMap<Button, Option<Instant>>,
}

impl Hand {
    /// The keyboard's own repeats keep the key down.
    pub async fn tap(&mut self, button: Button, cards: &[Card]) {
        self.held.insert(button, Some(Instant::now() + TAP));
        set_key(button, true, cards).await;
    }

    pub async fn hold(&mut self, button: Button, cards: &[Card]) {
        self.held.insert(button, None);
        set_key(button, true, cards).await;
    }

    pub fn let_go(&mut self) {
        for due in self.held.values_mut() {
            due.get_or_insert_with(|| Instant::now() + TAP);
        }
    }

    pub fn next_release(&self) -> Option<Instant> {
        self.held.values().flatten().min().copied()
    }

    pub fn keys_on(&self, card: usize) -> Vec<usize> {
        self.held.keys().filter(|button| button.card == card).map(|button| button.key).collect()
    }

    pub async fn release_due(&mut self, cards: &[Card]) {
        let now = Instant::now();
        for (button, due) in self.held.clone() {
            if due.is_some_and(|due| due <= now) {
                self.held.remove(&button);
                set_key(button, false, cards).await;
            }
        }
    }

    pub async fn release_all(&mut self, cards: &[Card]) {
        for button in std::mem::take(&mut self.held).into_keys() {
            set_key(button, false, cards).await;
        }
    }
}

async fn set_key(button: Button, down: bool, cards: &[Card]) {
    let Some(card) = cards.get(button.card) else { return };
    let Some(key) = card.board.keys.get(button.key) else { return };
    // The panel may have gone, which the picture will show.
    _ = card.remote.call(SIMULATOR, "SetKey", &(&key.name, down)).await;
}
