"""What the daemon keeps running by itself, and gives back when a program goes."""

import subprocess

from breadboard import Chip
from checks import after_scans, run, shows
from datasheets import NUMERALS, press, release
from rig import table, until
from wiring import THREE_WIRE, TWO_WIRE

FRYER = """
[boards.fryer]
chip = "tm1628"
digits = [1, 2, 3, 4, 5, 6, 7]
fields = { temp = "0-2", time = "3-6" }
indicators = { heat = "GRID1-SEG9" }
keys = { up = "K1-KS1", down = "K1-KS2", ok = "K2-KS10", back = "K2-KS1" }
"""


def test_a_killed_clients_layer_gives_way_to_a_clock_that_follows_the_system(serve):
    chip = Chip.attach("clock", "tm1637", **TWO_WIRE)
    serve(table("clock", board="clock-4", **TWO_WIRE), launcher="env TZ=Europe/Berlin")
    run("date -us '2026-01-05 11:34:00' && segpanel --session clock")
    holder = subprocess.Popen(["segpanel", "--session", "text", "--priority", "1", "8"])
    until(lambda: shows(chip, "7F"))
    holder.kill()
    holder.wait()
    until(lambda: shows(chip, "06 DB 4F 66"))
    run("date -us '2026-03-29 00:59:58'")
    until(lambda: shows(chip, "3F 86 6D 6F"))
    until(lambda: shows(chip, "3F CF 3F 3F"))


def test_a_menu_borrows_one_field_and_the_keys_from_a_fryer_whose_program_has_left(serve, client):
    chip = Chip.attach("tm1628", "tm1628", **THREE_WIRE)
    serve(FRYER + table("fryer", board="fryer", **THREE_WIRE))

    def lit():
        return bytes.fromhex(chip.state()["lit"])

    def temperature():
        return lit()[0:6:2].hex(" ")

    def time_left():
        return int("".join(str(NUMERALS.index(digit & 0x7F)) for digit in lit()[6::2]))

    def assert_running():
        before = time_left()
        for heat in (1, 0, 1):
            until(lambda: lit()[1] == heat)
        until(lambda: time_left() < before)
        assert chip.state()["on"]

    run("segpanel --session number 180 --field temp")
    run("segpanel --session timer 12:30 --field time")
    run("segpanel --session led heat blink")
    assert temperature() == "06 7f 3f" and 1220 <= time_left() <= 1230
    assert_running()

    menu = subprocess.Popen(["segpanel", "--session", "menu", "--field", "temp", "111", "222"])
    try:
        until(lambda: temperature() == "06 06 06")
        assert_running()
        press(chip, "K1-KS2")
        until(lambda: temperature() == "5b 5b 5b")
        release(chip)
        after_scans(chip, 4)
    finally:
        menu.kill()
        menu.wait()

    until(lambda: temperature() == "06 7f 3f")
    assert_running()
    press(chip, "K1-KS1")
    # The first edge that this client hears: the menu's key never reached it.
    assert client.edge() == ("fryer", "down", "up")
