"""The fuller log, switched on as the manual says."""

import re
from pathlib import Path

from checks import after_scans, run
from installed import unit
from rig import until

DROP_IN = Path("/run/systemd/system/segpaneld.service.d/override.conf")


def test_the_manuals_setting_logs_calls_keys_and_recovery(front):
    def log_of_some_use():
        run("systemctl daemon-reload && systemctl restart segpaneld && segpanel -p front text 7")
        for keys in ("01000000", "00000000"):
            front.keys(keys)
            after_scans(front, 10)
        front.unplug()
        until(lambda: "no-response" in run("segpanel -p front status"))
        front.plug()
        front.zero()
        read = f"journalctl _PID={unit('MainPID')}"
        until(lambda: "the chip is back" in run(read))
        return run(read)

    lines = ("calls ShowText on /io/segpanel1/panels/front", "key S1 pressed", "a key scan is rejected")
    usual = log_of_some_use()
    assert [line for line in lines if line in usual] == []
    [setting] = re.findall(r"```ini\n(.*?)```", Path("docs/troubleshooting.md").read_text(), re.DOTALL)
    DROP_IN.parent.mkdir()
    DROP_IN.write_text(setting)
    try:
        fuller = log_of_some_use()
    finally:
        DROP_IN.unlink()
        run("systemctl daemon-reload")
    assert [line for line in lines if line not in fuller] == []
