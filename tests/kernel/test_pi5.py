"""A Raspberry Pi 5's link, which bunches pin writes after every pause."""

import subprocess
import sys
from contextlib import contextmanager

import pytest
from breadboard import Chip
from checks import shows, take_violations
from datasheets import KEYS, digits, first_key, press
from rig import table
from wiring import wiring_of

pytestmark = pytest.mark.usefixtures("pi5")

# Takes the only core for longer than the link stays awake, several times in each frame.
INTRUDER = """
import os, random, time
os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(99))
random.seed(1)
print(flush=True)
while True:
    time.sleep(random.uniform(50e-6, 300e-6))
    end = time.monotonic() + 35e-6
    while time.monotonic() < end:
        pass
"""


@contextmanager
def preempted():
    with subprocess.Popen([sys.executable, "-c", INTRUDER], stdout=subprocess.PIPE) as intruder:
        intruder.stdout.readline()
        try:
            yield
        finally:
            intruder.kill()


def exercise(client, chip):
    for number in range(20):
        text, glyph = [("2222", "5B"), ("5555", "6D")][number % 2]
        client.call(chip.name, "Display.SetText", "s", text)
        client.call(chip.name, "Panel.SetBrightness", "u", number % 8)
        assert shows(chip, digits(chip.name, *[glyph] * 4), number % 8)


@pytest.mark.parametrize("model", ["vk1638", "vk1640", "vk1651", "tm1628"])
def test_edges_are_right_after_preemption_in_mid_transfer(serve, client, model):
    chip = Chip.attach(model, model, **wiring_of(model))
    serve(table(model, chip=model, **wiring_of(model)))
    with preempted():
        exercise(client, chip)
        if model in KEYS:
            press(chip, first_key(model))
            assert client.edge() == (model, "down", first_key(model))
    assert chip.state()["stalls"] >= 5


@pytest.mark.parametrize("model", ["vk1638", "vk1640", "vk1651"])
def test_without_read_back_the_link_breaks_the_datasheet(serve, client, model):
    chip = Chip.attach(model, model, **wiring_of(model))
    with serve(table(model, chip=model, read_back=False, **wiring_of(model))), preempted():
        exercise(client, chip)
    assert "clock_width" in take_violations(chip)
