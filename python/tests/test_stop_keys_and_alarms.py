"""Stop keys and alarms, as a Python program and its test have them."""

import signal
import subprocess
import sys

import pytest

import segpanel

HOB = """[panels.front]
board = "led-and-key"
key_names = { S1 = "up", S2 = "ok", S3 = "stop", S4 = "snooze" }
stop_keys = ["stop"]
"""
HEATER = """
import segpanel
with segpanel.connect() as panel, panel.layer(keys="up") as layer:
    layer.text("HEAt")
    for event in layer.events():
        print(event.kind, event.key, flush=True)
"""
hob = pytest.mark.segpanel(config=HOB)


@hob
def test_the_panel_and_a_layer_without_keys_each_hear_a_stop_once(simulated_panel, background):
    panel = simulated_panel
    with panel.layer() as layer:
        heard = []
        layer.on_key(heard.append, key="stop", kind="released")
        asked = background(layer.ask)
        assert panel.expect("0").stop_keys == ["stop"]
        panel.press("stop", 1)
        assert asked.result(30) is None
        for target in (panel, layer):
            assert [target.next_event(30).kind for _ in range(3)] == ["pressed", "released", "click"]
        panel.wait_until(lambda _: len(heard) == 1)


def test_a_layer_hears_a_stop_that_comes_before_it_is_back(start_machine, monkeypatch, until):
    machine = start_machine(HOB, saves_state=True)
    monkeypatch.setenv("SEGPANEL_ADDRESS", machine.address)
    with (
        segpanel.connect(timeout=30) as panel,
        subprocess.Popen([sys.executable, "-c", HEATER], stdout=subprocess.PIPE, text=True) as heater,
    ):
        try:
            until(lambda: panel.status().text == "HEAt")
            heater.send_signal(signal.SIGSTOP)
            machine.restart_daemon()
            until(lambda: panel.status().text == "")
            panel.press("stop", 1)
            heater.send_signal(signal.SIGCONT)
            until(lambda: panel.status().text == "HEAt")
            panel.press("up", 1)
            heard = [line for line in iter(heater.stdout.readline, "pressed up\n") if "click" not in line]
            assert heard == ["pressed stop\n", "released stop\n"]
        finally:
            heater.kill()


@hob
def test_an_alarm_gives_the_key_that_it_names_and_the_program_hears_that(simulated_panel, background):
    panel = simulated_panel
    for end, result in [(lambda: panel.press("snooze", 1), "snooze"), (panel.dismiss, False)]:
        ringing = background(panel.notify, "End", until_key=("SNOOZE", "ok"), wait=True)
        panel.expect("End", alarms=["End"], alarm_keys=["snooze", "ok"])
        end()
        assert ringing.result(30) == result
    assert panel.next_event(30).key == "snooze"
    assert 'notify "End" until snooze or ok' in [entry.text for entry in panel.history()]


@hob
def test_alarms_are_expected_in_their_order_and_wrong_ones_change_nothing(simulated_panel):
    panel = simulated_panel
    with panel.layer() as layer:
        assert layer.notify("A", until_key="snooze") is None
    panel.notify("b", until_key=True)
    for keys in (["halt"], []):
        with pytest.raises(segpanel.InvalidArgument):
            panel.notify("C", until_key=keys)
    panel.expect("A", alarms=["A", "b"])
    with pytest.raises(AssertionError, match="alarms is"):
        panel.expect(alarms=["b", "A"], timeout=0)
