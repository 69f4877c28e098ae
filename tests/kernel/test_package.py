"""The installed package under systemd. These run in order, on one machine."""

import os
import re
import subprocess
import time
from pathlib import Path

import pytest
from breadboard import Chip
from checks import run, shows
from rig import table, until

CONFIG = Path("/etc/segpanel/segpanel.toml")
LINES = {"clk": 27, "dio": 22, "stb": 17}
PANELS = table("front", board="led-and-key", text="1", key_codes='{ S1 = "KEY_A" }', **LINES) + table(
    "timer", chip="vk16d33", text="1"
)
MEMBER, STRANGER = "runuser -u member --", "runuser -u stranger --"

# Prints the first key that it heard before its input closed.
LISTENER = """
import sys
from rig import Client
client = Client("SYSTEM")
client.listen()
print("listening", flush=True)
sys.stdin.read()
try:
    print(client.signal(timeout=1).body[0])
except TimeoutError:
    print("nothing")
"""


def install():
    return run(f"dpkg -i {os.environ['PACKAGE']}")


def unit(name):
    return run(f"systemctl show -P {name} segpaneld").strip()


@pytest.fixture
def front():
    Chip.attach("timer", "vk16d33")
    chip = Chip.attach("front", "vk1638", **LINES)
    CONFIG.write_text(PANELS)
    run("systemctl restart segpaneld")
    yield chip
    run("systemctl stop segpaneld")


def test_a_fresh_install_runs_and_claims_no_pins():
    install()
    run("useradd -G segpanel member && useradd stranger")
    assert (unit("ActiveState"), unit("UnitFileState")) == ("active", "enabled")
    assert "segpaneld" not in run("gpioinfo")
    assert "No panels" in run("segpanel list")
    files = run("dpkg -L segpanel")
    for name in ("man1/segpanel.1.gz", "man8/segpaneld.8.gz", "bash-completion/completions/segpanel"):
        assert name in files


def test_the_panels_are_lit_when_the_restart_returns_by_a_confined_user(front):
    assert shows(front, "06") and shows(Chip("timer"), "06")
    assert run(f"ps -o user:20= -p {unit('MainPID')}").strip() == "segpaneld"
    assert (
        float(re.search(r"exposure level.*: ([\d.]+)", run("systemd-analyze security segpaneld"))[1]) <= 1.5
    )
    assert "FAIL" not in run(f"{MEMBER} segpanel doctor")


def test_the_header_is_found_once_through_a_second_name(front):
    run("ln -s gpiochip1 /dev/gpiochip4 && systemctl restart segpaneld")
    assert shows(front, "06")


def test_a_member_can_write_and_hear_and_a_stranger_can_do_neither(front):
    run(f"{MEMBER} segpanel -p front text 7")
    assert "usermod -aG segpanel" in run(f"{STRANGER} segpanel -p front text 8", check=False)
    owner = run("busctl call org.freedesktop.DBus / org.freedesktop.DBus GetNameOwner s io.segpanel1").split(
        '"'
    )[1]
    direct = f"{STRANGER} busctl call {owner} /io/segpanel1/panels/front io.segpanel1.Display SetText s 8"
    assert "denied" in run(direct, check=False)
    assert "Permission denied" in run(f"{STRANGER} ls /run/segpanel", check=False)
    assert shows(front, "07")

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    listeners = [
        subprocess.Popen([*user.split(), "python3", "-c", LISTENER], **pipes) for user in (MEMBER, STRANGER)
    ]
    assert [listener.stdout.readline() for listener in listeners] == ["listening\n"] * 2
    front.keys("01000000")
    until(lambda: "S1" in run("segpanel -p front status | grep pressed", check=False))
    assert [listener.communicate()[0] for listener in listeners] == ["S1\n", "nothing\n"]


def test_the_manuals_commands_and_python_work_as_typed(front):
    run("cp config/segpanel.toml /etc/segpanel/ && systemctl restart segpaneld")
    manual = "".join(page.read_text() for page in [Path("README.md"), *Path("docs").glob("*.md")])
    lines = "".join(re.findall(r"```sh\n(.*?)```", manual, re.DOTALL)).splitlines()
    commands = [line for line in lines if re.match(r"(segpanel (?!identify|--session)|busctl|date)", line)]
    programs = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(commands) > 15 and len(programs) == 3
    for command in commands:
        assert subprocess.run([*MEMBER.split(), "sh", "-c", command]).returncode in (0, 124), command
    python = ["env", "PYTHONPATH=python/src", "python3", "-c"]
    for program in programs:
        subprocess.run([*MEMBER.split(), *python, program], check=True)
    refusal = subprocess.run([*STRANGER.split(), *python, programs[0]], capture_output=True, text=True).stderr
    assert "AccessDenied" in refusal and "usermod -aG segpanel" in refusal


def test_a_crash_brings_back_content_indicators_and_brightness(front):
    run("segpanel -p front brightness 6 && segpanel -p front led LED1 on && segpanel -p front text 77")
    until(lambda: run("grep -s 77 /run/segpanel/state.json", check=False))
    run("systemctl kill -s KILL segpaneld")
    front.plug()
    until(lambda: shows(front, "07 01 07", 6))


def test_the_daemon_is_back_after_the_bus_restarts(front):
    run("segpanel -p front text 7 && systemctl restart dbus")
    until(lambda: run("segpanel -p front led LED1 on", check=False) == "", 30)
    assert shows(front, "07 01")


def test_the_watchdog_is_fed_until_a_worker_is_stuck(front):
    first = unit("MainPID")
    time.sleep(12)
    assert unit("MainPID") == first
    worker = next(
        task for task in Path(f"/proc/{first}/task").iterdir() if "front" in (task / "comm").read_text()
    )
    with subprocess.Popen(
        ["strace", "-qo/dev/null", "-p", worker.name, "-e", "inject=ioctl:delay_enter=25s"]
    ):
        until(lambda: time.sleep(1) or "Watchdog timeout" in run("journalctl -u segpaneld"), 40)
    until(lambda: unit("MainPID") not in (first, "0") and unit("ActiveState") == "active", 30)
    # The kill may have cut a transfer short.
    front.zero()


def test_a_bad_file_fails_a_reload_and_stops_a_start_for_good(front):
    CONFIG.write_text(PANELS + "brightness = 99\n")
    assert "failed" in run("systemctl reload segpaneld", check=False)
    assert shows(front, "06")
    run("systemctl restart segpaneld", check=False)
    assert (unit("ActiveState"), unit("ExecMainStatus")) == ("failed", "78")
    assert "0 to 15" in run("journalctl -u segpaneld -p err")


def test_an_upgrade_keeps_the_configuration_and_a_purge_removes_it(front):
    install()
    assert CONFIG.read_text() == PANELS and shows(front, "06")
    run("dpkg --purge segpanel")
    assert not CONFIG.exists() and not front.state()["on"]
    install()
