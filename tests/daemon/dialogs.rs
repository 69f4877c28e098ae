//! `menu` and `ask`. `python/tests/test_dialogs.py` runs them on the key sequences of `tests/tables`.

use crate::rig::*;

const NAMED: &str = "key_names = { S1 = 'up', S2 = 'down', S3 = 'OK', S4 = 'back' }\ntext = 'base'\n";

async fn serving() -> (Rig, Client) {
    Rig::serving(&[FRONT, NAMED].concat()).await
}

#[tokio::test]
async fn a_dialog_prints_what_was_chosen_and_goes() {
    let (rig, client) = serving().await;
    for (dialog, first, keys, status, printed) in [
        ("menu A b C", "A", "down ok", 0, "b\n"),
        ("menu A b C --default C --json", "C", "down S5 ok", 0, "{\"item\":\"A\",\"index\":0}\n"),
        ("menu A b C --index", "A", "up ok", 0, "2\n"),
        ("menu A b", "A", "down back", 1, ""),
        ("ask --min 0 --max 1 --step 0.1", "0.0", "up up up ok", 0, "0.3\n"),
    ] {
        let mut process = rig.background(dialog, "answer");
        client.until_text("front", first).await;
        rig.output_of(&format!("press {keys} --duration-ms 1"));
        assert_eq!((process.code().await, rig.read("answer").as_str()), (status, printed), "{dialog}");
        assert_eq!(client.get::<String>("front", "Display.Text").await, "base");
    }
    assert_eq!(run(rig.segpanel("menu A --timeout 0.01")), (124, String::new()));
}

#[tokio::test]
async fn no_press_is_lost_and_none_reaches_the_program_beneath() {
    let (rig, client) = serving().await;
    let mut beneath = client.signals(&["KeyPressed"]).await;
    let mut dialog = rig.background("ask", "answer");
    client.until_text("front", "0").await;
    // However far the dialog falls behind.
    dialog.signal("STOP");
    rig.output_of(&format!("press {}ok --duration-ms 1", "up ".repeat(12)));
    dialog.signal("CONT");
    assert_eq!((dialog.code().await, rig.read("answer").as_str()), (0, "12\n"));
    rig.output_of("press S8");
    assert_eq!(beneath.next_key().await, "KeyPressed S8");
}

#[tokio::test]
async fn a_menu_keeps_its_place_and_its_keys_through_a_restart() {
    let (mut rig, client) = serving().await;
    let mut dialog = rig.background("menu A b C", "answer");
    client.until_text("front", "A").await;
    rig.output_of("press down");
    client.until_text("front", "b").await;
    rig.start(&[]).await.until_text("front", "b").await;
    rig.output_of("press down ok");
    assert_eq!((dialog.code().await, rig.read("answer").as_str()), (0, "C\n"));
}

#[tokio::test]
async fn a_dialog_that_could_not_be_worked_is_refused() {
    let (rig, _client) = Rig::serving(FRONT).await;
    for (arguments, expected, part) in [
        ("menu A", 1, "no key for up or down; choose keys for up"),
        ("ask --min 5 --max 1", 2, "--min 5 is above --max 1"),
    ] {
        let (status, output) = run(rig.segpanel(arguments));
        assert_eq!(status, expected, "{arguments}");
        assert_contains(&output, &[part]);
    }
}

#[tokio::test]
async fn a_key_that_is_stuck_does_not_keep_a_menu_open() {
    let (rig, client) = Rig::serving(&format!("{FRONT}{NAMED}long_press_ms = 1\nrepeat_ms = 20")).await;
    let mut dialog = rig.background("menu A b --timeout 2", "answer");
    client.until_text("front", "A").await;
    client.call("front", "Simulator.SetKey", &("S8", true)).await;
    assert_eq!(dialog.code().await, 124);
}

#[tokio::test]
async fn the_question_of_a_stopped_program_gives_back_the_display_and_the_keys() {
    let (rig, client) = serving().await;
    let mut beneath = client.signals(&["KeyPressed"]).await;
    let mut dialog = rig.background("menu A b --timeout 1h", "answer");
    client.until_text("front", "A").await;
    dialog.signal("STOP");
    rig.output_of("advance 1h");
    assert_eq!(client.get::<String>("front", "Display.Text").await, "base");
    rig.output_of("press ok");
    assert_eq!(beneath.next_key().await, "KeyPressed OK");
    dialog.signal("CONT");
    assert_eq!(dialog.code().await, 124);
}
