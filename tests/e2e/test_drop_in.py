from tests.support.daemon import Daemon

CONF = """\
[server]
Driver=CFontz
Port={port}
User=nobody
Heartbeat=off
ServerScreen=no
Hello="  Good day"
GoodBye="  So long"

[menu]
MenuKey=Escape
EnterKey=Enter
DownKey=Down

[text]
Size=16x2

[linux_input]
Device={keys}
key=103,Play
"""


def test_an_lcdd_conf_runs_with_lcdds_flags(tmp_path):
    flags = "-f", "-r", "3", "-s", "0", "-d", "text", "-d", "linux_input"
    with Daemon(tmp_path, file=CONF, flags=flags) as daemon:
        assert daemon.wait_for("Good day") == ["  Good day".ljust(16), " " * 16]
        client = daemon.client()
        client.show("from a client")
        client.do("client_add_key Play")
        daemon.wait_for("from a client")
        daemon.press("Up")
        assert client.line() == "key Play"
        daemon.press("Escape")
        daemon.wait_for(">")
        assert daemon.stop() == 0
        assert daemon.frame[0] == "  So long".ljust(16)
        assert "[server] User: is not applied" in daemon.log
