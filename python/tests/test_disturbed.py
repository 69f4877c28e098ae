"""Random calls end in the same picture and the same endings, with or without crashes and reloads.

Two daemons get the same calls, and only one is disturbed. Set SEEDS for a longer run.
"""

import asyncio
import contextlib
import os
import random
from dataclasses import dataclass, field

import pytest

import segpanel
import segpanel.aio

SEEDS = int(os.environ.get("SEEDS", 4))
STEPS = 80
# Nothing that is shown may depend on how long the test takes. A timer this long reads as dashes.
AGES = 10**9 - 1
FIELDS = [None, None, "0-3", "2-5", "4-7", "0-7", "3", "left", "time"]
LAYOUTS = [
    "left = '0-2', time = '4-7'",
    "left = '0-3', time = '5-7'",
    "left = '6-7', time = '2-5'",
    "time = '4-7'",
]
PRIORITIES = [1, 1, 2]


def config(layout, first_key):
    front = f"board = 'led-and-key'\nfields = {{ {layout} }}\nkey_names.S1 = '{first_key}'"
    return f"[panels.front]\n{front}\n[panels.other]\nboard = 'clock-4'\n"


@dataclass
class Step:
    target: int
    """0 is the panel, and the rest are its layers."""
    method: str
    arguments: tuple = ()
    options: dict = field(default_factory=dict)
    ends_by_itself: bool = False

    def is_saved_at_once(self):
        return self.method in ("timer", "notify") or "repeat" in self.options


def random_step(dice):
    target = dice.choice([0, 0, 1, 2, 3])
    where = {"field": dice.choice(FIELDS)}
    wait = {"wait": dice.random() < 0.6}
    text = "".join(dice.choices("0123456789Ab .", k=dice.randint(0, 8)))
    still = {"overflow": "clip", "align": dice.choice(["left", "right"])}
    blinking = {"blink_digits": [dice.randrange(4)], "blink_ms": AGES}
    leds = [dice.choices([0, 1], k=8) for _ in range(2)]
    first_digit = dice.randrange(8)
    choices = [
        ("text", (text,), where | still),
        ("text", (text,), where | still | blinking),
        ("number", (dice.randrange(1000) / 10,), where),
        ("level", (dice.random(),), {"field": dice.choice(["leds", *FIELDS])}),
        ("segments", (dice.choices(range(256), k=dice.randint(1, 8 - first_digit)), first_digit)),
        ("segments", (dice.choices(range(256), k=8),)),
        ("indicator", (f"LED{dice.randint(1, 3)}", dice.choice([True, False, "blink"]))),
        ("clear", (), where),
        ("timer", (AGES - 10**6,), where | wait | {"paused": dice.random() < 0.5}),
        ("timer", (AGES,), where | {"up": True}),
        ("timer", (dice.choice([0, 0.02]),), where | wait, True),
        ("pause_timer", (dice.random() < 0.5,), where),
        ("frames", (leds, AGES), wait | {"field": "leds", "repeat": 1}),
        ("frames", (leds, 5), wait | {"field": "leds", "repeat": 1}, True),
        ("notify", (text, AGES), still | wait | {"field": "6-7", "priority": dice.randint(0, 2)}),
    ]
    if target == 0:
        choices += [("dismiss",), ("set_brightness", (dice.randrange(8),))]
    return Step(target, *dice.choice(choices))


class Program:
    """A program with a panel and layers, and the endings that it has heard of."""

    def __init__(self, machine, panel, layers):
        self.machine = machine
        self.panel = panel
        self.targets = [panel, *layers]
        self.waits = []
        self.finished = []
        panel.on_finished(lambda event: self.finished.append(event.field))

    async def begin(self, step):
        """Returns once the daemon has answered, with the kind of its refusal if there was one."""
        target = self.targets[step.target]
        call = asyncio.create_task(getattr(target, step.method)(*step.arguments, **step.options))
        await asyncio.sleep(0)
        await self.catch_up()
        if step.options.get("wait") and not (call.done() and call.exception()):
            self.waits.append(call)
            return None
        try:
            await call
        except segpanel.InvalidArgument as error:
            return type(error)

    async def catch_up(self):
        """Replies to changes come in order, and a layer's calls wait until it has been made again."""
        for layer in self.targets[1:]:
            await layer.visible()
        await self.panel.set_enabled(True)
        await asyncio.sleep(0)

    async def reload(self, layout, first_key):
        self.machine.config.write_text(config(layout, first_key))
        await self.panel.reload()

    def endings(self):
        return [wait.result() if wait.done() else None for wait in self.waits], sorted(self.finished)

    async def picture(self):
        await self.catch_up()
        status = await self.panel.status()
        shown = status.text, status.fields, status.indicators, status.blinking, status.blinking_digits
        return status.ram[::2], status.brightness, shown

    async def timers(self):
        """For each timer of each target, whether it runs."""
        found = {}
        for index, target in enumerate(self.targets):
            for name in dict.fromkeys(FIELDS):
                with contextlib.suppress(segpanel.InvalidArgument):
                    found[index, name] = await target.read_timer(field=name) != await target.read_timer(
                        field=name
                    )
        return found


@contextlib.asynccontextmanager
async def running(machine):
    async with contextlib.AsyncExitStack() as stack:
        panel = await stack.enter_async_context(
            await segpanel.aio.connect("front", address=machine.address, timeout=30)
        )
        layers = [await stack.enter_async_context(panel.layer(priority)) for priority in PRIORITIES]
        program = Program(machine, panel, layers)
        try:
            yield program
        finally:
            for wait in program.waits:
                wait.cancel()


async def until(condition):
    async with asyncio.timeout(30):
        while not condition():
            await asyncio.sleep(0.002)


def count_of_endings(program):
    results, finished = program.endings()
    return sum(result is True for result in results) + len(finished)


async def compare(dice, calm, disturbed, other_panel):
    layout, first_key = LAYOUTS[0], "S1"
    has_unsaved_write = False
    completions = 0

    async def crash():
        nonlocal has_unsaved_write
        if has_unsaved_write:
            # An ordinary write to a panel may take half a second to be saved. Any timer has it saved now.
            await other_panel.timer(1, paused=True)
            has_unsaved_write = False
        disturbed.machine.restart_daemon()

    for number in range(STEPS):
        step = random_step(dice)
        replaced_before = calm.endings()[0].count(False)
        refusal = await calm.begin(step)
        assert await disturbed.begin(step) == refusal, (number, step)
        if step.target == 0 and not refusal and step.method != "pause_timer":
            has_replaced = calm.endings()[0].count(False) > replaced_before
            has_unsaved_write = not (step.is_saved_at_once() or has_replaced)
        completions += step.ends_by_itself and not refusal

        chance = dice.random()
        if chance < 0.15:
            await crash()
        elif chance < 0.25:
            first_key = f"key{number}"
            await disturbed.reload(layout, first_key)
        elif chance < 0.3:
            await crash()
            # A crash while the layers are being made again.
            await disturbed.panel.status()
            await asyncio.sleep(dice.uniform(0, 0.12))
            await crash()
        await until(lambda: count_of_endings(calm) >= completions <= count_of_endings(disturbed))
        assert await disturbed.picture() == await calm.picture(), (number, step)

        if dice.random() < 0.05:
            layout = dice.choice(LAYOUTS)
            await calm.reload(layout, "S1")
            await disturbed.reload(layout, first_key)

    assert await disturbed.timers() == await calm.timers()
    for program in (calm, disturbed):
        await program.catch_up()
    assert disturbed.endings() == calm.endings()
    assert count_of_endings(disturbed) == completions


@pytest.mark.parametrize("seed", range(SEEDS))
def test_crashes_and_reloads_change_neither_the_picture_nor_the_endings(start_machine, seed):
    async def run():
        machines = [start_machine(config(LAYOUTS[0], "S1"), saves_state=True) for _ in range(2)]
        other_panel = await segpanel.aio.connect("other", address=machines[1].address, timeout=30)
        async with other_panel, running(machines[0]) as calm, running(machines[1]) as disturbed:
            await compare(random.Random(seed), calm, disturbed, other_panel)

    asyncio.run(run())
