"""Each change of a preference is heard once through a crash, in Python and by `keys`."""

import json
import os
import queue
import signal
import subprocess
import sys
import threading

import pytest

import segpanel

CONFIG = """[panels.front]
board = "led-and-key"
preferences = { target = { min = 30, max = 90 }, ready = { min = 0, max = 99999 } }
"""
PROGRAM = """
import segpanel
for event in segpanel.connect(timeout=30).events():
    print(event.kind, event.name, event.value, flush=True)
"""
LISTENERS = {"python": [sys.executable, "-c", PROGRAM], "keys": ["segpanel", "keys", "--kind", "preference"]}


class Listener:
    def __init__(self, command):
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.lines = queue.SimpleQueue()
        self.reader = threading.Thread(target=lambda: list(map(self.lines.put, self.process.stdout)))
        self.reader.start()

    def next_target(self):
        while "target" not in (line := self.lines.get(timeout=30)):
            pass
        return int(line.split()[-1])


@pytest.fixture
def machine(start_machine, tmp_path, monkeypatch):
    monkeypatch.setenv("STATE_DIRECTORY", str(tmp_path))
    machine = start_machine(CONFIG, saves_state=True)
    monkeypatch.setenv("SEGPANEL_ADDRESS", machine.address)
    return machine


@pytest.fixture
def panel(machine):
    with segpanel.connect(timeout=30) as panel:
        yield panel


@pytest.fixture(params=LISTENERS)
def listener(panel, until, request):
    def has_heard_a_change():
        panel.set_preference("ready", panel.preferences()["ready"] + 1)
        return not listener.lines.empty()

    listener = Listener(LISTENERS[request.param])
    with listener.process:
        try:
            until(has_heard_a_change)
            yield listener
        finally:
            listener.process.kill()
            listener.reader.join()


def test_a_change_that_was_saved_and_not_signalled(machine, panel, listener, tmp_path):
    machine.kill(machine.daemon)
    (tmp_path / "preferences.json").write_text(
        json.dumps({"version": 1, "panels": {"front": {"target": 60}}})
    )
    machine.start_daemon()
    assert panel.preferences()["target"] == listener.next_target() == 60
    panel.set_preference("target", 61)
    assert listener.next_target() == 61
    events = iter(lambda: panel.next_event(0), None)
    assert [event.value for event in events if event.name == "target"] == [60, 61]


def test_a_change_that_is_read_before_it_is_signalled(machine, panel, listener, tmp_path, background, until):
    os.mkfifo(draft := tmp_path / "preferences.new")
    listener.process.send_signal(signal.SIGSTOP)
    machine.restart_daemon()
    setting = background(panel.set_preference, "target", 60)
    until(lambda: panel.preferences()["target"] == 60)
    listener.process.send_signal(signal.SIGCONT)
    assert listener.next_target() == 60
    with draft.open() as hanging:
        draft.unlink()
        hanging.read()
    setting.exception(30)
    for value in (61, 60):
        panel.set_preference("target", value)
        assert listener.next_target() == value


def test_changes_that_a_slow_listener_has_yet_to_read(machine, panel, listener):
    listener.process.send_signal(signal.SIGSTOP)
    machine.restart_daemon()
    for value in (60, 61):
        panel.set_preference("target", value)
    listener.process.send_signal(signal.SIGCONT)
    assert [listener.next_target(), listener.next_target()] == [60, 61]
    panel.set_preference("target", 62)
    assert listener.next_target() == 62
