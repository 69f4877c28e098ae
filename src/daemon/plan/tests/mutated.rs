//! A configuration that has been damaged is refused with its place and a cause, or runs.

use proptest::prelude::*;

use crate::clock::PanelClock;
use crate::config::Config;
use crate::daemon::history::History;
use crate::daemon::plan::{Host, Plan, wiring_list};
use crate::daemon::running::RunningPanel;
use crate::testing::any_mutations;

/// Every word that is worth changing stands between spaces.
const EVERYTHING: &str = r#"
[glyphs]
"≡" = "adg"
[boards.own]
chip = "vk1638"
digits = [ 4 , 3 , 2 ]
segments = [ 1 , 2 , 3 , 4 , 5 , 6 , 7 ]
indicators = { colon = "GRID3-SEG8" , heat = [ "GRID5-SEG1" , "8.1" ] }
colons = { colon = 2 }
bars = [ "GRID6-SEG1" ]
keys = { go = "K1-KS1" }
[panels.front]
board = "own"
clk = 27
dio = "GPIO22"
modules = [ { stb = 17 , rotate = 180 } , { board = "led-and-key" , stb = 5 , digits = 2 , digit_order = [ 1 , 0 ] } ]
keys = { ok = { line = 6 , active = "high" } }
switches = { door = "GPIO13" , float = "K2-KS1" }
knobs = [ { a = 19 , b = 26 , edges = 2 , keys = [ "down" , "up" ] } ]
chords = { child = { keys = [ "go" , "ok" ] , hold_ms = 3000 } , more = [ "ok" , "up" ] }
lock = { key = "child" , indicator = "heat" , text = "LOC" , allow = [ "go" ] }
key_names = { S1_2 = "stop" }
key_codes = { ok = "KEY_ENTER" }
fields = { left = "0-1" , bar = [ "heat" ] }
buzzer = { line = 18, passive = true, hz = 2400 }
keypad = { rows = [0, 1], columns = [14, 15], keys = ["12", ["x", "y"]], diodes = true }
key_beep_ms = 5
debounce_ms = 8
sleep_after_s = 60
brightness = 3
clock = "%H:%M"
on_exit = { text = "≡" }
[panels.sign]
board = "max7219-8x8"
spi = "0.0"
chain = 2
rotate = 90
text = "hi"
[panels.label]
chip = "ht16k33"
address = 0x70
common_anode = true
"#;

const ODD_WORDS: &str = r#"0 1 -1 16 17 255 4294967296 9223372036854775807 1e400 nan true "" "\u0000" "%" "GPIO" "7-0" [] {} [[]] = " é"#;

proptest! {
    #![proptest_config(crate::testing::seeded())]

    #[test]
    fn a_configuration(mutations in any_mutations()) {
        let original: Vec<&str> = EVERYTHING.split_inclusive([' ', '\n']).collect();
        let is_word = |place: &usize| original[*place].contains(char::is_alphanumeric);
        let places: Vec<usize> = (0..original.len()).filter(is_word).collect();
        let values = original.windows(2).filter(|pair| pair[0] == "= ").map(|pair| pair[1].trim());
        let choices: Vec<&str> = values.chain(ODD_WORDS.split(' ')).collect();
        let mut words: Vec<String> = original.iter().map(|&word| word.to_owned()).collect();
        for (place, how) in mutations {
            let place = *place.get(&places);
            words[place] = original[place].replace(original[place].trim(), how.get::<&str>(&choices));
        }
        if let Err(problem) = run(&words.concat()) {
            prop_assert!(problem.starts_with("test.toml:") && !problem.contains(char::is_control), "{problem}");
        }
    }
}

#[test]
fn the_original_runs() {
    assert_eq!(run(EVERYTHING), Ok(()));
}

fn run(file: &str) -> Result<(), String> {
    let config = Config::parse("test.toml", file.as_bytes()).map_err(|error| error.to_string())?;
    Plan::new(&config.panels, &Host::Simulated).complete().map_err(|error| error.to_string())?;
    for panel in config.panels {
        assert!(wiring_list(&panel).contains("VCC"));
        let history = History::new(PanelClock::default(), Default::default(), true);
        RunningPanel::new(panel, PanelClock::default(), Default::default(), history)
            .submit_exit_frame(|_| true);
    }
    Ok(())
}
