"""A countdown to a time of day while the system's clock is really set, and a program whose daemon dies."""

import re
import subprocess
import time
from pathlib import Path

from breadboard import Chip
from checks import after_scans, run, shows
from installed import FRONT, serve, unit
from rig import until
from wiring import THREE_WIRE

RECIPE = Path("docs/recipes.md").read_text().split("## Failing safe\n")[1]
CONFIG, PROGRAM = (re.search(rf"```{name}\n(.*?)```", RECIPE, re.DOTALL)[1] for name in ("toml", "python"))


def test_it_follows_the_clock_forwards_and_back_and_ends_once(package):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(FRONT)
    ahead_of_monotonic = time.time() - time.monotonic()
    try:
        run("date -s '2030-06-02 06:00'")
        with subprocess.Popen(["segpanel", "timer", "--until", "6:30", "--format", "M", "--wait"]) as timer:
            until(lambda: shows(chip, "00" * 12 + "4F 00 3F"))
            for moment, ram in [
                ("06-02 06:20", "06 00 3F"),
                ("06-02 05:40", "6D 00 3F"),
                ("09-09 06:10", "5B 00 3F"),
            ]:
                run(f"date -s '2030-{moment}'")
                until(lambda ram=ram: shows(chip, "00" * 12 + ram))
            run("date -s '2030-09-09 06:31'")
            assert timer.wait(10) == 0
    finally:
        time.clock_settime(time.CLOCK_REALTIME, time.monotonic() + ahead_of_monotonic)
    assert chip.state()["violations"] == {}


def test_a_program_that_heats_hears_within_a_second_that_the_daemon_has_died(package):
    chip, relay = Chip.attach("front", "vk1638", **THREE_WIRE), Path("/run/relay")
    serve(CONFIG)
    relay.write_text("0")
    Path("/run/safe.py").write_text(PROGRAM)
    run("systemd-run --unit safe -E PYTHONPATH=/project/python/src python3 /run/safe.py /run/relay")
    try:
        until(lambda: shows(chip, "3F 00 71 00 71"), 60)
        for scan in ("01000000", "00000000"):
            chip.keys(scan)
            after_scans(chip, 4)
        until(lambda: relay.read_text() == "1")
        crashed = unit("MainPID")
        run(f"kill -KILL {crashed}")
        until(lambda: relay.read_text() == "0", 1)
        until(lambda: unit("MainPID") not in (crashed, "0") and unit("ActiveState") == "active")
        # The kill may have come in the middle of a key read.
        chip.zero()
    finally:
        subprocess.run(["systemctl", "stop", "safe"])
