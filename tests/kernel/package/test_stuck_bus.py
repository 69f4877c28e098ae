"""Panels on an I2C bus that is stuck or slow, beside one on GPIO, under systemd."""

import subprocess
import time

import breadboard
import pytest
from breadboard import Chip
from checks import run, shows
from installed import CONFIG as CONFIG_FILE
from installed import FRONT, serve, unit
from jeepney import DBusErrorResponse
from rig import Client, table, until
from wiring import THREE_WIRE

ADDRESSES = {f"label{number}": 0x70 + number for number in range(5)}
OBSTACLES = {"stuck": ("hold-scl", "on", "off", "SCL"), "slow": ("stretch", 900, 0, "slow")}


def config(**settings):
    labels = (table(name, board="ht16k33-7seg", address=at, **settings) for name, at in ADDRESSES.items())
    return FRONT + "".join(labels)


CONFIG = config(text="1")


@pytest.fixture
def front(package):
    for name, address in ADDRESSES.items():
        Chip.attach(name, "ht16k33", address=address)
    return Chip.attach("front", "vk1638", **THREE_WIRE)


def all_have_problem(client, word):
    time.sleep(0.25)
    return all(word in client.get(name, "Panel.Problem") for name in ADDRESSES)


def seconds_for(command):
    """On the machine's own clock, which counts instructions."""
    start = time.monotonic()
    run(command)
    return time.monotonic() - start


@pytest.mark.parametrize(("obstacle", "seconds"), [("stuck", 60), ("slow", 40)])
def test_another_bus_runs_undisturbed_and_the_panels_heal(front, obstacle, seconds):
    verb, on, off, word = OBSTACLES[obstacle]
    serve(CONFIG)
    process = unit("MainPID")
    client = Client("SYSTEM")
    client.listen()
    breadboard.send(verb, on)
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        for text, ram, scan, edge in [("2", "5B", "01000000", "down"), ("5", "6D", "00000000", "up")]:
            client.call("front", "Display.SetText", "s", text)
            assert shows(front, ram)
            front.keys(scan)
            assert client.edge() == ("front", edge, "S1")
            time.sleep(1)
    assert all_have_problem(client, word) and front.state()["blackouts"] == 0
    with pytest.raises(DBusErrorResponse, match=f"NoResponse.*{word}"):
        client.call("label0", "Display.SetText", "s", "7")

    breadboard.send(verb, off)
    until(lambda: all(client.get(name, "Panel.Health") == "ok" for name in ADDRESSES), 4)
    until(lambda: shows(Chip("label0"), "07") and shows(Chip("label4"), "06"), 1)
    assert unit("MainPID") == process


@pytest.mark.parametrize("obstacle", OBSTACLES)
def test_a_start_a_reload_and_a_stop_take_a_few_seconds_at_most(front, obstacle):
    verb, on, _, word = OBSTACLES[obstacle]
    serve(CONFIG)
    breadboard.send(verb, on)
    assert seconds_for("systemctl stop segpaneld") < 4.5
    assert shows(front, "3F 00 71 00 71") and unit("Result") == "success"
    assert seconds_for("systemctl start segpaneld") < 4
    assert shows(front, "06")
    client = Client("SYSTEM")
    until(lambda: all_have_problem(client, word))
    assert seconds_for("segpanel reload") < 3


@pytest.mark.parametrize("change", [{}, {"refresh_ms": 500}], ids=["same workers", "a new worker"])
def test_another_bus_is_served_all_through_a_reload(front, change):
    serve(CONFIG)
    client = Client("SYSTEM")
    client.listen()
    breadboard.send("hold-scl", "on")
    CONFIG_FILE.write_text(config(text="7", **change))
    rounds = []
    with subprocess.Popen(["segpanel", "reload"]) as reload:
        while reload.poll() is None:
            start = time.monotonic()
            for text, scan, edge in [("2", "01000000", "down"), ("5", "00000000", "up")]:
                client.call("front", "Display.SetText", "s", text)
                front.keys(scan)
                assert client.edge() == ("front", edge, "S1")
            rounds.append(time.monotonic() - start)
    # On the machine's own clock. One timeout of the adapter is a second.
    assert reload.returncode == 0 and max(rounds) < 0.5

    breadboard.send("hold-scl", "off")
    until(lambda: shows(Chip("label0"), "07") and shows(Chip("label4"), "07"), 5)
