"""Several modules as one panel."""

import time

import pytest
from breadboard import Chip
from checks import shows
from datasheets import NUMERALS
from jeepney import DBusErrorResponse
from rig import table, until
from wiring import SECOND_TWO_WIRE, TWO_WIRE

PAIR = table("front", board="led-and-key", modules="[{ stb = 17 }, { stb = 4 }]", **TWO_WIRE)


@pytest.fixture
def pair():
    return [Chip.attach(name, "vk1638", stb=stb, **TWO_WIRE) for name, stb in (("left", 17), ("right", 4))]


def numerals_on(chips):
    cells = bytes.fromhex("".join(chip.state()["ram"] for chip in chips))[::2]
    return "".join(str(NUMERALS.index(cell)) if cell in NUMERALS else " " for cell in cells)


@pytest.mark.chips
def test_two_boards_scroll_one_text_and_give_16_keys(pair, serve, client):
    serve(PAIR)
    text = "01234567890123456789"
    client.call("front", "Display.ShowText", "sa{sv}", text, {})
    for step in range(4):
        until(lambda: numerals_on(pair) == text[step : step + 16])
    for chip, suffix in zip(pair, ("", "_2"), strict=True):
        for key in range(8):
            scan = bytearray(4)
            scan[key % 4] = 0x10 if key >= 4 else 0x01
            chip.keys(scan.hex())
            assert client.edge() == ("front", "down", f"S{key + 1}{suffix}")
            chip.keys("00")
            assert client.edge() == ("front", "up", f"S{key + 1}{suffix}")


@pytest.mark.faults
def test_a_dead_module_stops_no_other_and_heals_within_a_second(pair, serve, client):
    left, right = pair
    serve(PAIR)
    right.unplug()
    until(lambda: client.get("front", "Panel.Health") == "no-response")
    assert client.get("front", "Panel.Problem").startswith("module 2: ")
    for _ in range(2):
        with pytest.raises(DBusErrorResponse, match="module 2"):
            client.call("front", "Display.SetText", "s", "1       2")
    for _ in range(2):
        client.call("front", "Display.SetText", "s", "7       2")
    assert shows(left, "07")
    left.keys("01")
    assert client.edge() == ("front", "down", "S1")

    plugged = time.monotonic_ns()
    right.plug()
    until(lambda: shows(right, "5B") and client.get("front", "Panel.Health") == "ok")
    assert right.state()["changed_ns"] - plugged < 1e9


def test_a_call_returns_once_the_slowest_bus_has_its_part(serve, client):
    chips = [
        Chip.attach("digits", "max7219", spi="0.0"),
        Chip.attach("clock", "tm1637", rise_ns=100_000, **SECOND_TWO_WIRE),
        Chip.attach("letters", "ht16k33"),
    ]
    modules = """[
        { board = "max7219-8", digits = 1, spi = "0.0" },
        { board = "clock-4", clk = 5, dio = 6 },
        { board = "ht16k33-14seg" },
    ]"""
    serve(table("front", modules=modules))
    client.call("front", "Display.SetText", "s", "812:34AK2.X")
    rams = ["00" * 7 + "7F", "06 DB 4F 66", "F7 00 70 24 DB 40 00 2D"]
    assert all(shows(chip, ram) for chip, ram in zip(chips, rams, strict=True))
    for level, in_proportion in ((0, 0), (7, 3), (15, 7)):
        client.call("front", "Panel.SetBrightness", "u", level)
        assert [chip.state()["brightness"] for chip in chips] == [level, in_proportion, level]


def test_a_reload_blanks_only_the_module_that_it_takes_away(pair, serve, client):
    left, right = pair
    daemon = serve(PAIR + "text = '1'")
    daemon.config.write_text(table("front", board="led-and-key", text="1", stb=17, **TWO_WIRE))
    client.call("/io/segpanel1", "Manager.Reload")
    assert shows(left, "06") and left.state()["blackouts"] == 0
    assert not right.state()["on"]
