"""The armhf package, unpacked in UNPACKED, on a Raspberry Pi Zero's processor under qemu-user.

Its C library is linked in statically, so whatever that library looks up at run time is in doubt.
"""

import os
import signal
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

EMULATE = Path(__file__).parents[2] / "scripts/emulate"
BINARIES = Path(os.environ["UNPACKED"]) / "usr/bin"


def segpanel(*arguments):
    command = [EMULATE, BINARIES / "segpanel", *arguments]
    return subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


@pytest.fixture
def etc(tmp_path, monkeypatch):
    """qemu-user opens a file here in place of the one in /etc."""
    etc = tmp_path / "root/etc"
    etc.mkdir(parents=True)
    monkeypatch.setenv("QEMU_LD_PREFIX", str(etc.parent))
    return etc


@pytest.fixture
def bus(tmp_path, monkeypatch):
    address = f"unix:path={tmp_path}/bus"
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", address)
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
    command = ["dbus-daemon", "--session", "--print-address", f"--address={address}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as daemon:
        daemon.stdout.readline()
        yield
        daemon.terminate()


def test_the_emulated_processor_refuses_armv7(tmp_path):
    program = tmp_path / "armv7"
    source = ".arch armv7-a\n.global _start\n_start: movw r0, #0\nmov r7, #1\nsvc #0\n"
    build = ["arm-linux-gnueabi-gcc", "-nostdlib", "-static", "-x", "assembler", "-", "-o", program]
    subprocess.run(build, input=source, text=True, check=True)
    assert subprocess.run(["qemu-arm", "-cpu", "cortex-a7", program]).returncode == 0
    assert subprocess.run([EMULATE, program], cwd=tmp_path).returncode == -signal.SIGILL


@pytest.mark.parametrize(
    ("group", "finding"),
    [
        (f"segpanel:x:{os.getgid()}:\n", "ok   group: zero may use the daemon"),
        ("", "FAIL group: there is no group segpanel"),
    ],
)
def test_users_and_groups_are_looked_up(etc, bus, group, finding):
    # As on Debian. A name that the files lack makes glibc try to load systemd's module.
    (etc / "nsswitch.conf").write_text("passwd: files systemd\ngroup: files systemd\n")
    (etc / "passwd").write_text(f"zero:x:{os.getuid()}:{os.getgid()}::/:/bin/sh\n")
    (etc / "group").write_text(group)
    (etc / "empty.toml").touch()
    assert finding in segpanel("doctor", "--config", etc / "empty.toml")


@pytest.mark.parametrize("source", ["TZ", "/etc/localtime"])
def test_the_clock_is_in_the_local_time_zone(etc, bus, monkeypatch, source):
    if source == "TZ":
        monkeypatch.setenv("TZ", "Asia/Kathmandu")
    else:
        monkeypatch.delenv("TZ", raising=False)
        (etc / "localtime").symlink_to("/usr/share/zoneinfo/Asia/Kathmandu")

    def in_kathmandu():
        return f"{datetime.now(UTC) + timedelta(hours=5, minutes=45):%H.%M}"

    command = [EMULATE, BINARIES / "segpaneld", "--session", "--simulate", "--config", "config/segpanel.toml"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as daemon:
        try:
            assert any("serving" in line for line in daemon.stderr)
            before = in_kathmandu()
            assert segpanel("--session", "clock", "%H.%M") == ""
            status = segpanel("--session", "status")
            assert before in status or in_kathmandu() in status
        finally:
            daemon.terminate()
