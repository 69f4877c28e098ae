//! Finding the keys.

use std::time::Duration;

use anyhow::Result;

use super::prompt::ask;
use crate::client::connection::{KeyKind, PanelSubscription};
use crate::clock::monotonic;
use crate::display::board::{Board, Key, NAME_CHARS, is_name, same_name};

const PRESS_TIMEOUT: Duration = Duration::from_secs(20);

/// `layout` is the board that the panel has now, and its keys are the ones that can be heard.
pub async fn map_keys(layout: &Board, subscription: &mut PanelSubscription) -> Result<Vec<Key>> {
    let mut keys: Vec<Key> = Vec::new();
    while keys.len() < layout.keys.len() {
        let asked_at = monotonic();
        let name = ask("Name a key, or nothing if there are no more:")?;
        if name.is_empty() {
            break;
        }
        if !is_name(&name) || keys.iter().any(|key| same_name(&key.name, &name)) {
            eprintln!("Use a new name, of 1 to {NAME_CHARS} printable characters.");
            continue;
        }
        eprintln!("Press it now.");
        let Ok(pressed) = tokio::time::timeout(PRESS_TIMEOUT, next_press(subscription, asked_at)).await
        else {
            eprintln!("No key was pressed.");
            continue;
        };
        let switch = layout.keys[layout.key(&pressed?)?].switch;
        match keys.iter().find(|key| key.switch == switch) {
            Some(key) => eprintln!("That key is already called {}.", key.name),
            None => keys.push(Key { name, switch }),
        }
    }
    Ok(keys)
}

async fn next_press(subscription: &mut PanelSubscription, since: Duration) -> Result<String> {
    loop {
        let event = subscription.next_key().await?;
        if event.kind == KeyKind::Pressed && Duration::from_micros(event.time_us) >= since {
            return Ok(event.key);
        }
    }
}
