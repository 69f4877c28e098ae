//! The keys of simulated panels that the keyboard and the mouse hold down.

use std::collections::BTreeMap;
use std::time::Duration;

use tokio::time::Instant;

use crate::api::SIMULATOR;
use crate::client::connection::ObjectProxy;
use crate::client::picture::WatchedPanel;

/// A terminal reports no key releases, so a key counts as held while its keystrokes come this close.
/// Even the quickest click lasts as long, or it might not be scanned.
const TAP: Duration = Duration::from_millis(90);
/// How long a single keystroke presses a key.
const PRESS_MS: u32 = 30;

/// A key or a switch of a simulated panel, by its card's index and its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyButton {
    pub card: usize,
    pub key: usize,
}

#[derive(Clone, Copy)]
enum KeyHold {
    /// The daemon presses and releases the key, so that the tap is never missed.
    Tapped {
        until: Instant,
    },
    /// Held by the keyboard's repeats, or by a mouse button that is up again.
    Held {
        until: Instant,
    },
    UnderMouse,
}

#[derive(Default)]
pub struct HeldKeys {
    held: BTreeMap<KeyButton, KeyHold>,
}

impl KeyHold {
    fn end(self) -> Option<Instant> {
        match self {
            Self::Tapped { until } | Self::Held { until } => Some(until),
            Self::UnderMouse => None,
        }
    }
}

impl HeldKeys {
    pub async fn tap(&mut self, button: KeyButton, cards: &[WatchedPanel]) {
        if flip_if_switch(button, cards) {
            return;
        }
        let until = Instant::now() + TAP;
        if let Some(hold) = self.held.get_mut(&button) {
            *hold = KeyHold::Held { until };
            return set_key(button, true, cards).await;
        }
        self.held.insert(button, KeyHold::Tapped { until });
        if let Some((panel, key)) = button.find(cards) {
            let panel = panel.clone();
            let press = (key.to_owned(), PRESS_MS);
            tokio::spawn(async move { panel.call(SIMULATOR, "Press", &press).await });
        }
    }

    pub async fn hold(&mut self, button: KeyButton, cards: &[WatchedPanel]) {
        if flip_if_switch(button, cards) {
            return;
        }
        self.held.insert(button, KeyHold::UnderMouse);
        set_key(button, true, cards).await;
    }

    pub fn let_go(&mut self) {
        for hold in self.held.values_mut().filter(|hold| matches!(hold, KeyHold::UnderMouse)) {
            *hold = KeyHold::Held { until: Instant::now() + TAP };
        }
    }

    pub fn next_release(&self) -> Option<Instant> {
        self.held.values().filter_map(|hold| hold.end()).min()
    }

    pub fn keys_on(&self, card: usize) -> Vec<usize> {
        self.held.keys().filter(|button| button.card == card).map(|button| button.key).collect()
    }

    pub async fn release_due(&mut self, cards: &[WatchedPanel]) {
        let now = Instant::now();
        for (button, hold) in self.held.clone() {
            if hold.end().is_some_and(|end| end <= now) {
                self.held.remove(&button);
                release(button, hold, cards).await;
            }
        }
    }

    pub async fn release_all(&mut self, cards: &[WatchedPanel]) {
        for (button, hold) in std::mem::take(&mut self.held) {
            release(button, hold, cards).await;
        }
    }
}

impl KeyButton {
    /// The panel, and the key's name.
    fn find(self, cards: &[WatchedPanel]) -> Option<(&ObjectProxy, &str)> {
        let card = cards.get(self.card)?;
        Some((&card.proxy, &card.board.keys_and_switches().nth(self.key)?.name))
    }
}

/// Returns true if `button` is a switch.
fn flip_if_switch(button: KeyButton, cards: &[WatchedPanel]) -> bool {
    let Some((panel, name)) = button.find(cards) else { return false };
    let Some(&is_on) = panel.status.switches.get(name) else { return false };
    let (panel, flip) = (panel.clone(), (name.to_owned(), !is_on));
    tokio::spawn(async move { panel.call(SIMULATOR, "SetSwitch", &flip).await });
    true
}

async fn release(button: KeyButton, hold: KeyHold, cards: &[WatchedPanel]) {
    if !matches!(hold, KeyHold::Tapped { .. }) {
        set_key(button, false, cards).await;
    }
}

async fn set_key(button: KeyButton, down: bool, cards: &[WatchedPanel]) {
    if let Some((panel, key)) = button.find(cards) {
        // The panel may have gone, which the picture will show.
        _ = panel.call(SIMULATOR, "SetKey", &(key, down)).await;
    }
}
