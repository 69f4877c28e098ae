"""Method calls that the bus will accept. It drops a connection that sends one that it will not."""

from importlib.metadata import version

from dbus_fast import Message, Variant

from ._errors import InvalidArgument

NAME = "io.segpanel1"

# Old dbus-fast, such as Debian 12's, sends a string's length in characters where bytes are due.
_MISCOUNTS = tuple(map(int, version("dbus-fast").split(".")[:2])) < (2, 21)


class _CountedInBytes(str):
    def __len__(self) -> int:
        return len(self.encode())


def request(
    path: str, interface: str, member: str, signature: str = "", *body: object, to: str = NAME
) -> Message:
    """`interface` is one of the daemon's, unless it has dots."""
    interface = interface if "." in interface else f"{NAME}.{interface}"
    message = Message(to, path, interface, member, signature=signature)
    try:
        message.body = [_sendable(value) for value in body]
        message.signature_tree.verify(message.body)
    except ValueError as error:
        raise InvalidArgument(f"{member}: {error}") from None
    return message


def _sendable(value: object) -> object:
    if isinstance(value, dict):
        return {
            _sendable(name): Variant(item.signature, _sendable(item.value)) for name, item in value.items()
        }
    if not isinstance(value, str):
        return value
    if any(character == "\0" or "\ud800" <= character <= "\udfff" for character in value):
        raise ValueError("D-Bus cannot carry a NUL or a lone surrogate")
    return _CountedInBytes(value) if _MISCOUNTS and not value.isascii() else value
