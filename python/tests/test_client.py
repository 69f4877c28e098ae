import asyncio
import queue

import pytest
from ram import digits

import segpanel
import segpanel.aio


def test_content_reaches_the_panel(panel):
    panel.text("1234.5678")
    panel.indicator("LED1")
    panel.indicator("LED8")
    assert panel.read_ram() == bytes.fromhex("06 01 5B 00 4F 00 E6 00 6D 00 7D 00 07 00 7F 01")
    panel.number(-7, zero_pad=True, suffix="°C  ", blink_digits=range(0))
    assert digits(panel) == "40 3F 3F 07 63 39 00 00"
    panel.level(0.25)
    panel.segments([0x49], first_digit=7)
    assert digits(panel) == "36 36 00 00 00 00 00 49"
    panel.clock("%C")
    assert panel.status().text == "20"
    panel.clear()
    panel.write_ram(b"\x06", offset=2)
    panel.set_brightness(7)
    panel.set_enabled(False)
    status = panel.status()
    assert (status.name, status.ram[:3], status.max_brightness, status.enabled) == (
        "front",
        b"\0\0\6",
        7,
        False,
    )
    panel.notify("hi", 600_000)
    assert panel.status().text == "hi"


def test_panels_are_chosen_by_name(machine, panel):
    with machine.config.open("a") as config:
        config.write("[panels.the-sign]\nboard = 'matrix-8x8'\nclk = 5\ndin = 6\n")
    panel.reload()
    assert segpanel.panels(address=machine.address) == ["front", "the-sign"]
    with pytest.raises(segpanel.InvalidArgument, match="front, the-sign"):
        segpanel.connect(session=True)
    with segpanel.connect("the-sign", session=True) as sign:
        sign.pixels([[x + y == 7 for x in range(8)] for y in range(8)])
        assert sign.read_ram()[:8] == bytes.fromhex("01 02 04 08 10 20 40 80")


def test_a_missing_daemon_or_bus_is_unavailable(machine, panel):
    machine.kill(machine.daemon)
    for address in (machine.address, machine.address + "-none"):
        with pytest.raises(segpanel.Unavailable):
            segpanel.connect(address=address, timeout=0)


def test_callbacks_may_call_the_panel_and_may_fail(panel, caplog):
    heard = queue.Queue()
    panel.on_key(lambda event: 1 / 0)
    stop = panel.on_key(lambda event: heard.put(panel.status().pressed), key="s2", kind="pressed")
    events = panel.events(timeout=30)
    for key in ("S1", "S2"):
        panel.simulate_key(key, True)
        assert next(event for event in events if event.kind == "pressed").key == key
    assert heard.get(timeout=30) == ["S1", "S2"]
    assert "ZeroDivisionError" in caplog.text
    stop()


def test_events_end_on_a_timeout_or_on_close(panel):
    assert list(panel.events(timeout=0.01)) == []
    events = panel.events()
    panel.close()
    assert list(events) == []
    with pytest.raises(segpanel.Unavailable, match="closed"):
        panel.clear()


def test_a_layer_lasts_for_its_block(panel):
    with panel.layer(5) as high, panel.layer(1) as low:
        high.text("high")
        low.text("low")
        assert panel.status().text == "high"
    assert panel.status().text == "boot"


@pytest.mark.parametrize("bus_too", [False, True])
def test_layers_and_keys_survive_a_restart(machine, panel, until, bus_too):
    events = (event for event in panel.events(timeout=30) if event.kind in ("pressed", "released"))
    with panel.layer() as layer:
        layer.text("11")
        layer.segments([0x5B], 1)
        layer.indicator("LED1")
        panel.simulate_key("S1", True)
        assert next(events).kind == "pressed"

        machine.kill(machine.daemon)
        if bus_too:
            machine.kill(machine.bus)
            machine.start_bus()
        assert next(events).kind == "released"
        machine.start_daemon()

        until(lambda: panel.read_ram()[:4] == bytes.fromhex("06 01 5B 00"))
        panel.simulate_key("S3", True)
        assert next(events).key == "S3"
    assert panel.status().text == "boot"


def test_asyncio(machine):
    async def use():
        async with await segpanel.aio.connect(session=True, timeout=30) as panel, panel.layer() as layer:
            shown = asyncio.Event()

            async def show(event):
                await layer.text(event.key)
                shown.set()

            panel.on_key(show, kind="pressed")
            events = panel.events()
            await panel.simulate_key("S4", True)
            event = await anext(events)
            await shown.wait()
            return event.key, event.kind, (await panel.status()).text

    assert asyncio.run(asyncio.wait_for(use(), 60)) == ("S4", "pressed", "S4")
