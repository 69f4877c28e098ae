"""Values that go in and come out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, TypedDict

from dbus_fast import Variant

from ._errors import InvalidArgument

Kind = Literal["pressed", "released", "click", "double-click", "long-press", "repeat"]


@dataclass(frozen=True)
class KeyEvent:
    key: str
    kind: Kind
    time: float
    """Seconds, on the clock of `time.monotonic()`."""


@dataclass(frozen=True)
class Status:
    """A panel's properties at one moment. What its hardware lacks is None or empty."""

    name: str
    chip: str
    board: str
    simulated: bool
    health: Literal["ok", "no-response", "unverified"]
    enabled: bool
    brightness: int
    max_brightness: int
    ram: bytes
    indicators: Mapping[str, bool]
    text: str | None = None
    digits: int | None = None
    width: int | None = None
    height: int | None = None
    keys: Sequence[str] = ()
    pressed: Sequence[str] = ()


def status_from(properties: Mapping[str, Variant]) -> Status:
    names = {field.name.title().replace("_", ""): field.name for field in fields(Status)}
    values = {names[name]: variant.value for name, variant in properties.items() if name in names}
    values["ram"] = bytes(values["ram"])
    return Status(**values)


class BlinkOptions(TypedDict, total=False):
    blink: bool
    blink_digits: Sequence[int]
    blink_ms: int


class TextOptions(BlinkOptions, total=False):
    align: Literal["left", "right", "center"]
    overflow: Literal["scroll", "clip", "error"]
    scroll_ms: int


class ClockOptions(TextOptions, total=False):
    blink_colon: bool


class NumberOptions(BlinkOptions, total=False):
    decimals: int
    zero_pad: bool
    suffix: str


def variants(options: Mapping[str, Any]) -> dict[str, Variant]:
    """Sends each value as the type that it has, and leaves judging it to the daemon."""
    signatures = ((bool, "b"), (int, "x"), (float, "d"), (str, "s"), (Sequence, "ax"))
    result = {}
    for name, value in options.items():
        signature = next((signature for kind, signature in signatures if isinstance(value, kind)), None)
        try:
            result[name] = Variant(signature or "s", list(value) if signature == "ax" else value)
        except (TypeError, ValueError) as error:
            raise InvalidArgument(f"{name}: {value!r} cannot be sent: {error}") from None
    return result
