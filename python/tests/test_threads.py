"""Threads and forks. Each program has a process of its own, in which nothing has connected yet."""

import subprocess
import sys

CONNECT_AT_ONCE = """
import sys, threading, segpanel
from concurrent.futures import ThreadPoolExecutor
sys.setswitchinterval(1e-6)
together = threading.Barrier(8)
def connect(_):
    together.wait()
    return segpanel.connect()
with ThreadPoolExecutor(8) as pool:
    panels = list(pool.map(connect, range(8)))
for number, panel in enumerate(panels):
    panel.text(str(number))
print(sum(thread.name == "segpanel" for thread in threading.enumerate()))
"""
FORK = """
import os, sys, segpanel
with segpanel.connect() as panel, panel.layer() as layer:
    layer.text("1", field="0")
    if os.fork() == 0:
        with segpanel.connect() as own:
            own.text("2", field="1")
        try:
            panel.text("3")
        except segpanel.Unavailable as error:
            print(error)
        sys.exit()
    assert os.wait()[1] == 0
    print(panel.status().text)
"""


def output_of(program):
    return subprocess.check_output([sys.executable, "-W", "ignore", "-c", program], text=True, timeout=60)


def test_threads_connect_at_once(simulated_panel):
    assert output_of(CONNECT_AT_ONCE) == "1\n"
    assert simulated_panel.status().text == "7"


def test_a_child_connects_and_leaves_its_parents_panel_alone(simulated_panel):
    assert output_of(FORK) == "this panel was opened before the process forked; connect again\n1 2\n"
