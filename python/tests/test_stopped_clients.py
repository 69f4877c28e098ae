"""Clients that stop reading, and a bus that is slow."""

import asyncio
import contextlib
import itertools
import select
import signal
import subprocess
import sys
import time

import pytest
from emulated_terminal import Terminal

import segpanel
import segpanel.aio

QUOTA = 400_000
PANELS = """[panels.front]
board = "led-and-key"
switches = { door = "GPIO13" }
knobs = [{ a = 19, b = 26, keys = ["left", "right"] }]
[panels.busy]
board = "matrix-8x8"
"""
PROGRAM = """
import segpanel
with segpanel.connect("front") as panel, panel.layer(1) as layer:
    layer.indicator("LED1")
    list(panel.events())
"""
# It asks for every signal, as a stock proxy does. It also has a layer, and keeps no checkpoints.
STOCK_CLIENT = """
import asyncio, os
from dbus_fast import Message
from dbus_fast.aio import MessageBus
async def main():
    bus = await MessageBus(os.environ["SEGPANEL_ADDRESS"]).connect()
    async def call(service, path, member, signature, *body):
        return (await bus.call(Message(service, path, None, member, signature=signature, body=[*body]))).body
    await call("org.freedesktop.DBus", "/", "AddMatch", "s", "sender='io.segpanel1'")
    [layer] = await call("io.segpanel1", "/io/segpanel1/panels/front", "AcquireLayer", "i", 0)
    await call("io.segpanel1", layer, "SetIndicator", "sb", "LED2", True)
    await asyncio.Future()
asyncio.run(main())
"""


@pytest.fixture
def machine(start_machine, monkeypatch, request):
    machine = start_machine(PANELS, quota=getattr(request, "param", QUOTA))
    monkeypatch.setenv("SEGPANEL_ADDRESS", machine.address)
    return machine


@pytest.fixture
def front(machine):
    with segpanel.connect("front", timeout=30) as front:
        yield front


@pytest.fixture
def start(front):
    processes = []

    def start(*command):
        processes.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


def connection_of_daemon(machine):
    ask = [
        "dbus-send",
        f"--bus={machine.address}",
        "--print-reply=literal",
        "--dest=org.freedesktop.DBus",
        "/",
    ]
    return subprocess.check_output([*ask, "org.freedesktop.DBus.GetNameOwner", "string:io.segpanel1"])


def signal_past_the_quota():
    with segpanel.connect("busy", timeout=30) as busy:
        for number in range(3 * QUOTA // 4000):
            busy.text(f"{number:4000}")


def test_our_own_clients_harm_nobody_while_they_are_stopped(machine, front, start, until):
    keys = start("segpanel", "-p", "front", "keys", "--kind", "on")
    waiting = start("segpanel", "-p", "front", "wait-key", "S8")
    menu = start("segpanel", "-p", "front", "menu", "A", "--up", "S1", "--ok", "S2")
    program = start(sys.executable, "-c", PROGRAM)
    until(lambda: front.status().text == "A" and front.status().indicators["LED1"])
    before = connection_of_daemon(machine)
    for process in (keys, waiting, menu, program):
        process.send_signal(signal.SIGSTOP)
    signal_past_the_quota()
    assert connection_of_daemon(machine) == before
    front.press("S2")
    menu.send_signal(signal.SIGCONT)
    assert menu.stdout.readline() == "A\n"


@pytest.mark.parametrize("is_flooded", [False, True])
def test_a_stopped_client_that_asked_for_everything_costs_nobody_anything(
    machine, front, start, until, is_flooded
):
    stock = start(sys.executable, "-c", STOCK_CLIENT)
    held = start("segpanel", "-p", "front", "timer", "1:00:00", "--priority", "1", "--field", "0-3", "--wait")
    until(lambda: front.status().indicators["LED2"] and front.status().fields.get("0-3"))
    front.set_switch("door", True)
    before = connection_of_daemon(machine)
    stock.send_signal(signal.SIGSTOP)
    with front.layer(2, keys=True) as layer, segpanel.connect("busy") as busy:
        layer.text("HI", field="4-5")
        if is_flooded:
            # Its signals fill the socket too, where a waiting caller leaves that nearly empty.
            busy.clock("%f" + "8" * 4000)
        # These end one after another, so some do while the bus is not reading.
        for seconds, target in zip((0.5, 1.5, 2.5, 3.5), itertools.cycle((front, layer))):
            target.timer(seconds, field="6" if seconds < 2 else "7")
        if not is_flooded:
            signal_past_the_quota()
        until(lambda: connection_of_daemon(machine) != before)
        assert sorted(layer.next_event(30).field for _ in range(2)) == ["6", "7"]
        assert [front.next_event(30).kind for _ in range(3)] == ["on", "finished", "finished"]
        assert (front.status().fields["4-5"], front.status().indicators["LED2"]) == ("HI", True)
        front.press("S1")
        assert layer.next_event(30).kind == "pressed"
    until(lambda: front.status().fields.get("0-3"))
    front.advance("1:00:00")
    assert held.wait(30) == 0
    assert front.next_event(0) is None
    assert machine.daemon.poll() is None

    moved_to = connection_of_daemon(machine)
    signal_past_the_quota()
    assert connection_of_daemon(machine) == moved_to, "the bus now drops what that client would get"


@pytest.fixture
def stopped_client(front, start, until):
    stock = start(sys.executable, "-c", STOCK_CLIENT)
    until(lambda: front.status().indicators["LED2"])
    stock.send_signal(signal.SIGSTOP)


async def turn_until_cut_off(panel, busy=None):
    """Gives the number of detents, with the one whose reply the bus has not read."""
    count = 0
    async with asyncio.TaskGroup() as writes:
        with contextlib.suppress(segpanel.Unavailable):
            while count := count + 1:
                if busy:
                    writes.create_task(busy.text(f"{count:4000}"))
                await panel.press("right", 0)
    return count


@pytest.mark.parametrize("machine", [20_000], indirect=True)
def test_each_press_and_release_comes_once_through_a_move(front, stopped_client, start, until):
    """Nothing else fills the quota, so the bus stops between an event and its confirmation."""
    keys = start("segpanel", "-p", "front", "keys", "--kind", "pressed,released")
    until(lambda: front.press("S7", 1) or select.select([keys.stdout], [], [], 0)[0])

    async def turn():
        async with segpanel.aio.connect("front") as panel:
            heard = []
            panel.on_key(lambda event: heard.append(f"{event.kind} {event.key}"))
            turns = await turn_until_cut_off(panel)
            await panel.press("S8", 1)
            return turns, heard

    turns, heard = asyncio.run(turn())
    printed = iter(lambda: keys.stdout.readline().strip(), "released S8")
    for edges in (heard, printed):
        assert [edge for edge in edges if "right" in edge] == ["pressed right", "released right"] * turns


@pytest.mark.parametrize("machine", [20_000], indirect=True)
def test_a_layer_gets_each_press_and_release_once_through_a_move(stopped_client):
    async def turn():
        async with segpanel.aio.connect("front") as panel, panel.layer(keys=True) as layer:
            heard = []
            layer.on_key(heard.append)
            await panel.simulate_key("S1", True)
            await layer.next_event(30)
            async with segpanel.aio.connect("busy") as busy:
                turns = await turn_until_cut_off(panel, busy)
            await panel.press("S1", 0)
            assert await layer.pressed() == []
            return turns, heard

    turns, heard = asyncio.run(turn())
    for key, count in (("right", turns), ("S1", 1)):
        edges = [event.kind for event in heard if event.key == key and event.kind in ("pressed", "released")]
        assert edges == ["pressed", "released"] * count


def test_a_secret_keeps_its_digits_through_a_move(machine, front, stopped_client, background, until):
    secret = background(front.ask_digits, 2, secret=True, up="S1", ok="S2")
    until(lambda: front.status().text == "00")
    for key in ("S1", "S2"):
        front.press(key, 1)
    before = connection_of_daemon(machine)
    signal_past_the_quota()
    until(lambda: connection_of_daemon(machine) != before)
    until(lambda: sum("acquired, at priority 100" in entry.text for entry in front.history()) == 2)
    for key in ("S1", "S1", "S2"):
        front.press(key, 1)
    assert secret.result(30) == "12"


@pytest.mark.parametrize("machine", [20_000], indirect=True)
def test_stopped_clients_that_missed_a_move_go_on(machine, front, start, until, background):
    keys = start("segpanel", "-p", "front", "keys", "--kind", "on,off,finished")
    menu = start("segpanel", "-p", "front", "menu", "A", "--up", "S1", "--ok", "S2")
    program = start(sys.executable, "-c", PROGRAM)
    until(lambda: front.status().text == "A" and front.status().indicators["LED1"])
    until(lambda: front.timer(0, field="0", wait=True) and select.select([keys.stdout], [], [], 0)[0])
    before = connection_of_daemon(machine)
    for process in (keys, menu, program):
        process.send_signal(signal.SIGSTOP)

    def fill_their_queues():
        for _ in range(100):
            front.timer(0, field="0")

    until(lambda: fill_their_queues() or connection_of_daemon(machine) != before)
    # The queue of `keys` fills more slowly, and with or without a further move.
    for _ in range(5):
        fill_their_queues()
    front.set_switch("door", True)
    until(lambda: not front.status().layers)
    for process in (keys, menu, program):
        process.send_signal(signal.SIGCONT)
    until(lambda: "A" in front.status().text and front.status().indicators["LED1"])
    front.press("S2")
    assert background(menu.stdout.readline).result(30) == "A\n"
    of_door = (line for line in keys.stdout if "door" in line)
    assert background(next, of_door).result(30) == "on door\n"
    front.set_switch("door", False)
    assert background(next, of_door).result(30) == "off door\n"


@pytest.mark.parametrize(("command", "lamp_after"), [("watch", "● LED2"), ("simulate --watch", "LED2")])
def test_ctrl_z_gives_the_terminal_back_and_leaves_the_bus_nothing_to_keep(
    machine, front, until, command, lamp_after
):
    terminal = Terminal("-c", f"set -m; segpanel {command}; echo paused; read; fg", program="bash")
    try:
        until(lambda: "LED1" in terminal.text())
        before = connection_of_daemon(machine)
        terminal.type("\x1a")
        until(lambda: "paused" in terminal.text())
        assert terminal.is_restored()
        signal_past_the_quota()
        assert connection_of_daemon(machine) == before
        front.indicator("LED2")
        terminal.output = b""
        terminal.screen.reset()
        terminal.type("\n")
        until(lambda: lamp_after in terminal.text())
        terminal.type("q")
        until(terminal.has_ended)
        assert terminal.process.returncode == 0 and terminal.is_restored()
    finally:
        subprocess.run(["pkill", "-KILL", "--session", str(terminal.process.pid)])
        terminal.process.wait()


def test_an_event_is_confirmed_before_other_messages_follow(machine, front, start):
    """The bus could stall on those, and the event would then be sent twice."""
    sender = f"sender='{connection_of_daemon(machine).decode().strip()}'"
    monitor = start("dbus-monitor", "--address", machine.address, "--profile", sender)
    members = (line.split()[-1] for line in monitor.stdout)
    assert "NameLost" in members
    front.press("right", 0)
    with front.layer():
        assert "KeyReleased" in members
        assert next(member for member in members if member in ("GetId", "InterfacesAdded")) == "GetId"


def test_a_bus_that_gets_little_time_is_not_taken_for_stalled(machine, front):
    before = connection_of_daemon(machine)
    with segpanel.connect("busy") as busy:
        busy.clock("%f" + "8" * 4000)
        for pause in (3, *[0.3] * 10):
            machine.bus.send_signal(signal.SIGSTOP)
            time.sleep(pause)
            machine.bus.send_signal(signal.SIGCONT)
            time.sleep(0.001)
        busy.clear()
    front.text("ON")
    assert connection_of_daemon(machine) == before
