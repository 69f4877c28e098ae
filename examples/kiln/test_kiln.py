import pytest

pytestmark = pytest.mark.segpanel("kiln.toml")


class Kiln:
    def __init__(self, panel, directory):
        self.panel, self.sensor, self.relay = panel, directory / "sensor", directory / "relay"
        self.relay.write_text("1")
        self.measure(20)
        self.program = panel.spawn("kiln.py", self.sensor, self.relay)
        panel.expect("OFF")
        assert self.relay.read_text() == "0"

    def measure(self, celsius):
        # In one step, as in /sys, where nobody can read a file that is half written.
        draft = self.sensor.with_suffix(".new")
        draft.write_text(f"{celsius * 1000}\n")
        draft.replace(self.sensor)

    def start(self, target, minutes):
        self.panel.press("start")
        for prompt, number in (("0", target), ("H1", minutes)):
            self.panel.expect(prompt)
            for key in f"{number}#":
                self.panel.press(key)
        self.panel.expect("20")

    def expect_heat(self, is_on):
        self.panel.wait_until(lambda _: self.relay.read_text() == str(int(is_on)))


@pytest.fixture
def kiln(simulated_panel, tmp_path):
    return Kiln(simulated_panel, tmp_path)


@pytest.fixture
def firing(kiln):
    kiln.start(600, 30)
    kiln.expect_heat(True)
    return kiln


def test_it_climbs_150_degrees_an_hour_holds_and_counts_the_firing(firing):
    panel = firing.panel
    panel.advance("2:00:00")
    for celsius, heats in ((325, False), (315, True)):
        firing.measure(celsius)
        firing.expect_heat(heats)
    panel.advance("3:00:00")
    for celsius, heats in ((600, False), (599, True)):
        firing.measure(celsius)
        firing.expect_heat(heats)
    panel.advance("29:00")
    panel.expect("599")
    panel.advance("1:00")
    panel.expect("donE", ringing=True)
    assert firing.relay.read_text() == "0"

    panel.press("#")
    panel.press("count")
    panel.expect("1")


def test_stop_ends_a_firing_and_a_start_that_was_pressed_during_it_is_forgotten(firing):
    firing.panel.press("start")
    firing.panel.press("stop")
    firing.panel.expect("OFF")
    firing.panel.press("count")
    firing.panel.expect("1")
    assert firing.relay.read_text() == "0"


def test_stop_during_a_question_starts_nothing(kiln):
    kiln.panel.press("start")
    kiln.panel.expect("0")
    kiln.panel.press("9")
    kiln.panel.press("stop")
    kiln.panel.expect("OFF")
    assert kiln.panel.preferences() == {"firings": 0}


@pytest.mark.parametrize("fail", [lambda sensor: sensor.unlink(), lambda sensor: sensor.write_text("")])
def test_a_dead_sensor_turns_the_heat_off_and_rings(firing, fail):
    fail(firing.sensor)
    firing.panel.expect("SEnS", ringing=True)
    assert firing.relay.read_text() == "0"


def test_the_heat_goes_off_with_the_display(firing):
    firing.panel.set_connected(False)
    firing.program.wait(30)
    assert firing.relay.read_text() == "0"
    firing.panel.set_connected(True)
    firing.panel.expect("Err")


def test_the_heat_goes_off_when_the_program_is_stopped(firing):
    firing.program.terminate()
    firing.program.wait(30)
    assert firing.relay.read_text() == "0"
