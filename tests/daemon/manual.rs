//! The manual's shell commands, run under `simulate`.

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
