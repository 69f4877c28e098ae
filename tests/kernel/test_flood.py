"""A client that writes far faster than the wire."""

import subprocess
import sys

import pytest
from breadboard import Chip
from checks import shows
from rig import table, until
from wiring import THREE_WIRE


@pytest.mark.parametrize("calls", [2000, pytest.param(100_000, marks=pytest.mark.slow)])
def test_calls_whose_replies_are_never_read_stop_nothing(serve, client, calls):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(table("front", board="led-and-key", **THREE_WIRE))
    command = [sys.executable, "-m", "flood", "front", str(calls), "0"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL):
        until(lambda: chip.state()["ram"].startswith(("5b", "6d")))
        chip.keys("01000000")
        assert client.edge() == ("front", "down", "S1")
        until(lambda: shows(chip, "79 00 54 00 5E"), 120)
