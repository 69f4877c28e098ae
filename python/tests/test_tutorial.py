"""docs/tutorial.md and the first program of docs/python.md, as typed. `sudo` writes to a scratch root."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import segpanel

PROJECT = Path(__file__).parents[2]
TUTORIAL = (PROJECT / "docs/tutorial.md").read_text()
USUAL_WAY = (PROJECT / "docs/python.md").read_text().split("## The usual way\n")[1].split("\n#")[0]

SUDO = """
sudo() {
    case $1 in
    useradd) echo "${@: -1}" > "$ROOT/user"; grep -q "^g ${@: -2:1} " systemd/segpanel.sysusers ;;
    systemctl)
        case $2 in
        restart) "$3" --check --config "$ROOT/etc/segpanel/segpanel.toml" ;;
        enable) systemctl --root="$ROOT" enable "${@: -1}" ;;
        *) false ;;
        esac ;;
    cp | mkdir)
        local words=("${@/#\\/etc\\//$ROOT/etc/}")
        "${words[@]/#\\/opt\\//$ROOT/opt/}" ;;
    *) false ;;
    esac
}
"""


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", TUTORIAL, re.DOTALL)


INSTALL, SIMULATE, TEST, DEPLOY = blocks("sh")


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """That of a new user who has typed the first commands."""
    home = tmp_path_factory.mktemp("home")
    # The Python that runs these tests stands in for the system's.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "HOME": str(home), "PATH": path}
    shell(INSTALL, environment)
    return environment


def shell(commands, environment):
    command = ["bash", "-e", "-c", commands]
    return subprocess.run(command, cwd=PROJECT, env=environment, check=True, stdout=subprocess.PIPE).stdout


def test_the_listings_are_the_examples_files():
    files = [path for path in (PROJECT / "examples/fryer").iterdir() if path.is_file()]
    assert sorted(blocks("(?:toml|python|ini)")) == sorted(path.read_text() for path in files)


def test_the_program_runs_on_a_live_panel(environment, terminal, until, monkeypatch):
    for name in ("HOME", "PATH"):
        monkeypatch.setenv(name, environment[name])
    program, *arguments = map(os.path.expanduser, SIMULATE.split())
    assert program == "segpanel"
    live = terminal(*arguments)
    address = until(lambda: re.search(r"SEGPANEL_ADDRESS=(\S+) ", live.text()))[1]
    with segpanel.connect(address=address) as panel:
        until(lambda: live.text() and panel.status().fields["time"] == "10:00")
    assert "8 start" in live.text() and "● heat" not in live.text()
    live.type("8")
    until(lambda: "● heat" in live.text())
    live.type("q")
    until(live.has_ended)
    assert b"Traceback" not in live.output


def test_its_test_passes(environment):
    assert b"3 passed" in shell(TEST, environment)


@pytest.mark.segpanel(PROJECT / "examples/fryer/fryer.toml")
def test_the_unit_is_valid_and_enabled_and_its_command_runs(environment, tmp_path, simulated_panel):
    for directory in ("etc/segpanel", "etc/systemd/system", "opt"):
        (tmp_path / directory).mkdir(parents=True)
    shell(SUDO + DEPLOY, {**environment, "ROOT": str(tmp_path)})
    assert (tmp_path / "etc/systemd/system/multi-user.target.wants/fryer.service").is_symlink()

    installed = tmp_path / "etc/systemd/system/fryer.service"
    unit = (
        installed.read_text().replace("/opt/", f"{tmp_path}/opt/").replace("/usr/bin/python3", sys.executable)
    )
    assert f"User={(tmp_path / 'user').read_text()}" in unit
    installed.write_text(unit)
    verdict = subprocess.run(["systemd-analyze", "verify", installed], capture_output=True, text=True)
    assert verdict.returncode == 0 and "fryer" not in verdict.stderr, verdict.stderr

    simulated_panel.spawn(*re.search("ExecStart=(.*)", unit)[1].split())
    simulated_panel.expect(fields={"temp": "180°", "time": "10:00"})


@pytest.mark.segpanel(
    config="\n".join(["[panels.front]", "board = 'led-and-key'", *re.findall(r"`(\w+ = .*?)`", USUAL_WAY)])
)
@pytest.mark.parametrize(("member", "argument"), [("press", "stop"), ("advance", "10:00")])
def test_the_usual_program_counts_down_until_a_stop_or_the_end(simulated_panel, member, argument):
    program = re.search(r"```python\n(.*?)```", USUAL_WAY, re.DOTALL)[1]
    # Nothing may end by itself while the test waits.
    program = program.replace("timeout=10", "").replace("timer(5)", "timer(600)")
    simulated_panel.spawn(sys.executable, "-c", program)
    simulated_panel.expect("OFF")
    simulated_panel.press("start")
    simulated_panel.wait_until(lambda status: ":" in status.text)
    simulated_panel.set_locked(True)
    getattr(simulated_panel, member)(argument)
    simulated_panel.expect("OFF")
