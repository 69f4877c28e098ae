//! The pictures of `docs/wiring.md`, against the tables below them and against `segpaneld --check`.

use roxmltree::{Document, Node};

use crate::manual::{RECIPES, block};
use crate::rig::*;

const WIRING: &str = include_str!("../../docs/wiring.md");
const PICTURES: [(&str, &str); 3] = [
    ("wiring-led-and-key.svg", include_str!("../../docs/wiring-led-and-key.svg")),
    ("wiring-knob.svg", include_str!("../../docs/wiring-knob.svg")),
    ("wiring-keypad.svg", include_str!("../../docs/wiring-keypad.svg")),
];

#[derive(Debug, PartialEq)]
struct Wire {
    module_pin: String,
    signal: String,
    header_pin: usize,
}

type Point = (i32, i32);

fn table_below(picture: &str) -> Vec<Wire> {
    let (_, below) = WIRING.split_once(&format!("({picture})\n\n")).unwrap();
    let wire = |row: &str| {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        Wire { module_pin: cells[1].into(), signal: cells[2].into(), header_pin: cells[3].parse().unwrap() }
    };
    below.lines().take_while(|line| line.starts_with('|')).skip(2).map(wire).collect()
}

fn child<'a>(group: Node<'a, 'a>, tag: &str, index: usize) -> Node<'a, 'a> {
    group.children().filter(|node| node.has_tag_name(tag)).nth(index).unwrap()
}

fn groups<'a>(svg: &'a Document, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    svg.descendants().filter(move |node| node.attribute("class") == Some(class))
}

fn circle_centre(group: Node) -> Point {
    let coordinate = |name| child(group, "circle", 0).attribute(name).unwrap().parse().unwrap();
    (coordinate("cx"), coordinate("cy"))
}

fn label(group: Node, index: usize) -> String {
    child(group, "text", index).text().unwrap().into()
}

/// The places of the pins 1 to 40. A header is numbered row by row, from the top left.
fn header_pins(svg: &Document) -> Vec<Point> {
    let mut pins: Vec<Node> =
        groups(svg, "header").next().unwrap().children().filter(Node::is_element).collect();
    pins.sort_by_key(|&pin| (circle_centre(pin).1, circle_centre(pin).0));
    let labels: Vec<String> = pins.iter().map(|&pin| label(pin, 0)).collect();
    assert_eq!(labels, (1..=40).map(|number| number.to_string()).collect::<Vec<_>>());
    pins.into_iter().map(circle_centre).collect()
}

/// Follows each line of the picture to the pin on which it ends.
fn drawn_wires(svg: &str) -> Vec<Wire> {
    let svg = Document::parse(svg).unwrap();
    let pins = header_pins(&svg);
    let point = |text: &str| text.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()));
    let wire = |group| {
        let points = child(group, "polyline", 0).attribute("points").unwrap();
        let path: Vec<Point> = points.split(' ').map(|text| point(text).unwrap()).collect();
        assert_eq!(path[0], circle_centre(group));
        let header_pin = 1 + pins.iter().position(|pin| Some(pin) == path.last()).unwrap();
        Wire { module_pin: label(group, 0), signal: label(group, 1), header_pin }
    };
    groups(&svg, "wire").map(wire).collect()
}

#[test]
fn each_picture_shows_the_wires_of_its_table() {
    for (name, svg) in PICTURES {
        assert_eq!(drawn_wires(svg), table_below(name), "{name}");
    }
}

#[tokio::test]
async fn the_tables_have_the_wires_that_the_knobs_recipe_means() {
    let (_, listed) = Rig::idle(block(RECIPES, "## A knob", "toml")).await.check();
    let [board, knob, _] = PICTURES.map(|(name, _)| table_below(name));
    assert_eq!(board.len(), 5);
    for Wire { module_pin, signal, header_pin } in board {
        let signal = signal.replace("Ground", "ground");
        assert_contains(&listed, &[&format!("front {module_pin}: {signal}, header pin {header_pin}\n")]);
    }
    let wire_to = |pin| knob.iter().find(|wire| wire.module_pin == pin).unwrap();
    for (pin, name) in [("SW", "ok"), ("CLK", "knob 1 A"), ("DT", "knob 1 B")] {
        let Wire { signal, header_pin, .. } = wire_to(pin);
        assert_contains(&listed, &[&format!("{name}: {signal}, header pin {header_pin},")]);
    }
    // The header's other 3.3 V pin, and its last ground pin.
    assert_eq!((wire_to("+").header_pin, wire_to("GND").header_pin), (17, 39));
}

#[tokio::test]
async fn the_keypads_table_has_the_wires_that_its_recipe_means() {
    let (_, listed) = Rig::idle(block(RECIPES, "## A keypad", "toml")).await.check();
    let wires = table_below("wiring-keypad.svg");
    assert_eq!(wires.len(), 8);
    for (index, Wire { signal, header_pin, .. }) in wires.into_iter().enumerate() {
        let line = format!("{} {}", if index < 4 { "row" } else { "column" }, index % 4 + 1);
        assert_contains(&listed, &[&format!("keypad {line}: {signal}, header pin {header_pin},")]);
    }
}
