"""The installed package under systemd."""

import re
import subprocess
import time
from pathlib import Path

from breadboard import Chip
from checks import run, shows
from installed import CONFIG, MEMBER, PANELS, install, purge, serve, unit
from rig import Client, until


def test_the_four_chips_show_text_and_give_keys(chips, four, package):
    serve(four)
    for name, chip in chips.items():
        run(f"{MEMBER} segpanel -p {name} text 12")
        assert shows(chip, "06 00 5B" if name == "vk1638" else "06 5B")
    client = Client("SYSTEM")
    client.listen()
    for name, key, down, up in (
        ("vk1638", "K3-KS1", "01000000", "00000000"),
        ("vk1651", "K1-SG1", "f7", "ff"),
    ):
        chips[name].keys(down)
        assert client.edge() == (name, "down", key)
        chips[name].keys(up)
        assert client.edge() == (name, "up", key)


def test_the_panels_are_lit_when_the_restart_returns_by_a_confined_user(front):
    assert shows(front, "06") and shows(Chip("timer"), "06")
    assert run(f"ps -o user:20= -p {unit('MainPID')}").strip() == "segpaneld"
    exposure = re.search(r"exposure level.*: ([\d.]+)", run("systemd-analyze security segpaneld"))
    assert float(exposure[1]) <= 1.5
    assert "FAIL" not in run(f"{MEMBER} segpanel doctor")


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


def test_on_exit_is_shown_when_the_bus_stops_too_as_at_shutdown(front):
    # Like shutdown.target, this stops them all in one transaction, in the order that the units give.
    units = "segpaneld.service dbus.service dbus.socket"
    target = Path("/run/systemd/system/rehearsal.target")
    target.write_text(f"[Unit]\nDefaultDependencies=no\nConflicts={units}\nAfter={units}\n")
    run("systemctl daemon-reload && systemctl start rehearsal.target")
    try:
        assert shows(front, "3F 00 71 00 71")
        assert not Chip("timer").state()["on"]
        daemon_gone = int(unit("InactiveEnterTimestampMonotonic"))
        bus_told_to_stop = int(unit("ActiveExitTimestampMonotonic", of="dbus.service"))
        assert 0 < daemon_gone <= bus_told_to_stop
    finally:
        run("systemctl start dbus.service")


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


def test_a_removal_keeps_the_configuration_and_after_a_purge_an_install_claims_no_pins(front):
    run("dpkg --remove segpanel")
    assert shows(front, "3F 00 71 00 71")
    install()
    assert CONFIG.read_text() == PANELS and shows(front, "06")
    purge()
    assert not CONFIG.parent.exists()

    install()
    assert (unit("ActiveState"), unit("UnitFileState")) == ("active", "enabled")
    assert "segpaneld" not in run("gpioinfo")
    assert "No panels" in run("segpanel list")
    files = run("dpkg -L segpanel")
    for name in ("man1/segpanel.1.gz", "man8/segpaneld.8.gz", "bash-completion/completions/segpanel"):
        assert name in files
