//! Matrices and their fonts, and the simulator's lines and single modules.

use std::collections::HashMap;

use crate::rig::*;

#[tokio::test]
async fn an_own_glyph_gives_way_to_the_narrow_numerals_and_a_euro_has_its_shape() {
    let sign = "[panels.sign]\nboard = 'max7219-8x8'\nchain = 4\n";
    let (_plain_rig, plain) = Rig::serving(sign).await;
    let (_own_rig, own) = Rig::serving(&format!("{sign}[glyphs]\n0 = ['#####', '#...#', '#####']")).await;
    for (number, is_narrow) in [(1_000_000.0, true), (10.0, false)] {
        for client in [&plain, &own] {
            client.call("sign", "Display.ShowNumber", &(number, options([]))).await;
        }
        assert_eq!(own.get::<String>("sign", "Display.Text").await, number.to_string());
        assert_eq!(plain.chip_ram("sign").await == own.chip_ram("sign").await, is_narrow);
    }
    plain.call("sign", "Display.SetText", &"€").await;
    own.call("sign", "Display.SetText", &"?").await;
    assert_ne!(plain.chip_ram("sign").await, own.chip_ram("sign").await);
    assert!(plain.chip_ram("sign").await.iter().any(|&byte| byte != 0));
}

#[tokio::test]
async fn lamps_and_the_buzzer_are_read_from_their_lines() {
    let lines = "indicators = { heat = 'GPIO12', fan = { line = 20, active = 'low' } }
        buzzer = { line = 6, active = 'low' }";
    let (_rig, client) = Rig::serving(&format!("{FRONT}{lines}")).await;
    let lit = async || {
        let lamps: HashMap<String, bool> = client.get("front", "Simulator.Lamps").await;
        [lamps["heat"], lamps["fan"], client.get("front", "Simulator.BuzzerOn").await]
    };
    assert_eq!(lit().await, [false; 3]);
    client.call("front", "Panel.SetIndicator", &("fan", true)).await;
    client.call("front", "Panel.Beep", &vec![60_000u32]).await;
    // The reply to a beep does not wait for the line.
    until("the buzzer sounds", async || lit().await == [false, true, true]).await;
    client.call("front", "Panel.SetEnabled", &false).await;
    assert_eq!(lit().await, [false, false, true]);
}

#[tokio::test]
async fn the_cable_and_the_power_of_one_module_leave_the_other_alone() {
    let (_rig, client) = Rig::serving(
        "[panels.wide]\nboard = 'led-and-key'\nmodules = [{}, {}]\nrefresh_ms = 60000\ntext = '1'",
    )
    .await;
    let before: Vec<u8> = client.get("wide", "Simulator.ChipRam").await;
    client.call("wide", "Simulator.PowerCycleModule", &2u32).await;
    let after: Vec<u8> = client.get("wide", "Simulator.ChipRam").await;
    assert!(after[..16] == before[..16] && after[16..] != before[16..]);

    client.call("wide", "Simulator.SetModuleConnected", &(2u32, false)).await;
    let problem = async || client.get::<String>("wide", "Panel.Problem").await;
    until("a problem", async || problem().await.starts_with("module 2: ")).await;
    client.call("wide", "Simulator.Press", &("S1", 1u32)).await;
    for _ in 0..2 {
        assert_contains(&client.error("wide", "Display.SetText", &"1       2").await, &["module 2"]);
    }
    for _ in 0..2 {
        client.call("wide", "Display.SetText", &"7       2").await;
    }
    for module in [0u32, 3] {
        let refusal = client.error("wide", "Simulator.PowerCycleModule", &module).await;
        assert!(refusal.ends_with("use 1 to 2"), "{refusal}");
    }
}
