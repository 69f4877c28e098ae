import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"


def tap(panel, key):
    events = panel.events(timeout=30)
    for down, kind in ((True, "pressed"), (False, "released")):
        panel.simulate_key(key, down)
        next(event for event in events if (event.key, event.kind) == (key, kind))


def start(*command):
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def test_thermostat(panel, until):
    program = start(sys.executable, EXAMPLES / "thermostat.py", "--session")
    until(lambda: panel.status().text == "21.0°C")
    tap(panel, "S2")
    until(lambda: panel.status().text == "21.5°C" and panel.status().indicators["LED1"])
    tap(panel, "S8")
    assert program.communicate(timeout=30)[0] == "Set to 21.5 °C\n"
    assert panel.status().text == "boot"


def test_busctl(panel):
    assert "-7.5" in subprocess.check_output([EXAMPLES / "busctl.sh", "--user"], text=True)
    assert panel.read_ram() == bytes.fromhex("00 01 00 00 00 00 40 00 87 00 6D 00 63 00 39 00")
    assert panel.status().brightness == 5


def test_countdown(panel, until):
    script = start(EXAMPLES / "countdown.sh", "--session")
    until(lambda: panel.status().text == "PUSH")
    until(lambda: tap(panel, "S5") or panel.status().text != "PUSH")
    assert script.communicate(timeout=30)[0] == "Started by S5\n"
    assert script.returncode == 0
