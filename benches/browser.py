"""The figures of `--web`, which are taken on the host."""

import random
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager

from browsers import PC, launch
from rig import Client
from served import Served
from visitor import Visitor

CHANGES = 100
# Notes the time of day at which the browser begins the first frame with new segments in it.
NOTE_FRAMES = """
    window.frames_at = [];
    const now = () => performance.timeOrigin + performance.now();
    const note = () => requestAnimationFrame(() => frames_at.push(now()));
    const segments = { subtree: true, attributeFilter: ["d"] };
    new MutationObserver(note).observe(document.getElementById("panels"), segments);
"""


@contextmanager
def watching() -> Iterator[tuple["subprocess.Popen[str]", Visitor]]:
    with Served("--session", "watch", "--web") as served, launch("chromium", PC) as driver:
        page = Visitor(driver, PC)
        page.open(served.url)
        yield served.process, page


def milliseconds_to_picture(page: Visitor) -> list[float]:
    client, phases, sent = Client(), random.Random(1), []
    page.run(NOTE_FRAMES)
    for change in range(CHANGES):
        time.sleep(phases.uniform(0.06, 0.2))
        sent.append(1000 * time.time())
        client.call("front", "Display.SetText", "s", str(change % 10) * 8)
    frames_at = page.wait(lambda: page.run("return frames_at"), lambda times: len(times) == CHANGES)
    return [shown - start for start, shown in zip(sent, frames_at, strict=True)]
