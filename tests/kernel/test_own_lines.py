"""Buttons, a knob, lamps and a buzzer on GPIO lines."""

import contextlib
import itertools
import signal
import time

import breadboard
import pytest
from breadboard import Chip, move_button, probe, turn_knob
from checks import run, shows
from devices import INPUT, OUTPUT, Line
from jeepney import DBusErrorResponse
from rig import table, until
from wiring import KNOB, OK_BUTTON, OWN_LINES, THREE_WIRE, wiring_of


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
@pytest.mark.parametrize(("edges", "closed_at_rest"), [(4, ()), (4, KNOB), (2, ()), (2, KNOB[:1]), (1, ())])
@pytest.mark.parametrize(("rate", "bounce_us"), [(1400, 0), (150, 5000)])
def test_each_kind_of_knob_gives_each_detent_once(
    chip, serve, client, edges, closed_at_rest, rate, bounce_us
):
    for line in closed_at_rest:
        move_button(line, "ground")
    serve(front(knobs=f"[{{ a = 19, b = 26, edges = {edges} }}]"))
    client.call("front", "Display.ShowText", "sa{sv}", "0123456789", {"scroll_ms": ("u", 20)})
    turns = [10, -6, 1, -1, 1]
    for turn in turns:
        turn_knob(*KNOB, turn * edges, rate, bounce_us=bounce_us)
        time.sleep(0.01)
    keys = ["up" if turn > 0 else "down" for turn in turns for _ in range(abs(turn))]
    assert events_until_ok(client) == detents(*keys)


def test_a_nudge_gives_no_step(chip, serve, client):
    serve(front())
    for edges in (1, -1, 2, -2, -3, 3):
        turn_knob(*KNOB, edges)
    assert events_until_ok(client) == []


@contextlib.contextmanager
def stopped(daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    time.sleep(0.01)
    yield
    daemon.process.send_signal(signal.SIGCONT)


@pytest.mark.chips
def test_what_happens_while_the_daemon_gets_no_cpu_arrives_with_the_kernels_times(chip, serve, client):
    with stopped(serve(front())):
        began = time.monotonic()
        move_button(OK_BUTTON, "ground")
        time.sleep(0.04)
        move_button(OK_BUTTON, "open")
        time.sleep(0.02)
        turn_knob(*KNOB, 12)
        time.sleep(2)
    signals = [client.signal().body for _ in range(9)]
    assert [body[0] for body in signals] == ["ok"] * 2 + ["up"] * 6 + ["ok"] and signals[8][1] == "click"
    down, up, *_, last, _ = [body[-1] / 1e6 - began for body in signals]
    assert up - down == pytest.approx(0.04, abs=0.003) and 0 < down < last < 0.2


def test_a_release_that_waits_in_the_kernel_makes_no_long_press(chip, serve, client):
    daemon, events = serve(front()), client.events()
    move_button(OK_BUTTON, "ground")
    assert next(events)[1] == "down"
    with stopped(daemon):
        move_button(OK_BUTTON, "open")
        time.sleep(2)
    assert [next(events)[1], next(events)[1]] == ["up", "click"]


@pytest.fixture(params=["v1", "v2"])
def uapi(request):
    if request.param == "v1":
        breadboard.send("uapi-v2", "off")
    yield request.param
    breadboard.send("uapi-v2", "on")


@pytest.mark.parametrize("edges", [4, 2, 1])
def test_an_overflow_reverses_no_detent_and_spoils_no_later_one(chip, serve, client, uapi, edges):
    daemon = serve(front(knobs=f"[{{ a = 19, b = 26, edges = {edges} }}]"))
    for extra in range(4):
        with stopped(daemon):
            turn_knob(*KNOB, 400 + extra * edges, 1400)
        time.sleep(0.2)
    turn_knob(*KNOB, -2 * edges)
    time.sleep(0.01)
    *during, _, _, _, _ = events = events_until_ok(client)
    assert events[-4:] == detents("down", "down") and set(during) <= set(detents("up"))
    assert len(during) < 2 * 1600 // edges


def test_a_line_has_its_own_pull_and_debounce_time(chip, serve, client):
    keys = "{ ok = 'GPIO16', slow = { line = 5, debounce_ms = 100 }, bare = { line = 6, pull = 'none' } }"
    move_button(6, "supply")
    serve(front(keys=keys))
    board = breadboard.board()
    assert board["pulled_up_lines"] >> 5 & 3 == 1 and board["pulled_down_lines"] >> 5 & 3 == 0
    for seconds in (0.08, 0.12):
        move_button(5, "ground")
        time.sleep(seconds)
        move_button(5, "open")
        time.sleep(0.15)
    assert events_until_ok(client) == ["down slow", "up slow"]


def test_an_expander_without_its_interrupt_is_a_problem_that_says_so(serve, client, uapi):
    breadboard.send("fit", "expander")
    Chip.attach("front", "ht16k33")
    serve(table("front", board="ht16k33-14seg", gpiochip="mcp23017", keys="{ ok = { line = 1 } }"))
    assert "no edge events, as on an expander without its interrupt" in client.get("front", "Panel.Problem")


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


@pytest.mark.parametrize("on_exit", ["blank", "keep"])
@pytest.mark.parametrize("mainline", [False, True])
@pytest.mark.parametrize(("line", "active"), [(18, "high"), (18, "low"), (6, "high"), (6, "low")])
def test_what_lamps_and_the_buzzer_do_without_the_daemon(
    chip, serve, client, on_exit, mainline, line, active
):
    breadboard.send("mainline", int(mainline))
    heat, fan, buzzer = probe("heat", 12), probe("fan", 20), probe("buzzer", line)

    def lit_and_sounding():
        return [heat.state()["on"], not fan.state()["on"]], buzzer.state()["on"] == (active == "high")

    stays = {
        "KILL": ([not mainline] * 2, not mainline),
        "TERM": ([on_exit == "keep" and not mainline] * 2, False),
    }
    for ending, expected in stays.items():
        daemon = serve(front(on_exit=on_exit, buzzer=f"{{ line = {line}, active = '{active}' }}"))
        assert lit_and_sounding() == ([False, False], False)
        client.call("front", "Panel.Beep", "au", [60_000])
        client.call("front", "Panel.SetIndicators", "a{ss}", {"heat": "on", "fan": "on"})
        assert lit_and_sounding() == ([True, True], True)
        chip.zero()
        # Not in the middle of a key read.
        client.call("front", "Display.SetText", "s", "7")
        run(f"kill -{ending} {daemon.process.pid}")
        daemon.process.wait()
        assert lit_and_sounding() == expected
        chip.zero()
    assert shows(chip, "07") == (on_exit == "keep")


@pytest.mark.parametrize("model", ["vk1638", "vk1640", "tm1637", "max7219"])
def test_a_chip_without_pull_ups_keeps_its_picture_on_a_kernel_that_frees_lines_as_inputs(serve, model):
    breadboard.send("mainline", "on")
    chip = Chip.attach("front", model, pull_up=False, **wiring_of(model))
    with serve(table("front", chip=model, text="8", on_exit="keep", **wiring_of(model))):
        ram = chip.state()["ram"]
    assert int(ram, 16) and shows(chip, ram)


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
def test_a_held_line_is_a_problem_and_stops_nothing_else(chip, serve, client):
    fan = probe("fan", 20)
    with Line(12, OUTPUT), Line(13, INPUT):
        daemon = serve(front())
        problem = client.get("front", "Panel.Problem")
        assert problem.startswith("lines: line ")
        assert "line 12 (GPIO12) of " in problem and "line 13 (GPIO13) of " in problem
        for text in ("1", "7"):
            client.call("front", "Display.SetText", "s", text)
        assert shows(chip, "07")
        with pytest.raises(DBusErrorResponse, match="is held by"):
            client.call("front", "Panel.SetIndicator", "sb", "heat", True)
        client.call("front", "Panel.SetIndicator", "sb", "fan", True)
        client.call("front", "Panel.Beep", "au", [1])
        assert not fan.state()["on"]
        turn_knob(*KNOB, 4)
        assert events_until_ok(client) == detents("up")
        client.call("/io/segpanel1", "Manager.Reload")
        report = run(f"segpanel --session doctor --config {daemon.config}", check=False)
        assert "ok   panel front chip" in report and f"FAIL panel front {problem}" in report
    heat = probe("heat", 12)
    until(lambda: heat.state()["on"] and client.get("front", "Panel.Health") == "ok")
    move_button(13, "supply")
    until(lambda: "start" in client.get("front", "Keypad.Pressed"))


def test_a_held_line_refuses_a_reload_and_doctor_names_it_without_the_daemon(chip, serve, client):
    with Line(5, INPUT):
        with serve(front()) as daemon:
            daemon.config.write_text(front(buzzer=5))
            with pytest.raises(DBusErrorResponse, match="is held by"):
                client.call("/io/segpanel1", "Manager.Reload")
        report = run(f"segpanel --session doctor --config {daemon.config}", check=False)
    assert "FAIL panel front lines devices: line 5" in report and "ok   panel front lines" not in report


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
