"""The history and the list of layers, beside every other feature."""

import datetime
import json
import subprocess
import sys
from pathlib import Path

import pytest

import segpanel

OVEN = """
[panels.oven]
board = "led-and-key"
key_names = { S1 = "1", S2 = "2", S3 = "up", S4 = "down", S7 = "back", S8 = "ok" }
switches = { door = "GPIO13" }
buzzer = 18
sleep_after_s = 600
preferences = { target = { max = 90 } }
"""
pytestmark = pytest.mark.segpanel(config=OVEN)


def texts(panel, *kinds):
    return [entry.text for entry in panel.history() if entry.kind in kinds]


def segpanel_says(*arguments):
    return subprocess.check_output(["segpanel", *arguments], text=True)


def test_each_key_is_recorded_with_who_got_it(simulated_panel):
    panel = simulated_panel
    panel.press("1")
    with panel.layer(keys=["2"]):
        panel.press("2", duration_ms=1000)
    panel.set_locked(True)
    panel.press("1")
    panel.set_locked(False)
    panel.advance(600)
    panel.press("1")
    panel.notify("End", until_key=True)
    panel.press("1")
    panel.preferences_menu()
    panel.press("back")
    assert [(entry.text, bool(entry.program)) for entry in panel.history() if entry.kind == "key"] == [
        ("1 pressed, announced in case a program listens", False),
        ("2 pressed, for layer 1", True),
        ("2 long-pressed, for layer 1", True),
        ("1 pressed, refused by the lock", False),
        ("1 pressed, only woke the panel", False),
        ("1 pressed, ended the notification", False),
        ("back pressed, for the menu of preferences", False),
    ]
    assert texts(panel, "lock", "idle") == ["locked", "unlocked", "asleep", "awake"]
    assert texts(panel, "layer") == ["1 acquired, at priority 0", "1 grabs 2", "1 released"]
    assert texts(panel, "question") == ["the menu of preferences opened", "the menu of preferences closed"]


def test_what_happens_is_in_it_at_its_time_but_no_tick_or_step_or_refused_call(simulated_panel):
    panel = simulated_panel
    panel.timer(90, field="4-7")
    panel.text("A LONG TEXT", field="0-3")
    panel.advance(120)
    with pytest.raises(segpanel.InvalidArgument):
        panel.set_brightness(99)
    panel.beep(200, 100, 200, 100, 200)
    panel.set_switch("door", True)
    panel.set_preference("target", 60)
    panel.reload()
    history = panel.history()
    assert [(entry.kind, entry.text) for entry in history] == [
        ("daemon", "started"),
        ("write", "timer 1 min 30 s (field 4-7)"),
        ("write", 'text "A LONG TEXT" (field 0-3)'),
        ("end", "content completed (field 4-7)"),
        ("beep", "3 beeps: 200 100 200 100 200 ms"),
        ("switch", "door on"),
        ("preference", "target 60"),
        ("daemon", "reloaded"),
    ]
    assert (history[3].time - history[1].time).total_seconds() == pytest.approx(90, abs=5)
    assert abs(history[1].time - datetime.datetime.now().astimezone()) < datetime.timedelta(minutes=1)
    assert panel.history(since="1m") == history[3:]
    assert segpanel_says("history").splitlines() == [str(entry) for entry in history]
    as_json = [json.loads(line) for line in segpanel_says("history", "--since", "1m", "--json").splitlines()]
    assert [datetime.datetime.fromisoformat(entry["time"]) for entry in as_json] == [
        e.time for e in history[3:]
    ]


def test_the_lines_read_as_a_person_writes(simulated_panel):
    with simulated_panel.layer() as layer:
        layer.indicators(LED1="on", LED2="off")
        layer.timer(210.402389564, paused=True, field="4-7")
        layer.add_to_timer(-1 / 3, field="4-7")
        layer.number(2.8837890625, decimals=1, prefix="L", field="0-3")
        layer.level(2 / 3, field="leds")
    lines = [" ".join(line.split("  [")[0].split()[2:]) for line in segpanel_says("history").splitlines()]
    assert [line for line in lines[1:] if not line.startswith("end")] == [
        "layer 1 acquired, at priority 0",
        "write led LED1 on, LED2 off (layer 1)",
        "write timer 3 min 30.4 s, paused (field 4-7, layer 1)",
        "write timer minus 0.333 s (field 4-7, layer 1)",
        "write number L2.9 (field 0-3, layer 1)",
        "write level 0.67 (field leds, layer 1)",
        "layer 1 released",
    ]


def test_a_dead_chip_and_its_return_are_in_it(simulated_panel):
    simulated_panel.set_connected(False)
    simulated_panel.expect(health="no-response")
    simulated_panel.set_connected(True)
    simulated_panel.expect(health="ok")
    [lost, back] = texts(simulated_panel, "health")
    assert lost.startswith("no response: ") and back == "ok"


def test_a_write_and_a_layer_have_the_name_of_their_script(simulated_panel, tmp_path):
    (tmp_path / "heater.sh").write_text("segpanel text 1\nexit")
    (tmp_path / "menu.py").write_text(
        "import segpanel\nwith segpanel.connect().layer(5, ['ok']) as layer:\n"
        " layer.text('2'); layer.next_event()"
    )
    simulated_panel.spawn("sh", tmp_path / "heater.sh").wait()
    menu = simulated_panel.spawn(sys.executable, "-u", tmp_path / "menu.py", "--pin", "1234")
    status = simulated_panel.expect("2")
    assert status.layers == [segpanel.LayerStatus(5, "menu.py", ["ok"])]
    assert "menu.py at priority 5, with the keys ok" in segpanel_says("status")
    assert json.loads(segpanel_says("status", "--json"))["layers"] == [
        {"priority": 5, "program": "menu.py", "keys": ["ok"]}
    ]
    simulated_panel.preferences_menu()
    assert simulated_panel.status().layers[0] == segpanel.LayerStatus(100, "segpaneld", status.keys)
    menu.kill()
    simulated_panel.wait_until(lambda status: len(status.layers) == 1)
    named = [
        (entry.text, entry.program) for entry in simulated_panel.history() if entry.kind in ("write", "layer")
    ]
    assert named[0] == ('text "1"', "segpanel in heater.sh")
    assert named[-2:] == [('text "2" (layer 1)', "menu.py"), ("1 went with its program", "menu.py")]


def test_a_full_history_is_read_whole(simulated_panel):
    for length in range(1, 1601):
        simulated_panel.beep(length)
    expected = ["started", *(f"1 beep: {length} ms" for length in range(102, 1601))]
    assert [entry.text for entry in simulated_panel.history()] == expected
    assert [json.loads(line)["text"] for line in segpanel_says("history", "--json").splitlines()] == expected


def test_a_sensor_pushes_out_no_key(simulated_panel):
    simulated_panel.press("ok")
    for number in range(3000):
        simulated_panel.number(number)
    history = simulated_panel.history()
    assert len(history) < 100 and history[1].text == "ok pressed, announced in case a program listens"
    assert history[-1].text == "number 2999" and sum(entry.count for entry in history[2:]) == 3000


@pytest.mark.parametrize("keys", [["1", "2", "ok"], ["up", "ok", "up", "up", "ok"]], ids=["typed", "stepped"])
def test_a_secret_leaves_no_key_and_no_answer_even_through_a_crash(start_machine, background, until, keys):
    machine = start_machine(OVEN, saves_state=True)
    with segpanel.connect(address=machine.address, timeout=30) as panel:
        answer = background(panel.ask_digits, 2, secret=True)
        until(lambda: texts(panel, "question"))
        panel.press("1")
        machine.restart_daemon()
        until(lambda: texts(panel, "question"))
        for key in keys:
            panel.press(key)
        assert answer.result(30) == "12"
        assert texts(panel, "key", "write", "question") == [
            "asked for a secret, whose keys are left out",
            "answered with a secret",
        ]
        answer = background(panel.menu, ["tEA", "EGG"])
        until(lambda: panel.status().text == "tEA")
        panel.press("ok")
        assert answer.result(30) == "tEA" and texts(panel, "question")[-1] == 'answered "tEA"'


def test_once_a_secret_has_been_asked_for_no_numeral_is_named_even_after_a_crash(start_machine):
    machine = start_machine(OVEN, saves_state=True)
    with segpanel.connect(address=machine.address, timeout=30) as panel:
        panel.press("1")
        assert texts(panel, "key") == ["1 pressed, announced in case a program listens"]
        panel.ask_digits(2, secret=True, wait=False).cancel()
        panel.press("2")
        panel.press("ok")
        assert texts(panel, "key") == [
            *["a numeral pressed, announced in case a program listens"] * 2,
            "ok pressed, announced in case a program listens",
        ]
        machine.restart_daemon()
        panel.press("1")
        assert texts(panel, "key") == ["a numeral pressed, announced in case a program listens"]


def test_following_misses_and_repeats_nothing_through_a_reload_and_a_crash(start_machine):
    machine = start_machine(OVEN)
    command = ["segpanel", "--address", machine.address, "history", "--follow", "--since", "1m"]
    with segpanel.connect(address=machine.address, timeout=30) as panel:
        panel.advance(120)
        panel.text("1")
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as follower:
            try:
                assert 'text "1"' in follower.stdout.readline()
                panel.text("\x1b[2J")
                assert r'text "\u{1b}[2J"' in follower.stdout.readline()
                machine.config.write_text(OVEN.replace("door", "lid"))
                panel.reload()
                assert "reloaded" in follower.stdout.readline()
                machine.restart_daemon()
                assert "started" in follower.stdout.readline()
                panel.press("ok")
                assert "ok pressed" in follower.stdout.readline()
                machine.config.write_text(OVEN + "[panels.late]\nchip = 'vk1640'\nclk = 23\ndio = 24\n")
                panel.reload()
                with segpanel.connect("late", address=machine.address) as late:
                    late.text("2")
                assert any('late: text "2"' in line for line in follower.stdout)
            finally:
                follower.kill()


def test_a_failed_expect_prints_the_last_lines(simulated_panel):
    simulated_panel.press("back")
    with pytest.raises(
        AssertionError, match=r"history:\n.*started\n.*key +back pressed, announced in case a program listens"
    ):
        simulated_panel.expect("1", timeout=0)


def test_no_history_keeps_none(start_machine):
    machine = start_machine(OVEN)
    machine.flags = ["--no-history"]
    machine.restart_daemon()
    with segpanel.connect(address=machine.address, timeout=30) as panel, panel.layer() as layer:
        panel.press("1")
        layer.text("1")
        assert panel.history() == []
        assert panel.status().layers[0].program in (Path(sys.argv[0]).name, "pytest")
