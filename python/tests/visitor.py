"""Someone who has the page open: what they see, and what they do with a mouse, fingers and a keyboard."""

import json
import os
import re
import time

from selenium.webdriver.common.by import By
from selenium.webdriver.remote.command import Command

DEADLINE_S = 30
DOWN, UP = {"type": "pointerDown", "button": 0}, {"type": "pointerUp", "button": 0}
# Runs before the page does. It notes faults, and keeps the volume and the pitch where a test can read them.
OBSERVER = """() => {
  window.faults = [];
  for (const type of ["error", "unhandledrejection", "securitypolicyviolation"]) {
    addEventListener(type, (e) => faults.push(`${type}: ${e.message ?? e.reason ?? e.blockedURI}`));
  }
  window.OscillatorNode = class extends OscillatorNode {
    constructor(...given) { super(...given); window.pitch = this.frequency; }
  };
  window.GainNode = class extends GainNode {
    constructor(...given) { super(...given); window.volume = this.gain; }
  };
}"""


def named(name):
    """The selector of what a screen reader calls this."""
    return f"[aria-label={json.dumps(name, ensure_ascii=False)}]"


def move(x, y):
    return {"type": "pointerMove", "x": round(x), "y": round(y), "duration": 0}


class Visitor:
    def __init__(self, driver, device):
        self.driver, self.device = driver, device
        self.run = driver.execute_script

    def wait(self, look, is_right=bool):
        deadline = time.monotonic() + DEADLINE_S
        while not is_right(seen := look()):
            assert time.monotonic() < deadline, f"the page stayed at {seen!r}"
            time.sleep(0.02)
        return seen

    def open(self, url):
        self.resize(self.device.width, self.device.height)
        self.driver.get(url)
        self.find("svg")
        # The first picture can be one for a wider page.
        fits = """return [...document.querySelectorAll("svg:has([data-action])")]
            .every(svg => svg.viewBox.baseVal.width <= innerWidth)"""
        self.wait(lambda: self.run(fits))

    def resize(self, width, height):
        size = {"width": width, "height": height}
        if self.driver.name == "chrome":
            # Only so does it lay a page out as a phone does.
            metrics = size | {"deviceScaleFactor": 1, "mobile": self.device.has_touch}
            self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        else:
            self.driver.browsing_context.set_viewport(
                context=self.driver.current_window_handle, viewport=size
            )

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return self.wait(lambda: self.all(selector))[0]

    def text(self, selector):
        """What can be seen of it."""
        script = "const e = document.querySelector(arguments[0]); return e?.innerText ?? e?.textContent"
        return self.run(script, selector) or ""

    def reads(self, selector, pattern):
        self.wait(lambda: self.text(selector), re.compile(pattern).search)

    def shows(self, pattern):
        """Waits for a display or a lamp, by what a screen reader says of it."""
        labels = "return [...document.querySelectorAll('[role=img]')].map(e => e.getAttribute('aria-label'))"
        self.wait(lambda: self.run(labels), lambda seen: any(re.fullmatch(pattern, each) for each in seen))

    def box(self, selector):
        """It is scrolled into view first."""
        script = """arguments[0].scrollIntoView({ block: "nearest" });
            return arguments[0].getBoundingClientRect().toJSON()"""
        return self.run(script, self.find(selector))

    def middle(self, selector):
        box = self.box(selector)
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def point(self, *steps_of_each_pointer):
        kind = "touch" if self.device.has_touch else "mouse"
        self.act(
            *(
                {"type": "pointer", "id": f"{kind}{n}", "parameters": {"pointerType": kind}, "actions": steps}
                for n, steps in enumerate(steps_of_each_pointer)
            )
        )

    def click(self, selector):
        self.point([move(*self.middle(selector)), DOWN, UP])

    def press(self, name):
        self.click(named(name))

    def drag(self, start, *points):
        self.point([move(*start), DOWN, *(move(*point) for point in points), UP])

    def wheel(self, selector, pixels):
        scroll = move(*self.middle(selector)) | {"type": "scroll", "deltaX": 0, "deltaY": pixels}
        self.act({"type": "wheel", "id": "wheel", "actions": [scroll]})

    def keys(self, characters, *directions):
        """Types them, or with "keyDown" or "keyUp" does only that."""
        ways = directions or ("keyDown", "keyUp")
        steps = [{"type": way, "value": character} for character in characters for way in ways]
        self.act({"type": "key", "id": "keyboard", "actions": steps})

    def act(self, *sources):
        self.driver.execute(Command.W3C_ACTIONS, {"actions": sources})

    def let_go(self):
        self.driver.execute(Command.W3C_CLEAR_ACTIONS)

    def leave(self):
        self.let_go()
        faults = self.run("return faults")
        self.driver.get("about:blank")
        assert not faults, faults

    def screenshot(self, name):
        """It is saved if SCREENSHOTS names a directory."""
        assert self.run("return document.documentElement.scrollWidth") <= self.device.width
        if directory := os.environ.get("SCREENSHOTS"):
            self.driver.save_screenshot(f"{directory}/{name}-{self.driver.name}-{self.device.width}.png")
