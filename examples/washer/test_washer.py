import subprocess

import pytest

pytestmark = pytest.mark.segpanel("washer.toml")


@pytest.fixture
def program(simulated_panel):
    process = simulated_panel.spawn("washer.py", stdin=subprocess.PIPE, bufsize=0)
    simulated_panel.expect(fields={"time": "1:30"})
    return process


@pytest.fixture
def washer(simulated_panel, program):
    return simulated_panel


def test_a_whole_wash_after_a_delayed_start(washer):
    washer.press("temp")
    washer.press("delay")
    washer.press("start")
    washer.expect(fields={"temp": "60°", "spin": "1200", "delay": "1:00", "time": "1:30"})
    washer.advance("1:00:00")
    washer.expect(indicators={"run": True})

    washer.advance("45m")
    washer.expect(fields={"time": "0:45"}, idle="asleep")
    washer.press("start")  # This only wakes the panel.
    washer.expect(fields={"time": "0:45"}, idle="awake")

    washer.advance("45m")
    washer.expect("donE", indicators={"run": False}, beeping=True)
    washer.advance("10m")
    washer.expect("donE")

    washer.press("start")  # This only takes "donE" away.
    washer.expect(fields={"time": "1:30"}, indicators={"run": False})


def test_the_knob_chooses_until_the_child_lock_is_on_and_an_error_covers_everything(washer, program):
    washer.press("right")
    washer.expect(indicators={"cotton": False, "wool": True}, fields={"time": "0:45"})
    washer.press(["temp", "spin"], duration_ms=1100)
    washer.expect(indicators={"locked": True}, locked=True)
    washer.press("right")
    washer.press("start")
    washer.set_locked(False)

    program.stdin.write(b"E-21\n")
    washer.expect("E-21")
    washer.advance("1:00:00")
    washer.press("delay")
    washer.expect(
        fields={"temp": "40°", "delay": "0h", "time": "0:45"}, indicators={"wool": True, "run": False}
    )
