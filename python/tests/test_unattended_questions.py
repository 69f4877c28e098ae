"""Questions with `wait=False`."""

import asyncio
import datetime
import queue

import pytest

import segpanel
import segpanel.aio

KEYS = """[panels.front]
board = "led-and-key"
key_names = { S1 = "up", S2 = "down", S3 = "ok", S4 = "back", S5 = "stop", S6 = "1" }
stop_keys = ["stop"]
text = "run"
"""
pytestmark = pytest.mark.segpanel(config=KEYS)


def tap(panel, keys):
    for key in keys.split():
        panel.press(key, 1)


def answers(listener):
    """Those that have come by now."""
    listener.post("end")
    events = iter(lambda: listener.next_event(30), None)
    found = []
    while (event := next(events)).kind != "posted":
        found += [(event.question, event.value)] if event.kind == "answered" else []
    return found


def test_each_kind_returns_at_once_and_its_answer_comes_as_an_event(simulated_panel):
    panel = simulated_panel
    for ask, shown, keys, value in [
        (lambda: panel.menu(["tEA", "EGG"], wait=False), "tEA", "down ok", "EGG"),
        (lambda: panel.menu(["tEA", "EGG"], index=True, wait=False), "tEA", "ok", 0),
        (lambda: panel.ask(start=5, wait=False), "5", "up ok", 6),
        (lambda: panel.ask_time_of_day("7:30", wait=False), "07:30", "ok 1 ok", datetime.time(7, 1)),
        (lambda: panel.ask_digits(2, wait=False), "00", "1 1 ok", "11"),
        (lambda: panel.ask(wait=False), "0", "back", None),
    ]:
        question = ask()
        assert isinstance(question, segpanel.Question) and panel.status().text == shown
        tap(panel, keys)
        event = panel.next_event(30)
        assert (event.kind, event.key, event.value) == ("answered", "", value) and event.question is question
        question.cancel()
        assert answers(panel) == [] and panel.status().layers == []


def test_cancel_gives_everything_back_and_one_event_goes_to_whoever_asked(simulated_panel):
    with simulated_panel.layer() as layer:
        question = layer.ask(wait=False)
        question.cancel()
        assert simulated_panel.status().text == "run"
        question.cancel()
        assert (answers(layer), answers(simulated_panel)) == ([(question, None)], [])
        question = layer.ask(wait=False)
    assert simulated_panel.status().layers == []
    question.cancel()


def test_an_answer_keeps_its_place_among_the_keys_and_waits_for_the_first_loop(simulated_panel):
    simulated_panel.ask(wait=False)
    tap(simulated_panel, "ok up")
    assert [simulated_panel.next_event(30).kind for _ in range(2)] == ["answered", "pressed"]
    simulated_panel.ask(timeout=5, wait=False)
    simulated_panel.advance(5)
    assert next(event for event in simulated_panel.events(30) if event.kind == "answered").value is None


def test_a_mistake_is_raised_by_the_call_and_on_change_may_call_the_panel(simulated_panel):
    with pytest.raises(segpanel.InvalidArgument, match="above"):
        simulated_panel.ask(5, 1, wait=False)
    assert answers(simulated_panel) == [] and simulated_panel.status().layers == []
    seen = queue.SimpleQueue()
    simulated_panel.ask(wait=False, on_change=lambda value: seen.put((value, simulated_panel.status().text)))
    tap(simulated_panel, "up")
    assert seen.get(timeout=30) == (1, "1")


def test_it_goes_on_through_a_crash(start_machine, until):
    machine = start_machine(KEYS, saves_state=True)
    with segpanel.connect(address=machine.address, timeout=30) as panel:
        question = panel.ask(start=5, wait=False)
        tap(panel, "up")
        machine.restart_daemon()
        until(lambda: panel.status().text == "6")
        tap(panel, "ok")
        event = panel.next_event(30)
        assert (event.question, event.value) == (question, 6)


def test_under_asyncio(simulated_panel):
    async def ask_twice():
        async with segpanel.aio.connect() as panel:
            first = await panel.ask(start=5, wait=False)
            await first.cancel()
            assert (await panel.status()).text == "run"
            second = await panel.ask(start=7, wait=False)
            await panel.press("ok", 1)
            events = [await panel.next_event(30) for _ in range(2)]
            assert [(event.question, event.value) for event in events] == [(first, None), (second, 7)]
            third = await panel.ask(wait=False, on_change=lambda _: third.cancel())
            await panel.press("up", 1)
            assert (await panel.next_event(30)).question is third
            await panel.ask(wait=False)

    asyncio.run(ask_twice())
    simulated_panel.expect("run", layers=[])
