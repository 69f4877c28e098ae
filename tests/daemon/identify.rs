//! `identify`, answered by someone who looks at a simulated board whose wiring only they know.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Write};
use std::process::Stdio;

use crate::rig::*;

const PLAIN: &str = "[panels.front]\nchip = 'vk1638'\nclk = 27\ndio = 22\nstb = 17\n";

/// For each RAM bit that lights something, the answer that names it.
type Wiring = BTreeMap<usize, String>;

fn wiring(digits: usize, bit_of: impl Fn(usize, usize) -> usize) -> Wiring {
    let segments = |digit| "abcdefgp".chars().enumerate().map(move |(segment, name)| (digit, segment, name));
    (0..digits)
        .flat_map(segments)
        .map(|(digit, segment, name)| (bit_of(digit, segment), format!("{}{name}", digit + 1)))
        .collect()
}

async fn look(client: &Client, wiring: &Wiring) -> BTreeSet<String> {
    let ram: Vec<u8> = client.get("front", "Simulator.ChipRam").await;
    wiring
        .iter()
        .filter(|(bit, _)| ram[*bit / 8] >> (*bit % 8) & 1 == 1)
        .map(|(_, led)| led.clone())
        .collect()
}

/// Reads the five lines of half blocks above the question.
fn pictured(prompt: &str) -> BTreeSet<String> {
    let lines: Vec<Vec<char>> =
        prompt.lines().rev().skip(1).take(5).map(|line| line.chars().collect()).collect();
    let lit =
        |x: usize, y: usize| lines[4 - y / 2].get(x).is_some_and(|cell| ["█▀", "█▄"][y % 2].contains(*cell));
    let spots = [
        ('a', 3, 1),
        ('b', 6, 3),
        ('c', 6, 7),
        ('d', 3, 9),
        ('e', 1, 7),
        ('f', 1, 3),
        ('g', 3, 5),
        ('p', 8, 9),
    ];
    let all = (0..8).flat_map(|digit| spots.map(|spot| (digit, spot)));
    all.filter(|&(digit, (_, x, y))| lit(9 * digit + x, y))
        .map(|(digit, (name, ..))| format!("{}{name}", digit + 1))
        .collect()
}

/// Loads the table that comes out, checks it, and gives the number of questions asked.
async fn identify(wiring: &Wiring, text: &str, reads: &str) -> usize {
    let (rig, client) = Rig::serving(PLAIN).await;
    let mut command = rig.segpanel("identify mine");
    let mut process =
        Process(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    let (mut input, errors) = (process.0.stdin.take().unwrap(), process.0.stderr.take().unwrap());
    let (mut heard, mut questions, mut key_names) = (Vec::new(), 0, vec!["", "go \"on\""]);
    for byte in std::io::BufReader::new(errors).bytes() {
        heard.push(byte.unwrap());
        let prompt = String::from_utf8_lossy(&heard).into_owned();
        let yes_if = |condition| if condition { "y" } else { "n" }.to_owned();
        let answer = match () {
            () if prompt.ends_with("what lit? ") => {
                look(&client, wiring).await.pop_first().unwrap_or_default()
            }
            () if prompt.ends_with("anything lit? [y/n] ") => yes_if(!look(&client, wiring).await.is_empty()),
            () if prompt.ends_with("like this? [y/n] ") => {
                yes_if(look(&client, wiring).await == pictured(&prompt))
            }
            () if prompt.ends_with("no more: ") => key_names.pop().unwrap().to_owned(),
            () if prompt.ends_with("Press it now.") => {
                client.call("front", "Simulator.SetKey", &("K2-KS5", true)).await;
                continue;
            }
            () => continue,
        };
        writeln!(input, "{answer}").unwrap();
        (heard, questions) = (Vec::new(), questions + 1);
    }
    assert!(process.exit().await.success(), "{}", String::from_utf8_lossy(&heard));
    let table = std::io::read_to_string(process.0.stdout.take().unwrap()).unwrap();
    assert_contains(&table, &[r#""go \"on\"" = "K2-KS5""#]);

    rig.write("segpanel.toml", &format!("{PLAIN}board = 'mine'\n{table}"));
    client.call(ROOT, "Manager.Reload", &()).await;
    client.call("front", "Display.SetText", &text).await;
    if wiring.values().any(|led| led == "led ok") {
        client.call("front", "Panel.SetIndicator", &("ok", true)).await;
    }
    assert_eq!(look(&client, wiring).await, reads.split(',').map(str::to_owned).collect());
    questions
}

const GRIDS: [usize; 8] = [5, 2, 7, 0, 3, 6, 1, 4];
const LINES: [usize; 8] = [3, 9, 0, 6, 1, 8, 4, 2];
const READS: &str = "1b,1c,1p,2a,2b,2c,3g,4d";

#[tokio::test]
async fn a_board_with_scrambled_pins_is_inferred() {
    let mut common_cathode = wiring(8, |digit, segment| 16 * GRIDS[digit] + LINES[segment]);
    common_cathode.insert(16 * 6 + 5, "led ok".into());
    assert!(identify(&common_cathode, "1.7-_", &format!("{READS},led ok")).await <= 40);
    let common_anode = wiring(6, |digit, segment| 16 * GRIDS[segment] + LINES[digit]);
    assert!(identify(&common_anode, "1.7-_", READS).await <= 40);
}

#[tokio::test]
async fn exceptions_to_the_pattern_are_found() {
    // Two segments are swapped on one digit, and a point is really the colon.
    let mut board = wiring(4, |digit, segment| 16 * digit + segment);
    board.extend([(16 + 1, "2e".into()), (16 + 4, "2b".into()), (32 + 7, "3:".into())]);
    identify(&board, "1.7-:_", &format!("{READS},3:")).await;
}

#[tokio::test]
async fn a_board_with_no_pattern_at_all_is_mapped() {
    let mut bits: Vec<usize> = (0..128).filter(|bit| bit % 16 < 10).collect();
    fastrand::Rng::with_seed(7).shuffle(&mut bits);
    identify(&wiring(4, |digit, segment| bits[8 * digit + segment]), "1.7-_", READS).await;
}
