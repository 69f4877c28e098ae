"""From a key scan to events: gestures, uinput, and scans that are noise."""

import time
from itertools import takewhile

import evdev
import pytest
from breadboard import Chip
from checks import after_scans
from rig import table, until
from wiring import SPI, THREE_WIRE

on_each_wire = pytest.mark.parametrize("lines", [THREE_WIRE, SPI], ids=["gpio", "spi"])


def test_a_key_arrives_on_dev_input_as_its_code(serve):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    names, codes = '{ S1 = "start" }', '{ start = "KEY_ENTER" }'
    serve(table("front", board="led-and-key", key_names=names, key_codes=codes, **THREE_WIRE))
    keyboard = next(
        device for device in map(evdev.InputDevice, evdev.list_devices()) if "front" in device.name
    )
    for scan, value in (("01000000", 1), ("00000000", 0)):
        chip.keys(scan)
        event = until(keyboard.read_one)
        assert (event.code, event.value, keyboard.read_one().type) == (28, value, evdev.ecodes.EV_SYN)


def test_gestures(serve, client):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(table("front", board="led-and-key", **THREE_WIRE))
    for scan, seconds in (
        ("01", 1.5),
        ("00", 0.5),
        ("01", 0.08),
        ("00", 0.08),
        ("01", 0.08),
        ("00", 0.5),
        ("10", 0),
    ):
        chip.keys(scan)
        time.sleep(seconds)
    seen = takewhile(lambda event: event[2] == "S1", client.events())
    assert [what for _, what, _ in seen if what not in ("down", "up", "repeat")] == [
        "long-press",
        "double-click",
    ]


@on_each_wire
@pytest.mark.parametrize(("scan", "rejected"), [("ffffffff", 1), ("09000000", 1), ("01000000", 0)])
def test_one_odd_scan_gives_no_event(serve, client, lines, scan, rejected):
    chip = Chip.attach("front", "vk1638", **lines)
    serve(table("front", board="led-and-key", **lines))
    chip.glitch(scan)
    after_scans(chip, 5)
    chip.keys("10000000")
    assert client.edge() == ("front", "down", "S5")
    assert client.call("front", "Panel.GetStatistics")["rejected_scans"] == rejected


@on_each_wire
def test_a_line_stuck_high_gives_no_event(serve, client, lines):
    chip = Chip.attach("front", "vk1638", **lines)
    serve(table("front", board="led-and-key", **lines))
    chip.keys("ffffffff")
    until(lambda: client.get("front", "Panel.Health") == "no-response")
    chip.keys("10000000")
    assert client.edge() == ("front", "down", "S5")


def test_a_tm1650_gives_two_keys_of_a_digit_at_once(serve, client):
    chip = Chip.attach("front", "tm1650")
    serve(table("front", chip="tm1650"))
    chip.keys("7d")
    assert {client.edge(), client.edge()} == {("front", "down", "KI1-DIG2"), ("front", "down", "KI2-DIG2")}


def test_a_key_held_on_an_ht16k33_stays_down_while_frames_are_written(serve, client):
    chip = Chip.attach("front", "ht16k33")
    serve(table("front", chip="ht16k33"))
    chip.keys("01")
    assert client.edge() == ("front", "down", "K1-KS0")
    for number in range(50):
        client.call("front", "Display.SetText", "s", str(number))
    chip.keys("03")
    assert client.edge() == ("front", "down", "K2-KS0")
