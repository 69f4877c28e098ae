"""The daemon's moves to a new connection, under the packaged bus policy and unit."""

import os
import pty
import re
import subprocess
from pathlib import Path

import pytest
from checks import after_scans, run, shows
from installed import MEMBER, daemons_connection, start, unit
from jeepney import DBusErrorResponse, MatchRule, message_bus
from jeepney.wrappers import unwrap_msg
from page_socket import PageSocket
from rig import NAME, Client, method, until

README_PROGRAM = re.search(r"```python\n(.*?)```", Path("README.md").read_text(), re.DOTALL)[1]
LAYER_PROGRAM = """
import segpanel
with segpanel.connect("front") as panel, panel.layer(keys=True) as layer:
    layer.text("8", field="0")
    for event in layer.events():
        layer.text(event.key)
"""
S1, S2, S3 = "01000000", "00010000", "00000100"
SHOWS_S1 = "6D 00 06"


def signal_past_the_quota(timeout):
    with Client("SYSTEM").connection as writer:
        for number in range(300):
            text = method("timer", "Display.SetText", "s", f"{number:4000}")
            unwrap_msg(writer.send_and_get_reply(text, timeout=timeout))


@pytest.fixture
def stall(small_quotas, front):
    """Returns once the bus has stopped reading the daemon, which then takes over a second to move."""
    unread = []

    def stall():
        unread.append(Client("SYSTEM"))
        unread[-1].send(message_bus.AddMatch(MatchRule(sender=NAME)))
        with pytest.raises(TimeoutError):
            signal_past_the_quota(timeout=0.5)

    yield stall
    for client in unread:
        client.connection.close()


@pytest.fixture
def move(stall):
    def move():
        before = daemons_connection()
        stall()
        until(lambda: daemons_connection() != before, 30)

    return move


def queued_for_the_name():
    return Client("SYSTEM").send(message_bus.ListQueuedOwners(NAME))


def press(chip, key):
    for keys in (key, "00000000"):
        chip.keys(keys)
        after_scans(chip, 10)


def test_the_daemon_starts_again_after_two_moves(move, front):
    move()
    move()
    run("systemctl restart segpaneld")
    assert len(queued_for_the_name()) == 1
    run(f"{MEMBER} segpanel -p front text 7")
    assert shows(front, "07")


def test_a_stop_during_a_stall_frees_the_name(stall):
    stall()
    run("systemctl stop segpaneld")
    assert "connecting anew" not in run(f"journalctl _PID={unit('ExecMainPID')}")
    assert not Client("SYSTEM").send(message_bus.NameHasOwner(NAME))


def test_the_daemon_is_back_after_a_crash_during_a_stall(stall, front):
    stall()
    crashed = unit("MainPID")
    run("systemctl kill -s KILL segpaneld")
    until(lambda: unit("MainPID") != crashed and unit("ActiveState") == "active", 15)
    assert "connecting anew" not in run(f"journalctl _PID={crashed}")
    run(f"{MEMBER} segpanel -p front text 7")
    assert shows(front, "07")


def test_a_second_daemon_that_cannot_see_the_firsts_process_leaves_it_the_name(front):
    before = daemons_connection()
    refusal = run("timeout 30 unshare --pid --kill-child runuser -u segpaneld segpaneld", check=False)
    assert "another segpaneld already owns" in refusal and daemons_connection() == before


@pytest.mark.slow
def test_the_readmes_program_outlasts_ten_moves_and_a_restart(move, front, python_package):
    program = README_PROGRAM.replace("timeout=10", "timeout=None")
    command = [*MEMBER.split(), "env", "SEGPANEL_PANEL=front", "python3", "-c", program]
    daemon = unit("MainPID")

    def assert_it_shows_a_key():
        run("segpanel -p front clear")
        until(lambda: press(front, S1) or shows(front, SHOWS_S1), 30)

    with subprocess.Popen(command) as running:
        try:
            for _ in range(10):
                assert_it_shows_a_key()
                move()
            assert unit("MainPID") == daemon
            assert run(f"journalctl _PID={daemon} -p warning -o cat").count("\n") == 10
            run("systemctl restart segpaneld")
            assert_it_shows_a_key()
        finally:
            running.terminate()


@pytest.mark.slow
def test_stopped_clients_that_missed_a_move_go_on(small_quotas, front, python_package):
    start("python", f"python3 -c '{LAYER_PROGRAM}'", "member")
    start("menu", "segpanel -p front menu 1 2 --up S2 --ok S3 --field 7 --timeout 3600", "member")
    client, before = Client("SYSTEM"), daemons_connection()
    until(lambda: client.get("front", "Display.Text") == "8 1", 30)
    run("systemctl kill -s STOP 'client-*'")

    def fill_their_queues():
        """Both hear of all content that has an id."""
        for number in range(10_000):
            client.call("timer", "Display.ShowTimer", "da{sv}", 60, {"id": ("s", f"{number:064}")})

    with pytest.raises(DBusErrorResponse, match="NoReply"):
        fill_their_queues()
    assert daemons_connection() != before
    until(lambda: client.get("front", "Display.Text") == "1")
    run("systemctl kill -s CONT 'client-*'")
    until(lambda: client.get("front", "Display.Text") == "8 1", 30)
    press(front, S2)
    press(front, S3)
    until(lambda: run("journalctl -t segpanel -o cat") == "2\n")
    press(front, S1)
    until(lambda: shows(front, SHOWS_S1))


@pytest.mark.slow
def test_ctrl_z_on_watch_leaves_the_bus_nothing_to_keep(small_quotas, front):
    client, before = Client("SYSTEM"), daemons_connection()
    terminal, shells_end = pty.openpty()
    script = "set -m; segpanel watch --web; read; fg"
    with subprocess.Popen(
        ["setsid", "--ctty", "bash", "-c", script],
        stdin=shells_end,
        stdout=subprocess.PIPE,
        stderr=shells_end,
        text=True,
    ) as shell:
        try:
            with PageSocket(shell.stdout.readline().strip()) as page:
                page.receive("panels")
                os.write(terminal, b"\x1a")
                until(lambda: run(f"ps -o state= --ppid {shell.pid}").strip() == "T")
                signal_past_the_quota(timeout=30)
                client.call("front", "Display.SetText", "s", "42")
                assert daemons_connection() == before
                os.write(terminal, b"\n")
                until(lambda: "Display: 42" in str(page.receive("panels")))
        finally:
            run(f"pkill -KILL -s {shell.pid}")
