"""Debian's Chromium and Firefox, over WebDriver, as a PC or as a phone."""

import os
import shutil
from typing import NamedTuple

from selenium import webdriver


class Device(NamedTuple):
    width: int
    height: int
    has_touch: bool


PC = Device(1280, 900, has_touch=False)
PHONE = Device(360, 740, has_touch=True)

CHROMIUM_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]
# Without a screen, a browser has to be told what it points with.
CHROMIUM_MOUSE = "--blink-settings=primaryHoverType=2,primaryPointerType=4"
FIREFOX_FINGER, FIREFOX_MOUSE = 1, 6


def launch(name, device):
    return {"chromium": launch_chromium, "firefox": launch_firefox}[name](device)


def launch_chromium(device):
    options = webdriver.ChromeOptions()
    options.binary_location, options.enable_bidi = program("chromium"), True
    options.arguments.extend(CHROMIUM_FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []))
    if device.has_touch:
        metrics = {"width": device.width, "height": device.height, "pixelRatio": 1, "touch": True}
        options.add_experimental_option("mobileEmulation", {"deviceMetrics": metrics})
    else:
        options.add_argument(CHROMIUM_MOUSE)
    return webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"), env=environment()))


def launch_firefox(device):
    options = webdriver.FirefoxOptions()
    options.binary_location, options.enable_bidi = program("firefox-esr"), True
    options.add_argument("--headless")
    pointer = FIREFOX_FINGER if device.has_touch else FIREFOX_MOUSE
    options.set_preference("ui.primaryPointerCapabilities", pointer)
    options.set_preference("ui.useOverlayScrollbars", int(device.has_touch))
    options.set_preference("dom.w3c_touch_events.enabled", int(device.has_touch))
    # Without a sound card, its audio would never start.
    options.set_preference("media.cubeb.force_mock_context", True)
    return webdriver.Firefox(options, webdriver.FirefoxService(program("geckodriver"), env=environment()))


def program(name):
    """Selenium would download a program that it is not given."""
    path = shutil.which(name)
    assert path, f"{name} is not on the PATH; .ci/python installs it"
    return path


def environment():
    return os.environ | {f"DBUS_{bus}_BUS_ADDRESS": "disabled:" for bus in ("SESSION", "SYSTEM")}
