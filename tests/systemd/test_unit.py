import re
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support.system import program

FOLDER = Path(__file__).parents[2] / "systemd"
UNIT = FOLDER / "lcdd.service"


def run(name, *arguments):
    command = [program(name, "systemd"), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True)


def test_the_exposure_is_2_or_lower():
    report = run("systemd-analyze", "security", "--offline=true", UNIT).stdout
    assert float(re.search(r"exposure level for lcdd.service: ([\d.]+)", report)[1]) <= 2


def test_systemd_understands_every_line(tmp_path):
    unit = tmp_path / UNIT.name
    unit.write_text(UNIT.read_text().replace("/usr/local/bin/lcdd", sys.executable))
    complaints = run("systemd-analyze", "verify", unit).stderr.splitlines()
    assert [line for line in complaints if UNIT.name in line] == []


def test_the_user_joins_every_group_that_the_rules_give_devices_to(tmp_path):
    (tmp_path / "etc/sysusers.d").mkdir(parents=True)
    shutil.copy(FOLDER / "lcdd.sysusers.conf", tmp_path / "etc/sysusers.d")
    plan = run("systemd-sysusers", "--dry-run", f"--root={tmp_path}").stderr
    rules = (FOLDER.parent / "etc/60-lcdd.rules").read_text()
    groups = set(re.findall(r'(?:GROUP="|chgrp )(\w+)', rules))
    assert set(re.findall(r"Creating group '(\w+)'", plan)) == groups | {"input"}
    assert "Creating user 'lcdd'" in plan


def test_a_faulty_config_shows_among_the_journals_warnings():
    assert "SyslogLevel=warning" in UNIT.read_text().splitlines()
