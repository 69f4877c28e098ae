"""Who hears a key or the end of a countdown."""

import asyncio
import queue

from dbus_fast import Message, MessageType
from dbus_fast.aio import MessageBus

import segpanel
from segpanel._events import Listeners


def edges(source):
    """The presses and releases that `next_event` has in hand."""
    events = iter(lambda: source.next_event(0), None)
    return [f"{event.kind} {event.key}" for event in events if event.kind in ("pressed", "released")]


def test_next_event_loses_nothing_between_calls(simulated_panel):
    assert simulated_panel.next_event(0.01) is None
    for _ in range(3):
        simulated_panel.press("s1", duration_ms=1)
    assert edges(simulated_panel) == ["pressed S1", "released S1"] * 3


def test_an_edge_that_is_told_twice_comes_once_and_detents_with_one_time_all_come():
    listeners = Listeners()
    for member in ("KeyPressed", "KeyPressed", "KeyReleased", "KeyReleased", "KeyPressed", "KeyReleased"):
        listeners.receive_key(Message.new_signal("/", "io.segpanel1.Keypad", member, "st", ["up", 5]))
    assert [event.kind for event in listeners.inbox.unread] == ["pressed", "released"] * 2


def test_a_grabbed_key_goes_to_the_highest_layer_alone(simulated_panel):
    panel = simulated_panel
    with panel.layer(1, keys=True) as low, panel.layer(2, keys=["s1"]) as high, panel.layer(3, keys=[]):
        heard = []
        high.on_key(lambda event: heard.append(event.key), kind="pressed")
        panel.press("S1")
        panel.press("S2")
        assert heard == ["S1"]
        assert edges(high) == ["pressed S1", "released S1"]
        assert edges(low) == ["pressed S2", "released S2"]
    panel.press("S3")
    assert edges(panel) == ["pressed S3", "released S3"]


def test_an_open_layer_changes_its_grab(simulated_panel):
    with simulated_panel.layer() as layer:
        layer.grab_keys("S1")
        simulated_panel.press("S1")
        layer.ungrab_keys()
        simulated_panel.press("S1")
        assert edges(layer) == edges(simulated_panel) == ["pressed S1", "released S1"]


def test_a_layers_first_iterator_has_the_keys_since_it_opened_and_ends_with_it(simulated_panel):
    with simulated_panel.layer(keys=True) as layer:
        simulated_panel.press("S1")
        first = layer.events()
        second = layer.events()
        simulated_panel.press("S2")
    assert [event.key for event in first if event.kind == "pressed"] == ["S1", "S2"]
    assert [event.key for event in second if event.kind == "pressed"] == ["S2"]


def test_a_key_that_is_down_when_its_layer_goes_is_released_once(simulated_panel):
    with simulated_panel.layer(keys=True) as layer:
        events = layer.events()
        simulated_panel.simulate_key("S1", True)
        assert layer.next_event(30).kind == "pressed"
    simulated_panel.simulate_key("S1", False)
    simulated_panel.press("S2")
    assert [event.kind for event in events if event.kind in ("pressed", "released")] == [
        "pressed",
        "released",
    ]
    assert edges(simulated_panel) == ["pressed S2", "released S2"]


def test_the_end_of_a_countdown_comes_with_the_keys(simulated_panel):
    panel = simulated_panel
    ends = queue.Queue()
    panel.on_finished(ends.put, field="4-7")
    panel.timer(600, field="4-7")
    panel.timer(0, field="0-3")
    panel.timer(0.05, field="4-7")
    assert [panel.next_event(30).field for _ in range(2)] == ["0-3", "4-7"]
    assert ends.get(timeout=30).field == "4-7"

    with panel.layer() as keyless, panel.layer(keys=True) as grabbing:
        grabbing.timer(0, field="0-1")
        assert grabbing.next_event(30).field == "0-1"
        keyless.timer(0, field="2-3")
        assert panel.next_event(30).field == keyless.next_event(30).field == "2-3"


def test_another_programs_countdown_is_no_event(simulated_panel):
    with segpanel.connect() as other:
        assert other.timer(0, wait=True)
    simulated_panel.press("S1")
    assert simulated_panel.next_event(0).kind == "pressed"


def test_signals_from_any_other_client_are_ignored(machine, panel):
    async def send_presses():
        bus = await MessageBus(machine.address).connect()

        async def call(destination, path, interface, member):
            return (await bus.call(Message(destination, path, interface, member))).body[0]

        dbus = "org.freedesktop.DBus"
        objects = await call("io.segpanel1", "/io/segpanel1", f"{dbus}.ObjectManager", "GetManagedObjects")
        assert len(objects) == 2
        clients = [name for name in await call(dbus, "/", dbus, "ListNames") if name.startswith(":")]
        for path in objects:
            for client in (None, *clients):
                press = Message(
                    client, path, "io.segpanel1.Keypad", "KeyPressed", MessageType.SIGNAL, signature="st"
                )
                press.body = ["S7", 0]
                await bus.send(press)
        # Once the bus has answered this, it has passed on all of them.
        await call(dbus, "/", dbus, "GetId")
        bus.disconnect()

    with panel.layer(keys=["S1", "S7"]) as layer:
        layer.text("")
        asyncio.run(send_presses())
        panel.press("S1")
        panel.press("S2")
        assert edges(layer) == ["pressed S1", "released S1"]
        assert edges(panel) == ["pressed S2", "released S2"]
