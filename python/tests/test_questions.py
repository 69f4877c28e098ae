"""What the daemon's questions, hidden timers and ringing notifications do beside its other features."""

import datetime
import subprocess

import pytest

import segpanel

COOKER = """[panels.front]
board = "led-and-key"
knobs = [{ a = 19, b = 26, keys = ["left", "right"] }]
key_names = { S1 = "1", S2 = "3", S3 = "0", S7 = "back", S8 = "ok" }
lock = { key = "S6" }
buzzer = 18
sleep_after_s = 600
text = "run"
"""
cooker = pytest.mark.segpanel(config=COOKER)


@pytest.fixture
def served(start_machine, monkeypatch):
    machine = start_machine(COOKER, saves_state=True)
    monkeypatch.setenv("SEGPANEL_ADDRESS", machine.address)
    with segpanel.connect(timeout=30) as panel:
        yield machine, panel


def tap(panel, keys):
    for key in keys.split():
        panel.press(key, 1)


def command(line):
    done = subprocess.run(["segpanel", *line.split()], text=True, capture_output=True, timeout=60)
    return done.returncode, done.stdout + done.stderr


@cooker
@pytest.mark.parametrize(
    ("line", "method", "options", "first", "keys", "printed", "answer"),
    [
        ("menu A b C", "menu", {"items": ["A", "b", "C"]}, "A", "right ok", "b", "b"),
        ("ask --time --max 10m", "ask", {"time": True, "max": "10m"}, "0:00", "1 3 0 ok", "90", 90),
        (
            "ask --time --format S 75",
            "ask",
            {"time": True, "format": "S", "start": 75},
            "75",
            "right ok",
            "76",
            76,
        ),
        (
            "ask --time-of-day 6:04",
            "ask_time_of_day",
            {"start": datetime.time(6, 4)},
            "06:04",
            "right ok right ok",
            "07:05",
            datetime.time(7, 5),
        ),
        (
            "ask --digits 3 --secret",
            "ask_digits",
            {"count": 3, "secret": True},
            "000",
            "0 1 3 ok",
            "013",
            "013",
        ),
    ],
)
def test_each_kind_of_question(
    simulated_panel, background, line, method, options, first, keys, printed, answer
):
    for asking, expected in [
        (lambda: command(line), (0, f"{printed}\n")),
        (lambda: getattr(simulated_panel, method)(**options), answer),
    ]:
        asked = background(asking)
        simulated_panel.expect(first)
        tap(simulated_panel, keys)
        assert asked.result(30) == expected
        simulated_panel.expect("run")


@cooker
def test_live_values_come_before_the_answer_and_may_call_the_panel(simulated_panel, background):
    panel = simulated_panel
    asked = background(panel.ask, 0, 7, start=2, on_change=panel.set_brightness)
    panel.expect("2")
    tap(panel, "right right")
    panel.expect("4", brightness=4)
    tap(panel, "back")
    assert asked.result(30) is None
    asked = background(command, "ask --live --max 2")
    panel.expect("0")
    tap(panel, "right right right ok")
    assert asked.result(30) == (0, "1\n2\n2\n")


@cooker
def test_a_question_wakes_the_panel_gets_no_locked_key_and_times_out_by_its_clock(
    simulated_panel, background
):
    panel = simulated_panel
    panel.advance(600)
    asked = background(command, "ask --timeout 100")
    panel.expect("0", idle="awake")
    panel.advance(60)
    tap(panel, "right")
    panel.set_locked(True)
    panel.advance(60)
    tap(panel, "right ok")
    panel.expect("1")
    panel.advance(40)
    assert asked.result(30) == (124, "")


def test_a_question_keeps_its_place_through_a_crash_and_ends_with_the_cause_after_a_reload(
    served, background, until
):
    machine, panel = served
    for asking in (lambda: command("ask --time-of-day"), panel.ask_time_of_day):
        machine.config.write_text(COOKER)
        panel.reload()
        asked = background(asking)
        until(lambda: panel.status().text == "00:00")
        tap(panel, "left ok right")
        panel.text("run")
        machine.restart_daemon()
        until(lambda: panel.status().text == "23:01")
        tap(panel, "right")
        until(lambda: panel.status().text == "23:02")
        machine.config.write_text(COOKER.replace('"ok"', '"go"'))
        panel.reload()
        assert "no key for ok" in str(asked.exception(30) or asked.result())


def test_a_hidden_timer_runs_unseen_through_writes_and_a_crash(served):
    machine, panel = served
    panel.timer(100, field="hidden:egg", paused=True)
    panel.text("1")
    panel.clear()
    assert panel.add_to_timer(-40, field="hidden:EGG") == 60
    assert command("timer add 1:00 --field hidden:egg") == (0, "120\n")
    machine.restart_daemon()
    assert panel.status().text == "" and "hidden:egg" not in panel.status().fields
    panel.pause_timer(False, field="hidden:egg")
    for _ in range(2):
        panel.advance(130)
        assert panel.next_event(10).field == "hidden:egg"
        assert 0 < panel.add_to_timer(30, field="hidden:egg") <= 30
    panel.clear(field="hidden:egg")
    with pytest.raises(segpanel.InvalidArgument, match="has no timer"):
        panel.read_timer(field="hidden:egg")
    with pytest.raises(segpanel.NotSupported, match="holds only a timer"):
        panel.text("1", field="hidden:egg")
    for number in range(64):
        panel.timer(9, field=f"hidden:{number}")
    with pytest.raises(segpanel.LimitExceeded, match="64 hidden timers"):
        panel.timer(9, field="hidden:egg")


@cooker
def test_a_timer_that_is_added_to_stays_the_same_for_whoever_waits(simulated_panel, background):
    waiting = background(command, "timer 600 --format M --wait")
    simulated_panel.expect("10")
    assert command("timer add -5m")[0] == 0
    simulated_panel.add_to_timer("1m")
    simulated_panel.expect("6")
    simulated_panel.add_to_timer(-1000)
    assert waiting.result(30) == (0, "")


def test_a_notification_rings_until_a_key_which_does_nothing_else(served, background, until):
    machine, panel = served
    ringing = background(panel.notify, "End", beep=[20_000, 10_000], until_key=True, wait=True)
    until(lambda: panel.status().text == "End")
    for seconds, is_beeping in [(0, True), (20, False), (3010, True)]:
        panel.advance(seconds)
        assert (panel.status().beeping, panel.status().idle) == (is_beeping, "awake")
    machine.restart_daemon()
    panel.set_locked(True)
    tap(panel, "ok")
    assert panel.status().text == "End" and panel.status().beeping
    panel.set_locked(False)
    tap(panel, "ok back")
    assert ringing.result(30) is True and not panel.status().beeping
    assert panel.next_event(10).key == "back"


@cooker
def test_the_status_of_notify_tells_a_key_from_the_time_running_out(simulated_panel, background):
    panel = simulated_panel
    for end, status in [
        (lambda: tap(panel, "right"), 0),
        (lambda: panel.advance(60), 124),
        (panel.dismiss, 1),
    ]:
        ringing = background(command, "notify End --until-key --beep 200,100 --duration-ms 60000 --wait")
        panel.expect("End")
        end()
        assert ringing.result(30) == (status, "")


def test_what_was_typed_ahead_is_there_once_even_after_a_crash(start_machine, background, until):
    machine = start_machine(
        '[panels.a]\nboard = "led-and-key"\nkey_names = { S1 = "1", S8 = "ok" }', saves_state=True
    )
    with segpanel.connect(address=machine.address, timeout=30) as panel:
        with pytest.raises(segpanel.InvalidArgument, match="up to 18 numerals"):
            panel.ask(typed="-2")
        answer = background(panel.ask, max=9999, typed="23")
        until(lambda: panel.status().text == "23")
        panel.press("1")
        machine.restart_daemon()
        until(lambda: panel.status().text == "231")
        panel.press("ok")
        assert answer.result(30) == 231
