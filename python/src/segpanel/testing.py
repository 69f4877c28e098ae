"""Tests of an appliance, on a simulated panel. They need the program `segpanel`, and no bus or hardware.

>>> with segpanel.testing.simulate() as panel:
...     panel.spawn("timer.py")
...     panel.expect("10:00")
...     panel.press("S8")
...     panel.expect(blinking=["LED1"])

pytest gives the same as the fixture `simulated_panel`.
"""

from contextlib import AbstractContextManager

from ._simulated_panel import SimulatedPanel, simulated
from ._simulation import Config

__all__ = ["SimulatedPanel", "simulate"]


def simulate(
    config: Config | None = None, *, board: str | None = None, name: str | None = None
) -> AbstractContextManager[SimulatedPanel]:
    """Starts a daemon with simulated chips, on a bus of its own. `config` is a file's path or lines of TOML,
    and needs no pins; `name` chooses among its panels. `board` is a preset or a chip, and without either it
    is "led-and-key". Meanwhile `segpanel.connect()` and the `segpanel` command reach this panel, in this
    process and in those that it starts.

    Returns the panel, for `with`.
    Raises `InvalidConfig`, `InvalidArgument`, or `Unavailable` without the program `segpanel`.
    """
    return simulated(None, config, board=board, name=name)
