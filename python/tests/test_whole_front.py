"""Posted events, chords, the buzzer, sleep and advanced time."""

import asyncio
import threading

import pytest

import segpanel
import segpanel.aio

pytestmark = pytest.mark.segpanel(
    """[panels.front]
board = "led-and-key"
buzzer = 18
chords = { both = ["S1", "S2"] }
sleep_after_s = 600

[panels.clock]
board = "clock-4"
""",
    name="front",
)


def test_a_thread_posts_before_and_during_the_loop(simulated_panel):
    with segpanel.connect() as panel:
        panel.post("early")
        values = []
        for event in panel.events(timeout=30):
            assert (event.kind, event.key) == ("posted", "")
            values.append(event.value)
            if event.value is None:
                break
            threading.Thread(target=panel.post, args=[None]).start()
        assert values == ["early", None]
    with pytest.raises(segpanel.Unavailable, match="closed"):
        panel.post("late")


def test_a_thread_posts_to_an_asyncio_layer(simulated_panel):
    async def program():
        async with segpanel.aio.connect() as panel:
            async with panel.layer() as layer:
                await asyncio.to_thread(layer.post, {"error": 21})
                assert (await layer.next_event(30)).value == {"error": 21}
            assert await panel.next_event(0) is None
            with pytest.raises(segpanel.InvalidArgument, match="with"):
                layer.post(1)

    asyncio.run(program())


def test_keys_that_are_pressed_together_make_a_chord(simulated_panel):
    simulated_panel.press(["s1", "S2"])
    events = list(iter(lambda: simulated_panel.next_event(0), None))
    for kind in ("pressed", "released"):
        assert sorted(event.key for event in events if event.kind == kind) == ["S1", "S2", "both"]
    for keys in ([], ["S1", "S9"], 5):
        with pytest.raises(segpanel.InvalidArgument):
            simulated_panel.press(keys)
    assert simulated_panel.status().pressed == []


def test_a_layer_tells_which_of_its_keys_are_down(simulated_panel, until):
    with simulated_panel.layer(keys=["S3", "S4"]) as layer:
        for key in ("S4", "S5"):
            simulated_panel.simulate_key(key, True)
        simulated_panel.expect(pressed=["S5"])
        assert layer.pressed == ["S4"]
        simulated_panel.simulate_key("S4", False)
        until(lambda: layer.pressed == [])


def test_a_sleeping_panel_shows_nothing_until_it_is_woken_or_kept_awake(simulated_panel):
    simulated_panel.text("HI")
    simulated_panel.advance("10:00")
    with pytest.raises(AssertionError, match="asleep"):
        simulated_panel.expect("HI", timeout=0)
    simulated_panel.wake()
    with simulated_panel.layer() as layer:
        layer.keep_awake()
        simulated_panel.advance("1h")
        simulated_panel.expect("HI", timeout=0)


def test_a_pattern_is_numbers_or_a_list(simulated_panel):
    simulated_panel.beep(10_000, 10_000, 10_000)
    for is_beeping in (True, False, True):
        assert simulated_panel.status().beeping == is_beeping
        simulated_panel.advance(10)
    simulated_panel.beep([60_000])
    simulated_panel.beep([])
    assert not simulated_panel.status().beeping
    for pattern, error in (
        ([-1], segpanel.InvalidArgument),
        ("5", segpanel.InvalidArgument),
        ([1] * 65, segpanel.LimitExceeded),
    ):
        with pytest.raises(error, match="pattern"):
            simulated_panel.beep(pattern)


def test_another_panel_is_unplugged_and_reset_by_itself(simulated_panel):
    clock = simulated_panel.other("clock")
    clock.set_connected(False)
    clock.expect(health="no-response")
    simulated_panel.expect(health="ok", timeout=0)
    clock.set_connected(True)
    clock.power_cycle()
    clock.expect(health="ok")
    with pytest.raises(segpanel.NotSupported, match="buzzer"):
        clock.beep()
    with pytest.raises(segpanel.InvalidArgument, match="clock, front"):
        simulated_panel.other("sign")


def test_an_asyncio_test_waits_while_its_program_runs(simulated_panel):
    async def program():
        async with segpanel.aio.connect() as panel:
            await panel.text("SOON")

    async def test():
        task = asyncio.create_task(program())
        await simulated_panel.expect_async("SOON")
        await task
        return await simulated_panel.wait_until_async(lambda status: status.text)

    assert asyncio.run(test()).text == "SOON"


def test_a_toggle_on_a_covered_layer_goes_by_that_layer(simulated_panel):
    simulated_panel.indicator("LED2")
    with simulated_panel.layer(1) as covered:
        with simulated_panel.layer(2) as cover:
            cover.indicators(LED1=False, LED2=False)
            covered.indicators(LED1="toggle", LED2="toggle", LED3="toggle")
            covered.indicator("LED1", "toggle")
        simulated_panel.expect(indicators={"LED1": False, "LED2": False, "LED3": True}, timeout=0)


def test_a_question_wakes_the_panel_and_cannot_go_stale(simulated_panel):
    simulated_panel.advance("10:00")
    with pytest.raises(segpanel.InvalidArgument, match="cannot go stale"):
        simulated_panel.menu(["A"], up="S3", ok="S4", stale_ms=5)
    simulated_panel.start(simulated_panel.menu, ["A"], up="S3", ok="S4")
    simulated_panel.expect("A", idle="awake")
