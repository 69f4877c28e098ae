"""A question ends with the layer or the panel that asked it."""

import asyncio

import pytest

import segpanel
import segpanel.aio

CONFIG = """[panels.front]
board = "led-and-key"
text = "base"
key_names = { S1 = "up", S2 = "down", S3 = "ok" }
"""
pytestmark = pytest.mark.segpanel(config=CONFIG)


def test_the_questions_of_a_layer_end_with_it_and_others_stay(simulated_panel, background):
    panel = simulated_panel
    other = background(panel.menu, ["other"])
    panel.expect("other")
    with panel.layer() as layer:
        asked = [
            background(layer.menu, ["A"]),
            background(layer.ask),
            background(layer.ask_digits, 4),
            background(layer.ask_time_of_day),
        ]
        panel.wait_until(lambda status: sum(bool(each.keys) for each in status.layers) == 5)
    assert (panel.status().text, len(panel.status().layers)) == ("other", 1)
    assert [answer.result(30) for answer in asked] == [None] * 4
    panel.press("ok")
    assert other.result(30) == "other"


def test_a_layer_refuses_a_question_only_once_its_with_has_ended(simulated_panel):
    layer = simulated_panel.layer()
    assert layer.ask(timeout=0) is None
    with layer:
        pass
    with pytest.raises(segpanel.InvalidArgument, match="only inside its `with`"):
        layer.ask(timeout=0)


@pytest.mark.parametrize("closed", ["layer", "panel"])
def test_a_question_that_is_being_opened_gives_none(simulated_panel, closed):
    async def ask_and_close(turns):
        async with segpanel.aio.connect() as panel, panel.layer() as layer:
            asked = asyncio.create_task(layer.ask())
            for _ in range(turns):
                await asyncio.sleep(0)
            if closed == "panel":
                await panel.close()
            else:
                await layer.__aexit__()
                assert (await panel.status()).layers == []
                await layer.__aenter__()
            return await asyncio.wait_for(asked, 30)

    for turns in (1, 2, 4, 16, 64, 256):
        assert asyncio.run(ask_and_close(turns)) is None
        simulated_panel.expect("base")


def test_a_question_goes_while_its_callback_is_busy(simulated_panel):
    async def ask_and_close():
        is_busy, may_return = asyncio.Event(), asyncio.Event()

        async def on_change(_):
            is_busy.set()
            await may_return.wait()

        async with segpanel.aio.connect() as panel:
            async with panel.layer() as layer:
                asked = asyncio.create_task(layer.ask(on_change=on_change))
                await asyncio.to_thread(simulated_panel.expect, "0")
                await panel.press("up", 1)
                await is_busy.wait()
            assert (await panel.status()).text == "base"
            may_return.set()
            return await asked

    assert asyncio.run(ask_and_close()) is None


def test_a_question_that_waits_for_the_daemon_ends_with_its_layer(start_machine):
    machine = start_machine(CONFIG)

    async def ask_and_close():
        async with segpanel.aio.connect(address=machine.address, timeout=600) as panel, asyncio.timeout(30):
            async with panel.layer() as layer:
                machine.kill(machine.daemon)
                asked = asyncio.create_task(layer.ask())
                await asyncio.sleep(0)
            return await asked

    assert asyncio.run(ask_and_close()) is None
