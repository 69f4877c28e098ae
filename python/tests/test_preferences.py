import datetime
import json
import os
import random
import subprocess
import threading
import time
from pathlib import Path

import pytest

import segpanel

HEATER = """[panels.front]
board = "led-and-key"
knobs = [{ a = 19, b = 26 }]
keys = { ok = "GPIO6" }
key_names = { S7 = "back" }
buzzer = 18
key_beep_ms = 60000
chords = { setup = { keys = ["ok"], hold_ms = 50 } }
lock = { key = "S1" }
preferences_key = "setup"
text = "run"
[panels.front.preferences]
target = { label = "SEt", min = 30, max = 90, step = 0.5, default = 55, suffix = "°" }
unit = { label = "Unit", items = ["°C", "°F"] }
start = { label = "StArt", time_of_day = true, default = "6:30" }
eco = { label = "ECO", default = true }
brightness = { label = "brt" }
key_beep = {}
"""
DEFAULTS = {
    "target": 55,
    "unit": "°C",
    "start": datetime.time(6, 30),
    "eco": True,
    "brightness": 2,
    "key_beep": True,
}
heater = pytest.mark.segpanel(config=HEATER)


def command(*words, status=0):
    done = subprocess.run(["segpanel", *words], text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == status, done.stdout
    return done.stdout


def tap(panel, *keys):
    for key in keys:
        panel.press(key, 1)


@pytest.fixture
def disk(tmp_path, monkeypatch):
    """The file of a daemon that is started after this."""
    (tmp_path / "state").mkdir()
    monkeypatch.setenv("STATE_DIRECTORY", str(tmp_path / "state"))
    return tmp_path / "state/preferences.json"


@pytest.fixture
def served(disk, start_machine, monkeypatch):
    machine = start_machine(HEATER, saves_state=True)
    monkeypatch.setenv("SEGPANEL_ADDRESS", machine.address)
    with segpanel.connect(timeout=30) as panel:
        yield machine, panel


def saved(disk):
    return json.loads(disk.read_text())["panels"]["front"]


@heater
def test_values_are_checked_and_everyone_hears_of_a_change(simulated_panel):
    panel = simulated_panel
    assert list(panel.preferences().items()) == list(DEFAULTS.items())
    with panel.layer() as layer:
        for name, value in [
            ("target", 91),
            ("target", 55.25),
            ("target", "hot"),
            ("unit", "K"),
            ("eco", 2),
            ("start", "6:60"),
            ("x", 1),
        ]:
            with pytest.raises(segpanel.InvalidArgument):
                panel.set_preference(name, value)
        panel.set_preference("target", 55)
        panel.set_preference("START", datetime.time(7, 5))
        command("preference", "target", "60,5")
        panel.reset_preferences()
        for listener in (panel, layer):
            events = [listener.next_event(10) for _ in range(4)]
            assert {(event.kind, event.key) for event in events} == {("preference", "")}
            assert [(event.name, event.value) for event in events] == [
                ("start", datetime.time(7, 5)),
                ("target", 60.5),
                ("target", 55),
                ("start", datetime.time(6, 30)),
            ]


@heater
def test_the_command_prints_them(simulated_panel):
    command("preference", "eco", "off")
    assert command("preference") == "target 55\nunit °C\nstart 06:30\neco off\nbrightness 2\nkey_beep on\n"
    assert json.loads(command("preference", "--json")) == {**DEFAULTS, "start": "06:30", "eco": False}
    assert command("preference", "Start") == "06:30\n"
    assert "use 30 to 90" in command("preference", "target", "-5", status=1)
    with subprocess.Popen(
        ["segpanel", "keys", "--kind", "preference"], stdout=subprocess.PIPE, text=True
    ) as keys:
        os.set_blocking(keys.stdout.fileno(), False)
        while not (line := keys.stdout.readline()):
            simulated_panel.set_preference("unit", "°F")
            simulated_panel.set_preference("unit", "°C")
        keys.kill()
    assert line in ("preference unit °F\n", "preference unit °C\n")


@heater
def test_the_menu_opens_over_a_program_that_has_every_key(simulated_panel):
    panel = simulated_panel
    with panel.layer(priority=500, keys=True) as program:
        program.text("hot")
        for keys, text in [
            (["setup"], "SEt"),
            (["ok", "up"], "55.5°"),
            (["ok", "up"], "Unit"),
            (["ok", "up"], "°F"),
            (["back", "up", "up"], "ECO"),
            (["ok", "up"], "OFF"),
            (["ok", "back"], "hot"),
        ]:
            tap(panel, *keys)
            panel.expect(text)
        assert panel.preferences() == {**DEFAULTS, "target": 55.5, "eco": False}
        heard = {event.key for event in iter(lambda: program.next_event(0), None)}
        assert heard == {"ok", "setup", ""}


@heater
def test_the_menu_previews_the_brightness_and_leaves_by_itself(simulated_panel):
    panel = simulated_panel
    command("preference", "--menu")
    tap(panel, "down", "down", "ok", "up")
    panel.expect("3", brightness=3)
    panel.advance(10)
    panel.expect("3")
    panel.advance(5)
    panel.expect("run", brightness=2)


@heater
def test_the_menu_opens_neither_through_the_lock_nor_from_a_question(simulated_panel):
    panel = simulated_panel
    panel.set_locked(True)
    panel.press("ok", 200)
    panel.expect("run")
    panel.set_locked(False)
    panel.spawn("segpanel", "menu", "A")
    panel.expect("A")
    panel.press("ok", 200)
    panel.expect("run")


@heater
def test_key_beep_acts_at_once(simulated_panel):
    for is_on in (False, True):
        simulated_panel.set_preference("key_beep", is_on)
        tap(simulated_panel, "S2")
        assert simulated_panel.status().beeping == is_on


def test_a_value_is_on_the_disk_at_the_reply_and_an_unchanged_one_is_not_written(served, disk):
    machine, panel = served
    panel.set_preference("target", 55)
    panel.set_preference("brightness", 6)
    assert json.loads(disk.read_text()) == {
        "version": 1,
        "panels": {"front": {"brightness": 6, "target": 55}},
    }
    inode = disk.stat().st_ino
    panel.set_preference("brightness", 6)
    assert disk.stat().st_ino == inode
    for saves_state in (True, False):
        machine.saves_state = saves_state
        machine.restart_daemon()
        assert panel.status().brightness == 6


def test_a_value_that_no_longer_fits_gives_the_default_and_the_others_stay(served, disk, capfd):
    machine, panel = served
    stored = {"target": 95, "unit": "°F", "gone": [1]}
    disk.write_text(json.dumps({"version": 1, "panels": {"front": stored, "other": {"a": 1}}}))
    machine.restart_daemon()
    assert panel.preferences() == {**DEFAULTS, "unit": "°F"}
    for told in (capfd.readouterr().err, command("doctor"), command("history")):
        assert "preference target has its default" in told
    panel.set_preference("eco", False)
    assert json.loads(disk.read_text())["panels"] == {"front": {**stored, "eco": False}, "other": {"a": 1}}
    machine.config.write_text(HEATER.replace("max = 90", "max = 99"))
    panel.reload()
    assert (
        next(event for event in iter(lambda: panel.next_event(10), None) if event.name == "target").value
        == 95
    )
    panel.reset_preferences()
    assert saved(disk) == {"gone": [1]}


def test_a_file_of_release_0_4_0_opens_whole(served, disk):
    machine, panel = served
    disk.write_bytes((Path(__file__).parent / "preferences-v1.json").read_bytes())
    machine.restart_daemon()
    assert list(panel.preferences().values()) == [60.5, "°F", datetime.time(7, 5), False, 6, False]


def test_several_are_saved_together_or_not_at_all(served, disk):
    _, panel = served
    with pytest.raises(segpanel.InvalidArgument, match='unit: unknown item "K"'):
        panel.set_preferences({"target": 60, "unit": "K"})
    assert "target: " in command("preference", "eco", "off", "target", "-5", status=1)
    assert '"unit" has no value' in command("preference", "eco", "off", "unit", status=2)
    assert panel.preferences() == DEFAULTS and not disk.exists()
    panel.set_preferences({"target": 55.1 + 0.2, "start": datetime.time(7, 5)})
    command("preference", "eco", "off", "unit", "°F")
    assert saved(disk) == {"target": 55.3, "start": "07:05", "eco": False, "unit": "°F"}


def test_a_file_that_appears_late_is_not_overwritten_and_is_noticed_without_a_write(served, disk):
    _, panel = served
    disk.write_text(json.dumps({"version": 1, "panels": {"front": {"target": 70}}}))
    panel.set_preference("eco", False)
    assert saved(disk) == {"target": 70, "eco": False} and panel.preferences()["target"] == 70
    disk.with_suffix(".other").write_text(json.dumps({"version": 1, "panels": {"front": {"target": 80}}}))
    disk.with_suffix(".other").rename(disk)
    while (event := panel.next_event(60)).value != 80:
        assert event.kind == "preference"
    assert saved(disk) == {"target": 80, "eco": False}


def test_a_file_that_cannot_be_read_is_left_alone(served, disk, until):
    machine, panel = served
    # Not even root can read a link that leads to itself.
    disk.symlink_to(disk)
    machine.restart_daemon()
    with pytest.raises(segpanel.NotSaved, match="left alone"):
        panel.set_preference("eco", False)
    assert "FAIL preferences: cannot read" in command("doctor", status=1)
    assert list(disk.parent.iterdir()) == [disk]
    disk.with_suffix(".other").write_text(json.dumps({"version": 1, "panels": {"front": {"target": 70}}}))
    disk.with_suffix(".other").rename(disk)
    until(lambda: saved(disk) == {"target": 70, "eco": False})


def test_a_loop_of_writes_gives_one_warning_about_wear(served):
    _, panel = served
    for write in range(210):
        panel.set_preference("eco", write % 2 == 1)
    assert command("doctor").count("wears an SD card") == command("history").count("wears an SD card") == 1


def test_a_saved_state_over_its_limit_is_ignored(served, tmp_path, capfd):
    machine, panel = served
    machine.kill(machine.daemon)
    [state] = tmp_path.rglob("state.json")
    os.truncate(state, 300 << 20)
    machine.start_daemon()
    assert panel.status().text == "run" and "over the limit of 64 MiB" in capfd.readouterr().err


def test_a_lock_with_keep_outlasts_a_restart(served):
    machine, panel = served
    machine.config.write_text(HEATER.replace('key = "S1"', 'key = "S1", keep = true'))
    machine.saves_state = False
    for is_locked in (True, False):
        panel.reload()
        panel.set_locked(is_locked)
        machine.restart_daemon()
        assert panel.status().locked == is_locked


def test_a_damaged_or_later_file_is_set_aside(served, disk):
    machine, panel = served
    contents = ['{"version": 1, "pan', '{"version": 2, "panels": {}}']
    for content in contents:
        disk.write_text(content)
        machine.restart_daemon()
        assert panel.preferences() == DEFAULTS
        assert "WARN preferences: the file of preferences was damaged" in command("doctor")
        assert "was damaged" in command("history")
        panel.set_preference("eco", False)
    assert [file.read_text() for file in sorted(disk.parent.glob("*damaged*"))] == contents


def test_a_value_that_the_disk_refuses_holds_and_the_caller_and_doctor_are_told(served, disk):
    _, panel = served
    disk.with_suffix(".new").symlink_to("/dev/full")
    with pytest.raises(segpanel.NotSaved, match="No space left"):
        panel.set_preference("target", 60)
    assert panel.preferences()["target"] == panel.next_event(10).value == 60
    assert "FAIL preferences: cannot save" in command("doctor", status=1)
    disk.with_suffix(".new").unlink()
    panel.set_preference("target", 60)
    assert saved(disk) == {"target": 60} and "cannot save" not in command("doctor")


def test_a_disk_that_hangs_delays_no_frame_and_no_key_and_nobody_is_told_early(served, disk, until):
    _, panel = served
    os.mkfifo(draft := disk.with_suffix(".new"))
    with subprocess.Popen(["segpanel", "preference", "target", "60"], stderr=subprocess.DEVNULL) as setting:
        until(lambda: panel.preferences()["target"] == 60)
        panel.text("1")
        tap(panel, "S2")
        assert [panel.next_event(10).kind for _ in range(2)] == ["pressed", "released"]
        assert setting.poll() is None
        draft.read_text()


def test_a_kill_around_each_save_leaves_the_old_value_or_the_new(served):
    machine, panel = served
    delays, old = random.Random(28), 55
    for new in range(60, 90):
        killer = threading.Timer(delays.uniform(0, 0.03), machine.kill, [machine.daemon])
        killer.start()
        was_confirmed = False
        try:
            with segpanel.connect(timeout=0) as writer:
                time.sleep(0.005)
                writer.set_preference("target", new)
                was_confirmed = True
        except segpanel.Unavailable:
            pass
        killer.join()
        machine.start_daemon()
        found = panel.preferences()["target"]
        assert found == new or (found == old and not was_confirmed)
        old = found
