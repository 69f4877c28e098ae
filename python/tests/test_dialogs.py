"""`menu` and `ask`: the commands, the blocking methods and the asyncio ones, on one table."""

import json
import subprocess
from pathlib import Path

import pytest

import segpanel
import segpanel.aio
import segpanel.testing

TABLE = json.loads((Path(__file__).parents[2] / "tests/tables/dialogs.json").read_text())
CONFIG = """[panels.front]
board = "led-and-key"
text = "base"
key_names = { S1 = "up", S2 = "down", S3 = "OK", S4 = "back" }
knobs = [{ a = 19, b = 26, keys = ["left", "right"] }]
"""


def arguments_of(row):
    given = {"items" if row["dialog"] == "menu" else "start": row["given"]}
    return {**given, **row["options"]}


def by_command(row):
    words = row["given"] if row["dialog"] == "menu" else [row["given"]] * (row["given"] is not None)
    flags = [f"--{name}" if value is True else f"--{name}={value}" for name, value in row["options"].items()]
    command = ["segpanel", row["dialog"], "--json", *flags, "--", *map(str, words)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.stderr:
        raise segpanel.InvalidArgument(result.stderr)
    if result.returncode:
        return None
    answer = json.loads(result.stdout)
    return answer if row["dialog"] == "ask" else answer["index" if row["options"].get("index") else "item"]


def by_blocking(row):
    with segpanel.connect() as panel:
        return getattr(panel, row["dialog"])(**arguments_of(row))


async def by_asyncio(row):
    async with segpanel.aio.connect() as panel:
        return await getattr(panel, row["dialog"])(**arguments_of(row))


EVERY_WAY = pytest.mark.parametrize("way", [by_command, by_blocking, by_asyncio])


@pytest.fixture
def front():
    with segpanel.testing.simulate(CONFIG) as panel:
        yield panel


@EVERY_WAY
def test_keys_give_the_tables_answers(front, way):
    for row in TABLE["answered"]:
        answer = front.start(way, row)
        front.wait_until(lambda status: status.text.endswith(row["shown"]))
        for key in row["keys"].split():
            front.press(key, 1)
        assert answer.result(30) == row["answer"], row
        front.expect("base")
    assert [event for event in iter(lambda: front.next_event(0), None) if event.kind == "pressed"] == []


@EVERY_WAY
def test_a_dialog_that_could_not_be_worked_is_refused(front, way):
    for row in TABLE["refused"]:
        with pytest.raises(segpanel.InvalidArgument, match=row["message"]):
            front.start(way, row).result(30)


@EVERY_WAY
def test_a_held_key_repeats_and_a_timeout_gives_nothing(front, way):
    assert front.start(way, {"dialog": "ask", "given": 1, "options": {"timeout": 0.01}}).result(30) is None
    answer = front.start(way, {"dialog": "ask", "given": 0, "options": {"max": 3}})
    front.expect("0")
    front.simulate_key("up", True)
    front.expect("3")
    front.press("ok")
    assert answer.result(30) == 3


def test_a_layers_dialog_lies_over_it_and_a_whole_number_is_an_int(front):
    with front.layer(priority=500, keys=True) as layer:
        layer.text("under")
        answer = front.start(layer.ask, 1, 9)
        front.expect("1")
        front.press("ok")
        assert repr(answer.result(30)) == "1"
        front.expect("under")


@pytest.mark.parametrize("items", [[], "AB", 5, [None]])
def test_items_must_be_a_list_of_texts(front, items):
    with pytest.raises(segpanel.InvalidArgument):
        front.menu(items)
