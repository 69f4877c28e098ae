"""What `expect` waits for, and how a status differs from that."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypedDict

from . import _input
from ._board import Board
from ._types import LayerStatus, Status


class Expected(TypedDict, total=False):
    fields: Mapping[str, str]
    indicators: Mapping[str, bool]
    blinking: Iterable[str]
    blinking_digits: Iterable[int]
    pressed: Iterable[str]
    switches: Mapping[str, bool]
    locked: bool
    layers: Iterable[LayerStatus]
    alarms: Iterable[str]
    alarm_keys: Iterable[str]
    brightness: int
    enabled: bool
    idle: str
    beeping: bool
    ringing: bool
    pitch: int
    health: str
    ram: bytes


def wanted_of(status: Status, board: Board, given: Mapping[str, object]) -> dict[str, object]:
    wanted = {attribute: _as_in(status, board, attribute, value) for attribute, value in given.items()}
    if _is_anything_lit(wanted):
        wanted.setdefault("enabled", True)
    return wanted


def _as_in(status: Status, board: Board, attribute: str, value: Any) -> object:
    """`value` as the status would have it. A slip in a name is refused now, not after the timeout."""
    _input.name("attribute", attribute, [field.name for field in dataclasses.fields(Status)])
    match attribute:
        case "fields":
            named = [name for name in status.fields if not board.range_name(name)]
            return {
                board.range_name(name) or _input.name("field", name, named): text
                for name, text in value.items()
            }
        case "indicators" | "switches":
            what = "indicator" if attribute == "indicators" else "switch"
            return {
                _input.name(what, name, list(getattr(status, attribute))): on for name, on in value.items()
            }
        case "blinking" | "pressed" | "alarm_keys":
            known = list(status.indicators if attribute == "blinking" else status.keys)
            what = "indicator" if attribute == "blinking" else "key"
            names = [value] if isinstance(value, str) else _input.items(attribute, value)
            return sorted(_input.name(what, name, known) for name in names)
        case "layers" | "alarms":
            return _input.one_list(attribute, [value])
        case "blinking_digits":
            return sorted(_input.items(attribute, value))
    return value


def _is_anything_lit(wanted: Mapping[str, object]) -> bool:
    shown = [wanted.get(name) for name in ("text", "fields", "indicators", "blinking", "blinking_digits")]
    return any(any(value.values()) if isinstance(value, dict) else value for value in shown)


def differences(status: Status, board: Board, wanted: Mapping[str, object]) -> Iterator[str]:
    yield from _differences_in_values(status, wanted)
    yield from _objections(status, board, wanted)


def _objections(status: Status, board: Board, wanted: Mapping[str, Any]) -> Iterator[str]:
    """What a person at the panel would hold against values that match."""
    needs_light = _is_anything_lit(wanted)
    if "idle" not in wanted:
        if status.idle == "asleep" and (needs_light or wanted.get("enabled")):
            yield "the panel is asleep"
        elif status.idle != "awake" and "brightness" in wanted:
            yield f"the panel is {status.idle}"
    if status.problem and (needs_light or "switches" in wanted) and not {"health", "problem"} & set(wanted):
        yield f"the panel does not answer: {status.problem}"
    if status.ringing and (wanted.get("beeping") is False or wanted.get("pitch") == 0):
        yield "a beep pattern or a tune is under way"
    if wanted.get("pressed") == [] and not status.pressed and status.keys_down:
        yield f"{status.keys_down} are down, for a layer or for nobody"
    lit = {*status.lit_digits, *(name for name, is_on in status.indicators.items() if is_on)}
    for field, text in {"": wanted.get("text"), **wanted.get("fields", {})}.items():
        if text == "" and status.enabled and status.idle != "asleep" and lit & set(board.cells(field)):
            yield f"something is lit in {field or 'the display'}"


def _differences_in_values(status: Status, wanted: Mapping[str, object]) -> Iterator[str]:
    for attribute, value in wanted.items():
        actual = getattr(status, attribute)
        if isinstance(value, dict):
            for name, item in value.items():
                # A range that is not in use has no text.
                if (found := actual.get(name, "")) != item:
                    yield f"{attribute}[{name!r}] is {found!r}, not {item!r}"
        elif (
            sorted(actual, key=repr) != sorted(value, key=repr)
            # Alarms take turns, so their order counts.
            if isinstance(value, list) and attribute != "alarms"
            else actual != value
        ):
            yield f"{attribute} is {actual!r}, not {value!r}"
