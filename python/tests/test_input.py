"""What programs pass in: untidy values are read, and wrong ones are refused by name."""

import decimal
import fractions
import json
import math
from pathlib import Path

import pytest

import segpanel
from segpanel import InvalidArgument, LimitExceeded, NotSupported, _input
from segpanel.testing import simulate

PANELS = """
[panels.front]
board = "led-and-key"

[panels.sign]
board = "matrix-16x8"
"""


@pytest.fixture(scope="module")
def shared_panel():
    with simulate(PANELS, name="front") as panel:
        yield panel


@pytest.fixture
def panel(shared_panel):
    shared_panel.clear()
    shared_panel.text("boot")
    return shared_panel


@pytest.mark.parametrize(
    ("kind", "read"), [("numbers", _input.number), ("levels", _input.fraction), ("times", _input.seconds)]
)
def test_texts_are_read_as_the_command_line_reads_them(kind, read):
    def value_of(text):
        try:
            value = read("value", text)
        except InvalidArgument:
            return None
        # The daemon refuses these times.
        return None if kind == "times" and not 0 <= value < math.inf else value

    table = json.loads((Path(__file__).parents[2] / "tests/tables/numbers.json").read_text())[kind]
    assert {text: value_of(text) for text in table} == table


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (b"\xef\xbb\xbf21.5\n", "21.5"),
        (decimal.Decimal("1.25"), "1.25"),
        (fractions.Fraction(1, 4), "0.25"),
        (10**400, "--------"),
        (-(10**400), "--------"),
    ],
    ids=lambda value: repr(value)[:12],
)
def test_numbers(panel, value, shown):
    panel.number(value)
    assert panel.status().text == shown


@pytest.mark.parametrize(
    "text", ["\ufeff-5°C", "-5°C\r", "-5°C\r\n", "-5\udcb0C", b"-5\xb0C", "-5°C".encode()]
)
def test_text_from_a_file_or_a_pipe_is_as_clean_text(panel, text):
    panel.text(text)
    assert panel.status().text == "-5°C"
    assert panel.read_ram()[::2] == bytes.fromhex("40 6D 63 39 00 00 00 00")


def test_text_in_the_windows_code_page(panel):
    panel.text("It’s".encode("cp1252"))
    assert panel.status().text == "It’s"


@pytest.mark.parametrize("digits", [{1}, (1,), range(1, 2), iter([1]), {1: "x"}.keys()])
def test_blink_digits_may_be_any_collection(panel, digits):
    panel.text("12", blink_digits=digits)
    assert panel.status().blinking_digits == [1]


def test_brightness_steps_stop_at_the_ends(panel):
    panel.set_brightness(6)
    assert [panel.step_brightness(step) for step in (1, 1, -1, -99)] == [7, 7, 6, 0]
    assert panel.status().brightness == 0


def test_the_panel_is_named_in_any_case_or_by_the_environment(panel, monkeypatch):
    monkeypatch.setenv("SEGPANEL_PANEL", "Sign")
    for given, name in (("FRONT", "front"), (None, "sign")):
        with segpanel.connect(given) as other:
            assert other.name == other.status().name == name
    monkeypatch.setenv("SEGPANEL_PANEL", "")
    with pytest.raises(InvalidArgument, match="front, sign"):
        segpanel.connect()


def test_a_bus_that_is_given_beats_the_environments(panel, machine):
    assert segpanel.panels() == ["front", "sign"]
    assert segpanel.panels(session=True, timeout=30) == segpanel.panels(address=machine.address) == ["front"]


async def coroutine_function(event):
    pass


MISTAKES = [
    (lambda panel: panel.set_brightness(9), InvalidArgument, "0 to 7"),
    (lambda panel: panel.set_brightness(-1), InvalidArgument, "SetBrightness"),
    (lambda panel: panel.text(12), InvalidArgument, "str"),
    (lambda panel: panel.text("a\0"), InvalidArgument, "NUL"),
    (lambda panel: panel.number(1, suffix="\udc80"), InvalidArgument, "surrogate"),
    (lambda panel: panel.text("a", colour="red"), InvalidArgument, "colour"),
    (lambda panel: panel.text("a", blink=None), InvalidArgument, "blink"),
    (lambda panel: panel.layer().text("a"), InvalidArgument, "with"),
    (lambda panel: panel.text("a" * 5000), LimitExceeded, "4096"),
    (lambda panel: panel.pixels([[1]]), NotSupported, "Matrix"),
    (lambda panel: panel.number("1,234"), InvalidArgument, "ambiguous"),
    (lambda panel: panel.number("warm"), InvalidArgument, "'warm' is not a number"),
    (lambda panel: panel.number(None), InvalidArgument, "None is not a number"),
    (lambda panel: panel.number(1, decimals=10**400), InvalidArgument, "decimals"),
    (lambda panel: panel.level(10**400), InvalidArgument, "level"),
    (lambda panel: panel.timer("1m30"), InvalidArgument, "1m30"),
    (lambda panel: panel.timer(-1), InvalidArgument, "-1"),
    (lambda panel: panel.timer(float("nan")), InvalidArgument, "NaN"),
    (lambda panel: panel.timer(up=True, wait=True), InvalidArgument, "stopwatch"),
    (lambda panel: panel.text("a", wait=True), InvalidArgument, "repeat"),
    (lambda panel: panel.pause_timer(), InvalidArgument, "timer"),
    (lambda panel: panel.pause_timer("0-3"), InvalidArgument, "field="),
    (lambda panel: panel.text("a", field="nope"), InvalidArgument, "nope"),
    (lambda panel: panel.text("a", field=3), InvalidArgument, "field"),
    (lambda panel: panel.field("0-1").text("a", field="2-3"), InvalidArgument, "2-3"),
    (lambda panel: panel.field("6-9").segments([1]), InvalidArgument, "6-9"),
    (lambda panel: panel.field("0-1").segments([1, 2, 3]), InvalidArgument, "do not fit"),
    (lambda panel: panel.field("0-1").wide_segments([1]), NotSupported, "14"),
    (lambda panel: panel.text("a", blink_digits=["x"]), InvalidArgument, "blink_digits"),
    (lambda panel: panel.segments([256]), InvalidArgument, "0 to 255"),
    (lambda panel: panel.segments([-1]), InvalidArgument, "0 to 255"),
    (lambda panel: panel.segments(5), InvalidArgument, "list"),
    (lambda panel: panel.segments("3f"), InvalidArgument, "integer"),
    (lambda panel: panel.segments([1], 1.5), InvalidArgument, "first_digit"),
    (lambda panel: panel.wide_segments([1 << 16]), InvalidArgument, "0 to 65535"),
    (lambda panel: panel.write_ram([256]), InvalidArgument, "0 to 255"),
    (lambda panel: panel.frames([1, 2]), InvalidArgument, "frame"),
    (lambda panel: panel.frames([[1, 2]]), InvalidArgument, "frame"),
    (lambda panel: panel.indicator("LED1", "blnk"), InvalidArgument, "blnk"),
    (lambda panel: panel.indicator("LED9", "toggle"), InvalidArgument, "LED9"),
    (lambda panel: panel.indicators(LED1=True, LED9=True), InvalidArgument, "LED9"),
    (lambda panel: panel.indicators(["LED1"]), InvalidArgument, "dictionary"),
    (lambda panel: panel.on_key(print, key="S9"), InvalidArgument, "S9.*S1, S2"),
    (lambda panel: panel.on_key(print, kind="long_press"), InvalidArgument, "long_press.*long-press"),
    (lambda panel: panel.on_key(None), InvalidArgument, "callback"),
    (lambda panel: panel.on_key(coroutine_function), InvalidArgument, "segpanel.aio"),
    (lambda panel: panel.on_finished(print, field="nope"), InvalidArgument, "nope"),
    (lambda panel: panel.layer().on_key(print), InvalidArgument, "keys=True"),
    (lambda panel: panel.layer(keys=["S1"]).on_key(print, "S2"), InvalidArgument, "does not grab"),
    (lambda panel: panel.layer(keys=["S9"]), InvalidArgument, "S9"),
    (lambda panel: panel.layer("high"), InvalidArgument, "priority"),
    (lambda panel: panel.layer(1 << 40).__enter__(), InvalidArgument, "AcquireLayer"),
    (lambda panel: panel.layer().next_event(0), InvalidArgument, "with"),
    (lambda panel: panel.press("S9"), InvalidArgument, "S9"),
    (lambda panel: panel.next_event("soon"), InvalidArgument, "timeout"),
    (lambda panel: panel.events(float("nan")), InvalidArgument, "timeout"),
]


@pytest.mark.parametrize(("mistake", "error", "words"), MISTAKES)
def test_mistakes_raise_and_change_nothing(panel, mistake, error, words):
    before = panel.status()
    with pytest.raises(error, match=words):
        mistake(panel)
    assert panel.status() == before


@pytest.mark.parametrize(
    ("mistake", "error", "words"),
    [
        (lambda sign: sign.pixels(["#" * 8] * 16), InvalidArgument, "16 rows of 8.*8 rows of 16"),
        (lambda sign: sign.pixels(["#" * 15, "#" * 17] * 4), InvalidArgument, "differ"),
        (lambda sign: sign.pixels(["x" * 16] * 8), InvalidArgument, "'x'"),
        (lambda sign: sign.pixels([1] * 128), InvalidArgument, "row"),
        (lambda sign: sign.field("0-1").segments([1]), NotSupported, "matrix"),
        (lambda sign: sign.on_key(print), NotSupported, "no keys"),
        (lambda sign: sign.layer(keys=True), NotSupported, "no keys"),
    ],
)
def test_mistakes_on_a_matrix_without_keys(panel, mistake, error, words):
    with segpanel.connect("sign") as sign:
        with pytest.raises(error, match=words):
            mistake(sign)
        assert not any(sign.read_ram())
