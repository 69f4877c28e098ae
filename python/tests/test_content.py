"""Fields, timers, frames and indicators, and waiting for their ends."""

import asyncio
import datetime

import pytest
from ram import digits

import segpanel
import segpanel.aio

HALVES = """
[panels.front]
board = "led-and-key"
fields = { temp = "0-3", time = "4-7" }
"""
LONG = "0123456789"

pytestmark = pytest.mark.segpanel(HALVES)


@pytest.fixture
def panel(simulated_panel):
    return simulated_panel


def test_fields_are_displays_of_their_own(panel):
    panel.text("88888888")
    temp = panel.field("TEMP")
    temp.number(255, base=16, prefix="h")
    panel.timer("1:30", paused=True, field="time")
    panel.field("leds").level("25%")
    assert panel.read_ram() == bytes.fromhex("74 01 00 01 71 00 71 00 00 00 86 00 4F 00 3F 00")
    assert panel.status().fields["time"] == "1:30"
    temp.segments([0x49], first_digit=1)
    panel.clear(field="time")
    assert digits(panel) == "00 49 00 00 7F 7F 7F 7F"
    temp.clear()
    assert digits(panel) == " ".join(["7F"] * 8)


def test_a_layer_with_a_field_is_transparent_elsewhere(panel):
    panel.text("88888888")
    with panel.layer(1) as low, panel.layer(2) as high:
        assert not low.visible
        low.field("2-3").text("11", blink=True)
        assert low.visible and panel.status().blinking_digits == [2, 3]
        high.field("temp").text("7777")
        assert digits(panel) == "07 07 07 07 7F 7F 7F 7F"
        assert high.visible and not low.visible
        high.clear()
        assert low.visible and not high.visible


def test_indicators_are_set_together_and_blink_and_toggle(panel):
    panel.indicators({"led1": True, "LED2": "blink"}, LED3="on", LED4="toggle")
    panel.indicator("LED3", "off")
    panel.indicator("LED1", "toggle")
    status = panel.status()
    assert [name for name, lit in status.indicators.items() if lit] == ["LED2", "LED4"]
    assert (status.blinking, status.problem) == (["LED2"], "")


@pytest.mark.parametrize(
    ("time", "seconds"),
    [
        (90, 90),
        ("90", 90),
        (" 1:30\r\n", 90),
        ("1:00:00", 3600),
        ("1m30s", 90),
        ("1H 5min 500ms", 3900.5),
        ("0:90,5", 90.5),
        (datetime.timedelta(minutes=2), 120),
    ],
)
def test_a_time_is_read_in_any_usual_form(panel, time, seconds):
    panel.timer(time, paused=True)
    assert panel.pause_timer() == seconds


def test_a_timer_is_paused_and_resumed(panel, until):
    time = panel.field("time")
    time.timer(up=True)
    stopped_at = time.pause_timer()
    assert time.pause_timer(False) == stopped_at
    until(lambda: panel.read_timer(field="4-7") > stopped_at)


def test_wait_returns_at_the_end(panel):
    assert panel.timer(0.05, wait=True) is True
    assert panel.status().text == "0:00"
    assert panel.text("fits", repeat=1, wait=True) is True
    assert panel.text("fits", repeat=1, wait=True) is True
    assert panel.field("TIME").text(LONG, repeat=2, scroll_ms=1, pause_ms=1, wait=True) is True
    assert panel.frames([[1] * 4, [2] * 4], 5, repeat=1, field="0-3", wait=True) is True
    assert digits(panel) == "02 02 02 02 3F 06 5B 4F"
    assert panel.notify("hi", 10, wait=True) is True
    assert panel.next_event(0) is None


def test_wait_does_not_take_the_end_of_what_it_replaced_for_its_own(panel):
    panel.timer(600)
    assert panel.timer(0.05, wait=True) is True
    panel.notify("old", 600_000)
    assert panel.notify("new", 50, wait=True) is True


def test_wait_is_false_for_what_is_replaced_dismissed_or_released(panel):
    waiting = panel.start(panel.timer, 600, paused=True, field="time", wait=True)
    panel.expect("10:00")
    with segpanel.connect() as other:
        other.text("x", field="5-5")
    assert waiting.result(30) is False

    waiting = panel.start(panel.notify, "hi", 600_000, wait=True)
    panel.expect("hi")
    panel.dismiss()
    assert waiting.result(30) is False

    with panel.layer() as layer:
        waiting = panel.start(layer.timer, 540, paused=True, wait=True)
        panel.expect("9:00")
    assert waiting.result(30) is False


def test_a_notification_in_a_layers_field_is_the_panels(panel):
    with panel.layer() as layer:
        assert layer.field("time").notify("hi", 1, wait=True) is True
        layer.field("time").notify("donE", 600_000)
    assert panel.status().fields["time"] == "donE"


def test_closing_ends_a_wait(panel):
    with segpanel.connect() as other:
        waiting = panel.start(other.timer, 600, paused=True, wait=True)
        panel.expect("10:00")
    with pytest.raises(segpanel.Unavailable):
        waiting.result(30)


def test_pipelined_waits_each_get_their_own_end(panel):
    async def use():
        async with await segpanel.aio.connect() as panel:
            return await asyncio.gather(
                panel.timer(600, field="time", wait=True),
                panel.timer(0.05, field="temp", wait=True),
                panel.timer(600, field="time", wait=True),
                panel.text("fits", field="time", repeat=1, wait=True),
            )

    assert asyncio.run(asyncio.wait_for(use(), 60)) == [False, True, False, True]


def test_the_end_of_an_abandoned_wait_comes_as_an_event(panel):
    async def use():
        async with await segpanel.aio.connect() as panel, panel.layer(keys=True) as layer:
            waiting = asyncio.create_task(layer.field("time").timer(0.01, paused=True, wait=True))
            while not await layer.visible():
                pass
            waiting.cancel()
            await layer.pause_timer(False, field="time")
            return await layer.next_event()

    event = asyncio.run(asyncio.wait_for(use(), 60))
    assert (event.kind, event.field) == ("finished", "time")


@pytest.mark.segpanel(board="ht16k33-14seg")
def test_fourteen_segments(panel):
    panel.wide_segments([0x2470, 0x1201])
    panel.field("2-2").wide_segments([0x2D00])
    panel.field("3-3").segments([0xDB])
    assert panel.read_ram()[:8] == bytes.fromhex("70 24 01 12 00 2D DB 40")


@pytest.mark.segpanel(board="matrix-16x8")
def test_pictures_on_a_matrix(panel):
    panel.pixels(["#" + "." * 15, *["0" * 16] * 6, "." * 15 + "1"])
    assert panel.read_ram() == bytes([0x01, *[0] * 14, 0x80])
    panel.field("1-2").pixels("#./.# .. .. .. .. .. ##")
    assert panel.frames([[0xFF], ["#"] * 4 + ["."] * 4], 1, field="3", repeat=1, wait=True)
    assert panel.read_ram()[:4] == bytes.fromhex("01 81 82 0F")


def test_a_clock_that_is_set_keeps_its_time_through_a_reload_and_a_crash(start_machine):
    machine = start_machine(saves_state=True)
    with segpanel.connect(address=machine.address, timeout=30) as panel, panel.layer() as layer:
        panel.clock(start=datetime.time(7, 5), field="0-3")
        layer.clock(start="23:30", field="4-7")
        panel.reload()
        panel.advance("1h")
        machine.restart_daemon()
        assert layer.visible and panel.status().text == "08:05 00:30"
        with pytest.raises(segpanel.InvalidArgument, match="0:00 to 23:59"):
            panel.clock(start="24:00")
