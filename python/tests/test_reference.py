"""The docstrings, the types and the reference. With UPDATE_DOCS=1, the reference is written anew."""

import dataclasses
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import reference

import segpanel
import segpanel.aio
import segpanel.testing

REFERENCE = Path(__file__).parents[2] / "docs/python-reference.md"


def members(kind):
    found = {name: getattr(member, "fget", member) for name, member in inspect.getmembers(kind)}
    return {name: member for name, member in found.items() if not name.startswith("_")}


@pytest.mark.parametrize("module", [segpanel, segpanel.aio, segpanel.testing])
def test_every_public_member_says_what_it_returns_and_raises(module):
    for public in (getattr(module, name) for name in module.__all__):
        assert public.__doc__ and not public.__doc__.startswith(f"{public.__name__}("), public
        is_value = inspect.isclass(public) and (
            issubclass(public, Exception) or dataclasses.is_dataclass(public)
        )
        for function in [] if is_value else members(public).values() if inspect.isclass(public) else [public]:
            assert ("\nReturns " in inspect.getdoc(function)) == (
                inspect.signature(function).return_annotation is not None
            ), function
            _, raised = inspect.getdoc(function).split("\nRaises ")
            assert set(re.findall(r"`([A-Z]\w+)`", raised)) <= {
                *segpanel.__all__,
                "AssertionError",
                "OSError",
            }


@pytest.mark.parametrize("name", ["Panel", "Layer", "Field"])
def test_the_blocking_interface_has_the_members_and_the_parameters_of_the_other(name):
    blocking, asynchronous = (
        {
            name: inspect.signature(member).parameters
            for name, member in members(getattr(module, name)).items()
        }
        for module in (segpanel, segpanel.aio)
    )
    assert blocking == asynchronous


def test_the_reference_is_current_and_whole():
    if os.environ.get("UPDATE_DOCS"):
        REFERENCE.write_text(reference.page())
    assert REFERENCE.read_text() == reference.page()
    names = {*segpanel.__all__, *members(segpanel.testing.SimulatedPanel), *members(segpanel.Layer)}
    for name in names - {"Panel", "Layer", "Field"}:
        assert re.search(rf"^(### {name}$|\| `{name}`)", reference.page(), re.MULTILINE), name


TYPED = """
from typing import Literal, assert_type
import segpanel, segpanel.aio

DRINKS: list[Literal["tEA", "EGG"]] = ["tEA", "EGG"]

async def choose(panel: segpanel.Panel, other: segpanel.aio.Layer) -> None:
    assert_type(panel.menu(DRINKS, timeout=5), Literal["tEA", "EGG"] | None)
    assert_type(panel.menu(["a"]), str | None)
    assert_type(panel.menu(DRINKS, index=True), int | None)
    assert_type(panel.ask(max=5), float | None)
    assert_type(panel.ask(max=5, wait=False), segpanel.Question)
    assert_type(await other.ask_digits(4, wait=False), segpanel.aio.Question)
    assert_type(await other.menu(DRINKS), Literal["tEA", "EGG"] | None)
    assert_type(await other.menu(DRINKS, index=True), int | None)
"""


def test_a_menu_is_typed_by_its_items(tmp_path):
    outcome = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "-c", TYPED], cwd=tmp_path, capture_output=True
    )
    assert outcome.returncode == 0, outcome.stdout.decode()


def test_values_compare_hash_and_print_as_frozen_dataclasses_do():
    event = segpanel.KeyEvent("S1", "click", 1.5)
    assert repr(event) == "KeyEvent(key='S1', kind='click', time=1.5)"
    assert {event, dataclasses.replace(event)} == {event} and event != dataclasses.replace(event, key="S2")
    assert event != segpanel.SwitchEvent("S1", "click", 1.5)
    with pytest.raises(dataclasses.FrozenInstanceError):
        event.key = "S2"
