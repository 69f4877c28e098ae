"""Roots that keep no writes, and the manual's way to keep preferences all the same."""

import contextlib
import os
import re
from pathlib import Path

import pytest
from breadboard import Chip
from checks import run, shows
from installed import CONFIG, FRONT, MEMBER, purge, serve, unit
from rig import until
from wiring import THREE_WIRE

WITH_PREFERENCE = FRONT + "preferences = { target = { min = 30, max = 90, default = 55 } }\n"
STATE = "/var/lib/segpanel"
LOST = "lost at the next boot"


@contextlib.contextmanager
def mounted(arguments, place):
    run(f"systemctl stop segpaneld; mkdir -p {place} && mount {arguments} {place}")
    try:
        yield
    finally:
        run(f"systemctl stop segpaneld; umount {place}")


@contextlib.contextmanager
def overlay_of_var_lib(writes):
    """As `overlayroot` makes it, with the directory `writes` in place of its tmpfs."""
    run(f"mkdir -p {writes}/upper {writes}/work")
    layers = f"lowerdir=/var/lib,upperdir={writes}/upper,workdir={writes}/work"
    with mounted(f"-t overlay -o {layers} overlayroot", "/var/lib"):
        yield


@contextlib.contextmanager
def overlay_in_memory():
    with mounted("-t tmpfs -o size=77M tmpfs-root", "/media/root-rw"), overlay_of_var_lib("/media/root-rw"):
        yield


def warnings():
    """Of `doctor` and of the log, once the daemon has looked at its disk."""
    run("segpanel preference target 57")
    return run(f"{MEMBER} segpanel doctor"), run(f"journalctl _PID={unit('MainPID')} -p warning")


@pytest.mark.parametrize(
    "memory", [overlay_in_memory, lambda: mounted("-t tmpfs tmpfs", STATE)], ids=["overlay", "tmpfs"]
)
def test_preferences_that_are_only_in_memory_get_a_warning(front, memory):
    with memory():
        serve(FRONT)
        assert LOST not in run("segpanel doctor")
        serve(WITH_PREFERENCE)
        until(lambda: LOST in run("segpanel doctor"))
        doctor, log = warnings()
        assert re.search(f"WARN preferences: {STATE} .*{LOST}", doctor) and log.count(LOST) == 1


def test_an_overlay_whose_writes_go_to_a_disk_gets_none(front):
    with overlay_of_var_lib("/srv/writes"):
        serve(WITH_PREFERENCE)
        assert LOST not in "".join(warnings())


@pytest.mark.slow
def test_the_manuals_mount_keeps_preferences_under_an_overlay(front):
    mount = Path("/etc/systemd/system/var-lib-segpanel.mount")
    [text] = re.findall(r"```ini\n *(\[Mount\].*?)```", Path("docs/install.md").read_text(), re.DOTALL)
    # A directory on the machine's only disk stands in for the partition.
    Path("/srv/partition").mkdir()
    mount.write_text(re.sub("What=.*", "What=/srv/partition\nOptions=bind", text))
    run("systemctl daemon-reload")
    try:
        for value_at_boot in ("55", "57"):
            with overlay_in_memory():
                try:
                    serve(WITH_PREFERENCE)
                    assert run("segpanel preference target").strip() == value_at_boot
                    assert LOST not in "".join(warnings())
                finally:
                    run(f"systemctl stop {mount.name}")
    finally:
        mount.unlink()
        run("systemctl daemon-reload")


@pytest.mark.slow
def test_a_package_that_was_installed_into_an_image_starts_on_a_read_only_root(package):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    purge()
    # With an empty /run, the package's scripts find no running systemd.
    run(f"unshare --mount sh -c 'mount -t tmpfs run /run && dpkg -i {os.environ['PACKAGE']}'")
    CONFIG.write_text(WITH_PREFERENCE)
    run("systemctl daemon-reload && systemctl reload dbus")
    run("journalctl --relinquish-var && mount -o remount,ro /")
    try:
        run("systemctl start segpaneld")
        assert shows(chip, "06")
        until(lambda: f"WARN preferences: {STATE} is read-only" in run("segpanel doctor"))
    finally:
        run("mount -o remount,rw /")
