"""`segpanel snapshot`. With UPDATE_DOCS=1, the README's picture is written anew."""

import os
import re
import subprocess
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest
from page_socket import PageSocket

import segpanel.testing

PROJECT = Path(__file__).parents[2]
DEMO_PANELS = PROJECT / "src/client/commands/demo/panels.toml"
PRESETS = tomllib.loads((PROJECT / "src/display/board/presets.toml").read_text())["boards"]
# Where the middle of each segment is, in fifths of a digit's width and ninths of its height.
PLACES = {"a": (2, 0), "b": (4, 2), "c": (4, 6), "d": (2, 8), "e": (0, 6), "f": (0, 2), "g": (2, 4)}
PLACES |= {
    "G": (1, 4),
    "H": (3, 4),
    "h": (1, 2),
    "j": (2, 2),
    "k": (3, 2),
    "l": (1, 6),
    "m": (2, 6),
    "n": (3, 6),
}


def snapshot():
    return subprocess.check_output(["segpanel", "snapshot"], text=True)


def elements(svg, css_class):
    return [element for element in ElementTree.fromstring(svg).iter() if element.get("class") == css_class]


def outlines(svg, css_class):
    return sum(path.get("d").count("M") for path in elements(svg, css_class))


def labels(svg):
    return [
        element.get("aria-label")
        for element in ElementTree.fromstring(svg).iter()
        if element.get("role") == "img"
    ]


def lit_segments(digit):
    """Reads a digit as the eye does, by where its lit shapes lie."""

    def middles(path):
        for shape in re.findall(r"M([\d. ]+)z", path.get("d")):
            numbers = [float(number) for number in shape.split()]
            yield sum(numbers[::2]) / 6, sum(numbers[1::2]) / 6

    unlit, lit = (list(middles(path)) for path in digit)
    (left, top), (right, bottom) = (map(extreme, zip(*unlit, *lit, strict=True)) for extreme in (min, max))
    names = {place: name for name, place in PLACES.items()}
    places = [(round(4 * (x - left) / (right - left)), round(8 * (y - top) / (bottom - top))) for x, y in lit]
    return "".join(sorted(names[place] for place in places))


@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_has_a_shape_for_each_of_its_leds(preset):
    with segpanel.testing.simulate(board=preset) as panel:
        dark = snapshot()
        panel.write_ram([0xFF] * len(panel.read_ram()))
        full, status = snapshot(), panel.status()
    assert outlines(dark, "lit") == outlines(full, "unlit") == 0
    assert outlines(dark, "unlit") == outlines(full, "lit")
    assert outlines(full, "lit") >= max(8, 7 * (status.digits or 0), 8 * (status.width or 0))
    assert [label for label in labels(full) if label.startswith("Key")] == [
        f"Key {key}: off" for key in status.keys
    ]


@pytest.mark.parametrize(
    ("board", "write", "values", "expected"),
    [
        ("clock-4", "segments", [0x06, 0x5B, 0x66, 0x7D], ["bc", "abdeg", "bcfg", "acdefg"]),
        ("ht16k33-14seg", "wide_segments", [0x0140, 0x0680, 0x1800, 0x2021], ["Gh", "Hjk", "lm", "afn"]),
    ],
)
def test_each_segment_is_drawn_in_its_place(board, write, values, expected):
    with segpanel.testing.simulate(board=board) as panel:
        getattr(panel, write)(values)
        assert [lit_segments(digit) for digit in elements(snapshot(), "digit")] == expected


@pytest.mark.segpanel(
    config="[panels.a]\nboard = 'led-and-key'\nindicators.heat = 'GPIO20'\nsleep_after_s = 600"
)
def test_the_same_state_gives_the_same_bytes_and_brightness_and_sleep_show(simulated_panel, tmp_path):
    panel = simulated_panel
    panel.text("12", blink=True, field="0-1")
    panel.clock("3:4", blink_colon=True, field="2-3")
    panel.indicators(heat="blink", LED1="blink")
    panel.snapshot(tmp_path / "a.svg")
    first = (tmp_path / "a.svg").read_text()
    assert outlines(first, "lit") == 2 + 5 + 5 + 1 + 4 + 2
    for _ in range(4):
        panel.advance(0.25)
        assert snapshot() == first
    panel.set_brightness(7)
    assert elements(snapshot(), "lit")[0].get("fill") > elements(first, "lit")[0].get("fill")
    panel.advance(600)
    assert outlines(snapshot(), "lit") == 0 and "asleep" in snapshot()


@pytest.mark.segpanel(config="[panels.a]\nboard = 'clock-4'\nswitches = { '<a>&\"' = 'GPIO13' }")
def test_names_and_text_stay_text_and_a_file_that_cannot_be_written_is_named(simulated_panel, tmp_path):
    simulated_panel.text("]]></svg>\x01\uffff")
    simulated_panel.set_switch('<a>&"', True)
    assert labels(snapshot()) == ["Display: ]]></svg>\\u{1}\ufffd", 'Switch <a>&": on']
    outcome = subprocess.run(["segpanel", "snapshot", tmp_path / "no/a.svg"], capture_output=True, text=True)
    assert outcome.returncode == 1 and "cannot write" in outcome.stderr


@pytest.mark.segpanel(board="clock-4")
def test_the_name_of_another_format_is_refused(simulated_panel, tmp_path):
    for name in ("x.png", "x.JPG", "x.pdf"):
        outcome = subprocess.run(["segpanel", "snapshot", name], capture_output=True, text=True, cwd=tmp_path)
        assert outcome.returncode == 2 and "is SVG" in outcome.stderr and ".svg" in outcome.stderr
        with pytest.raises(segpanel.InvalidArgument, match="is SVG"):
            simulated_panel.snapshot(tmp_path / name)
    for name in ("x.SVG", "x.tmp", "x"):
        subprocess.run(["segpanel", "snapshot", name], check=True, cwd=tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["x", "x.SVG", "x.tmp"]


def test_a_panel_has_one_colour_on_the_page_and_in_every_snapshot(serve):
    def colour(svg):
        return elements(svg, "unlit")[0].get("fill")

    served = serve("simulate", "--config", DEMO_PANELS, "--web")
    command = ["segpanel", "--address", served.process.stdout.readline().split("=", 1)[1].strip(), "snapshot"]
    with PageSocket(serve("demo", "--web").url) as browser:
        on_page = {panel["name"]: colour(panel["svg"]) for panel in browser.receive("panels")}
    assert len(set(on_page.values())) == 4
    for name in on_page:
        assert colour(subprocess.check_output([*command, "--panel", name])) == on_page[name]


@pytest.mark.segpanel(board="matrix-8x8")
def test_a_point_on_a_matrix_is_a_square_on_the_line_of_the_numerals(simulated_panel):
    def lit_dots(text):
        simulated_panel.text(text)
        path = elements(snapshot(), "lit")[0].get("d")
        return {(int(x), int(y)) for x, y in re.findall(r"M(\d+) (\d+)", path)}

    point = lit_dots(".")
    columns, rows = ({dot[axis] for dot in point} for axis in (0, 1))
    assert (len(point), len(columns), len(rows)) == (4, 2, 2)
    assert max(rows) == max(y for _, y in lit_dots("1"))


def test_the_readmes_picture_is_current():
    with segpanel.testing.simulate(DEMO_PANELS, name="timer") as timer:
        timer.text("tEA", field="name")
        timer.timer("2:59", paused=True, field="time")
        timer.level(0.75, field="leds")
        timer.other("sign").text("MAKE TEA")
        timer.other("cup").pixels(".#..#... ..#..#.. ........ ######.. ######## ######.# #######. .####...")
        timer.other("gauge").level(0.7)
        timer.other("gauge").indicator("frame")
        del os.environ["SEGPANEL_PANEL"]
        picture = subprocess.check_output(["segpanel", "snapshot"], text=True)
    if os.environ.get("UPDATE_DOCS"):
        (PROJECT / "docs/demo.svg").write_text(picture)
    assert (PROJECT / "docs/demo.svg").read_text() == picture
