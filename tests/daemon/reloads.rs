//! A reload that changes a panel's board is no restart for its clients.

use std::collections::HashMap;

use zbus::{OwnedObjectPath, OwnedVariant};

use crate::rig::*;

fn reload_with(rig: &Rig, settings: &str) {
    rig.write("segpanel.toml", &format!("{FRONT}{settings}"));
    rig.output_of("reload");
}

/// Gives `keys` once it listens, with S1 held.
async fn holding_a_key(rig: &Rig, client: &Client) -> Process {
    let keys = rig.background("keys", "keys");
    until("it listens", async || rig.output_of("press S8").is_empty() && !rig.read("keys").is_empty()).await;
    client.call("front", "Simulator.SetKey", &("S1", true)).await;
    until("the press", async || rig.read("keys").contains("pressed S1")).await;
    keys
}

/// Lets go of the held key, and gives the presses and releases of every key but S7 and S8.
async fn edges_after_release(rig: &Rig, client: &Client, name: &str) -> Vec<String> {
    client.call("front", "Simulator.SetKey", &(name, false)).await;
    rig.output_of("press S7");
    until("the last key", async || rig.read("keys").contains("released S7")).await;
    let is_edge = |line: &&str| line.starts_with("pressed") || line.starts_with("released");
    rig.read("keys")
        .lines()
        .filter(is_edge)
        .filter(|line| !line.ends_with(['7', '8']))
        .map(String::from)
        .collect()
}

#[tokio::test]
async fn a_held_key_that_is_renamed_is_released_under_its_old_name() {
    let (rig, client) = Rig::serving(FRONT).await;
    let _keys = holding_a_key(&rig, &client).await;
    reload_with(&rig, "key_names.S1 = 'start'");
    assert_eq!(edges_after_release(&rig, &client, "start").await, ["pressed S1", "released S1"]);
    assert!(!rig.read("keys").contains("start"), "nor has it gestures");
}

#[tokio::test]
async fn a_held_key_does_not_notice_a_new_field() {
    let (rig, client) = Rig::serving(FRONT).await;
    let _keys = holding_a_key(&rig, &client).await;
    reload_with(&rig, "fields.time = '4-7'");
    assert_eq!(client.get::<Vec<String>>("front", "Keypad.Pressed").await, ["S1"]);
    assert_eq!(edges_after_release(&rig, &client, "S1").await, ["pressed S1", "released S1"]);
}

#[tokio::test]
async fn a_command_keeps_its_one_layer() {
    type Objects = HashMap<OwnedObjectPath, HashMap<String, HashMap<String, OwnedVariant>>>;
    let (rig, client) = Rig::serving(FRONT).await;
    let mut piped = rig.background("text - --priority 5", "piped");
    for number in 0..40 {
        reload_with(&rig, &format!("key_names.S1 = 'key{number}'"));
        piped.feed(format!("{number}\n").as_bytes());
        client.until_text("front", &number.to_string()).await;
    }
    let objects = client.call(ROOT, "org.freedesktop.DBus.ObjectManager.GetManagedObjects", &()).await;
    assert_eq!(objects.body().deserialize::<Objects>().unwrap().len(), 2);
}

#[tokio::test]
async fn a_notification_is_not_started_again() {
    let (rig, client) = Rig::serving(FRONT).await;
    let mut signals = client.signals(&["NotifyEnded"]).await;
    let mut waiting = rig.background("notify hi --duration-ms 600000 --wait", "waiting");
    client.until_text("front", "hi").await;
    reload_with(&rig, "key_names.S1 = 'start'");
    rig.output_of("dismiss");
    assert_eq!(waiting.code().await, 1);
    rig.output_of("notify next --duration-ms 1");
    for completed in [false, true] {
        assert_eq!(signals.next().await.body().deserialize::<bool>().unwrap(), completed);
    }
}
