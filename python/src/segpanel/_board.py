"""What a panel's board has, kept at hand so that arguments can be checked without a call."""

import re
from collections.abc import Iterable, Mapping, Sequence

from . import _input
from ._bus import Bus, OnAccepted
from ._errors import InvalidArgument, NotSupported, ObjectGone
from ._request import PROPERTIES, Call
from ._types import Status, status_from

Cell = int | str
"""A digit or a column by its number, or an indicator by its name."""

_RANGE = r"\s*(\d{1,9})\s*(?:-\s*(\d{1,9})\s*)?"
_SEGMENTS_OF_A_NARROW_DIGIT = 8


class Board:
    """Shared by a panel and its layers. A reload can change it."""

    def __init__(self, bus: Bus, name: str, path: str) -> None:
        self.bus = bus
        self.panel_name = name
        self.panel_path = path
        self.keys: Sequence[str] = ()
        self.stop_keys: Sequence[str] = ()
        self.knob_keys: set[str] = set()
        self.switches: Mapping[str, bool] = {}
        """Their states are those of the last `refresh`."""
        self.width = 0
        """In digits or columns."""
        self.height: int | None = None
        """Of a matrix."""
        self.wide_digits: set[int] = set()
        self._fields: dict[str, Sequence[Cell]] = {}

    async def status(self, on_accepted: OnAccepted | None = None) -> Status:
        try:
            reply = await self.bus.call(self.panel_path, Call(PROPERTIES, "GetAll", "s", ("",)), on_accepted)
        except ObjectGone:
            raise ObjectGone(f"segpaneld no longer has the panel {self.panel_name!r}") from None
        return status_from(reply.value)

    async def refresh(self, on_status: OnAccepted | None = None) -> Status:
        status = await self.status(on_status)
        reply = await self.bus.call(self.panel_path, Call("Panel", "GetLayout"))
        layout = {name: variant.value for name, variant in reply.value.items()}
        self.keys = status.keys
        self.stop_keys = status.stop_keys
        knob_pins = {pins for knob in layout.get("knobs", ()) for pins in knob}
        self.knob_keys = {name for name, pins in layout["keys"] if pins in knob_pins}
        self.switches = status.switches
        self.width = status.width or status.digits or 0
        self.height = status.height
        self.wide_digits = {
            digit
            for digit, segments in enumerate(layout.get("segments", ()))
            if len(segments) > _SEGMENTS_OF_A_NARROW_DIGIT
        }
        self._fields = {
            name.lower(): indicators or range(first, first + count)
            for name, first, count, indicators in layout.get("fields", ())
        }
        return status

    def key(self, name: str) -> str:
        if isinstance(name, str) and name.lower() in map(str.lower, self.switches):
            raise InvalidArgument(f"{name!r} is a switch, not a key")
        self.check_has_keys()
        return _input.name("key", name, self.keys)

    def named_keys(self, names: str | Iterable[str]) -> list[str]:
        """From one name, or a list."""
        return [self.key(name) for name in _input.one_list("keys", [names])]

    def check_has_keys(self) -> None:
        if not self.keys:
            raise NotSupported(f"the panel {self.panel_name!r} has no keys")

    def cells(self, field: str) -> Sequence[Cell]:
        """What a field covers, from the left."""
        if not field:
            return range(self.width)
        if bounds := re.fullmatch(_RANGE, field):
            first = int(bounds[1])
            last = int(bounds[2] or first)
            if not first <= last < self.width:
                raise InvalidArgument(f"the field {field!r} is not a range within 0-{self.width - 1}")
            return range(first, last + 1)
        if field.lower().startswith("hidden:") and field.lower() not in self._fields:
            return [field.lower()]
        return self._fields[_input.name("field", field, list(self._fields))]

    def range_name(self, field: object) -> str | None:
        """How `Status.fields` spells a range. None for anything else."""
        if not (isinstance(field, str) and re.fullmatch(_RANGE, field)):
            return None
        cells = self.cells(field)
        return f"{cells[0]}-{cells[-1]}" if len(cells) > 1 else str(cells[0])

    def overlap(self, field: str, other: str) -> bool:
        """A field may be given by its name in one call, and by its range in the next."""
        if not field or not other:
            return field == other
        try:
            return not set(self.cells(field)).isdisjoint(self.cells(other))
        except InvalidArgument:
            # A reload has taken one of them away, or has only just added it.
            return field.lower() == other.lower()
