"""A knob, its button, a door, a lamp, a buzzer, the lock and sleep, under systemd."""

import subprocess

from breadboard import Chip, move_button, probe, turn_knob
from checks import run, shows
from installed import MEMBER, serve, unit
from rig import table, until
from wiring import DOOR, KNOB, OK_BUTTON, OWN_LINES, THREE_WIRE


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


def test_a_door_that_was_shut_at_the_start_is_heard_through_sleep_a_menu_the_lock_and_a_crash(
    package, tmp_path
):
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    move_button(DOOR, "ground")
    lock = {"chords": '{ child = ["S1", "S5"] }', "lock": '{ key = "child", indicator = "LED1" }'}
    serve(table("front", board="led-and-key", sleep_after_s=20, **lock, **THREE_WIRE, **OWN_LINES))
    assert run(f"{MEMBER} segpanel switch door") == "on\n"
    log, expected = tmp_path / "keys", []

    def assert_heard(*states):
        expected.extend(f"{state} door" for state in states)
        until(lambda: len(log.read_text().splitlines()) >= len(expected))
        assert log.read_text().splitlines() == expected
        assert run(f"{MEMBER} segpanel switch door") == f"{states[-1]}\n"

    def open_and_shut():
        for position, state in (("open", "off"), ("ground", "on")):
            move_button(DOOR, position)
            assert_heard(state)

    run(f"systemd-run --unit keys --uid member -p StandardOutput=file:{log} segpanel keys --kind on,off")
    until(lambda: not chip.state()["on"], 30)
    open_and_shut()
    assert chip.state()["on"]

    run("systemd-run --unit menu --uid member segpanel menu 1 7")
    until(lambda: shows(chip, "06"))
    open_and_shut()

    chip.keys("11000000")
    until(lambda: shows(chip, "06 01"))
    chip.keys("00000000")
    open_and_shut()

    crashed = unit("MainPID")
    run(f"kill -KILL {crashed}")
    assert_heard("off", "on")
    # The kill may have come in the middle of a key read.
    chip.zero()
    until(lambda: shows(chip, "06 01"))
    open_and_shut()
    assert unit("MainPID") != crashed
    run("systemctl stop keys menu")
