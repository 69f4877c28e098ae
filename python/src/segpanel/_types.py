"""Events, the status and the history."""

import dataclasses
import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from dbus_fast import Variant

Kind = Literal["pressed", "released", "click", "double-click", "long-press", "repeat"]
Keys = bool | str | Iterable[str]
"""Every key, none, or those named."""
IndicatorState = bool | Literal["on", "off", "blink", "toggle"]


class _Value:
    """These stand once here, since `dataclass` would compile them for each class at every import."""

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    def __repr__(self) -> str:
        attributes = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({attributes})"


@dataclass(frozen=True, eq=False, repr=False)
class KeyEvent(_Value):
    """It comes to the highest layer that has grabbed the key, or else to the panel.

    A stop key's comes to the panel and to every layer.
    """

    key: str
    kind: Kind
    time: float
    """Seconds, on the clock of `time.monotonic()`."""


@dataclass(frozen=True, eq=False, repr=False)
class SwitchEvent(_Value):
    """A switch has changed. It comes to the panel and to every layer."""

    key: str
    """The switch's name."""
    kind: Literal["on", "off"]
    time: float


@dataclass(frozen=True, eq=False, repr=False)
class Finished(_Value):
    """A countdown, or content with `repeat`, that this program showed has run to its end.

    It has a `kind` and an empty `key`, so that one `match` can take it along with the key events.
    """

    field: str
    """As the program spelled it, or empty for the whole display."""
    time: float
    kind: Literal["finished"] = "finished"
    key: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Posted(_Value):
    """What this program gave to `post`. As with `Finished`, its `key` is empty."""

    value: Any
    time: float
    kind: Literal["posted"] = "posted"
    key: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class PreferenceChanged(_Value):
    """A preference has a new value. It comes to the panel and to every layer, and its `key` is empty."""

    name: str
    value: Any
    time: float
    kind: Literal["preference"] = "preference"
    key: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Answered(_Value):
    """A question with `wait=False` has ended. It comes to the panel or the layer that asked."""

    question: Any
    """The `Question` that the call gave."""
    value: Any
    """What the call would have given if it had waited: None if there was no answer."""
    time: float
    kind: Literal["answered"] = "answered"
    key: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class StatusChanged(_Value):
    """It comes to the panel and to every layer, but only after `connect(status_events=True)`."""

    name: Literal["available", "problem", "locked", "idle"]
    value: Any
    """For "available", whether the daemon runs and has this panel. The others are as in `Status`."""
    time: float
    kind: Literal["status"] = "status"
    key: str = ""


Event = KeyEvent | SwitchEvent | Finished | Posted | PreferenceChanged | Answered | StatusChanged


@dataclass(frozen=True, eq=False, repr=False)
class HistoryEntry(_Value):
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


@dataclass(frozen=True, eq=False, repr=False)
class LayerStatus(_Value):
    """A layer of any program, as `Status.layers` lists it."""

    priority: int
    program: str
    keys: Sequence[str]
    """Those that it has grabbed."""


@dataclass(frozen=True, eq=False, repr=False)
class Status(_Value):
    """A panel's properties at one moment. What its hardware lacks is None or empty."""

    name: str
    chip: str
    """That of the first module. It is empty on a panel with no chip, as `board` is."""
    board: str
    simulated: bool
    health: Literal["ok", "no-response", "unverified"]
    """A chip without keys never answers, and so is "unverified"."""
    enabled: bool
    """Whether the display is on."""
    brightness: int
    max_brightness: int
    ram: bytes
    """The image last sent to the chips."""
    indicators: Mapping[str, bool]
    """One that blinks is true throughout."""
    text: str | None = None
    """What is shown. Text that scrolls is given whole."""
    digits: int | None = None
    width: int | None = None
    """Of a matrix, as `height` is."""
    height: int | None = None
    keys: Sequence[str] = ()
    pressed: Sequence[str] = ()
    """The keys that are down, without those that a layer has grabbed."""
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
    stop_keys: Sequence[str] = ()
    alarms: Sequence[str] = ()
    """Their texts. The first has its turn, and the rest wait for theirs."""
    alarm_keys: Sequence[str] = ()
    """The first alarm's own keys. It is empty if any key ends that alarm."""
    ringing: bool = False
    """Whether a beep pattern or a tune is under way, in a sound or in a pause."""
    lit_digits: Sequence[int] = ()
    """The digits or columns that have anything lit or blinking."""
    keys_down: Sequence[str] = ()
    """On a simulated panel, the keys that are down, whoever has them."""
    hidden_timers: Mapping[str, float] = dataclasses.field(default_factory=dict)
    """The seconds on each, of any layer, by its field."""
    pitch: int = 0
    """In hertz, while a passive buzzer sounds."""


def status_from(properties: Mapping[str, Variant]) -> Status:
    names = {field.name.title().replace("_", ""): field.name for field in dataclasses.fields(Status)}
    values = {names[name]: variant.value for name, variant in properties.items() if name in names}
    values["ram"] = bytes(values["ram"])
    values["layers"] = [LayerStatus(*layer) for layer in values.get("layers", ())]
    return Status(**values)
