"""Method calls that the bus will accept. It drops a connection that sends one that it will not."""

import os
from collections.abc import Iterable, Mapping
from typing import NamedTuple, SupportsFloat, SupportsIndex

from dbus_fast import Message, Variant
from dbus_fast.__version__ import __version__ as dbus_fast_version

from ._errors import InvalidArgument

NAME = "io.segpanel1"
ROOT = "/io/segpanel1"
PROPERTIES = "org.freedesktop.DBus.Properties"

# Old dbus-fast, such as Debian 12's, sends a string's length in characters where bytes are due.
_MISCOUNTS = tuple(map(int, dbus_fast_version.split(".")[:2])) < (2, 21)
# What Python makes of Latin-1, such as a degree sign, in `sys.argv` and `sys.stdin`.
_ESCAPED_LATIN_1 = {0xDC00 + byte: byte for byte in range(0xA0, 0x100)}


class _CountedInBytes(str):
    def __len__(self) -> int:
        return len(self.encode())


class Call(NamedTuple):
    """A method and its arguments, for any object that has it."""

    interface: str
    """One of the daemon's, unless it has dots."""
    member: str
    signature: str = ""
    arguments: tuple[object, ...] = ()
    options: Mapping[str, Variant] | None = None
    """The `a{sv}` that follows the arguments, if the method takes one."""
    lasts_ms: int = 0
    """How long the daemon is meant to hold back its reply."""
    is_repeatable: bool = True
    """Whether making it twice does no more than making it once."""

    def option(self, name: str) -> object:
        variant = (self.options or {}).get(name)
        return None if variant is None else variant.value

    def with_options(self, options: Mapping[str, Variant]) -> "Call":
        return self._replace(options={**(self.options or {}), **options})

    def with_id(self, content_id: str) -> "Call":
        return self.with_options({"id": Variant("s", content_id)})

    def only_once(self) -> "Call":
        return self._replace(is_repeatable=False)

    def aged(self, seconds: float) -> "Call":
        """For content that was written that long ago, and is to go stale when it would have."""
        stale_ms = self.option("stale_ms")
        if not isinstance(stale_ms, int):
            return self
        left = Variant("x", max(stale_ms - round(1000 * seconds), 1))
        return self.with_options({"stale_ms": left})

    def message(self, path: str, destination: str) -> Message:
        interface = self.interface if "." in self.interface else f"{NAME}.{self.interface}"
        signature = self.signature
        body = list(self.arguments)
        if self.options is not None:
            signature += "a{sv}"
            body.append(dict(self.options))
        message = Message(destination, path, interface, self.member, signature=signature)
        try:
            message.body = [_sendable(value) for value in body]
            message.signature_tree.verify(message.body)
        except ValueError as error:
            raise InvalidArgument(f"{self.member}: {error}") from None
        return message


def new_id() -> str:
    """With an id, a call that is repeated after a crash does not start its content again."""
    return os.urandom(16).hex()


def variants(options: Mapping[str, object]) -> dict[str, Variant]:
    """Sends each value as the type that it has, and leaves judging it to the daemon."""
    result = {}
    for name, value in options.items():
        try:
            result[name] = _variant(value)
        except (TypeError, ValueError, OverflowError) as error:
            raise InvalidArgument(f"the option {name} cannot be sent: {error}") from None
    return result


def _variant(value: object) -> Variant:
    match value:
        case bool():
            return Variant("b", value)
        case int():
            return Variant("x", int(value))
        case float():
            return Variant("d", float(value))
        case str():
            return Variant("s", value)
        case Iterable():
            return Variant("ax", [int(item) if isinstance(item, SupportsIndex) else item for item in value])
        # Such as NumPy's numbers.
        case SupportsIndex():
            return Variant("x", int(value))
        case SupportsFloat():
            return Variant("d", float(value))
    raise TypeError(f"{value!r} is no boolean, number, string or list of integers")


def _sendable(value: object) -> object:
    match value:
        case dict():
            return {_sendable(name): _sendable(item) for name, item in value.items()}
        case list():
            return [_sendable(item) for item in value]
        case Variant():
            return Variant(value.signature, _sendable(value.value))
        case str():
            return _sendable_text(value)
    return value


def _sendable_text(text: str) -> str:
    text = text.translate(_ESCAPED_LATIN_1)
    if any(character == "\0" or "\ud800" <= character <= "\udfff" for character in text):
        raise ValueError("D-Bus cannot carry a NUL or a lone surrogate")
    return _CountedInBytes(text) if _MISCOUNTS and not text.isascii() else text
