"""What programs pass in, read as the command line would read it, or refused by name."""

import math
import operator
import re
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any, SupportsFloat, SupportsIndex, TypeVar

from ._errors import InvalidArgument

T = TypeVar("T")

Number = SupportsFloat | str
Time = SupportsFloat | timedelta | str
Rows = str | Iterable[str | Iterable[int]]

_BYTE_ORDER_MARK = "\ufeff"
_PIXELS = {"#": True, "1": True, ".": False, "0": False}
# Python keeps bytes that are not UTF-8 as surrogates. Windows-1252 has letters where Latin-1 has none.
_ESCAPED_WINDOWS_LETTERS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0xA0)
}
# They are compiled when they are first used, which keeps the import quick.
_AMBIGUOUS = r"[+-]?[1-9]\d{0,2},\d{3}"
_COMMAS_BETWEEN_THOUSANDS = r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.[^,]*)?"
_POINTS_BETWEEN_THOUSANDS = r"[+-]?[1-9]\d{0,2}(\.\d{3})+,[^,]*"
_PLUS_AFTER_BASE = r"^([+-]?0[xXoObB])\+"
_TIME_WITH_COLONS = r"(?:\+?(\d+):)?\+?(\d+):([\d.,]+)"
_AMOUNT_OF_TIME = r"([\d.,]+) *(h|min|ms|m|sec|s) *"
_SECONDS_IN = {"h": 3600, "min": 60, "m": 60, "sec": 1, "s": 1, "ms": 0.001}


def text(given: str | bytes) -> str:
    """A line from a file or a pipe is the same as clean text."""
    if isinstance(given, bytes | bytearray):
        given = given.decode(errors="surrogateescape")
    if not isinstance(given, str):
        raise InvalidArgument(f"the text must be a str, not {type(given).__name__}")
    return given.removeprefix(_BYTE_ORDER_MARK).rstrip("\r\n").translate(_ESCAPED_WINDOWS_LETTERS)


def number(what: str, given: Number) -> float:
    """What is too large for a float becomes infinite."""
    try:
        if isinstance(given, str | bytes):
            given = _written_number(text(given).strip())
        return float(given)
    except OverflowError:
        return math.inf
    except InvalidArgument:
        raise
    except (TypeError, ValueError):
        raise InvalidArgument(f"{what}: {given!r} is not a number") from None


def _written_number(written: str) -> float:
    written = re.sub(r"\d", lambda digit: str(int(digit[0])), written.replace("\N{MINUS SIGN}", "-"))
    if re.fullmatch(_AMBIGUOUS, written):
        whole = written.replace(",", "")
        with_point = written.replace(",", ".")
        raise InvalidArgument(f"{written!r} is ambiguous; write {whole} or {with_point}")
    if written.lstrip("+-").lower().startswith(("0x", "0o", "0b")):
        return int(re.sub(_PLUS_AFTER_BASE, r"\1", written), 0)
    if re.fullmatch(_COMMAS_BETWEEN_THOUSANDS, written):
        written = written.replace(",", "")
    elif re.fullmatch(_POINTS_BETWEEN_THOUSANDS, written):
        written = written.replace(".", "")
    return float(written.replace(",", "."))


def fraction(what: str, given: Number) -> float:
    """A number, or a percentage."""
    if isinstance(given, str) and given.rstrip().endswith("%"):
        return number(what, given.rstrip().removesuffix("%")) / 100
    return number(what, given)


def seconds(what: str, given: Time) -> float:
    if isinstance(given, timedelta):
        return given.total_seconds()
    if not isinstance(given, str):
        return number(what, given)
    written = text(given).strip().lower()
    if parts := re.fullmatch(_TIME_WITH_COLONS, written):
        amounts = list(zip(parts.groups("0"), ("h", "m", "s"), strict=True))
    elif written and not re.sub(_AMOUNT_OF_TIME, "", written):
        amounts = re.findall(_AMOUNT_OF_TIME, written)
    else:
        amounts = [(written, "s")]
    try:
        return sum(number(what, amount) * _SECONDS_IN[unit] for amount, unit in amounts)
    except InvalidArgument:
        raise InvalidArgument(f"{what}: {given!r} is not a time such as 90, 1:30, 1:00:00 or 1m30s") from None


def timeout(given: float) -> float:
    """One that has run out already, as the rest of a deadline may have, is 0."""
    wait = seconds("timeout", given)
    if math.isnan(wait):
        raise InvalidArgument("timeout: NaN is not a time")
    return max(wait, 0)


def integer(what: str, given: SupportsIndex) -> int:
    try:
        return operator.index(given)
    except TypeError:
        raise InvalidArgument(f"{what}: {given!r} is not an integer") from None


def unsigned(what: str, given: Iterable[int], bits: int) -> list[int]:
    values = [integer(what, value) for value in items(what, given)]
    most = (1 << bits) - 1
    for position, value in enumerate(values):
        if not 0 <= value <= most:
            raise InvalidArgument(f"{what}: item {position} is not from 0 to {most}")
    return values


def items(what: str, given: Iterable[T]) -> list[T]:
    if not isinstance(given, Iterable):
        raise InvalidArgument(f"{what} must be a list, not {type(given).__name__}")
    return list(given)


def one_list(what: str, arguments: Sequence[Any]) -> list[Any]:
    """The arguments, or the items of a list that is the only one."""
    is_list = len(arguments) == 1 and isinstance(arguments[0], Iterable) and not isinstance(arguments[0], str)
    return items(what, arguments[0] if is_list else arguments)


def picture(given: Rows, width: int, height: int) -> list[list[bool]]:
    """Rows of pixels. All of them in one row will do, as that can be read in only one way."""
    rows = [_row(row) for row in _parts("the rows", given)]
    widths = {len(row) for row in rows}
    if len(widths) > 1:
        raise InvalidArgument(f"the rows differ in length, from {min(widths)} to {max(widths)} pixels")
    given_width = max(widths, default=0)
    if len(rows) == 1 and given_width == width * height:
        return [rows[0][start : start + width] for start in range(0, given_width, width)]
    if len(rows) != height or given_width != width:
        raise InvalidArgument(f"{len(rows)} rows of {given_width} pixels; give {height} rows of {width}")
    return rows


def _parts(what: str, given: Iterable[Any]) -> list[Any]:
    """In one string, white space or / sets the rows apart."""
    return given.replace("/", " ").split() if isinstance(given, str) else items(what, given)


def _row(given: str | Iterable[int]) -> list[bool]:
    pixels: list[Any] = list(text(given).strip()) if isinstance(given, str) else items("a row", given)
    for pixel in pixels:
        if isinstance(pixel, str) and pixel not in _PIXELS:
            raise InvalidArgument(f"{pixel!r} is no pixel; use # or 1 if lit, and . or 0 if dark")
    return [_PIXELS[pixel] if isinstance(pixel, str) else bool(pixel) for pixel in pixels]


def columns(rows: list[list[bool]]) -> list[int]:
    """A number for each column, with bit 0 on top."""
    return [sum(lit << y for y, lit in enumerate(column)) for column in zip(*rows, strict=True)]


def frame(given: Iterable[int] | Rows, width: int, height: int | None) -> list[int]:
    """A number for each digit or column. On a matrix, a picture will do."""
    parts = _parts("a frame", given)
    if height and any(isinstance(part, Iterable) for part in parts):
        return columns(picture(parts, width, height))
    return unsigned("a frame", parts, bits=32)


def name(what: str, given: str, known: Sequence[str]) -> str:
    """The known name that `given` is, in any letter case."""
    if given in known:
        return given
    for candidate in known:
        if isinstance(given, str) and candidate.lower() == given.lower():
            return candidate
    raise InvalidArgument(f"there is no {what} {given!r}; there are: {', '.join(known) or 'none'}")


def check_callable(callback: object) -> None:
    if not callable(callback):
        raise InvalidArgument(f"the callback {callback!r} cannot be called")
