"""The manual's stop key, under systemd, through everything that can take another key."""

import re
from pathlib import Path

from breadboard import Chip
from checks import after_scans, run, shows
from installed import MEMBER, serve, unit
from rig import until
from wiring import THREE_WIRE

RECIPE = Path("docs/recipes.md").read_text().split("## A stop key\n")[1]
CONFIG, PROGRAM = (re.search(rf"```{name}\n(.*?)```", RECIPE, re.DOTALL)[1] for name in ("toml", "python"))
MORE = """keys = { ok = "GPIO16", up = "GPIO13" }
chords = { setup = ["S7", "S8"] }
preferences_key = "setup"
preferences = { target = { label = "SEt" } }
lock = { key = "S6" }
sleep_after_s = 10
"""
SCANS = {"start": "01000000", "stop": "00010000", "lock": "00100000", "setup": "00001010"}
HEAT, OFF, SET, END = "76 00 79 00 77 00 78", "3F 00 71 00 71", "6D 00 79 00 78", "79 00 54 00 5E"


def test_it_reaches_a_program_that_heats(package):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(CONFIG + MORE)
    Path("/run/heater.py").write_text(PROGRAM)
    run("systemd-run --unit heater --uid member -E PYTHONPATH=/project/python/src python3 /run/heater.py")

    def tap(key):
        for scan in (SCANS[key], "00000000"):
            chip.keys(scan)
            after_scans(chip, 4)

    def heat():
        until(lambda: shows(chip, OFF), 60)
        tap("start")
        until(lambda: shows(chip, HEAT))

    heat()
    tap("setup")
    until(lambda: shows(chip, SET))
    tap("stop")

    heat()
    run(f"{MEMBER} segpanel notify End --until-key=ok")
    assert shows(chip, END)
    tap("stop")

    heat()
    tap("lock")
    tap("stop")
    until(lambda: shows(chip, OFF))
    assert '"locked":true' in run("segpanel status --json")
    tap("lock")

    heat()
    until(lambda: not chip.state()["on"], 20)
    tap("stop")

    # The program is held up, so the press comes before its layer is back.
    heat()
    run("systemctl kill --signal STOP heater")
    crashed = unit("MainPID")
    run(f"kill -KILL {crashed}")
    until(lambda: unit("MainPID") not in (crashed, "0") and unit("ActiveState") == "active")
    # The kill may have come in the middle of a key read.
    chip.zero()
    tap("stop")
    run("systemctl kill --signal CONT heater")
    until(lambda: shows(chip, OFF))
    run("systemctl stop heater")
