"""What the daemon logs at `--log-level debug`, and what it never does."""

import subprocess

import pytest

import segpanel

SAFE = """[panels.front]
board = "led-and-key"
key_names = { S1 = "1", S2 = "up", S3 = "ok", S4 = "light" }
switches = { door = "GPIO13" }
"""


@pytest.fixture
def log_of(start_machine, capfd):
    """Gives what a daemon with these flags logs while `use` works its panel."""

    def log_of(use, *flags):
        machine = start_machine(SAFE)
        machine.flags = flags
        machine.restart_daemon()
        with segpanel.connect(address=machine.address, timeout=30) as panel:
            capfd.readouterr()
            use(panel)
        return capfd.readouterr().err

    return log_of


def write_and_press(panel):
    panel.text("PIN 4711")
    panel.press("light")
    panel.press("1")
    panel.set_switch("door", True)


def test_calls_keys_and_switches_are_logged_only_when_asked_for(log_of):
    assert log_of(write_and_press) == ""
    log = log_of(write_and_press, "--log-level", "debug")
    assert "calls ShowText on /io/segpanel1/panels/front" in log and "4711" not in log
    assert "panel front: key light pressed, for the panel" in log and "switch door on" in log
    assert "a numeral pressed" in log and "key 1" not in log


def test_without_a_history_no_key_is_logged(log_of):
    log = log_of(write_and_press, "--log-level", "debug", "--no-history")
    assert "ShowText" in log and "pressed" not in log


def test_a_secret_leaves_no_line_for_any_of_its_keys(log_of, background, until):
    def enter(panel):
        answer = background(panel.ask_digits, 2, secret=True)
        until(lambda: panel.status().text == "00")
        for key in ("up", "ok", "up", "up", "ok"):
            panel.press(key)
        assert answer.result(30) == "12"

    log = log_of(enter, "--log-level", "debug")
    assert "calls AskDigits" in log
    assert [
        line for line in log.splitlines() if "pressed" in line or "key up" in line or "Press" in line
    ] == []


def test_a_refusal_is_one_line_whatever_the_caller_sent(log_of):
    def refused(panel):
        with pytest.raises(segpanel.InvalidArgument):
            panel.clock("\nERROR forged\x1b[2J%")

    log = log_of(refused, "--log-level", "debug")
    assert "gets io.segpanel1.Error.InvalidArgument" in log and "forged" in log
    assert "\x1b" not in log and all(line.startswith("DEBUG") for line in log.splitlines())


def test_an_unknown_level_is_refused_with_the_known_ones():
    refusal = subprocess.run(["segpaneld", "--check", "--log-level", "all"], capture_output=True, text=True)
    assert refusal.returncode == 2 and "warn, info, debug" in refusal.stderr
