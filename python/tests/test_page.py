"""The page of `--web`, in Chromium. With SCREENSHOTS set to a directory, pictures of it are left there."""

import contextlib
import math
import os
import re
import signal
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from served import launch_chromium

import segpanel

WASHER = Path(__file__).parents[2] / "examples/washer"
DESKTOP = {"viewport": {"width": 1280, "height": 900}}
PHONE = {
    "viewport": {"width": 360, "height": 740},
    "has_touch": True,
    "is_mobile": True,
    "device_scale_factor": 2,
}
FRONT = """
[panels.front]
board = "led-and-key"
knobs = [{ a = 19, b = 26, keys = ["left", "right"] }]
switches = { door = "GPIO13" }
chords = { both = { keys = ["S1", "S2"] } }
key_names = { S8 = '<img src=x onerror="alert(1)">' }
indicators = { heat = "GPIO20" }
buzzer = { line = 18, passive = true }
"""
# Keeps the volume where a test can read it.
HEARING = """
const Real = GainNode;
const RealOscillator = OscillatorNode;
window.OscillatorNode = class extends RealOscillator {
  constructor(...given) { super(...given); window.pitch = this.frequency; }
};
window.GainNode = class extends Real {
  constructor(...given) { super(...given); window.volume = this.gain; }
};
"""

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture
def visit(browser):
    """No page may raise an error, break its own policy, or fetch from anywhere else."""
    faults = []

    def open_page(url, device=DESKTOP):
        page = stack.enter_context(browser.new_context(**device)).new_page()
        page.add_init_script(HEARING)
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on(
            "request", lambda request: request.url.startswith((url, "data:")) or faults.append(request.url)
        )
        page.goto(url)
        expect(page.locator("svg").first).to_be_visible()
        return page

    with contextlib.ExitStack() as stack:
        yield open_page
    assert not faults


@pytest.fixture
def front(start_machine, serve):
    machine = start_machine(FRONT)
    with segpanel.connect(address=machine.address, timeout=30) as panel:
        panel.machine, panel.served = machine, serve("--address", machine.address, "watch", "--web")
        yield panel


def key(page, name):
    return page.get_by_role("button", name=name, exact=True)


def shows(page, name):
    expect(page.get_by_role("img", name=re.compile(f"^{name}$"))).to_be_visible()


def middle(control):
    box = control.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def touch(page, *controls):
    """Puts a finger on each, and gives a function that lifts them."""
    session = page.context.new_cdp_session(page)
    fingers = [dict(zip("xy", middle(control), strict=True), id=n) for n, control in enumerate(controls)]
    session.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": fingers})
    return lambda: session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def presses(panel):
    return (event.key for event in panel.events(30) if event.kind == "pressed")


def screenshot(page, name):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    if directory := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{directory}/{name}-{page.viewport_size['width']}.png", full_page=True)


@pytest.mark.parametrize("device", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_the_demo_is_set_run_and_heard(serve, visit, device):
    page = visit(serve("demo", "--web").url, device)
    key(page, "undo").click()
    shows(page, "Display: tEA 3:00")
    key(page, "+min").click()
    key(page, "+10s").click()
    shows(page, "Display: tEA 4:10")
    screenshot(page, "demo")
    key(page, "run").click()
    shows(page, r"Display: tEA (4:0|3:)\d+")
    key(page, "10 min").click()
    shows(page, "Display: tEA +donE")
    expect(page.get_by_role("region", name="History")).to_contain_text("timer: 3 beeps")


@pytest.mark.parametrize("device", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_the_washer_is_set_locked_and_run(serve, visit, device):
    arguments = ["--config", WASHER / "washer.toml", "--web", "--", sys.executable, WASHER / "washer.py"]
    page = visit(serve("simulate", *arguments).url, device)
    work = (lambda control: control.tap()) if device is PHONE else (lambda control: control.click())
    shows(page, "Display: 40° 1200 0h 1:30")
    for name in ("temp", "right"):
        work(key(page, name))
    shows(page, "Display: 60° 1200 0h 0:45")
    shows(page, "wool: on")

    if device is PHONE:
        lift = touch(page, key(page, "temp"), key(page, "spin"))
        shows(page, "locked: on")
        lift()
    else:
        for character in "12":
            page.keyboard.down(character)
        shows(page, "locked: on")
        for character in "12":
            page.keyboard.up(character)
    work(key(page, "start"))
    expect(page.get_by_role("region", name="History")).to_contain_text("start pressed, refused by the lock")
    screenshot(page, "washer")
    work(key(page, "child"))
    shows(page, "locked: off")

    work(key(page, "start"))
    shows(page, "run: on")
    work(key(page, "10 min"))
    expect(page.get_by_role("group", name="washer")).to_contain_text("asleep")
    work(key(page, "1 h"))
    shows(page, "Display: donE")
    for control in page.locator("[data-action]").all():
        box = control.bounding_box()
        assert min(box["width"], box["height"]) >= 24


def test_a_key_is_held_by_the_mouse_the_keyboard_and_a_screen_reader(front, visit, until):
    page, heard = visit(front.served.url), presses(front)
    key(page, "S1").hover()
    page.mouse.down()
    page.keyboard.down("2")
    assert [next(heard) for _ in range(3)] == ["S1", "S2", "both"]
    page.mouse.move(0, 0)
    page.mouse.up()
    until(lambda: front.status().pressed == ["S2"])
    page.keyboard.up("2")

    key(page, "S3").focus()
    front.text("8888")
    shows(page, "Display: 8888")
    page.keyboard.press("Space")
    key(page, "S4").dispatch_event("click")
    for _ in range(5):
        key(page, "S5").click()
    assert [next(heard) for _ in range(7)] == ["S3", "S4", *["S5"] * 5]
    until(lambda: not front.status().pressed)


def test_a_knob_turns_by_wheel_arrows_and_drag_and_a_switch_flips(front, visit):
    page, heard = visit(front.served.url), presses(front)
    knob = page.get_by_role("spinbutton", name="Knob: left and right")
    x, y = middle(knob)
    knob.hover()
    page.mouse.wheel(0, -100)
    assert next(heard) == "right"
    page.keyboard.press("ArrowLeft")
    page.mouse.down()
    page.mouse.move(x + 40, y, steps=5)
    page.mouse.up()
    assert [next(heard) for _ in range(3)] == ["left", "right", "right"]

    # A quarter of a turn anticlockwise, past where the angle wraps.
    rim = [
        (x + 35 * math.cos(angle), y + 35 * math.sin(angle))
        for angle in map(math.radians, range(225, 134, -10))
    ]
    page.mouse.move(*rim[0])
    page.mouse.down()
    for point in rim:
        page.mouse.move(*point)
    page.mouse.up()
    key(page, "S1").click()
    assert [next(heard) for _ in range(4)] == ["left", "left", "left", "S1"]

    door = page.get_by_role("switch", name="door")
    for is_on in (True, False):
        door.click()
        expect(door).to_be_checked(checked=is_on)
        assert front.status().switches == {"door": is_on}


@pytest.mark.parametrize("ending", ["closed", "unfocused", "server stopped"])
def test_a_held_key_comes_up(front, visit, until, ending):
    page = visit(front.served.url)
    page.keyboard.down("3")
    until(lambda: front.status().pressed == ["S3"])
    if ending == "closed":
        page.close()
    elif ending == "unfocused":
        page.evaluate("dispatchEvent(new Event('blur'))")
    else:
        front.served.process.send_signal(signal.SIGINT)
        assert front.served.process.wait() == 0
        expect(page.get_by_role("status")).to_contain_text("Lost the panel")
    until(lambda: not front.status().pressed)


def test_the_buzzer_is_heard_until_it_is_muted_and_a_lamp_on_a_line_blinks(front, visit):
    page = visit(front.served.url)
    key(page, "S1").click()
    front.beep(60_000)
    page.wait_for_function("() => window.volume?.value > 0")
    key(page, "Mute").click()
    page.wait_for_function("() => window.volume.value === 0")
    key(page, "Mute").click()
    page.wait_for_function("() => window.volume.value > 0")
    front.play("long:d=1,o=4,b=1:a,a5")
    page.wait_for_function("() => window.pitch.value === 440 && window.volume.value > 0")
    front.advance(240)
    page.wait_for_function("() => window.pitch.value === 880")
    front.beep([])
    page.wait_for_function("() => window.volume.value === 0")
    front.indicator("heat", "blink")
    page.wait_for_function("() => document.querySelector('[aria-label=\"heat: on\"]')", polling=20)
    page.wait_for_function("() => document.querySelector('[aria-label=\"heat: off\"]')", polling=20)


def test_names_and_text_stay_text(front, visit):
    page, markup = visit(front.served.url), '<img src=x onerror="alert(1)">'
    heard = presses(front)
    front.text("</svg>" + markup)
    expect(page.get_by_role("img", name=f"Display: </svg>{markup}")).to_be_visible()
    key(page, markup).click()
    assert next(heard) == markup
    expect(page.get_by_role("region", name="History")).to_contain_text(f"{markup} pressed")
    assert page.locator("img").count() == 0


def test_the_page_follows_a_crash_a_reload_and_a_broken_connection(front, visit):
    page = visit(front.served.url)
    notice = page.get_by_role("status")
    front.machine.kill(front.machine.daemon)
    expect(notice).to_contain_text("Lost the panel")
    front.machine.start_daemon()
    front.text("1")
    shows(page, "Display: 1")
    expect(notice).to_be_empty()

    front.machine.config.write_text(FRONT.replace("door", "lid"))
    front.reload()
    page.get_by_role("switch", name="lid").click()
    expect(page.get_by_role("region", name="History")).to_contain_text("lid on")

    # The server ends a connection that sends more than its limit.
    page.evaluate("document.querySelector('[role=switch]').dataset.name = 'x'.repeat(2000)")
    page.get_by_role("switch").click()
    expect(notice).to_contain_text("Lost the panel")
    expect(notice).to_be_empty()
    heard = presses(front)
    key(page, "S1").click()
    assert next(heard) == "S1"


@pytest.mark.parametrize("device", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_stop_key_and_the_keys_of_an_alarm_stand_out(front, visit, device):
    front.machine.config.write_text(FRONT + 'stop_keys = ["S7"]')
    front.reload()
    page = visit(front.served.url, device)
    expect(key(page, "S7")).to_have_attribute("aria-description", "Stop key")
    front.notify("ALArM", until_key="S4")
    expect(key(page, "S4")).to_have_attribute("aria-description", "Ends the alarm")
    expect(page.locator("svg")).to_contain_text("alarm")
    screenshot(page, "alarm")
    key(page, "S4").click()
    expect(page.locator("[aria-description='Ends the alarm'], .cap[stroke-width]")).to_have_count(0)


def test_a_skip_runs_through_a_chain_of_timers(serve, visit):
    chain = "for limit in 7:00 5:30; do segpanel timer $limit --format M --wait; done"
    page = visit(serve("simulate", "--web", "--", "sh", "-c", chain).url)
    shows(page, "Display: 7")
    key(page, "10 min").click()
    shows(page, "Display: 3")
