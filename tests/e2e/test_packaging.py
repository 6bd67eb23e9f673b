"""lcdd and a plug-in, built, installed and run outside the checkout."""

import os
import subprocess
import sys
import sysconfig

from tests.support.daemon import Daemon
from tests.support.manual import ROOT, blocks
from tests.support.system import eventually

DRIVER_PAGE = ROOT / "docs/writing-a-driver.md"


def install(project, target):
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps"]
    subprocess.run([*pip, "--no-build-isolation", "--target", target, project], check=True)


def test_the_wheel_holds_every_file_and_runs_the_main_job(tmp_path):
    site = tmp_path / "site"
    install(ROOT, site)
    for package in (ROOT / "lcdd", ROOT / "drivers/lcdd_drivers"):
        files = (f for f in package.rglob("*") if f.is_file() and f.suffix != ".pyc")
        assert [f for f in files if not (site / f.relative_to(package.parent)).exists()] == []
    # -S leaves out the editable install, and PYTHONPATH brings the dependencies back.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    daemon = Daemon(tmp_path, tables="", cwd=tmp_path, env={"PYTHONPATH": path})
    daemon.command = [sys.executable, "-S", site / "bin/lcdd"]
    with daemon:
        daemon.client().show("Grüße é")
        daemon.wait_for("Grüße é")


def test_the_manuals_plug_in_installs_and_runs(tmp_path):
    project = tmp_path / "project"
    project.mkdir()
    (project / "pyproject.toml").write_text(blocks(DRIVER_PAGE, "toml project")[0])
    (project / "lcdd_snapshot.py").write_text(blocks(DRIVER_PAGE, "python")[0])
    install(project, tmp_path / "site")
    (config,) = blocks(DRIVER_PAGE, "toml plug-in")
    with Daemon(tmp_path, config, env={"PYTHONPATH": tmp_path / "site"}) as daemon:
        daemon.client().show("plugged in")
        frame = tmp_path / "frame.txt"
        eventually(lambda: frame.exists() and frame.read_text().startswith("plugged in      \n"))


def test_the_manuals_script_runs_without_the_daemon(tmp_path):
    script = blocks(DRIVER_PAGE, "python")[1] + "import sys; assert 'lcdd' not in sys.modules"
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert output.split() == ["Hello,", "world"]
