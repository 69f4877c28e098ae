"""Values that go in and come out."""

import dataclasses
import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from dbus_fast import Variant

Kind = Literal["pressed", "released", "click", "double-click", "long-press", "repeat"]
Keys = bool | str | Iterable[str]
"""Every key, none, or those named."""
IndicatorState = bool | Literal["on", "off", "blink", "toggle"]


@dataclass(frozen=True)
class KeyEvent:
    key: str
    kind: Kind
    time: float
    """Seconds, on the clock of `time.monotonic()`."""


@dataclass(frozen=True)
class SwitchEvent:
    """A switch has changed. It comes to the panel and to every layer."""

    key: str
    """The switch's name."""
    kind: Literal["on", "off"]
    time: float


@dataclass(frozen=True)
class Finished:
    """A countdown, or content with `repeat`, that this program showed has run to its end.

    It has a `kind` and an empty `key`, so that one `match` can take it along with the key events.
    """

    field: str
    """As the program spelled it, or empty for the whole display."""
    time: float
    kind: Literal["finished"] = "finished"
    key: str = ""


@dataclass(frozen=True)
class Posted:
    """What this program gave to `post`. As with `Finished`, its `key` is empty."""

    value: Any
    time: float
    kind: Literal["posted"] = "posted"
    key: str = ""


@dataclass(frozen=True)
class PreferenceChanged:
    """A preference has a new value. It comes to the panel and to every layer, and its `key` is empty."""

    name: str
    value: Any
    time: float
    kind: Literal["preference"] = "preference"
    key: str = ""


Event = KeyEvent | SwitchEvent | Finished | Posted | PreferenceChanged


@dataclass(frozen=True)
class HistoryEntry:
    """One thing that has happened. `str()` gives a line as `segpanel history` prints it."""

    time: datetime.datetime
    """In the local time zone."""
    kind: str
    """Such as "key", "write" or "beep"."""
    text: str
    program: str
    """The program that did it or got it, or empty."""
    count: int
    """How many writes of a stream it stands for, or 1."""

    def __str__(self) -> str:
        count = f", the last of {self.count}" if self.count > 1 else ""
        program = f"  [{self.program}]" if self.program else ""
        return f"{self.time:%m-%d %H:%M:%S.%f}"[:-3] + f"  {self.kind:<10}  {self.text}{count}{program}"


@dataclass(frozen=True)
class LayerStatus:
    """A layer of any program, as `Status.layers` lists it."""

    priority: int
    program: str
    keys: Sequence[str]
    """Those that it has grabbed."""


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
    """One that blinks is true throughout."""
    text: str | None = None
    digits: int | None = None
    width: int | None = None
    height: int | None = None
    keys: Sequence[str] = ()
    pressed: Sequence[str] = ()
    fields: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """The text shown in each named field, and in each range that is in use."""
    blinking: Sequence[str] = ()
    """The indicators that blink, by themselves or as part of blinking content."""
    blinking_digits: Sequence[int] = ()
    """The digits or columns that blink, from 0 at the left."""
    problem: str = ""
    """Why `health` is "no-response", with the fix."""
    idle: Literal["awake", "dim", "asleep"] = "awake"
    beeping: bool = False
    switches: Mapping[str, bool] = dataclasses.field(default_factory=dict)
    """Whether each switch is on."""
    locked: bool = False
    layers: Sequence[LayerStatus] = ()
    """From the top."""


def status_from(properties: Mapping[str, Variant]) -> Status:
    names = {field.name.title().replace("_", ""): field.name for field in dataclasses.fields(Status)}
    values = {names[name]: variant.value for name, variant in properties.items() if name in names}
    values["ram"] = bytes(values["ram"])
    values["layers"] = [LayerStatus(*layer) for layer in values.get("layers", ())]
    return Status(**values)


class ContentOptions(TypedDict, total=False):
    field: str | None
    blink: bool
    blink_digits: Iterable[int]
    blink_ms: int


class _FlowOptions(ContentOptions, total=False):
    align: Literal["left", "right", "center"]
    overflow: Literal["scroll", "clip", "error"]
    scroll_ms: int
    pause_ms: int
    keep_position: bool


class _StaleOption(TypedDict, total=False):
    stale_ms: int


class _RepeatedFlowOptions(_FlowOptions, total=False):
    repeat: int


class TextOptions(_RepeatedFlowOptions, _StaleOption):
    pass


class LevelOptions(ContentOptions, _StaleOption):
    pass


class NotifyOptions(_RepeatedFlowOptions, total=False):
    priority: int
    beep: Iterable[int]
    until_key: bool


class ClockOptions(_FlowOptions, total=False):
    blink_colon: bool


class _NumberStyleOptions(ContentOptions, total=False):
    decimals: int
    zero_pad: bool
    prefix: str
    suffix: str
    align: Literal["left", "right", "center"]
    base: int


class NumberOptions(_NumberStyleOptions, _StaleOption):
    pass


class TimerOptions(ContentOptions, total=False):
    align: Literal["left", "right", "center"]
    format: Literal["H:MM:SS", "H:MM", "M:SS", "M", "S"]
    up: bool
    paused: bool
    decimals: int
    zero_pad: bool
    blink_colon: bool


class FramesOptions(ContentOptions, total=False):
    repeat: int


class QuestionOptions(TypedDict, total=False):
    """The first four are keys, which are by default those of these names."""

    up: str | Iterable[str]
    down: str | Iterable[str]
    ok: str | Iterable[str]
    back: str | Iterable[str]
    timeout: float | None
    priority: int
    on_change: Callable[[Any], object] | None


class MenuOptions(QuestionOptions, _RepeatedFlowOptions, total=False):
    pass


class AskOptions(QuestionOptions, _NumberStyleOptions, total=False):
    format: Literal["H:MM:SS", "H:MM", "M:SS", "M", "S"]
    accelerate: bool


class EntryOptions(QuestionOptions, total=False):
    field: str | None
    align: Literal["left", "right", "center"]
    blink_ms: int
