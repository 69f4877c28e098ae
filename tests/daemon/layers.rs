use crate::rig::*;

#[tokio::test]
async fn a_layer_covers_the_base_and_takes_only_its_owners_calls() {
    let (rig, client) = Rig::serving(&format!("{FRONT}text = '1'")).await;
    let mut signals = client.signals(&["InterfacesAdded", "InterfacesRemoved"]).await;
    let layer = client.acquire("front", 5).await;
    assert!(!client.get::<bool>(&layer, "Layer.Visible").await);
    client.call(&layer, "Display.SetText", &"2").await;
    client.call(&layer, "Layer.SetIndicator", &("LED1", true)).await;
    client.call("front", "Display.SetText", &"3").await;
    let stranger = rig.client().await;
    assert_contains(&stranger.error(&layer, "Display.SetText", &"4").await, &["belongs to"]);
    assert_contains(&stranger.error(&layer, "Layer.Release", &()).await, &["belongs to"]);
    assert!(client.get::<bool>(&layer, "Layer.Visible").await);
    assert_eq!(client.chip_ram("front").await, hex("5B 01"));

    client.call(&layer, "Layer.Release", &()).await;
    assert_eq!(client.chip_ram("front").await, hex("4F"));
    for expected in ["InterfacesAdded", "InterfacesRemoved"] {
        assert_eq!(signals.next().await.header().member().unwrap().as_str(), expected);
    }
}

#[tokio::test]
async fn a_killed_clients_layer_gives_way() {
    let (rig, client) = Rig::serving(&format!("{FRONT}text = '1'")).await;
    let holder = Process(rig.segpanel("text --priority -3 2").spawn().unwrap());
    client.until_shown("front", "5B").await;
    holder.signal("KILL");
    client.until_shown("front", "06").await;
}

#[tokio::test]
async fn a_notification_tops_every_layer_outlives_its_caller_and_ends() {
    let (rig, client) = Rig::serving(FRONT).await;
    let layer = client.acquire("front", i32::MAX).await;
    client.call(&layer, "Display.SetText", &"2").await;
    assert_eq!(run(rig.segpanel("notify 7 --duration-ms 600000")).0, 0);
    assert_eq!(client.chip_ram("front").await, hex("07"));
    client.call("front", "Display.Notify", &("8", 20u32, options([]))).await;
    client.until_shown("front", "5B").await;
}

#[tokio::test]
async fn layers_are_limited_for_each_client_and_in_all() {
    let (rig, latecomer) = Rig::serving(FRONT).await;
    let mut clients = Vec::new();
    for _ in 0..8 {
        let client = rig.client().await;
        for priority in 0..32 {
            client.acquire("front", priority).await;
        }
        assert_contains(
            &client.error("front", "Panel.AcquireLayer", &0).await,
            &["Error.LimitExceeded", "32"],
        );
        clients.push(client);
    }
    assert_contains(
        &latecomer.error("front", "Panel.AcquireLayer", &0).await,
        &["Error.LimitExceeded", "256"],
    );
    clients.pop().unwrap().0.close().await.unwrap();
    until("there is room again", async || {
        latecomer.try_call("front", "Panel.AcquireLayer", &0).await.is_ok()
    })
    .await;
}
