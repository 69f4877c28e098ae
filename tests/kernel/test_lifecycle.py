"""What the chips show across a reload, and after the daemon has gone."""

import signal
import subprocess
import time

import pytest
from breadboard import Chip
from checks import is_dark, shows
from rig import table, until
from wiring import SECOND_TWO_WIRE, THIRD_TWO_WIRE, THREE_WIRE


def test_sigterm_applies_on_exit(chips, serve):
    daemon = serve(
        table("a", chip="vk1638", text="1", on_exit='{ text = "OFF" }', **THREE_WIRE)
        + table("b", chip="vk1640", text="1", on_exit="keep", **SECOND_TWO_WIRE)
        + table("c", chip="vk1651", text="1", **THIRD_TWO_WIRE)
        + table("d", chip="vk16d33", text="1")
    )
    daemon.process.terminate()
    assert daemon.process.wait() == 0
    assert shows(chips["vk1638"], "3F 00 71 00 71") and shows(chips["vk1640"], "06")
    for state in (chips["vk1651"].state(), chips["vk16d33"].state()):
        assert (state["on"], int(state["ram"], 16)) == (False, 0)


def test_every_chip_is_left_dark(bench):
    bench.daemon.process.terminate()
    assert bench.daemon.process.wait() == 0
    assert all(is_dark(chip) for chip in bench.chips.values())


@pytest.mark.parametrize("seconds_between", [0, 0.02])
def test_on_exit_is_shown_when_the_bus_stops_first_as_at_shutdown(serve, tmp_path, seconds_between):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    command = ["dbus-daemon", "--session", f"--address=unix:path={tmp_path}/bus", "--print-address"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as bus:
        try:
            daemon = serve(
                table("front", chip="vk1638", text="1", on_exit='{ text = "OFF" }', **THREE_WIRE),
                launcher=f"env DBUS_SESSION_BUS_ADDRESS={bus.stdout.readline()}",
            )
        finally:
            bus.terminate()
    time.sleep(seconds_between)
    daemon.process.terminate()
    daemon.process.wait()
    assert shows(chip, "3F 00 71 00 71")


def test_a_reload_does_not_flicker_the_unchanged_even_on_shared_lines(chips, four, serve, client):
    twin_lines = {**THREE_WIRE, "stb": 18}
    twin = Chip.attach("twin", "vk1638", **twin_lines)
    daemon = serve(four)
    before = {name: chip.state()["changed_ns"] for name, chip in chips.items()}
    daemon.config.write_text(four + table("twin", chip="vk1638", text="7", **twin_lines))
    daemon.process.send_signal(signal.SIGHUP)
    until(lambda: shows(twin, "07"))
    daemon.config.write_text(four)
    client.call("/io/segpanel1", "Manager.Reload")
    assert not twin.state()["on"]
    assert {name: chip.state()["changed_ns"] for name, chip in chips.items()} == before
