"""A connection that outlasts the daemon and the bus."""

import asyncio
import contextlib
import os
import time
from collections import OrderedDict
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple, TypeVar

from dbus_fast import BusType, Message, MessageType
from dbus_fast.aio import MessageBus
from dbus_fast.errors import AuthError, InvalidAddressError

from ._errors import CutOff, NoResponse, ObjectGone, Unavailable, from_reply
from ._request import NAME, Call

ADDRESS_VARIABLE = "SEGPANEL_ADDRESS"
PANEL_VARIABLE = "SEGPANEL_PANEL"

_DBUS = "org.freedesktop.DBus"
_DBUS_PATH = "/org/freedesktop/DBus"
_RETRY_SECONDS = 0.1
_REPLY_SECONDS = 25
_REMEMBERED_SIGNALS = 1024
_SIGNALS_BETWEEN_OWNER_CHECKS = 32
"""Fewer than a socket holds, so that the bus's queue has room for the last answer."""

T = TypeVar("T")


class DaemonRun(NamedTuple):
    """One connection of the daemon. Its unique name is not enough, as a new bus gives out the same names."""

    connection_number: int
    unique_name: str


class Reply(NamedTuple):
    daemon: DaemonRun
    value: Any


OnAccepted = Callable[[Reply], None]
"""Called when the daemon has taken a call: after the signals sent before its reply, and before the others.

The coroutine that awaits the reply is too late for that, as it resumes only after a batch of messages.
"""


class Bus:
    def __init__(
        self, session: bool, address: str | None, timeout: float, status_events: bool = False
    ) -> None:
        self.has_status_events = status_events
        self.on_signal: Callable[[Message], None] = lambda _: None
        self.on_daemon_change: Callable[[], None] = lambda: None
        self.on_daemon_move: Callable[[], None] = lambda: None
        """The same daemon has gone on to a new connection."""
        if address is None and not session:
            address = os.environ.get(ADDRESS_VARIABLE) or None
        self._kind = BusType.SESSION if session else BusType.SYSTEM
        self.address = address
        self.loop = asyncio.get_running_loop()
        self._timeout = timeout
        self._connection: MessageBus | None = None
        self._connection_number = 0
        self._rules = [f"sender='{_DBUS}',member='NameOwnerChanged',arg0='{NAME}'"]
        self._on_accepted: dict[int, OnAccepted] = {}
        self._names_of_moved_daemon: list[str] = []
        """Oldest first. Empty until the running daemon moves."""
        self._senders_by_serial: OrderedDict[int, str] = OrderedDict()
        """Of the latest signals."""
        self._signal_count = 0
        self._owner_checks: set[int] = set()
        """The serials of those that have no answer yet."""
        self._owner: str | None = None
        """Who has the daemon's name: empty for nobody, and None until the bus has said."""
        self._reconnector: asyncio.Task[None] | None = None
        self.is_closed = False
        self.is_inherited = False

    async def open(self, deadline: float) -> None:
        await self.with_retries(self._connect, deadline)
        self._reconnector = asyncio.create_task(self._stay_connected())

    async def listen_to(self, panel_path: str) -> None:
        """To no more than is used: while this process is stopped, the bus keeps every signal that matches."""
        rules = [
            f"sender='{NAME}',interface='{_DBUS}.ObjectManager',arg0path='{panel_path}'",
            f"sender='{NAME}',interface='{NAME}.Keypad',path='{panel_path}'",
            f"sender='{NAME}',interface='{NAME}.Switches',path='{panel_path}'",
            f"sender='{NAME}',interface='{NAME}.Preferences',path='{panel_path}'",
            f"sender='{NAME}',member='ContentChanged'",
        ]
        if self.has_status_events:
            rules.append(f"sender='{NAME}',member='StatusChanged',path='{panel_path}'")
        self._rules += rules
        await self.with_retries(lambda: self._add_matches(rules), self.deadline())

    async def close(self) -> None:
        self.is_closed = True
        if self._reconnector:
            self._reconnector.cancel()
            await asyncio.wait([self._reconnector])
        await self._disconnect()

    def leave_to_parent(self) -> None:
        """After a fork. The socket must not be shut down, which would end it for the parent too."""
        self.is_closed = self.is_inherited = True
        _close_socket(self._connection)

    def deadline(self) -> float:
        """Until when a call that begins now waits for a daemon that is not running."""
        return time.monotonic() + self._timeout

    def sender_of(self, message: Message) -> DaemonRun:
        return DaemonRun(self._connection_number, message.sender or "")

    def after_moves(self, daemon: DaemonRun) -> DaemonRun:
        """The connection that the same process has now."""
        names = self._names_of_moved_daemon
        has_moved = daemon.connection_number == self._connection_number and daemon.unique_name in names
        return daemon._replace(unique_name=names[-1]) if has_moved else daemon

    async def call(self, path: str, call: Call, on_accepted: OnAccepted | None = None) -> Reply:
        return await self.with_retries(
            lambda: self.send(path, call, on_accepted), self.deadline(), call.is_repeatable
        )

    async def with_retries(
        self, attempt: Callable[[], Awaitable[T]], deadline: float, is_repeatable: bool = True
    ) -> T:
        """Waits out a restart."""
        final_errors = ObjectGone if is_repeatable else (ObjectGone, CutOff)
        while True:
            try:
                return await attempt()
            except Unavailable as error:
                if self.is_closed or isinstance(error, final_errors) or time.monotonic() >= deadline:
                    raise
            await asyncio.sleep(_RETRY_SECONDS)

    async def send(
        self, path: str, call: Call, on_accepted: OnAccepted | None = None, *, to: DaemonRun | None = None
    ) -> Reply:
        """Tries once, with the daemon given or else whichever is running."""
        if to and to.connection_number != self._connection_number:
            raise Unavailable("segpaneld went with the bus")
        message = call.message(path, to.unique_name if to else NAME)
        try:
            return await self._exchange(message, on_accepted, _REPLY_SECONDS + call.lasts_ms / 1000)
        except NoResponse:
            # The daemon keeps a write, and an event tells of the trouble. A simulated press is lost.
            if not self.has_status_events or call.interface == "Simulator":
                raise
            return Reply(to or DaemonRun(self._connection_number, ""), None)

    async def _exchange(self, message: Message, on_accepted: OnAccepted | None, timeout: float) -> Reply:
        if self.is_inherited:
            raise Unavailable("this panel was opened before the process forked; connect again")
        if self.is_closed or not (self._connection and self._connection.connected):
            raise Unavailable("the panel is closed" if self.is_closed else "the bus is down")
        message.serial = self._connection.next_serial()
        if on_accepted:
            self._on_accepted[message.serial] = on_accepted
        try:
            async with asyncio.timeout(timeout):
                reply = await self._connection.call(message)
        except TimeoutError:
            raise CutOff(f"no reply to {message.member} within {timeout:g} s") from None
        except (OSError, EOFError) as error:
            raise CutOff(f"the bus is down: {error!r}") from None
        if reply is None:
            raise CutOff("the bus is down")
        if reply.message_type is MessageType.ERROR:
            raise from_reply(reply.error_name or "", reply.body[0] if reply.body else "")
        return Reply(self.sender_of(reply), reply.body[0] if reply.body else None)

    async def _disconnect(self) -> None:
        # Taken at once, as a second `close` must not shut the socket under the first.
        connection, self._connection = self._connection, None
        if connection and connection.connected:
            connection.disconnect()
            await _until_disconnected(connection)
        _close_socket(connection)

    async def _connect(self) -> None:
        await self._disconnect()
        # In two steps, so that the socket can be closed if the constructor fails.
        connection = MessageBus.__new__(MessageBus)
        try:
            MessageBus.__init__(connection, self.address, self._kind)
            self._connection = await connection.connect()
        except (OSError, EOFError, AuthError, InvalidAddressError) as error:
            _close_socket(connection)
            raise Unavailable(f"cannot connect to the bus: {error}") from None
        self._connection_number += 1
        self._on_accepted.clear()
        self._owner_checks.clear()
        self._owner = None
        self._forget_daemon()
        self._connection.add_message_handler(self._receive)
        await self._add_matches(self._rules)
        self._check_owner()

    async def _add_matches(self, rules: list[str]) -> None:
        for rule in rules:
            add_match = Call(_DBUS, "AddMatch", "s", (f"type='signal',{rule}",))
            await self._exchange(add_match.message(_DBUS_PATH, _DBUS), None, _REPLY_SECONDS)

    async def _stay_connected(self) -> None:
        while True:
            if self._connection and self._connection.connected:
                await _until_disconnected(self._connection)
                self.on_daemon_change()
            await asyncio.sleep(_RETRY_SECONDS)
            with contextlib.suppress(Unavailable):
                await self._connect()
                self.on_daemon_change()

    def _receive(self, message: Message) -> None:
        if message.sender == _DBUS and message.reply_serial in self._owner_checks:
            self._owner_checks.remove(message.reply_serial)
            self._note_checked_owner(
                message.body[0] if message.message_type is MessageType.METHOD_RETURN else ""
            )
        elif message.message_type is not MessageType.SIGNAL:
            self._receive_reply(message)
        elif message.sender != _DBUS:
            self._receive_signal(message)
        elif message.member == "NameOwnerChanged":
            self._follow_owner(*message.body[1:])

    def _receive_signal(self, signal: Message) -> None:
        """After a move the daemon sends again what the bus had not confirmed, with the same serials."""
        self._signal_count += 1
        if self._signal_count % _SIGNALS_BETWEEN_OWNER_CHECKS == 0:
            self._check_owner()
        names, senders = self._names_of_moved_daemon, self._senders_by_serial
        if signal.sender in names and senders.get(signal.serial) in names:
            return
        senders[signal.serial] = signal.sender or ""
        if len(senders) > _REMEMBERED_SIGNALS:
            senders.popitem(last=False)
        self.on_signal(signal)

    def _check_owner(self) -> None:
        """dbus-daemon drops even `NameOwnerChanged` for a client whose queue is full, as after a long stop.

        Such a client then has a long run of signals to read, so it asks for the owner after every few.
        """
        if self._connection and self._connection.connected:
            question = Call(_DBUS, "GetNameOwner", "s", (NAME,)).message(_DBUS_PATH, _DBUS)
            question.serial = self._connection.next_serial()
            self._owner_checks.add(question.serial)
            # A failure ends the connection, which `_stay_connected` hears of.
            self._connection.send(question).add_done_callback(
                lambda sent: sent.cancelled() or sent.exception()
            )

    def _note_checked_owner(self, owner: str) -> None:
        if self._owner not in (None, owner):
            # Other signals were dropped too, so even a move counts as a restart.
            self._follow_owner("", owner)
        self._owner = owner

    def _follow_owner(self, old_owner: str, new_owner: str) -> None:
        self._owner = new_owner
        if old_owner and new_owner:
            self._names_of_moved_daemon = [*(self._names_of_moved_daemon or [old_owner]), new_owner]
            self.on_daemon_move()
        else:
            self._forget_daemon()
            self.on_daemon_change()

    def _forget_daemon(self) -> None:
        self._names_of_moved_daemon = []
        self._senders_by_serial.clear()

    def _receive_reply(self, reply: Message) -> None:
        on_accepted = self._on_accepted.pop(reply.reply_serial, None)
        if on_accepted is None:
            return
        if reply.message_type is MessageType.METHOD_RETURN:
            on_accepted(Reply(self.sender_of(reply), reply.body[0] if reply.body else None))
        elif reply.error_name == f"{NAME}.Error.NoResponse":
            # The daemon keeps the change for when the chip is back.
            on_accepted(Reply(self.sender_of(reply), None))


async def _until_disconnected(connection: MessageBus) -> None:
    # Shielded, as the future belongs to the connection and must outlive this task.
    with contextlib.suppress(Exception):
        await asyncio.shield(connection.wait_for_disconnect())  # type: ignore[no-untyped-call]


def _close_socket(connection: MessageBus | None) -> None:
    """Some versions of dbus-fast, such as Debian 13's, leave it open."""
    for name in ("_stream", "_sock"):
        if file := getattr(connection, name, None):
            with contextlib.suppress(OSError):
                file.close()
