"""Client for segpaneld. This is the blocking interface; `segpanel.aio` has the same for asyncio.

>>> with segpanel.connect() as panel:
...     panel.text("12.34")
"""

from ._blocking import Field, Layer, Panel, connect, panels
from ._blocking_questions import Question
from ._errors import (
    AccessDenied,
    Error,
    InvalidArgument,
    InvalidConfig,
    LimitExceeded,
    NoResponse,
    NotSaved,
    NotSupported,
    Unavailable,
)
from ._types import (
    Answered,
    Finished,
    HistoryEntry,
    KeyEvent,
    LayerStatus,
    Posted,
    PreferenceChanged,
    Status,
    StatusChanged,
    SwitchEvent,
)

__all__ = [
    "AccessDenied",
    "Answered",
    "Error",
    "Field",
    "Finished",
    "HistoryEntry",
    "InvalidArgument",
    "InvalidConfig",
    "KeyEvent",
    "Layer",
    "LayerStatus",
    "LimitExceeded",
    "NoResponse",
    "NotSaved",
    "NotSupported",
    "Panel",
    "Posted",
    "PreferenceChanged",
    "Question",
    "Status",
    "StatusChanged",
    "SwitchEvent",
    "Unavailable",
    "connect",
    "panels",
]
