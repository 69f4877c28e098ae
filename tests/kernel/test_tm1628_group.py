"""What differs within the TM1628 group: modes, gaps in the segments, and keys."""

import pytest
from breadboard import Chip
from checks import assert_keys_work, shows
from rig import table, until
from wiring import THREE_WIRE


@pytest.mark.parametrize(
    ("model", "ram"),
    [
        ("tm1668", "06 00 5B 00 4F 00 66 00"),
        ("tm1618", "06 00 1B 10 0F 10 06 18"),
        ("tm1620", "06 00 5B 00 4F 00 66 00"),
        ("tm1630", "0C 00 B6 00 9E 00 CC 00"),
    ],
)
def test_each_shows_its_bytes_gives_its_keys_and_heals(serve, client, model, ram):
    chip = Chip.attach(model, model, **THREE_WIRE)
    serve(table(model, chip=model, digits=4, text="1234", brightness=5, **THREE_WIRE))
    assert shows(chip, ram, 5) and chip.state()["mode"] == 0
    assert_keys_work(chip, client)
    for fault in (chip.plug, chip.scramble):
        fault()
        until(lambda: shows(chip, ram, 5) and chip.state()["mode"] == 0, 1)


def test_a_reload_that_needs_more_grids_changes_the_mode_and_lights_the_display_again(serve, client):
    def config(grids):
        board = f"[boards.salvaged]\nchip = 'tm1628'\ndigits = {list(range(1, grids + 1))}\n"
        return board + table("front", board="salvaged", text="1" * grids, **THREE_WIRE)

    chip = Chip.attach("front", "tm1628", **THREE_WIRE)
    daemon = serve(config(4))
    for grids, mode in [(4, 0), (5, 1), (6, 2), (7, 3)]:
        daemon.config.write_text(config(grids))
        client.call("/io/segpanel1", "Manager.Reload")
        until(lambda: shows(chip, "06 00" * grids), 0.5)
        assert chip.state()["mode"] == mode
