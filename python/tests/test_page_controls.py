"""The mouse, fingers and the keyboard on the page of `--web`, in Chromium and in Firefox."""

import math
import signal

import pytest
from browsers import PC, PHONE
from selenium.webdriver import Keys
from visitor import DOWN, UP, move, named

KNOB = named("Knob: left and right")


@pytest.fixture
def heard(front_page):
    """Gives the presses since the last call. It marks their end with a press of its own on the page."""
    presses = (event.key for event in front_page.events(30) if event.kind == "pressed")

    def until_now(page):
        page.press("S7")
        return list(iter(presses.__next__, "S7"))

    return until_now


def test_a_key_is_held_by_the_mouse_the_keyboard_and_a_screen_reader(front_page, visit, heard, until):
    page = visit(front_page.served.url)
    page.point([move(*page.middle(named("S1"))), DOWN])
    page.keys("2", "keyDown")
    until(lambda: "both" in front_page.status().pressed)
    page.point([move(0, 0), UP])
    until(lambda: front_page.status().pressed == ["S2"])
    page.keys("2", "keyUp")
    assert heard(page) == ["S1", "S2", "both"]

    page.run("arguments[0].focus()", page.find(named("S3")))
    front_page.text("8888")
    page.shows("Display: 8888")
    page.keys(" ")
    page.run("arguments[0].dispatchEvent(new MouseEvent('click', {bubbles: true}))", page.find(named("S4")))
    for _ in range(5):
        page.press("S5")
    assert heard(page) == ["S3", "S4", *["S5"] * 5]
    until(lambda: not front_page.status().pressed)


def test_a_click_that_names_no_pointer_as_in_older_browsers_presses_once(front_page, visit, heard):
    page = visit(front_page.served.url)
    page.run("addEventListener('click', e => Object.defineProperty(e, 'pointerType', {}), true)")
    for selector in (named("S3"), named("right"), KNOB):
        page.click(selector)
    assert heard(page) == ["S3", "right", "ok"]


def test_a_knob_turns_by_the_wheel_and_the_arrows_wherever_the_last_click_was(front_page, visit, heard):
    page = visit(front_page.served.url)
    page.wheel(KNOB, -100)
    page.wait(lambda: page.all(".pointer[style]"))
    page.keys(Keys.LEFT)
    assert heard(page) == ["right", "left"]
    for selector in ("#mute", "[data-seconds]", "summary", named("door")):
        page.click(selector)
        page.keys(Keys.RIGHT)
    assert heard(page) == ["right"] * 4


@pytest.mark.parametrize("device", [PC, PHONE], ids=["pc", "phone"])
def test_a_knob_is_dragged_without_a_jump_and_pushed_by_a_click(front_page, visit, heard, device):
    page = visit(front_page.served.url, device)

    def drag(*offsets):
        """In radii of the knob, from its centre."""
        (x, y), radius = page.middle(KNOB), page.box(KNOB)["width"] / 2
        page.drag(*((x + radius * right, y + radius * down) for right, down in offsets))
        return heard(page)

    # From the rim straight across the centre, slowly and in one move.
    assert drag(*((tenths / 10, 0.05) for tenths in range(-7, 8))) == []
    assert drag((-0.7, -0.05), (0.7, -0.05)) == []
    # A quarter of a turn anticlockwise, past where the angle wraps.
    angles = map(math.radians, range(225, 134, -10))
    assert drag(*((0.8 * math.cos(angle), 0.8 * math.sin(angle)) for angle in angles)) == ["left"] * 3

    x, y = page.middle(KNOB)
    page.drag(*((x + pixels, y) for pixels in range(0, 41, 20)))
    assert heard(page) == ["right"] * 2
    page.click(KNOB)
    assert heard(page) == ["ok"]
    assert page.text(KNOB) == "ok"


def test_a_switch_flips(front_page, visit):
    page = visit(front_page.served.url)
    for is_on in (True, False):
        page.press("door")
        page.find(f"[role=switch][aria-checked={str(is_on).lower()}]")
        assert front_page.status().switches == {"door": is_on}


@pytest.mark.parametrize("ending", ["left", "unfocused", "server stopped"])
def test_a_held_key_comes_up(front_page, visit, until, ending):
    page = visit(front_page.served.url)
    page.keys("3", "keyDown")
    until(lambda: front_page.status().pressed == ["S3"])
    if ending == "left":
        page.driver.get(front_page.served.url + "nothing")
    elif ending == "unfocused":
        page.run("dispatchEvent(new Event('blur'))")
    else:
        front_page.served.process.send_signal(signal.SIGINT)
        assert front_page.served.process.wait() == 0
        page.reads("#notice", "segpanel has been stopped")
    until(lambda: not front_page.status().pressed)
