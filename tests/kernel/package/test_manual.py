"""The examples of the reference pages, on the installed package."""

import re
import subprocess
from pathlib import Path

from checks import run, shows
from installed import MEMBER, STRANGER
from rig import until

PAGES = ("README.md", "docs/dbus-api.md", "docs/python.md", "docs/configuration.md", "docs/install.md")
PYTHON = ["python3", "-c"]
TIMED_OUT = 124


def code_blocks(language):
    manual = "".join(Path(page).read_text() for page in PAGES)
    return re.findall(rf"```{language}\n(.*?)```", manual, re.DOTALL)


def test_the_manuals_commands_and_python_work_as_typed(front, python_package):
    run("cp config/segpanel.toml /etc/segpanel/ && systemctl restart segpaneld")
    lines = "".join(code_blocks("sh")).splitlines()
    commands = [line for line in lines if re.match(r"(segpaneld? |busctl)", line)]
    programs = code_blocks("python")
    assert len(commands) > 5 and len(programs) >= 3
    for command in commands:
        assert subprocess.run([*MEMBER.split(), "sh", "-c", command]).returncode in (0, TIMED_OUT), command
    for program in programs:
        subprocess.run([*MEMBER.split(), *PYTHON, program], check=True)
    refusal = subprocess.run([*STRANGER.split(), *PYTHON, programs[0]], capture_output=True, text=True).stderr
    assert "AccessDenied" in refusal and "usermod -aG segpanel" in refusal


def test_the_tutorials_program_runs_as_a_service_and_outlives_a_restart_of_the_daemon(front, python_package):
    run("cp examples/fryer/fryer.toml /etc/segpanel/segpanel.toml && systemctl restart segpaneld")
    run("useradd --system --groups segpanel fryer")
    run("install -D -t /opt/fryer examples/fryer/fryer.py")
    run("cp examples/fryer/fryer.service /etc/systemd/system/ && systemctl enable --now fryer")
    at_180_degrees_for_10_minutes = "06 00 7F 00 3F 00 63 00 06 00 BF 00 3F 00 3F"
    try:
        until(lambda: shows(front, at_180_degrees_for_10_minutes), 30)
        run("systemctl restart segpaneld")
        until(lambda: shows(front, at_180_degrees_for_10_minutes), 30)
    finally:
        run("systemctl disable --now fryer")
