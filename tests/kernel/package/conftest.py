import pytest
from breadboard import Chip
from checks import run
from installed import CONFIG, PANELS, install, serve
from wiring import THREE_WIRE


@pytest.fixture
def package():
    """The package stays installed between tests, and its service does not stay running."""
    if not CONFIG.exists():
        install()
    run("id member || useradd -G segpanel member; id stranger || useradd stranger")
    run("udevadm settle")
    yield
    run("systemctl stop segpaneld", check=False)


@pytest.fixture
def front(package):
    """The chip of the panel `front`, with the service showing 1 on it and on `timer`."""
    Chip.attach("timer", "vk16d33")
    chip = Chip.attach("front", "vk1638", **THREE_WIRE)
    serve(PANELS)
    return chip
