"""It runs twice, before and after the machine is cut off."""

import time
from pathlib import Path

from breadboard import Chip, move_button, turn_knob
from checks import run, shows
from installed import serve
from jeepney import MatchRule, message_bus
from rig import NAME, Client, table, until
from wiring import KNOB, OK_BUTTON, OWN_LINES, THREE_WIRE

WAS_CUT_OFF = Path("/job/was-cut-off")
HEATER = table(
    "front",
    board="led-and-key",
    chords='{ setup = { keys = ["ok"], hold_ms = 1000 } }',
    preferences_key="setup",
    preferences="{ eco = { default = true }, target = { min = 30, max = 90, default = 55 }, "
    "firings = { max = 999999, hidden = true } }",
    lock='{ key = "S1", keep = true }',
    **THREE_WIRE,
    **OWN_LINES,
)


def push_knob(seconds=0.1):
    for position in ("ground", "open"):
        move_button(OK_BUTTON, position)
        time.sleep(seconds)


def test_a_preference_from_the_knob_a_hidden_counter_and_the_lock_outlast_a_power_cut(package):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    if WAS_CUT_OFF.exists():
        run("systemctl restart segpaneld")
        assert run("segpanel preference") == "eco off\ntarget 57\nfirings 12\n"
        assert Client("SYSTEM").get("front", "Keypad.Locked") is True
        assert not Path("/var/tmp/never-synced").exists()
        return
    serve(HEATER)
    run("sync")
    client = Client("SYSTEM")
    rule = MatchRule(type="signal", interface=f"{NAME}.Preferences")
    client.send(message_bus.AddMatch(rule))
    with client.connection.filter(rule) as changes:
        push_knob(1.2)
        turn_knob(*KNOB, 4)
        push_knob()
        turn_knob(*KNOB, 8)
        until(lambda: shows(chip, "00" * 12 + "6D 00 07"))
        push_knob()
        assert client.connection.recv_until_filtered(changes, timeout=10).body[:2] == ("target", ("x", 57))
    run("segpanel preference firings 12 eco off")
    run("segpanel lock")
    assert chip.state()["violations"] == {}
    Path("/var/tmp/never-synced").touch()
    WAS_CUT_OFF.touch()
    Path("/proc/sysrq-trigger").write_text("b")
