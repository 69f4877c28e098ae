"""The figures of `--web`, which are taken on the host."""

import random
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright
from rig import Client
from served import Served, launch_chromium

CHANGES = 100
# Notes the time of day at which the browser begins the first frame with new segments in it.
NOTE_FRAMES = """() => {
    window.frames_at = [];
    const now = () => performance.timeOrigin + performance.now();
    const note = () => requestAnimationFrame(() => frames_at.push(now()));
    const segments = { subtree: true, attributeFilter: ["d"] };
    new MutationObserver(note).observe(document.getElementById("panels"), segments);
}"""


@contextmanager
def watching() -> Iterator[tuple["subprocess.Popen[str]", Page]]:
    with Served("--session", "watch", "--web") as served, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page()
        page.goto(served.url)
        page.wait_for_selector("svg")
        yield served.process, page


def milliseconds_to_picture(page: Page) -> list[float]:
    client, phases, sent = Client(), random.Random(1), []
    page.evaluate(NOTE_FRAMES)
    for change in range(CHANGES):
        time.sleep(phases.uniform(0.06, 0.2))
        sent.append(1000 * time.time())
        client.call("front", "Display.SetText", "s", str(change % 10) * 8)
    page.wait_for_function(f"() => frames_at.length === {CHANGES}")
    return [shown - start for start, shown in zip(sent, page.evaluate("frames_at"), strict=True)]
