import os
import shutil
from dataclasses import dataclass

import breadboard
import pytest
from breadboard import Chip
from rig import Client, Daemon, table
from wiring import FOUR, ON_SPI, ON_SPI_SWAPPED, SALVAGED

BOOTED_AS = breadboard.board()["computer"]
BENCHES = {
    "four": (BOOTED_AS, FOUR),
    "four-on-pi5": ("pi5", FOUR),
    "salvaged": (BOOTED_AS, SALVAGED),
    "spi": (BOOTED_AS, ON_SPI),
    "spi-on-pi5": ("pi5", ON_SPI_SWAPPED),
}


def pytest_addoption(parser):
    parser.addoption("--without-uapi-v1", action="store_true", help="make GPIO uAPI v1 give EINVAL")


def pytest_configure(config):
    config.addinivalue_line("markers", "chips: text and keys on each chip, worth running on every platform")
    config.addinivalue_line("markers", "faults: chips that reset, go silent or come late")
    config.addinivalue_line("markers", "slow: takes minutes")
    if config.getoption("--without-uapi-v1"):
        breadboard.send("uapi-v1", "off")
        config.add_cleanup(lambda: breadboard.send("uapi-v1", "on"))


@pytest.fixture(autouse=True)
def no_violations():
    breadboard.send("clear")
    breadboard.send("become", BOOTED_AS)
    yield
    board = breadboard.board()
    assert {name: chip["violations"] for name, chip in board["chips"].items() if chip["violations"]} == {}
    assert board["pwm"]["violations"] == {}
    assert not board["keypad"] or board["keypad"]["shorts"] == 0


@pytest.fixture
def pi4():
    breadboard.send("become", "pi4")


@pytest.fixture
def pi5():
    breadboard.send("become", "pi5")


@pytest.fixture(scope="session")
def local_binaries(tmp_path_factory):
    """With `--exact` the clock races ahead while the machine waits for a file from the host."""
    folder = tmp_path_factory.mktemp("bin")
    for name in ("segpanel", "segpaneld"):
        shutil.copy(shutil.which(name), folder)
    os.environ["PATH"] = f"{folder}:{os.environ['PATH']}"


@pytest.fixture
def serve(tmp_path, local_binaries):
    daemons = []

    def start(config, **options):
        daemons.append(Daemon(tmp_path, config, **options))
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


def attach_all(wiring):
    return {model: Chip.attach(model, model, **lines) for model, lines in wiring.items()}


def configure_all(wiring):
    return "".join(
        table(model, chip=model, text="1", brightness=4, **lines) for model, lines in wiring.items()
    )


@pytest.fixture
def chips():
    """One of each of the four chips, each named after its model."""
    return attach_all(FOUR)


@pytest.fixture
def four(chips):
    """The configuration for `chips`."""
    return configure_all(FOUR)


@dataclass
class Bench:
    chips: dict
    daemon: Daemon


@pytest.fixture(params=BENCHES)
def bench(request, serve):
    """Each set of chips in turn, served and showing 1 at brightness 4."""
    computer, wiring = BENCHES[request.param]
    breadboard.send("become", computer)
    return Bench(attach_all(wiring), serve(configure_all(wiring)))
