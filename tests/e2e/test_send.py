import os
import re
import socket
import subprocess
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.daemon import LCDD, TEXT_DISPLAY, Daemon, run_lcdd
from tests.support.system import eventually, free_port, program

AWKWARD = 'a "b" {c} \\n }{ °'


@pytest.fixture
def daemon(tmp_path):
    with Daemon(tmp_path) as running:
        yield running


@contextmanager
def running(*command, **options):
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.kill()


def sending(*arguments):
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    return running(*LCDD, "send", *arguments, **pipes)


@pytest.mark.parametrize(
    "words", [("-5", "--for", 0, "second"), ("--for", 0, "--", "-five", "second")]
)
def test_options_may_stand_between_lines_and_lines_may_start_with_a_dash(daemon, words):
    with sending("-p", daemon.port, *words):
        assert daemon.wait_for("second")[0].rstrip() in ("-5", "-five")


def test_text_is_quoted_and_stays_until_sigterm(daemon):
    with sending("-c", daemon.config, "--for", 0, AWKWARD, "Жук\nthird") as sender:
        rows = daemon.wait_for("third")
        assert [row.rstrip() for row in rows] == [AWKWARD, "Жук", "third", ""]
        sender.terminate()
        assert (sender.wait(), sender.stderr.read()) == (0, b"")
    eventually(lambda: not "".join(daemon.frame).strip())


def test_an_alert_passes_a_client_that_plain_text_waits_behind(daemon):
    daemon.client().show("music", priority="foreground")
    daemon.wait_for("music")
    result = run_lcdd("send", "-p", daemon.port, "--for", 0.3, "--priority", "info", "unseen")
    assert (result.returncode, "other screens kept the display" in result.stderr) == (0, True)
    with sending("-p", daemon.port, "--for", 0, "--alert", "Door open"):
        daemon.wait_for("Door open")


def test_a_pipe_is_followed_below_a_heading_to_its_end(daemon):
    with sending("-p", daemon.port, "--for", 0.5, "Log", "-") as sender:
        sender.stdin.write(b"one\n\ntwo\r\n\x1b[0m\nthree\ncaf\xe9\n")
        assert [row.rstrip() for row in daemon.wait_for("café")] == ["Log", "two", "three", "café"]
        sender.stdin.write(b"x" * 1_000_000 + b"\nno line end")
        sender.stdin.close()
        daemon.wait_for("no line end")
        assert (sender.wait(), sender.stderr.read()) == (0, b"")


def test_a_bar_follows_a_pipe_and_the_daemon_s_going_is_an_error(daemon):
    with sending("-p", daemon.port, "--bar", "-", "Copying") as sender:
        sender.stdin.write(b"10\n50%\nnan\nsome message\n")
        assert daemon.wait_for("50%")[3] == "########         50%"
        daemon.stop()
        assert sender.wait() == 1
        assert b"the daemon closed the connection" in sender.stderr.read()


def test_a_display_with_its_own_port_is_found_in_the_config(tmp_path):
    second = f'[display.small]\ndriver = "text"\nsize = "6x1"\nport = {free_port()}\n'
    with (
        Daemon(tmp_path, TEXT_DISPLAY + second) as daemon,
        sending("-c", daemon.config, "--display", "small", "--for", 0, "hello"),
    ):
        eventually(lambda: ["hello "] in daemon.frames)


@pytest.mark.parametrize("command", [["send", "-p", 1, "-"], ["map-panel"]])
def test_closed_standard_input_is_refused(command):
    result = run_lcdd(*command, preexec_fn=lambda: os.close(0))
    assert (result.returncode, "standard input is closed" in result.stderr) == (2, True)


def test_nothing_listens():
    result = run_lcdd("send", "-p", port := free_port(), "hello")
    assert result.returncode == 1
    assert f"127.0.0.1 port {port}: nothing is listening; start lcdd" in result.stderr


def test_something_else_listens():
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        with sending("-p", port, "hello") as sender, server.accept()[0] as connection:
            connection.sendall(b"220 mail ready\r\n")
            assert sender.wait() == 1
            assert b"neither lcdd nor LCDd" in sender.stderr.read()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "nothing to show"),
        (["--bar", "-", "-"], "only one -"),
        (["--display", "main", "x"], "not allowed with"),
        (["--bar", "half"], "not a percentage"),
        (["--for", "nan", "x"], "not a number of seconds"),
    ],
)
def test_bad_arguments(arguments, message):
    result = run_lcdd("send", "-p", free_port(), *arguments)
    assert (result.returncode, message in result.stderr) == (2, True)


def test_the_real_lcdd_gets_latin_1_and_a_bar(tmp_path):
    lcdd, unbuffered = program("LCDd", "lcdproc"), program("stdbuf", "coreutils")
    drivers = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH"), "lcdproc")
    port, config, output = free_port(), tmp_path / "LCDd.conf", tmp_path / "output"
    server = f"DriverPath={drivers}/\nDriver=text\nBind=127.0.0.1\nPort={port}\nHeartbeat=off"
    config.write_text(f"[server]\n{server}\n[text]\nSize=20x4\n")
    with (
        output.open("wb") as file,
        running(unbuffered, "-oL", lcdd, "-c", config, "-f", stdout=file, stderr=file),
    ):
        eventually(lambda: b"+---" in output.read_bytes())
        with sending("-p", port, "--for", 0, "--bar", 50, AWKWARD, "“Ж”"):
            rows = [AWKWARD, '"Z"', ""]
            frame = "".join(f"|{row:20}|\n" for row in rows).encode("latin-1")
            eventually(lambda: re.search(re.escape(frame) + rb"\|-{8,9} +50%", output.read_bytes()))
