import breadboard
import pytest
from breadboard import Chip
from rig import Client, Daemon, table

# What the four chips of the `four` fixture are wired to.
LINES = {
    "vk1638": {"clk": 27, "dio": 22, "stb": 17},
    "vk1640": {"clk": 5, "dio": 6},
    "vk1651": {"clk": 23, "dio": 24},
    "vk16d33": {"address": 0x42},
}


@pytest.fixture(autouse=True)
def no_violations():
    breadboard.send("clear")
    yield
    assert {
        name: chip["violations"] for name, chip in breadboard.board()["chips"].items() if chip["violations"]
    } == {}


@pytest.fixture
def serve(tmp_path):
    daemons = []

    def start(config, **environment):
        daemons.append(Daemon(tmp_path, config, **environment))
        return daemons[-1]

    yield start
    for daemon in daemons:
        daemon.__exit__()


@pytest.fixture
def client():
    client = Client()
    client.listen()
    yield client
    client.connection.close()


@pytest.fixture
def chips():
    """One of each of the four chips, each named after its model."""
    return {model: Chip.attach(model, model, **lines) for model, lines in LINES.items()}


@pytest.fixture
def four(chips):
    """The configuration for `chips`."""
    return "".join(
        table(model, chip=model, text="1", brightness=4, **lines) for model, lines in LINES.items()
    )
