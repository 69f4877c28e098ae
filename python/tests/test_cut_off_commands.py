"""The daemon dies as a command starts."""

import asyncio
from subprocess import PIPE, Popen

import pytest
from dbus_fast import Message, MessageType, NameFlag
from dbus_fast.aio import MessageBus

import segpanel

NAME = "io.segpanel1"
LISTING = "GetManagedObjects"
CONFIG = """[panels.front]
board = "led-and-key"
preferences = { target = { min = 30, max = 90 } }
"""
ONLY_LISTING = ["list", "status", "wait-key S8 --timeout 0"]
REPEATABLE = [
    "history",
    "snapshot",
    "reload",
    "text A --field 0",
    "timer 0 --field 1 --wait",
    "notify hi --priority 1 --duration-ms 1",
    "led LED1 toggle",
    "brightness +1",
    "preference target 60",
    "menu A --up S2 --ok S3 --timeout 0",
]
ONLY_ONCE = ["press S1", "advance 100", "timer add 100 --field hidden:egg"]


@pytest.fixture
def machine(start_machine, monkeypatch):
    machine = start_machine(CONFIG, saves_state=True)
    monkeypatch.setenv("SEGPANEL_ADDRESS", machine.address)
    with segpanel.connect(timeout=30) as panel:
        panel.timer(5, field="hidden:egg", paused=True)
        panel.set_preference("target", 50)
    return machine


@pytest.fixture
def cut_off(machine):
    """Starts commands against a stand-in for the daemon, which goes once each of them waits for a reply.

    Gives the processes, and the calls that got no reply.
    """
    processes = []

    async def stand_in(lines, lists_panels):
        bus = await MessageBus(machine.address).connect()
        panels = await bus.call(Message(NAME, "/io/segpanel1", "org.freedesktop.DBus.ObjectManager", LISTING))
        unanswered = asyncio.Queue()

        def take(call):
            if call.message_type is not MessageType.METHOD_CALL:
                return None
            if lists_panels and call.member == LISTING:
                return Message.new_method_return(call, panels.signature, panels.body)
            unanswered.put_nowait(call)
            return True

        bus.add_message_handler(take)
        await bus.request_name(NAME, NameFlag.REPLACE_EXISTING)
        machine.kill(machine.daemon)
        for line in lines:
            processes.append(
                Popen(["segpanel", *line.split()], stdin=PIPE, stdout=PIPE, stderr=PIPE, text=True)
            )
            print("A", file=processes[-1].stdin, flush=True)
        calls = [await asyncio.wait_for(unanswered.get(), 30) for _ in lines]
        bus.disconnect()
        await bus.wait_for_disconnect()
        return processes, calls

    yield lambda lines, lists_panels=True: asyncio.run(stand_in(lines, lists_panels))
    for process in processes:
        with process:
            process.kill()


def outcome(process):
    return process.communicate(timeout=30)[1] or process.returncode


@pytest.mark.parametrize("lists_panels", [False, True])
def test_commands_wait_for_its_return_and_repeat_only_what_is_safe(machine, cut_off, lists_panels):
    lines = REPEATABLE if lists_panels else REPEATABLE + ONLY_LISTING
    expected = {line: 124 if "--timeout" in line else 0 for line in lines}
    failure = "segpanel: segpaneld stopped before it had answered\n"
    expected |= dict.fromkeys(ONLY_ONCE, failure if lists_panels else 0)
    processes, _ = cut_off(expected, lists_panels)
    machine.start_daemon()
    assert dict(zip(expected, map(outcome, processes), strict=True)) == expected
    with segpanel.connect() as panel:
        status = panel.status()
        assert (status.fields["0"], status.indicators["LED1"], status.brightness) == ("A", True, 3)
        assert panel.preferences() == {"target": 60}
        assert panel.read_timer(field="hidden:egg") == (5 if lists_panels else 105)


def test_content_that_runs_has_an_id_and_commands_fail_if_it_stays_away(cut_off):
    processes, calls = cut_off(["timer 5", "notify hi", "text A --repeat 2"])
    assert ["id" in call.body[-1] for call in calls] == [True] * 3
    assert ["not running" in outcome(process) for process in processes] == [True] * 3


def test_a_command_that_was_cut_off_takes_one_layer(machine, cut_off, until):
    [piped], _ = cut_off(["text - --priority 1"])
    machine.start_daemon()
    print("b", file=piped.stdin, flush=True)
    with segpanel.connect(timeout=30) as panel:
        until(lambda: panel.status().text == "b")
        assert len(panel.status().layers) == 1
