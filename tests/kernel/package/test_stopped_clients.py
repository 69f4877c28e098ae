"""Programs that stop or hang, on whichever program provides the system bus."""

import re
import subprocess
import time
from pathlib import Path

from checks import run, shows
from installed import CONFIG, MEMBER, daemons_connection, start, unit
from rig import Client, until

RECIPES = Path("docs/recipes.md").read_text()
SUBSCRIBERS = {
    "keys": "segpanel -p front keys",
    "wait-key": "segpanel -p front wait-key S8",
    "menu": "segpanel -p front menu 1 --up S1 --ok S2 --field 7",
    "python": """python3 -c 'import segpanel; list(segpanel.connect("front").events())'""",
}
EVERYTHING = """python3 -c 'import rig, jeepney
client = rig.Client("SYSTEM")
client.send(jeepney.message_bus.AddMatch(jeepney.MatchRule(sender=rig.NAME)))
while True: client.connection.receive()'"""


def longest_wait_for_a_call(seconds):
    """The stopwatch runs meanwhile."""
    longest, end = 0, time.monotonic() + seconds
    while (began := time.monotonic()) < end:
        run(f"{MEMBER} segpanel -p front status")
        longest = max(longest, time.monotonic() - began)
        time.sleep(0.5)
    return longest


def test_a_stopwatch_runs_past_the_quota_of_the_bus_beside_stopped_subscribers(
    small_quotas, front, python_package
):
    client = Client("SYSTEM")
    daemon, connection = unit("MainPID"), daemons_connection()
    for name, command in SUBSCRIBERS.items():
        start(name, command, "member")
    # dbus-broker's quota is for all the programs of a user.
    start("everything", EVERYTHING, "stranger")
    countdown = f"{MEMBER} segpanel -p front timer 150 --format M --field 0 --priority 5 --wait"
    with subprocess.Popen(countdown.split()) as waiting:
        time.sleep(10)
        assert client.get("front", "Display.Text") == "3 1"
        run(f"systemctl kill -s STOP {' '.join(f'client-{name}' for name in SUBSCRIBERS)}")
        run("segpanel -p timer timer --up --decimals 2")
        assert longest_wait_for_a_call(20) < 1
        assert daemons_connection() == connection

        run("systemctl kill -s STOP client-everything")
        assert longest_wait_for_a_call(60) < 5
        has_moved = daemons_connection() != connection
        assert has_moved or "does not have the resources" in run("journalctl -u dbus-broker")
        run("segpanel -p timer clear; systemctl kill -s CONT 'client-*'")
        until(lambda: client.get("front", "Display.Text") == "1 1")
    assert waiting.returncode == 0
    assert unit("MainPID") == daemon


def test_the_layer_of_a_program_that_hangs_goes_and_a_fault_shows(front, python_package):
    section = RECIPES.split("## A program that hangs\n")[1].split("\n## ")[0]
    config, program, service = re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)
    CONFIG.write_text(config)
    Path("/opt/oven").mkdir(exist_ok=True)
    Path("/opt/oven/oven.py").write_text(program)
    Path("/etc/systemd/system/oven.service").write_text(service)
    run("systemctl restart segpaneld")
    assert shows(front, "79 00 50 00 50")

    run("systemctl start oven")
    until(lambda: shows(front, "50 00 1C 00 54"), 30)
    program = unit("MainPID", of="oven")
    time.sleep(25)
    assert unit("MainPID", of="oven") == program
    run(f"kill -STOP {program}")
    until(lambda: shows(front, "79 00 50 00 50"), 15)
    until(lambda: shows(front, "50 00 1C 00 54"), 30)
    run("systemctl stop oven")
