"""A matrix keypad on GPIO lines. `no_violations` fails any test in which two outputs have met."""

import itertools
import time

import breadboard
import pytest
from breadboard import Keypad, move_button
from devices import INPUT, Line
from rig import table, until
from wiring import KEYPAD, KEYPAD_LINES

LEGEND = ["123A", "456B", "789C", "*0#D"]


def door(**settings):
    return table("door", **{"keypad": KEYPAD, **settings})


def edges_until_d(keypad, client):
    """Taps D, so that what is missing is known without a wait."""
    time.sleep(0.05)
    keypad.press(3, 3)
    edges = (client.edge()[1:] for _ in itertools.count())
    before = [" ".join(edge) for edge in itertools.takewhile(lambda edge: edge != ("down", "D"), edges)]
    keypad.release(3, 3)
    assert client.edge()[1:] == ("up", "D")
    return before


@pytest.mark.chips
@pytest.mark.parametrize("computer", ["pi4", "pi5"])
@pytest.mark.parametrize(
    ("rise_ns", "bounce_us"), [(10_000, 5000), (150_000, 1600)], ids=["short", "long cable"]
)
def test_each_key_gives_one_press_and_one_release(serve, client, computer, rise_ns, bounce_us):
    breadboard.send("become", computer)
    keypad = Keypad.attach(**KEYPAD_LINES, rise_ns=rise_ns)
    serve(door())
    for row, column in itertools.product(range(4), repeat=2):
        keypad.press(row, column, bounce_us)
        assert client.edge() == ("door", "down", LEGEND[row][column])
        time.sleep(0.04)
        keypad.release(row, column, bounce_us)
        assert client.edge() == ("door", "up", LEGEND[row][column])
    assert edges_until_d(keypad, client) == []


def test_it_works_with_uapi_v1_alone(serve, client):
    keypad = Keypad.attach(**KEYPAD_LINES)
    breadboard.send("uapi-v2", "off")
    try:
        serve(door())
        for row in (0, 2):
            keypad.press(row, 1, 5000)
            assert client.edge() == ("door", "down", LEGEND[row][1])
        assert edges_until_d(keypad, client) == []
    finally:
        breadboard.send("uapi-v2", "on")


@pytest.mark.parametrize("diodes", [False, True])
def test_three_corners_give_no_ghost(serve, client, diodes):
    keypad = Keypad.attach(**KEYPAD_LINES, diodes=diodes)
    serve(door(keypad=KEYPAD.replace("rows", f"diodes = {str(diodes).lower()}, rows")))
    for row, column in [(0, 0), (0, 1), (1, 0)]:
        keypad.press(row, column, 5000)
        time.sleep(0.05)
    assert edges_until_d(keypad, client) == ["down 1", "down 2"] + ["down 4"] * diodes
    keypad.release(0, 1, 5000)
    assert sorted(edges_until_d(keypad, client)) == ["down 4"] * (not diodes) + ["up 2"]


def test_an_idle_keypad_is_not_scanned(serve, client):
    keypad = Keypad.attach(**KEYPAD_LINES)
    serve(door())
    assert edges_until_d(keypad, client) == []
    time.sleep(0.05)
    keypad.zero()
    time.sleep(5)
    assert keypad.state()["accesses"] == 0


def test_a_key_that_is_down_at_the_start_is_pressed_and_a_reload_renames_it(serve, client):
    keypad = Keypad.attach(**KEYPAD_LINES)
    keypad.press(2, 2)
    daemon = serve(door())
    until(lambda: client.get("door", "Keypad.Pressed") == ["9"])
    keypad.release(2, 2)
    daemon.config.write_text(door(keypad="{ rows = [5, 6, 13], columns = [12, 16, 20] }"))
    client.call("/io/segpanel1", "Manager.Reload")
    keypad.press(2, 2)
    until(lambda: client.get("door", "Keypad.Pressed") == ["R3C3"])


@pytest.mark.faults
def test_a_held_line_and_a_shorted_column_are_problems_that_end(serve, client):
    keypad = Keypad.attach(**KEYPAD_LINES)
    with Line(6, INPUT):
        serve(door())
        assert "line 6 (GPIO6)" in client.get("door", "Panel.Problem")
    until(lambda: client.get("door", "Panel.Health") == "ok")
    move_button(16, "ground")
    until(lambda: "column 2 of the keypad stays low" in client.get("door", "Panel.Problem"))
    assert edges_until_d(keypad, client) == []
    move_button(16, "open")
    until(lambda: client.get("door", "Panel.Health") == "ok")


def test_the_manuals_way_finds_the_pins_of_a_keypad(serve, client):
    """With the wire of the second row on ground, and the others configured as buttons."""
    keypad = Keypad.attach(**KEYPAD_LINES)
    move_button(6, "ground")
    lines = [5, 13, 19, 12, 16, 20, 21]
    serve(table("pins", keys="{ " + ", ".join(f'{line} = "GPIO{line}"' for line in lines) + " }"))
    for row, column in itertools.product(range(2), range(4)):
        keypad.press(row, column)
        time.sleep(0.03)
        keypad.release(row, column)
    assert [key for _, what, key in (client.edge() for _ in range(8)) if what == "down"] == [
        "12",
        "16",
        "20",
        "21",
    ]
