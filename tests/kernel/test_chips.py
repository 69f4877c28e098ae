"""Text, brightness and keys on every kind of chip and wire."""

import pytest
from breadboard import Chip
from checks import assert_keys_work, is_dark, run, shows
from datasheets import BRIGHTEST, KEYS, digits, first_key
from rig import table
from wiring import SECOND_TWO_WIRE, THREE_WIRE

pytestmark = pytest.mark.chips


def test_text_ram_and_brightness_from_each_kind_of_client(chips, four, serve):
    serve(four)
    for name, chip in chips.items():
        run(f"segpanel --session -p {name} text 21°C && segpanel --session -p {name} brightness 0")
        assert shows(chip, digits(name, "5B", "06", "63", "39"), 0)
        run(f"segpanel --session -p {name} clear && segpanel --session -p {name} ram write 1 03")
        assert shows(chip, "00 03")

        busctl = f"busctl --user call io.segpanel1 /io/segpanel1/panels/{name} io.segpanel1."
        run(f"{busctl}Panel Clear && {busctl}Display SetText s 12 && {busctl}Panel SetBrightness u 7")
        assert shows(chip, digits(name, "06", "5B"), 7)
        run(f"{busctl}Panel WriteRam uay 0 3 1 2 3")
        assert shows(chip, "01 02 03")


def test_text_and_ram_reach_the_chip(bench, client):
    for name, chip in bench.chips.items():
        assert shows(chip, "06", 4)
        client.call(name, "Display.SetText", "s", "1234")
        assert shows(chip, digits(name, "06", "5B", "4F", "66"))
        client.call(name, "Panel.Clear")
        client.call(name, "Display.SetText", "s", "7")
        client.call(name, "Panel.WriteRam", "uay", 3, b"\x02")
        assert shows(chip, "07 00 00 02")


def test_brightness_runs_from_dimmest_to_brightest(bench, client):
    for name, chip in bench.chips.items():
        for level in range(BRIGHTEST.get(name, 7) + 1):
            client.call(name, "Panel.SetBrightness", "u", level)
            assert shows(chip, "06", level)


def test_each_key_gives_one_press_and_one_release(bench, client):
    for chip in bench.chips.values():
        assert_keys_work(chip, client)


def test_a_display_that_is_off_keeps_its_keys_and_its_content(bench, client):
    for name, chip in bench.chips.items():
        client.call(name, "Panel.SetEnabled", "b", False)
        assert is_dark(chip)
        if name in KEYS:
            assert_keys_work(chip, client, [first_key(name)])
        assert is_dark(chip)
        client.call(name, "Panel.SetEnabled", "b", True)
        assert shows(chip, "06", 4)


def test_fixed_addresses_a_separate_dout_and_the_second_i2c_address(serve, client):
    wide = Chip.attach("wide", "vk1638", dout=4, **THREE_WIRE)
    plain = Chip.attach("plain", "vk1640", **SECOND_TWO_WIRE)
    bright = Chip.attach("bright", "vk16d33", address=0x43)
    serve(
        table("wide", chip="TM1629", dout="GPIO4", addressing="fixed", text="12", **THREE_WIRE)
        + table("plain", chip="vk1640", sclk=5, din=6, addressing="fixed", text="12")
        + table("bright", chip="vk16d33", address="0x43", digits=6, brightness=15, text="12")
    )
    assert shows(wide, "06 00 5B") and shows(plain, "06 5B") and shows(bright, "06 5B", 15)
    assert max(len(data) for _, _, data in plain.state()["log"]) == 4
    assert bright.state()["grids"] == 6
    wide.keys("00000080")
    assert client.edge() == ("wide", "down", "K0-KS8")


def test_chips_that_share_lines_keep_to_their_own_frames_and_keys(serve, client):
    wiring = {
        "a": ("vk1638", THREE_WIRE),
        "b": ("vk1638", {**THREE_WIRE, "stb": 18}),
        "c": ("vk1640", SECOND_TWO_WIRE),
        "d": ("vk1640", {**SECOND_TWO_WIRE, "dio": 12}),
    }
    chips = {name: Chip.attach(name, model, **lines) for name, (model, lines) in wiring.items()}
    serve("".join(table(name, chip=model, **lines) for name, (model, lines) in wiring.items()))
    for name, text in zip(chips, "1234", strict=True):
        client.call(name, "Display.SetText", "s", text)
    assert all(shows(chip, ram) for chip, ram in zip(chips.values(), ["06", "5B", "4F", "66"], strict=True))
    for scan, what in (("01000000", "down"), ("00000000", "up")):
        chips["b"].keys(scan)
        assert client.edge() == ("b", what, "K3-KS1")
