from itertools import pairwise

import pytest

from lcdd.dashboards.dashboard import Dashboard

DOOR = """
[screen.home]
lines = ["home"]
[screen.door]
lines = ["Door {door}"]
values.door = { topic = "door", stale_after = 100 }
"""
ONE_ROW = 'driver = "text"\nsize = "16x1"'


@pytest.fixture
def layouts(monkeypatch):
    """The name of each screen that is laid out."""
    names, layout = [], Dashboard.layout
    monkeypatch.setattr(
        Dashboard, "layout", lambda self, traits: names.append(self.name) or layout(self, traits)
    )
    return names


def test_a_condition_shows_a_screen(make_board):
    board = make_board(DOOR + 'show_when = "door == open"')
    assert [rows[0] for rows in board.watch(10)] == ["home"]
    board.publish("door", "open")
    assert {rows[0] for rows in board.watch(10)} == {"home", "Door open"}


def test_an_alert_takes_over_from_a_client_until_its_value_goes_stale(make_board, monkeypatch):
    board = make_board(DOOR + 'alert_when = "door == open"\nflash = true\nbeep = true')
    beeps = []
    monkeypatch.setattr(board.core.display, "beep", lambda: beeps.append(1))
    board.core.client().show("music", "-priority foreground")
    board.publish("door", "open")
    board.publish("door", "open")
    assert [rows[0] for rows in board.watch(10)] == ["Door open"]
    assert (board.core.stage.current.backlight, beeps) == ("flash", [1])
    board.wait(90)
    assert board.on_show == "music"


def test_figures_are_sampled_only_while_on_show(make_board, host):
    board = make_board("[screen.s]\nlines = ['{cpu}']\nvalues.unused.figure = 'disk'")
    assert board.rows()[0] == "23"
    host.figures["cpu"] = 80
    board.wait(2)
    assert board.rows()[0] == "80"
    assert set(host.probes) == {"cpu"}
    board.core.client().show("music", "-priority foreground")
    host.probes.clear()
    board.wait(600)
    assert not host.probes
    assert not board.core.timers()


def test_a_condition_keeps_its_own_figure_sampled(make_board, host):
    host.figures["disk /data"] = 50
    board = make_board("""
        [screen.full]
        lines = ["{data}% {cpu}"]
        values.data = { figure = "disk", of = "/data" }
        priority = "hidden"
        alert_when = "data > 90"
    """)
    board.wait(60)
    assert (board.on_show, set(host.probes)) == (None, {"disk"})
    host.figures["disk /data"] = 91
    board.wait(10)
    assert board.rows()[0] == "91% 23"


def test_a_screen_out_of_sight_is_never_laid_out(make_board, layouts):
    board = make_board(DOOR + 'show_when = "door == open"')
    board.wait(10)
    layouts.clear()
    for number in range(20):
        board.publish("door", str(number))
        board.wait(1)
    assert layouts == []


@pytest.mark.parametrize(
    ("field", "paints", "shown"),
    [("{time:%T}", 120, "12:36:30"), ("{time}", 2, "12:36"), ("{date}", 0, "2031-03-05")],
)
def test_a_clock_wakes_as_its_format_needs(make_board, layouts, field, paints, shown):
    board = make_board(f"[screen.s]\nlines = ['{field}']\nup_to.8x1 = ['{{time:%S}}']")
    board.wait(10.5)
    layouts.clear()
    board.wait(120)
    assert (len(layouts), board.rows()[0]) == (paints, shown)


def test_a_scroll_carries_on_when_a_value_changes_its_length(make_board):
    text = "abcdefghijklmnopqrstuvwxyz"
    board = make_board(f"[screen.s]\nlines = ['{text} {{v}}']\nvalues.v.topic = 't'", ONE_ROW)
    assert board.rows() == [text[:16]]
    board.wait(100)
    while board.rows() != [text[:16]]:
        pass
    firsts = ["a"]
    for number in range(20):
        board.publish("t", "9" * (1 + number % 7))
        board.wait(0.2)
        firsts.append(board.rows()[0][0])
    assert {ord(b) - ord(a) for a, b in pairwise(firsts)} == {1}


def test_a_turn_lasts_until_every_page_and_the_end_of_every_line_has_shown(make_board):
    lines = "['one', 'two', 'the third line is much too long to fit, end']"
    board = make_board(f"[screen.a]\nlines = {lines}\n[screen.b]\nlines = ['next']", ONE_ROW)
    rows = [rows[0] for rows in board.watch(18)]
    assert rows[:3] == ["one", "two", "the third line i"]
    assert "long to fit, end" in rows[: rows.index("next")]
    assert rows[rows.index("next") :] == ["next", "one"]


def test_a_duration_is_kept_to(make_board):
    board = make_board(f"[screen.a]\nlines = ['{'x' * 90}']\nduration = 1\n[screen.b]\nlines = 'b'")
    board.wait(1)
    assert board.on_show == "b"


def test_mirrors_of_different_sizes_each_get_their_own_layout(make_board):
    small = f"[display.small]\n{ONE_ROW}\n"
    board = make_board(small + "[screen.s]\nlines = ['a{fill}b', 'c']")
    assert board.rows()[:2] == ["a" + " " * 18 + "b", "c"]
    assert board.core.hub.displays["small"].frame.lines() == ["a" + " " * 14 + "b"]
    board.wait(2)
    assert board.core.hub.displays["small"].frame.lines() == ["c".ljust(16)]


def test_the_glass_s_own_icons(make_board, caplog):
    glass = 'driver = "aip1723"\nbus = "sim"\npanel = "sample"'
    board = make_board("[screen.s]\nlines = ['{icon:play}1']\nicons = ['rec', 'hz']", glass)
    assert board.rows() == ["1"]
    assert board.core.display.frame.icons == {"PLAY", "REC"}
    assert "the glass has no icon 'hz'" in caplog.text
