"""A daemon and a D-Bus client, for the real-kernel tests and the benchmark."""

import subprocess
import time
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from jeepney import DBusAddress, HeaderFields, MatchRule, Message, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import unwrap_msg

T = TypeVar("T")
NAME = "io.segpanel1"


def until(condition: Callable[[], T], seconds: float = 10) -> T:
    """Waits for a true value. On the breadboard, time is counted in instructions."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"not true after {seconds} s")
        time.sleep(0.01)
    return value


def toml(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if str(value).startswith(("{", "[")) else repr(value)


def table(name: str, **settings: object) -> str:
    """A `[panels.NAME]` table. A string that starts with `{` or `[` is taken as TOML."""
    lines = [f"{key} = {toml(value)}" for key, value in settings.items()]
    return "\n".join([f"[panels.{name}]", *lines, ""])


def method(panel: str, member: str, signature: str = "", *arguments: object) -> Message:
    """A call to `Interface.Member` on a panel, or on any object if `panel` is a path."""
    interface, _, name = member.rpartition(".")
    path = panel if panel.startswith("/") else f"/io/segpanel1/panels/{panel}"
    address = DBusAddress(path, NAME, interface if "." in interface else f"{NAME}.{interface}")
    return new_method_call(address, name, signature or None, arguments)


class Client:
    def __init__(self, bus: str = "SESSION") -> None:
        self.connection = open_dbus_connection(bus)
        self._key_signals: deque[Message] = deque()

    def send(self, message: Message) -> Any:
        body = unwrap_msg(self.connection.send_and_get_reply(message, timeout=30))
        return body[0] if body else None

    def call(self, panel: str, member: str, signature: str = "", *arguments: object) -> Any:
        return self.send(method(panel, member, signature, *arguments))

    def get(self, panel: str, name: str) -> Any:
        interface, member = name.split(".")
        return self.call(panel, "org.freedesktop.DBus.Properties.Get", "ss", f"{NAME}.{interface}", member)[1]

    def listen(self) -> None:
        for interface in ("Keypad", "Switches"):
            rule = MatchRule(type="signal", interface=f"{NAME}.{interface}")
            self.connection.filter(rule, queue=self._key_signals)
            self.send(message_bus.AddMatch(rule))

    def signal(self, timeout: float = 10) -> Message:
        return self.connection.recv_until_filtered(self._key_signals, timeout=timeout)

    def events(self) -> Iterator[tuple[str, str, str]]:
        """The panel, what happened, and the key or the switch."""
        while True:
            signal = self.signal()
            fields = signal.header.fields
            what = {"KeyPressed": "down", "KeyReleased": "up"}.get(
                fields[HeaderFields.member], signal.body[1]
            )
            if isinstance(what, bool):
                what = "on" if what else "off"
            yield fields[HeaderFields.path].rsplit("/", 1)[1], what, signal.body[0]

    def edge(self) -> tuple[str, str, str]:
        """The next press or release."""
        return next(event for event in self.events() if event[1] in ("down", "up"))


class Refused(RuntimeError):
    """The daemon did not start. The message is its log."""

    def __init__(self, log: str, status: int) -> None:
        super().__init__(log)
        self.status = status


class Daemon:
    """segpaneld on the session bus. It has lit its panels by the time that this exists."""

    def __init__(self, directory: Path, config: str, *flags: str, launcher: str = "") -> None:
        """`launcher` is a command that runs the daemon, such as `env TZ=UTC`."""
        self.config = directory / "segpanel.toml"
        self.config.write_text(config)
        self.log = directory / "log"
        command = [*launcher.split(), "segpaneld", "--session", "--config", str(self.config), *flags]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, stderr=log)
        until(lambda: "serving" in self.log.read_text() or self.process.poll() is not None)
        if self.process.poll() is not None:
            raise Refused(self.log.read_text(), self.process.returncode)

    def __enter__(self) -> "Daemon":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait()
