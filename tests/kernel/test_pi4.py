"""A Raspberry Pi 4's interconnect, which now and then holds a write until the next access."""

import breadboard
import pytest
from breadboard import Chip
from checks import assert_keys_work, shows, take_violations
from datasheets import digits
from rig import table, until
from wiring import FOUR, wiring_of

pytestmark = pytest.mark.usefixtures("pi4")


def test_the_four_chips_need_only_their_pins(chips, serve, client):
    serve("".join(table(model, chip=model, **lines) for model, lines in FOUR.items()))
    for model, chip in chips.items():
        held_before = breadboard.board()["held_writes"]
        for text, glyph in [("2222", "5B"), ("5555", "6D"), ("1111", "06")] * 20:
            client.call(model, "Display.SetText", "s", text)
            assert shows(chip, digits(model, *[glyph] * 4))
        assert_keys_work(chip, client)
        statistics = client.call(model, "Panel.GetStatistics")
        assert (statistics["errors"], statistics["rejected_scans"]) == (0, 0)
        assert model == "vk16d33" or breadboard.board()["held_writes"] - held_before > 100


@pytest.mark.parametrize("model", ["vk1638", "vk1640", "vk1651"])
def test_without_read_back_held_writes_break_the_datasheet(serve, model):
    chip = Chip.attach(model, model, **wiring_of(model))
    with serve(table(model, chip=model, read_back=False, refresh_ms=10, **wiring_of(model))):
        until(lambda: "clock_width" in chip.state()["violations"])
    take_violations(chip)


@pytest.mark.parametrize(("computer", "settings"), [("pi3", {}), ("pi4", {"read_back": False})])
def test_a_pi_3_and_a_file_that_says_so_read_no_edge_back(serve, client, computer, settings):
    breadboard.send("become", computer)
    serve(table("front", chip="vk1640", refresh_ms=60_000, **wiring_of("vk1640"), **settings))
    client.call("front", "Panel.WriteRam", "uay", 0, b"\xff" * 16)
    before = breadboard.board()["line_operations"]
    client.call("front", "Panel.WriteRam", "uay", 0, bytes(16))
    # C0 and 16 zeros: two clock edges a bit and for the stop, two changes of data, a start and a stop.
    assert breadboard.board()["line_operations"] - before == 2 * (17 * 8 + 1) + 2 + 2
