import subprocess

from datasheets import KEYS, press, release
from rig import until


def shows(chip, ram, brightness=None):
    """Whether the chip is lit, with `ram` and then zeros, in a mode that has pins for all of it."""
    state = chip.state()
    expected = ram.replace(" ", "").lower().ljust(len(state["ram"]), "0")
    has_ram = state["ram"] == state.get("lit", expected) == expected
    return state["on"] and has_ram and brightness in (None, state["brightness"])


def is_dark(chip):
    state = chip.state()
    # A TM1650 scans its keys only while it is on, so it is darkened through its RAM.
    return not state["on"] or (chip.name == "tm1650" and int(state["ram"], 16) == 0)


def assert_keys_work(chip, client, keys=None):
    """Each of `keys`, by default all, gives one press and one release. The chip is named after its model."""
    for key in keys or KEYS.get(chip.name, ()):
        press(chip, key)
        assert client.edge() == (chip.name, "down", key)
        release(chip)
        assert client.edge() == (chip.name, "up", key)


def run(command, check=True):
    result = subprocess.run(command, shell=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert not check or result.returncode == 0, result.stdout
    return result.stdout


def after_scans(chip, count):
    goal = chip.state()["key_reads"] + count
    until(lambda: chip.state()["key_reads"] >= goal)


def take_violations(chip):
    """The kinds of violation so far, which then do not fail the test."""
    kinds = set(chip.state()["violations"])
    chip.zero()
    return kinds
