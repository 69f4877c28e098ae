"""A knob, its button, a lamp, a buzzer and sleep, under systemd."""

import subprocess

from breadboard import Chip, move_button, probe, turn_knob
from checks import run, shows
from installed import MEMBER, serve
from rig import table, until
from wiring import KNOB, OK_BUTTON, OWN_LINES, THREE_WIRE


def test_a_knob_answers_a_question_and_a_countdown_wakes_the_panel(package):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    heat, buzzer = probe("heat", 12), probe("buzzer", 18)
    serve(table("front", board="led-and-key", digits=2, sleep_after_s=5, **THREE_WIRE, **OWN_LINES))

    ask = f"{MEMBER} segpanel ask --min 0 --max 99 10"
    with subprocess.Popen(ask.split(), stdout=subprocess.PIPE, text=True) as question:
        until(lambda: shows(chip, "06 00 3F"))
        turn_knob(*KNOB, 4 * 9, 1400)
        turn_knob(*KNOB, -4 * 2, 1400)
        until(lambda: shows(chip, "06 00 07"))
        move_button(OK_BUTTON, "ground")
        assert question.communicate()[0] == "17\n"
    move_button(OK_BUTTON, "open")

    run(f"{MEMBER} segpanel led heat on && segpanel timer 8")
    assert heat.state()["on"]
    until(lambda: not chip.state()["on"] and not heat.state()["on"])
    until(lambda: chip.state()["on"] and heat.state()["on"])
    assert float(run("segpanel timer get")) == 0

    run(f"{MEMBER} segpanel beep")
    until(lambda: [level for _, _, level in buzzer.state()["log"]] == ["01", "00"])
