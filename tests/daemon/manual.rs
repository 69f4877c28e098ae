//! The manual's shell commands and the shell examples, run under `simulate`.

use crate::rig::*;
use crate::shell::simulate;

const COMMAND_LINE: &str = include_str!("../../docs/command-line.md");
pub const RECIPES: &str = include_str!("../../docs/recipes.md");

/// The first block of code in `language` after `heading`.
pub fn block<'a>(page: &'a str, heading: &str, language: &str) -> &'a str {
    let (_, section) = page.split_once(heading).unwrap();
    section.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0
}

/// Runs a script that must succeed, in which `recipe` is the recipe under `heading`.
#[track_caller]
fn with_recipe(heading: &str, script: &str) -> String {
    succeeding(&format!("recipe() {{\n{}}}\n{script}", block(RECIPES, heading, "sh")))
}

/// A script that waits in vain is stopped.
#[track_caller]
fn succeeding(script: &str) -> String {
    let (status, output) = run(simulate(&[], &format!("(sleep 120; kill $$) &\n{script}")));
    assert_eq!(status, 0, "{output}");
    output
}

#[test]
fn the_first_commands_work() {
    let output = succeeding(block(COMMAND_LINE, "# The command line", "sh"));
    assert_contains(&output, &[r#""blinking":["LED1"]"#, r#""LED2":true"#, r#""brightness":3"#, "-7.5°"]);
}

#[tokio::test]
async fn each_example_of_a_panel_is_a_valid_configuration() {
    for page in [include_str!("../../docs/configuration.md"), include_str!("../../docs/boards.md")] {
        let examples = page.split("```toml\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
        let panels: Vec<&str> = examples.filter(|example| example.contains("[panels.")).collect();
        assert!(!panels.is_empty());
        for panel in panels {
            assert_contains(&Rig::idle(panel).await.check().1, &["ok: 1 panel"]);
        }
    }
}

#[test]
fn the_address_is_shown_at_boot() {
    with_recipe(
        "## The IP address",
        "hostname() { echo 192.0.2.123 2001:db8::1; }; recipe; shows 192.0.2.123",
    );
}

#[test]
fn the_display_is_dim_at_night() {
    let script = "date() { echo $hour; }; for hour in 21 22 00 06 07; do recipe; segpanel brightness; done";
    assert_eq!(with_recipe("## Dimming", script), "7\n0\n0\n0\n7\n");
}

#[test]
fn time_and_temperature_take_turns() {
    // One turn, in place of a wait.
    let script = "turns=0; sleep() { turns=$((turns + 1)); [ $turns = 1 ]; }; cat() { echo 48312; }
        recipe; shows 48°C; shows '[0-9]{2}:[0-9]{2}'";
    with_recipe("## Time and temperature", script);
}

#[test]
fn the_dot_is_for_the_afternoon() {
    let script =
        r"date() { echo $hour; }; hour=09; recipe; shows '[ 0-9:]+'; hour=12; recipe; shows '[ 0-9:]+\.'";
    with_recipe("## A PM dot", script);
}

#[test]
fn a_long_press_runs_the_command() {
    let script = r#"
        systemctl() { segpanel text "$2"; }
        recipe &
        until segpanel status | grep -q -e rEStArt -e my-appliance; do segpanel press S8 --duration-ms 1000; done
        segpanel dismiss; shows my-appliance"#;
    with_recipe("## A command on a long press", script);
}

#[test]
fn the_microwave_is_set_paused_and_cancelled_and_runs_out() {
    // Nothing shows when a script has begun to wait for a key, so each is pressed until it has acted.
    let script = r#"
        press_until() { until segpanel status | grep -q "$2"; do segpanel press $1; sleep 0.5; done; }
        examples/microwave.sh &
        shows 0:30; segpanel press S2 S2 S2 S2; shows 1:10
        segpanel press S8; shows 1:0.
        press_until S8 'LED1 blink'
        [ "$(segpanel timer get)" = "$(segpanel timer get)" ]
        press_until S7 'LED1 off'; shows 1:10
        segpanel press S1 S1 S1 S1 S1 S1 S1; shows 0:00
        segpanel press S8; shows End
        while kill -0 $! 2>/dev/null; do segpanel press S7; done
        wait $!"#;
    succeeding(script);
}

#[test]
fn the_status_display_runs_on_under_its_menu() {
    let script = r#"
        examples/status.sh &
        clock='[0-9]{2}:[0-9]{2}'
        shows "$clock [0-9.-]+"
        open_menu() { until segpanel status | grep -q Addr; do segpanel press S8; sleep 0.5; done; }
        open_menu; segpanel press S1; shows "$clock brt"
        segpanel press S8; shows "$clock 2"; segpanel press S2 S2 S8
        until [ "$(segpanel brightness)" = 4 ]; do sleep 0.05; done
        open_menu; segpanel press S2 S8; wait $!"#;
    succeeding(script);
}
