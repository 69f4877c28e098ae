import subprocess

from rig import until


def shows(chip, ram, brightness=None):
    """Whether the chip is lit, with `ram` and then zeros."""
    state = chip.state()
    expected = ram.replace(" ", "").lower().ljust(len(state["ram"]), "0")
    return state["on"] and state["ram"] == expected and brightness in (None, state["brightness"])


def run(command, check=True):
    result = subprocess.run(command, shell=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert not check or result.returncode == 0, result.stdout
    return result.stdout


def after_scans(chip, count):
    goal = chip.state()["key_reads"] + count
    until(lambda: chip.state()["key_reads"] >= goal)
