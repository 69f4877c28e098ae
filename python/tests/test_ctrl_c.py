"""How a program ends at Ctrl-C."""

import signal
import subprocess
import sys

import pytest

PRELUDE = """
import asyncio, os, signal, sys, time, threading, traceback, segpanel, segpanel.aio
signal.signal(signal.SIGINT, signal.default_int_handler)

def interrupt_once_inside(function):
    def watch():
        main = threading.main_thread().ident
        while function not in [frame.name for frame in traceback.extract_stack(sys._current_frames()[main])]:
            time.sleep(0.001)
        os.kill(os.getpid(), signal.SIGINT)
    threading.Thread(target=watch, daemon=True).start()
"""
WAITS = """
with segpanel.connect() as panel:
    interrupt_once_inside("result")
    list(panel.events())
"""
AWAITS = """
async def main():
    async with segpanel.aio.connect() as panel:
        asyncio.get_running_loop().call_soon(os.kill, os.getpid(), signal.SIGINT)
        await panel.next_event()
asyncio.run(main())
"""
IS_STUCK = """
def stuck():
    time.sleep(600)
with segpanel.connect():
    interrupt_once_inside("stuck")
    stuck()
"""


@pytest.mark.parametrize(
    ("program", "printed"),
    [
        (WAITS, ""),
        (AWAITS, ""),
        (IS_STUCK, "in stuck"),
        ("sys.excepthook = lambda *_: print('own hook', file=sys.stderr)" + WAITS, "own hook"),
    ],
    ids=["waits", "awaits", "is stuck", "has a hook"],
)
@pytest.mark.segpanel(board="led-and-key")
def test_only_a_program_that_waits_for_its_panel_ends_quietly(simulated_panel, program, printed):
    ended = subprocess.run(
        [sys.executable, "-c", PRELUDE + program], capture_output=True, text=True, timeout=60
    )
    assert ended.returncode == -signal.SIGINT
    assert printed in ended.stderr if printed else ended.stderr == ""
