"""`play`, and a panel with a keypad and no chip, through the package, the test kit and the pictures."""

import subprocess
from xml.etree import ElementTree

import pytest

import segpanel

DOOR = """
[panels.door]
keypad = { rows = [5, 6, 13, 19], columns = [12, 16, 20] }
keys = { bell = "GPIO4" }
buzzer = { line = 18, passive = true }
"""
# Four minutes of 440 Hz, and then as long of 880 Hz.
LONG_TUNE = "long:d=1,o=4,b=1:a,a5"

on_the_door = pytest.mark.segpanel(config=DOOR)


@on_the_door
def test_a_program_waits_for_its_tune_unless_that_is_replaced(simulated_panel):
    playing = simulated_panel.start(simulated_panel.play, LONG_TUNE, wait=True)
    simulated_panel.expect(pitch=440, beeping=True)
    with pytest.raises(segpanel.InvalidArgument, match='note 1, "x" at character 6'):
        simulated_panel.play("bad::x")
    simulated_panel.advance(240)
    simulated_panel.expect(pitch=880)
    simulated_panel.advance(240)
    assert playing.result(30) is True

    playing = simulated_panel.start(simulated_panel.play, LONG_TUNE, wait=True)
    simulated_panel.expect(pitch=440)
    assert simulated_panel.play("rest:d=1,b=1:p,a") is None
    assert playing.result(30) is False
    with pytest.raises(AssertionError, match="a tune is under way"):
        simulated_panel.expect(pitch=0, timeout=0)
    assert simulated_panel.next_event(0) is None


@on_the_door
def test_a_code_is_typed_with_no_display_and_a_hidden_timer_runs(simulated_panel, until):
    code = simulated_panel.start(simulated_panel.ask_digits, 3, secret=True)
    until(lambda: simulated_panel.status().layers)
    for key in "407#":
        simulated_panel.press(key)
    assert code.result(30) == "407"
    assert simulated_panel.timer(0.01, field="hidden:latch", wait=True)


@pytest.mark.segpanel(config="[panels.oven]\nboard = 'digits-4'\nbuzzer = { line = 18, passive = true }")
def test_a_notification_takes_a_tune_or_a_pattern(simulated_panel):
    simulated_panel.notify("End", 600_000, tune=LONG_TUNE)
    simulated_panel.expect("End", pitch=440)
    with pytest.raises(segpanel.InvalidArgument, match="beep or tune"):
        simulated_panel.notify("End", tune=LONG_TUNE, beep=[100])


def test_a_tune_needs_a_buzzer(simulated_panel):
    with pytest.raises(segpanel.NotSupported, match="Buzzer"):
        simulated_panel.play(LONG_TUNE)


@on_the_door
def test_the_snapshot_keeps_the_keypads_shape(simulated_panel):
    svg = ElementTree.fromstring(subprocess.check_output(["segpanel", "snapshot"]))

    def keys_in(row):
        labels = (key.get("aria-label", "") for cell in row for key in cell)
        return "".join(label.split()[1].rstrip(":") for label in labels if label.startswith("Key "))

    assert [*filter(None, map(keys_in, svg.iter()))] == ["123", "456", "789", "*0#", "bell"]


def test_the_terminal_keeps_the_keypads_shape_and_takes_its_keys(terminal, until, tmp_path):
    (tmp_path / "door.toml").write_text(DOOR)
    watch = terminal("simulate", "--config", str(tmp_path / "door.toml"), "--watch", "--", "segpanel", "keys")
    until(lambda: "bell" in watch.text())
    rows = ["".join(line.replace("│", "").split()) for line in watch.text().splitlines()]
    first = rows.index("123")
    assert rows[first : first + 4] == ["123", "456", "789", "*0#"]
    until(lambda: watch.type("#") or "pressed #" in watch.text())
