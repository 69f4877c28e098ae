"""The keywords that content and questions take."""

import datetime
from collections.abc import Callable, Iterable
from typing import Any, Literal, TypedDict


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
    tune: str
    until_key: bool | str | Iterable[str]


class ClockOptions(_FlowOptions, total=False):
    blink_colon: bool
    start: datetime.time | str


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
    until: datetime.time | str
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
    typed: str


class EntryOptions(QuestionOptions, total=False):
    field: str | None
    align: Literal["left", "right", "center"]
    blink_ms: int
