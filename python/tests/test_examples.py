import subprocess
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"


def start(*command):
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def test_busctl(panel):
    assert "-7.5" in subprocess.check_output([EXAMPLES / "busctl.sh", "--user"], text=True)
    assert panel.read_ram() == bytes.fromhex("00 01 00 00 00 00 40 00 87 00 6D 00 63 00 39 00")
    assert panel.status().brightness == 5


def test_countdown(panel, until):
    script = start(EXAMPLES / "countdown.sh", "--session")
    until(lambda: panel.status().text == "PUSH")
    until(lambda: panel.press("S5") or panel.status().text != "PUSH")
    assert script.communicate(timeout=30)[0] == "Started by S5\n"
    assert script.returncode == 0
