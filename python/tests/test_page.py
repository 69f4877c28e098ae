"""What the page of `--web` shows, in Chromium and in Firefox."""

import sys
from pathlib import Path

import pytest
from browsers import PC, PHONE
from visitor import DOWN, UP, move, named

WASHER = Path(__file__).parents[2] / "examples/washer"
on_both_devices = pytest.mark.parametrize("device", [PC, PHONE], ids=["pc", "phone"])


def skip(page, seconds):
    page.click(f"[data-seconds='{seconds}']")


def reconfigure(panel, old, new):
    panel.machine.config.write_text(panel.machine.config.read_text().replace(old, new))
    panel.reload()


@on_both_devices
def test_the_demo_is_set_run_and_heard(serve, visit, device):
    page = visit(serve("demo", "--web").url, device)
    page.press("undo")
    page.shows("Display: tEA 3:00")
    page.press("+min")
    page.press("+10s")
    page.shows("Display: tEA 4:10")
    page.screenshot("demo")
    page.press("run")
    page.shows(r"Display: tEA (4:0|3:)\d+")
    skip(page, 600)
    page.shows("Display: tEA +donE")
    page.reads("#history", "timer: 3 beeps")


@on_both_devices
def test_the_washer_is_set_locked_and_run(serve, visit, device):
    arguments = ["--config", WASHER / "washer.toml", "--web", "--", sys.executable, WASHER / "washer.py"]
    page = visit(serve("simulate", *arguments).url, device)
    page.shows("Display: 40° 1200 0h 1:30")
    for name in ("temp", "right"):
        page.press(name)
    page.shows("Display: 60° 1200 0h 0:45")
    page.shows("wool: on")

    if device is PHONE:
        page.point(*([move(*page.middle(named(name))), DOWN] for name in ("temp", "spin")))
    else:
        page.keys("12", "keyDown")
    page.shows("locked: on")
    page.let_go()
    page.press("start")
    page.reads("#history", "start pressed, refused by the lock")
    page.screenshot("washer")
    page.press("child")
    page.shows("locked: off")

    page.press("start")
    page.shows("run: on")
    skip(page, 600)
    page.reads(named("washer"), "asleep")
    skip(page, 3600)
    page.shows("Display: donE")


def test_a_newcomer_is_told_of_chords_spare_keys_and_sleep(front_page, visit):
    chords = 'slow = { keys = ["S3", "ok"], hold_ms = 1500 }, fast = ["ok", "right"], both'
    reconfigure(
        front_page, "chords = { both", f'sleep_after_s = 600\nstop_keys = ["S7"]\nchords = {{ {chords}'
    )
    page = visit(front_page.served.url)
    for chord, words in [
        ("both", r"press S1 \+ S2"),
        ("slow", r"hold S3 \+ ok for 1.5 s"),
        ("fast", "hold ok and turn right"),
    ]:
        page.reads(named(chord), words)
    faint = [key for key in page.all("[data-name]") if float(key.value_of_css_property("opacity")) < 1]
    assert [key.get_attribute("data-name") for key in faint] == ["S4", "S5", "S6"]
    page.reads("#help", "(?s)A dashed key.*The faint keys")

    front_page.advance(600)
    page.reads("svg", "Press a key to wake it")
    page.screenshot("asleep")
    page.point([move(*page.middle(named("S4"))), DOWN])
    page.wait(lambda: "wake" not in page.text("svg"))
    assert page.all("[data-held]"), "waking has let go of the key"


def test_no_key_is_faint_where_the_configuration_names_none(serve, visit, tmp_path):
    config = tmp_path / "a.toml"
    config.write_text(
        "[panels.a]\nboard = 'led-and-key'\nkeypad = { rows = [5, 6, 13, 19], columns = [12, 16, 20] }"
    )
    page = visit(serve("simulate", "--config", config, "--web").url)
    assert {key.value_of_css_property("opacity") for key in page.all("[data-name]")} == {"1"}
    assert page.text("#help").strip() == "Click or hold a key, or type the small character on it."


@pytest.mark.parametrize("board", ["led-and-key", "qyf-1638"])
def test_on_a_phone_each_control_has_44_pixels_and_the_help_is_for_a_finger(front_page, visit, board):
    reconfigure(front_page, "led-and-key", board)
    reconfigure(front_page, '"left"', '"a very long name"' if board == "qyf-1638" else '"left"')
    reconfigure(front_page, "key_names", "# key_names")
    page = visit(front_page.served.url, PHONE)
    page.screenshot(board)
    sizes = """return [...document.querySelectorAll("[data-action], button, input, summary")]
        .map(control => control.getBoundingClientRect()).map(box => Math.min(box.width, box.height))"""
    for width, height in [(740, 360), (320, 568)]:
        page.resize(width, height)
        page.wait(
            lambda: page.run("return innerWidth") == width and min(page.run(sizes)), lambda least: least >= 44
        )
    help_text = page.text("#help")
    assert "Tap" in help_text and not any(word in help_text for word in ("Click", "type", "wheel", "arrow"))


def test_the_buzzer_is_heard_until_it_is_muted_and_a_lamp_on_a_line_blinks(front_page, visit):
    page = visit(front_page.served.url)

    def is_heard(expected):
        page.wait(lambda: page.run("return window.volume?.value > 0") == expected)

    page.press("S1")
    front_page.beep(60_000)
    is_heard(True)
    for expected in (False, True):
        page.click("#mute")
        is_heard(expected)
    front_page.play("long:d=1,o=4,b=1:a,a5")
    page.wait(lambda: page.run("return pitch.value === 440 && volume.value > 0"))
    front_page.advance(240)
    page.wait(lambda: page.run("return pitch.value === 880"))
    front_page.beep([])
    is_heard(False)
    front_page.indicator("heat", "blink")
    page.shows("heat: on")
    page.shows("heat: off")


def test_names_and_text_stay_text(front_page, visit):
    page, markup = visit(front_page.served.url), '<img src=x onerror="alert(1)">'
    events = front_page.events(30)
    front_page.text("</svg>" + markup)
    page.find(named(f"Display: </svg>{markup}"))
    page.press(markup)
    assert next(events).key == markup
    page.wait(lambda: f"{markup} pressed" in page.text("#history"))
    assert not page.all("img")


@on_both_devices
def test_a_stop_key_and_the_keys_of_an_alarm_stand_out(front_page, visit, device):
    reconfigure(front_page, "buzzer", 'stop_keys = ["S7"]\nbuzzer')
    page = visit(front_page.served.url, device)
    page.find(named("S7") + "[aria-description='Stop key']")
    front_page.notify("ALArM", until_key="S4")
    page.find(named("S4") + "[aria-description='Ends the alarm']")
    page.reads("svg", "alarm")
    page.screenshot("alarm")
    page.press("S4")
    page.wait(lambda: not page.all("[aria-description='Ends the alarm'], .cap[stroke-width]"))


def test_a_skip_runs_through_a_chain_of_timers(serve, visit):
    chain = "for limit in 7:00 5:30; do segpanel timer $limit --format M --wait; done"
    page = visit(serve("simulate", "--web", "--", "sh", "-c", chain).url)
    page.shows("Display: 7")
    skip(page, 600)
    page.shows("Display: 3")


def test_the_history_stands_still_while_it_is_selected(front_page, visit):
    page = visit(front_page.served.url)
    page.reads("#history", "started")
    line = page.box("#history > div")
    y = line["y"] + line["height"] / 2
    page.point([move(line["x"] + 1, y), DOWN, move(line["x"] + 600, y), UP])
    front_page.text("1")
    page.wait(lambda: "New lines wait" in page.text("main") or 'text "1"' in page.text("#history"))
    assert "started" in page.run("return getSelection().toString()")
    page.click("h1")
    page.reads("#history", 'text "1"')


def test_the_history_is_filtered_and_typing_the_filter_presses_no_key(front_page, visit):
    page = visit(front_page.served.url)
    front_page.press("S3")
    front_page.press("S4")
    page.reads("#history", "S4 pressed")
    page.click("#filter")
    page.keys("Key s3")
    page.reads("#history", r"^.*S3 pressed.*$")
    front_page.press("S3")
    page.reads("#history", r"^.*S3 pressed.*\n.*S3 pressed.*$")
    assert page.text("#history-note") == "2 of the last 4 lines"
