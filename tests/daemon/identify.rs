//! `identify`, answered by someone who looks at a simulated board whose wiring only they know.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::process::Stdio;

use crate::rig::*;

const VK1638: &str = "[panels.front]\nchip = 'vk1638'\n";
const SEVEN: &str = "a b c d e f g p";
const FOURTEEN: &str = "a b c d e f g1 g2 h j k l m n p";

/// For each RAM bit that lights something, the answer that names it.
type Wiring = BTreeMap<usize, String>;

fn wiring(digits: usize, segments: &str, bit_of: impl Fn(usize, usize) -> usize) -> Wiring {
    let mut wiring = Wiring::new();
    for digit in 0..digits {
        for (segment, name) in segments.split(' ').enumerate() {
            wiring.insert(bit_of(digit, segment), format!("{}{name}", digit + 1));
        }
    }
    wiring
}

async fn look(client: &Client, wiring: &Wiring) -> BTreeSet<String> {
    let ram: Vec<u8> = client.get("front", "Simulator.ChipRam").await;
    wiring
        .iter()
        .filter(|(bit, _)| ram[*bit / 8] >> (*bit % 8) & 1 == 1)
        .map(|(_, led)| led.clone())
        .collect()
}

/// A pixel of each segment in the picture, and the columns from one digit to the next.
struct Shape {
    spots: &'static [(&'static str, usize, usize)],
    pitch: usize,
}

#[rustfmt::skip]
const NARROW: Shape = Shape {
    spots: &[("a", 3, 1), ("b", 6, 3), ("c", 6, 7), ("d", 3, 9), ("e", 1, 7), ("f", 1, 3), ("g", 3, 5), ("p", 8, 9)],
    pitch: 9,
};

#[rustfmt::skip]
const WIDE: Shape = Shape {
    spots: &[
        ("a", 5, 1), ("b", 9, 3), ("c", 9, 7), ("d", 5, 9), ("e", 1, 7), ("f", 1, 3), ("g1", 3, 5), ("g2", 7, 5),
        ("h", 3, 3), ("j", 5, 3), ("k", 7, 3), ("l", 3, 7), ("m", 5, 7), ("n", 7, 7), ("p", 11, 9),
    ],
    pitch: 12,
};

/// Reads the five lines of half blocks above the question.
fn pictured(prompt: &str, shape: &Shape) -> BTreeSet<String> {
    let lines: Vec<Vec<char>> =
        prompt.lines().rev().skip(1).take(5).map(|line| line.chars().collect()).collect();
    let is_lit =
        |x: usize, y: usize| lines[4 - y / 2].get(x).is_some_and(|cell| ["█▀", "█▄"][y % 2].contains(*cell));
    let mut lit = BTreeSet::new();
    for digit in 0..8 {
        let spots = shape.spots.iter().filter(|(_, x, y)| is_lit(shape.pitch * digit + x, *y));
        lit.extend(spots.map(|(name, ..)| format!("{}{name}", digit + 1)));
    }
    lit
}

/// A panel that now has the board which `identify` printed.
struct Identified {
    rig: Rig,
    client: Client,
    wiring: Wiring,
    table: String,
    questions: usize,
}

impl Identified {
    async fn reads(&self, command: &str, leds: &str) {
        self.rig.output_of(command);
        assert_eq!(look(&self.client, &self.wiring).await, leds.split(',').map(str::to_owned).collect());
    }
}

/// Answers every question, and names `key`. The module is the one that has that key.
async fn identify(panel: &str, wiring: &Wiring, key: &str) -> Identified {
    let (pins, arguments) = match key.split_once('_') {
        Some((pins, module)) => (pins, format!("identify mine --module {module}")),
        None => (key, "identify mine".to_owned()),
    };
    let shape = if wiring.values().any(|led| led.ends_with("g1")) { WIDE } else { NARROW };
    let (rig, client) = Rig::serving(panel).await;
    let mut command = rig.segpanel(&arguments);
    let mut process =
        Process(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    let errors = process.0.stderr.take().unwrap();
    let mut heard = Vec::new();
    let mut questions = 0;
    let mut key_names = vec!["", "go \"on\""];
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
                yes_if(look(&client, wiring).await == pictured(&prompt, &shape))
            }
            () if prompt.ends_with("several LEDs? [y/n] ") => yes_if(true),
            () if prompt.ends_with("no more: ") => key_names.pop().unwrap().to_owned(),
            () if prompt.ends_with("Press it now.") => {
                client.call("front", "Simulator.SetKey", &(key, true)).await;
                continue;
            }
            () => continue,
        };
        process.feed(format!("{answer}\n").as_bytes());
        heard.clear();
        questions += 1;
    }
    assert!(process.exit().await.success(), "{}", String::from_utf8_lossy(&heard));
    let table = std::io::read_to_string(process.0.stdout.take().unwrap()).unwrap();
    assert_contains(&table, &[&format!(r#""go \"on\"" = "{pins}""#)]);

    rig.write("segpanel.toml", &format!("{panel}board = 'mine'\n{table}"));
    client.call(ROOT, "Manager.Reload", &()).await;
    Identified { rig, client, wiring: wiring.clone(), table, questions }
}

const GRIDS: [usize; 8] = [5, 2, 7, 0, 3, 6, 1, 4];
const LINES: [usize; 8] = [3, 9, 0, 6, 1, 8, 4, 2];
const READS: &str = "1b,1c,1p,2a,2b,2c,3g,4d";

#[tokio::test]
async fn a_board_with_scrambled_pins_is_inferred() {
    let mut common_cathode = wiring(8, SEVEN, |digit, segment| 16 * GRIDS[digit] + LINES[segment]);
    common_cathode.insert(16 * 6 + 5, "led ok".into());
    let board = identify(VK1638, &common_cathode, "K2-KS5").await;
    board.reads("text 1.7-_", READS).await;
    board.reads("led ok on", &format!("{READS},led ok")).await;
    assert!(board.questions <= 40);

    let common_anode = wiring(6, SEVEN, |digit, segment| 16 * GRIDS[segment] + LINES[digit]);
    let board = identify(VK1638, &common_anode, "K2-KS5").await;
    board.reads("text 1.7-_", READS).await;
    assert!(board.questions <= 40);
}

#[tokio::test]
async fn exceptions_to_the_pattern_are_found() {
    // Two segments are swapped on one digit, and a point is really the colon.
    let mut board = wiring(4, SEVEN, |digit, segment| 16 * digit + segment);
    board.extend([(16 + 1, "2e".into()), (16 + 4, "2b".into()), (32 + 7, "3:".into())]);
    identify(VK1638, &board, "K2-KS5").await.reads("text 1.7-:_", &format!("{READS},3:")).await;
}

#[tokio::test]
async fn a_board_with_no_pattern_at_all_is_mapped() {
    let mut bits: Vec<usize> = (0..128).filter(|bit| bit % 16 < 10).collect();
    fastrand::Rng::with_seed(7).shuffle(&mut bits);
    let board = wiring(4, SEVEN, |digit, segment| bits[8 * digit + segment]);
    identify(VK1638, &board, "K2-KS5").await.reads("text 1.7-_", READS).await;
}

#[tokio::test]
async fn segments_past_a_gap_and_on_shared_pins_are_reached() {
    // SEG1 to SEG5, and SEG12 to SEG14, which are grids if there are more than four digits.
    let pins = [13, 0, 12, 1, 11, 2, 3, 4];
    let board = wiring(4, SEVEN, |digit, segment| 16 * digit + pins[segment]);
    for (chip, key) in [("tm1628", "K2-KS10"), ("tm1618", "K2-KS5")] {
        let panel = format!("[panels.front]\nchip = '{chip}'\ndigits = 4\n");
        identify(&panel, &board, key).await.reads("text 1.7-_", READS).await;
    }
}

#[tokio::test]
async fn a_chip_of_four_byte_wide_grids_is_mapped() {
    let board = wiring(4, SEVEN, |digit, segment| 8 * (3 - digit) + 7 - segment);
    identify("[panels.front]\nchip = 'tm1650'\n", &board, "KI7-DIG4").await.reads("text 1.7-_", READS).await;
}

#[tokio::test]
async fn fourteen_segments_and_a_segment_of_two_leds_are_mapped() {
    let mut board = wiring(4, FOURTEEN, |digit, segment| 16 * GRIDS[digit] + (segment * 7) % 15);
    board.extend((0..4).map(|digit| (16 * GRIDS[digit] + 15, format!("{}a", digit + 1))));
    let board = identify("[panels.front]\nchip = 'ht16k33'\n", &board, "K13-KS2").await;
    board.reads("text X.T-", "1h,1k,1l,1n,1p,2a,2j,2m,3g1,3g2").await;
    assert_contains(&board.table, &[r#"[["10.0", "11.7"], "#]);
}

#[tokio::test]
async fn each_colour_of_a_bar_becomes_a_field() {
    let steps = |color: &'static str, first: usize| {
        (0..4).map(move |step| (first - step, format!("bar {} {color}", step + 1)))
    };
    let board: Wiring = steps("red", 3).chain(steps("green", 19)).collect();
    let board = identify(VK1638, &board, "K2-KS5").await;
    board.reads("level 0.5 --field green", "bar 1 green,bar 2 green").await;
}

#[tokio::test]
async fn the_second_module_is_mapped_by_its_own_addresses_and_pins() {
    let board = wiring(4, SEVEN, |digit, segment| 8 * 16 + 16 * GRIDS[digit] + LINES[segment]);
    let panel = format!("{VK1638}modules = [{{ board = 'led-and-key' }}, {{}}]\n");
    identify(&panel, &board, "K2-KS5_2").await.reads("text 1.7-_ --field 8-11", READS).await;
}
