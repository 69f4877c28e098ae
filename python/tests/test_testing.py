"""`segpanel.testing` and the pytest plugin, as their users meet them."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import segpanel
import segpanel.aio
from segpanel.testing import simulate

# Starts a program that has a child of its own, and then waits to be killed.
DOOMED_TEST = """
import sys
from segpanel.testing import simulate
with simulate() as panel:
    panel.spawn("sh", "-c", "sleep 600 & segpanel text up; wait")
    panel.expect("up")
    print("ready", flush=True)
    sys.stdin.read()
"""


def processes_with(variable):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if variable.encode() in (process / "environ").read_bytes():
                found.append(process.name)
        except OSError:
            continue
    return found


def test_a_callback_has_run_when_press_returns():
    with simulate() as panel:
        panel.on_key(lambda event: panel.text(event.key), kind="released")
        panel.press("S5")
        assert panel.status().text == "S5"


def test_a_function_with_a_connection_of_its_own_is_ended_with_the_simulation():
    def blocking():
        with segpanel.connect() as panel, panel.layer(keys="S1") as layer:
            layer.indicator("LED1", "blink")
            return [event.key for event in layer.events() if event.kind == "pressed"]

    async def with_asyncio():
        async with await segpanel.aio.connect() as panel, panel.layer(keys="S2") as layer:
            await layer.indicator("LED2", "blink")
            return [event.key async for event in layer.events() if event.kind == "pressed"]

    with simulate() as panel:
        results = [panel.start(blocking), panel.start(with_asyncio)]
        panel.expect(blinking={"led2", "led1"})
        panel.press("S1")
        panel.press("S2")
    assert [result.result(30) for result in results] == [["S1"], ["S2"]]


def test_a_failure_says_what_was_shown_and_what_became_of_the_program(simulated_panel):
    simulated_panel.spawn("sh", "-c", "segpanel text Err; segpanel led LED2 on; exit 3").wait()
    with pytest.raises(AssertionError) as failure:
        simulated_panel.expect("End", indicators={"LED1": True, "LED2": True}, timeout=0)
    first, *details = str(failure.value).splitlines()
    assert first == "text is 'Err', not 'End'; indicators['LED1'] is False, not True (gave up after 0 s)"
    assert "  lit: ['LED2']" in details
    assert details[-1].endswith("has ended, with the status 3")
    with pytest.raises(AssertionError, match="the condition is false"):
        simulated_panel.wait_until(lambda status: status.pressed, timeout=0)


def test_a_function_that_raises_fails_the_wait_at_once(simulated_panel):
    simulated_panel.start(lambda: 1 / 0)
    with pytest.raises(AssertionError, match="the program raised ZeroDivisionError"):
        simulated_panel.expect("never", timeout=600)


@pytest.mark.parametrize("slip", [{}, {"feilds": {}}, {"fields": {"temp": ""}}, {"blinking": ["LED9"]}])
def test_an_expectation_that_could_never_fail_or_never_hold_is_refused(simulated_panel, slip):
    with pytest.raises(segpanel.InvalidArgument):
        simulated_panel.expect(**slip)


def test_the_environment_is_set_meanwhile_and_then_restored(monkeypatch):
    monkeypatch.setenv("SEGPANEL_PANEL", "real")
    with simulate(board="clock-4") as panel:
        assert (os.environ["SEGPANEL_PANEL"], os.environ["SEGPANEL_ADDRESS"]) == (panel.name, panel.address)
        assert panel.status().board == "clock-4"
    assert os.environ["SEGPANEL_PANEL"] == "real" and "SEGPANEL_ADDRESS" not in os.environ


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"board": "clock4"}, segpanel.InvalidConfig, "clock-4"),
        ({"config": "missing.toml"}, segpanel.InvalidConfig, "missing.toml"),
        ({"config": "[panels.a]\nchip = 'vk1638'\nbrightness = 99\n"}, segpanel.InvalidConfig, "0 to 7"),
        ({"config": "a.toml", "board": "clock-4"}, segpanel.InvalidArgument, "not both"),
        ({"name": "back"}, segpanel.InvalidArgument, "back"),
    ],
)
def test_what_cannot_be_simulated_is_refused_with_the_cause(arguments, error, words):
    with pytest.raises(error, match=words), simulate(**arguments):
        pass


def test_without_the_daemon_the_error_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(segpanel.Unavailable, match="not on PATH.*cargo install"), simulate():
        pass


@pytest.mark.parametrize("killed", [False, True])
def test_no_process_is_left_behind(until, tmp_path, killed):
    marked = {**os.environ, "MARK": str(tmp_path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", DOOMED_TEST], env=marked, **pipes) as test:
        assert test.stdout.readline() == b"ready\n"
        assert len(processes_with(f"MARK={tmp_path}")) >= 4
        if killed:
            test.kill()
    until(lambda: not processes_with(f"MARK={tmp_path}"))


def test_the_plugin_imports_nothing_until_its_fixture_is_used(pytester):
    pytester.mkdir("sub").joinpath("oven.toml").write_text("[panels.oven]\nboard = 'digits-6'\n")
    pytester.path.joinpath("sub/test_user.py").write_text("""
import sys, pytest

def test_unrelated():
    assert "segpanel" not in sys.modules and "dbus_fast" not in sys.modules

def test_default(simulated_panel):
    assert simulated_panel.status().board == "led-and-key"

@pytest.mark.segpanel(board="clock-4")
def test_board(simulated_panel):
    assert simulated_panel.status().board == "clock-4"

@pytest.mark.segpanel("oven.toml")
def test_config(simulated_panel):
    assert simulated_panel.name == "oven"
""")
    pytester.runpytest_subprocess("--strict-markers", "-W", "error").assert_outcomes(passed=4)


def test_expect_knows_ranges_covered_text_and_a_display_that_is_off(simulated_panel):
    panel = simulated_panel
    panel.text("E-21")
    panel.text("donE", field="0-3")
    panel.expect("donE", fields={"0 - 3": "donE", "4-7": ""})
    with pytest.raises(AssertionError, match="text is 'donE'"):
        panel.expect("E-21", timeout=0)
    with pytest.raises(segpanel.InvalidArgument, match="0-7"):
        panel.expect(fields={"4-8": ""})

    panel.indicator("LED1")
    panel.set_enabled(False)
    for lit in ({"text": "donE"}, {"fields": {"0-3": "donE"}}, {"indicators": {"LED1": True}}):
        with pytest.raises(AssertionError, match="enabled is False"):
            panel.expect(**lit, timeout=0)
        panel.expect(**lit, enabled=False)
    panel.expect(indicators={"LED2": False})


def test_a_timer_takes_a_format_and_a_notification_a_priority(simulated_panel):
    with simulated_panel.layer(priority=5) as layer:
        layer.timer("1:29:01", format="H:MM", paused=True)
        simulated_panel.notify("low", 600_000, priority=4)
        assert simulated_panel.status().text == "1:30"
    assert simulated_panel.status().text == "low"


def test_a_program_is_found_beside_the_test_and_its_failure_ends_the_wait(pytester):
    folder = pytester.mkdir("appliance")
    (folder / "broken.py").write_text("raise SystemExit(3)")
    (folder / "test_it.py").write_text(
        "def test(simulated_panel):\n"
        "    simulated_panel.spawn('broken.py')\n"
        "    simulated_panel.expect('never', timeout=3600)\n"
    )
    result = pytester.runpytest_subprocess(timeout=120)
    result.stdout.fnmatch_lines(["*a program has failed*", "*broken.py*with the status 3"])


def test_a_scripts_children_are_ended_before_the_bus(capfd):
    with simulate() as panel:
        panel.spawn("sh", "-c", "segpanel keys | segpanel text - & segpanel text UP --priority 1")
        panel.expect("UP")
    assert capfd.readouterr().err == ""
