//! Finding the keys.

use std::time::Duration;

use anyhow::Result;

use super::module::ChosenModule;
use super::prompt::ask;
use crate::client::connection::{KeyKind, PanelSubscription};
use crate::clock::monotonic;
use crate::display::board::{Key, NAME_CHARS, is_name, same_name};

const PRESS_TIMEOUT: Duration = Duration::from_secs(20);

pub async fn map_keys(module: &ChosenModule, subscription: &mut PanelSubscription) -> Result<Vec<Key>> {
    let mut keys: Vec<Key> = Vec::new();
    while keys.len() < module.keys.len() {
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
        let pressed = pressed?;
        let Some(Key { pins, .. }) = module.keys.iter().find(|key| key.name == pressed) else {
            eprintln!("That key is not on this module.");
            continue;
        };
        match keys.iter().find(|key| key.pins == *pins) {
            Some(key) => eprintln!("That key is already called {}.", key.name),
            None => keys.push(Key { name, pins: pins.clone() }),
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
