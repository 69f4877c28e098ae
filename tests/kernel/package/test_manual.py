"""The examples of the reference pages, on the installed package."""

import re
import subprocess
from pathlib import Path

from checks import run
from installed import MEMBER, STRANGER

PAGES = ("README.md", "docs/command-line.md", "docs/dbus-api.md", "docs/python.md")
PYTHON = ["env", "PYTHONPATH=python/src", "python3", "-c"]
TIMED_OUT = 124


def code_blocks(language):
    manual = "".join(Path(page).read_text() for page in PAGES)
    return re.findall(rf"```{language}\n(.*?)```", manual, re.DOTALL)


def test_the_manuals_commands_and_python_work_as_typed(front):
    run("cp config/segpanel.toml /etc/segpanel/ && systemctl restart segpaneld")
    lines = "".join(code_blocks("sh")).splitlines()
    commands = [line for line in lines if re.match(r"(segpanel (?!identify|--session)|busctl|date)", line)]
    programs = code_blocks("python")
    assert len(commands) > 15 and len(programs) >= 3
    for command in commands:
        assert subprocess.run([*MEMBER.split(), "sh", "-c", command]).returncode in (0, TIMED_OUT), command
    for program in programs:
        subprocess.run([*MEMBER.split(), *PYTHON, program], check=True)
    refusal = subprocess.run([*STRANGER.split(), *PYTHON, programs[0]], capture_output=True, text=True).stderr
    assert "AccessDenied" in refusal and "usermod -aG segpanel" in refusal
