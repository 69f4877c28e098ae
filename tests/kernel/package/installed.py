"""The installed package and its unit."""

import os
from pathlib import Path

from checks import run
from rig import table
from wiring import THREE_WIRE

CONFIG = Path("/etc/segpanel/segpanel.toml")
FRONT = table(
    "front",
    board="led-and-key",
    text="1",
    on_exit='{ text = "OFF" }',
    key_codes='{ S1 = "KEY_A" }',
    **THREE_WIRE,
)
PANELS = FRONT + table("timer", chip="vk16d33", text="1")
MEMBER = "runuser -u member --"
STRANGER = "runuser -u stranger --"


def install(package=os.environ["PACKAGE"]):
    """With nobody to answer, a question from dpkg fails this."""
    run(f"dpkg -i {package} </dev/null")


def purge():
    run("dpkg --purge segpanel")


def serve(config):
    CONFIG.write_text(config)
    run("systemctl restart segpaneld")


def unit(name, of="segpaneld"):
    return run(f"systemctl show -P {name} {of}").strip()


def start(name, command, user):
    run(f"systemd-run --unit client-{name} --uid {user} --gid segpanel -E PYTHONPATH {command}")


def daemons_connection():
    return run("busctl call org.freedesktop.DBus / org.freedesktop.DBus GetNameOwner s io.segpanel1")
