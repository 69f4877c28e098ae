"""The pytest plugin. It stands outside the package, which every run of pytest would otherwise import."""

# Any version of pytest may load this, and old ones lack the types named below.
from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from segpanel.testing import SimulatedPanel


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "segpanel(config=None, *, board=None, name=None): what `simulated_panel` simulates. "
        "A relative path is taken from the test's directory.",
    )


@pytest.fixture
def simulated_panel(request: pytest.FixtureRequest) -> Iterator[SimulatedPanel]:
    """A simulated LED&KEY panel, or the one that `@pytest.mark.segpanel(...)` describes."""
    from segpanel._simulated_panel import simulated

    marker = request.node.get_closest_marker("segpanel")
    options = dict(marker.kwargs) if marker else {}
    config = marker.args[0] if marker and marker.args else options.pop("config", None)
    if config is not None and "\n" not in os.fspath(config):
        config = request.path.parent / config
    with simulated(request.path.parent, config, **options) as panel:
        yield panel
