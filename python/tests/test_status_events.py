import subprocess
import sys

import pytest

import segpanel

FRONT = '[panels.front]\nboard = "led-and-key"\nsleep_after_s = 600\n'


def heard(listener, count):
    events = [listener.next_event(30) for _ in range(count)]
    assert {(event.kind, event.key) for event in events} == {("status", "")}
    return [(event.name, bool(event.value) if event.name == "problem" else event.value) for event in events]


def test_the_panel_its_layers_and_the_command_hear_each_change_and_nobody_else(start_machine, until):
    machine = start_machine(FRONT)
    with (
        segpanel.connect(address=machine.address, timeout=30) as plain,
        segpanel.connect(address=machine.address, timeout=30, status_events=True) as panel,
        panel.layer() as layer,
    ):
        plain.set_connected(False)
        until(lambda: plain.status().problem)
        command = ["segpanel", "--address", machine.address, "keys", "--kind", "status"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as keys:
            try:
                assert keys.stdout.readline().startswith("status problem ")
                assert heard(panel, 1) == heard(layer, 1) == [("problem", True)]
                for act, changes, lines in [
                    (lambda: plain.set_connected(True), [("problem", False)], ["problem"]),
                    (lambda: plain.advance(600), [("idle", "asleep")], ["idle asleep"]),
                    (plain.wake, [("idle", "awake")], ["idle awake"]),
                    (lambda: plain.set_locked(True), [("locked", True)], ["locked on"]),
                    (lambda: machine.kill(machine.daemon), [("available", False)], ["available off"]),
                    (
                        machine.start_daemon,
                        [("locked", False), ("available", True)],
                        ["locked off", "available on"],
                    ),
                ]:
                    act()
                    assert heard(panel, len(changes)) == heard(layer, len(changes)) == changes
                    assert [keys.stdout.readline() for _ in lines] == [f"status {line}\n" for line in lines]
            finally:
                keys.kill()
        assert plain.next_event(0) is None


def test_no_write_raises_and_a_problem_that_is_there_already_is_heard(simulated_panel):
    simulated_panel.set_connected(False)
    simulated_panel.expect(health="no-response")
    with segpanel.connect(status_events=True) as panel, panel.layer() as layer:
        assert next(panel.events(30)).name == next(layer.events(30)).name == "problem"
        layer.timer(60, paused=True)
        assert (layer.add_to_timer(30), layer.pause_timer()) == (90, 90)
    with pytest.raises(segpanel.NoResponse):
        simulated_panel.text("1")


OUTLIVES_MAIN = """
import threading, segpanel
panel, pressed = segpanel.connect(), threading.Event()
panel.on_key(lambda _: (panel.text("SEEn"), pressed.set()), kind="pressed")
def go_on():
    threading.main_thread().join()
    panel.text("rdy")
    pressed.wait()
threading.Thread(target=go_on).start()
"""


def test_callbacks_go_on_after_the_main_thread_has_returned(simulated_panel):
    program = simulated_panel.spawn(sys.executable, "-c", OUTLIVES_MAIN)
    simulated_panel.expect("rdy")
    simulated_panel.press("S1")
    simulated_panel.expect("SEEn")
    assert program.wait(30) == 0
