"""Buttons, a knob, lamps and a buzzer on GPIO lines."""

import itertools
import time

import breadboard
import pytest
from breadboard import Chip, move_button, probe, turn_knob
from checks import run, shows
from devices import OUTPUT, Line
from jeepney import DBusErrorResponse
from rig import table, until
from wiring import KNOB, OK_BUTTON, OWN_LINES, THREE_WIRE


def front(**settings):
    return table("front", **{"board": "led-and-key", "text": "1", **THREE_WIRE, **OWN_LINES, **settings})


@pytest.fixture
def chip():
    return Chip.attach("front", "vk1638", **THREE_WIRE)


def events_until_ok(client):
    """Presses `ok`, so that what is missing is known without a wait."""
    move_button(OK_BUTTON, "ground")
    before = itertools.takewhile(lambda event: event[1:] != ("down", "ok"), client.events())
    return [f"{what} {key}" for _, what, key in before]


def detents(*keys):
    return [f"{what} {key}" for key in keys for what in ("down", "up")]


@pytest.mark.chips
def test_buttons_are_debounced_and_give_gestures(chip, serve, client):
    serve(front())
    events = client.events()
    move_button(OK_BUTTON, "ground")
    assert next(events) == ("front", "down", "ok")
    move_button(OK_BUTTON, "open")
    assert [next(events)[1], next(events)[1]] == ["up", "click"]
    assert breadboard.board()["pulled_down_lines"] >> 13 & 1
    move_button(13, "supply")
    assert [next(events)[1:] for _ in range(3)] == [
        (what, "start") for what in ("down", "long-press", "repeat")
    ]


@pytest.mark.chips
@pytest.mark.parametrize(("edges", "rate"), [(4, 1400), (2, 1400), (1, 200)])
def test_a_bouncing_knob_gives_each_detent_once(chip, serve, client, edges, rate):
    serve(front(knobs=f"[{{ a = 19, b = 26, edges = {edges} }}]"))
    client.call("front", "Display.ShowText", "sa{sv}", "0123456789", {"scroll_ms": ("u", 20)})
    for count in (40, -24, 4):
        turn_knob(*KNOB, count, rate)
        time.sleep(0.01)
    keys = ["up"] * (40 // edges) + ["down"] * (24 // edges) + ["up"] * (4 // edges)
    assert events_until_ok(client) == detents(*keys)


def test_a_nudge_gives_no_step(chip, serve, client):
    serve(front())
    for edges in (1, -1, 2, -2, -3, 3):
        turn_knob(*KNOB, edges)
    assert events_until_ok(client) == []


@pytest.mark.chips
def test_events_that_the_kernel_has_dropped_spoil_no_later_detent(chip, serve, client):
    daemon = serve(front())
    run(f"kill -STOP {daemon.process.pid}")
    turn_knob(*KNOB, 80)
    run(f"kill -CONT {daemon.process.pid}")
    time.sleep(0.1)
    turn_knob(*KNOB, -8)
    events = events_until_ok(client)
    assert events[-4:] == detents("down", "down") and len(events) < 44


def test_a_button_that_is_down_at_the_start_is_pressed(chip, serve, client):
    move_button(13, "supply")
    serve(front())
    until(lambda: client.get("front", "Keypad.Pressed") == ["start"])


@pytest.mark.chips
def test_lamps_and_the_buzzer_are_on_their_lines(chip, serve, client):
    heat, fan, buzzer = probe("heat", 12), probe("fan", 20), probe("buzzer", 18)
    serve(front())

    def lit():
        return [heat.state()["on"], not fan.state()["on"]]

    assert lit() == [False, False]
    client.call("front", "Panel.SetIndicators", "a{ss}", {"heat": "on", "fan": "on"})
    assert lit() == [True, True]
    client.call("front", "Panel.SetEnabled", "b", False)
    assert lit() == [False, False]

    buzzer.zero()
    client.call("front", "Panel.Beep", "au", [100, 50, 200])
    until(lambda: len(buzzer.state()["log"]) == 4)
    times = [time_ns for time_ns, _, _ in buzzer.state()["log"]]
    steps_ms = [(later - earlier) / 1e6 for earlier, later in itertools.pairwise(times)]
    assert steps_ms == pytest.approx([100, 50, 200], abs=3)


@pytest.mark.parametrize(("on_exit", "stays_lit"), [("blank", False), ("keep", True)])
def test_the_buzzer_is_silent_after_a_kill_and_at_exit(chip, serve, client, on_exit, stays_lit):
    heat, buzzer = probe("heat", 12), probe("buzzer", 18)
    for signal in ("KILL", "TERM"):
        daemon = serve(front(on_exit=on_exit))
        assert not buzzer.state()["on"]
        client.call("front", "Panel.Beep", "au", [60_000])
        client.call("front", "Panel.SetIndicator", "sb", "heat", True)
        assert buzzer.state()["on"]
        # Not in the middle of a key read.
        client.call("front", "Display.SetText", "s", signal)
        run(f"kill -{signal} {daemon.process.pid}")
        daemon.process.wait()
        chip.zero()
    assert (buzzer.state()["on"], heat.state()["on"]) == (False, stays_lit)


@pytest.mark.faults
def test_the_lines_work_beside_a_stuck_bus(serve, client):
    heat = probe("heat", 12)
    Chip.attach("front", "ht16k33")
    serve(table("front", board="ht16k33-14seg", **OWN_LINES))
    breadboard.send("hold-scl", "on")
    until(lambda: client.get("front", "Panel.Health") == "no-response")
    turn_knob(*KNOB, 8)
    assert events_until_ok(client) == detents("up", "up")
    client.call("front", "Panel.SetIndicator", "sb", "heat", True)
    assert heat.state()["on"]
    breadboard.send("hold-scl", "off")


@pytest.mark.faults
def test_a_held_line_is_a_problem_and_the_display_runs_on(chip, serve, client):
    with Line(12, OUTPUT):
        daemon = serve(front())
        assert client.get("front", "Panel.Problem").startswith("lines: line 12 (GPIO12) of ")
        for text in ("1", "7"):
            client.call("front", "Display.SetText", "s", text)
        assert shows(chip, "07")
        with pytest.raises(DBusErrorResponse, match="is held by"):
            client.call("front", "Panel.SetIndicator", "sb", "heat", True)
        report = run(f"segpanel --session doctor --config {daemon.config}", check=False)
        assert "ok   panel front chip" in report and "FAIL panel front lines: line 12" in report
    heat = probe("heat", 12)
    until(lambda: heat.state()["on"] and client.get("front", "Panel.Health") == "ok")


@pytest.mark.faults
def test_the_lines_come_back_with_their_controller(serve, client):
    Chip.attach("front", "ht16k33")
    serve(table("front", board="ht16k33-14seg", **OWN_LINES))
    breadboard.send("remove", "gpio")
    until(lambda: client.get("front", "Panel.Problem").startswith("lines: "))
    breadboard.send("fit", "gpio")
    until(lambda: client.get("front", "Panel.Health") == "ok")
    turn_knob(*KNOB, -4)
    assert events_until_ok(client) == detents("down")


def test_a_reload_darkens_a_lamp_that_it_takes_away_and_keeps_the_others(chip, serve, client):
    heat, fan = probe("heat", 12), probe("fan", 20)
    daemon = serve(front())
    client.call("front", "Panel.SetIndicators", "a{ss}", {"heat": "on", "fan": "on"})
    daemon.config.write_text(front(indicators='{ heat = "GPIO12" }'))
    client.call("/io/segpanel1", "Manager.Reload")
    assert heat.state()["on"] and fan.state()["on"]
    assert chip.state()["blackouts"] == 0
