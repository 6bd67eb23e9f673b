import logging

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcdd_drivers.frame import Cursor, raw_character
from tests.support.core import Core, CoreClient

GREETING = "connect LCDproc 0.5.9 protocol 0.3 lcd wid 20 hgt 4 cellwid 5 cellhgt 8"


@pytest.fixture
def client(core):
    client = core.client()
    client.show("s")
    return client


def test_hello_comes_first_and_may_be_repeated(core):
    client = CoreClient(core)
    assert client.refused("screen_add s")
    assert client.ask("hello") == [GREETING]
    client.show("s")
    assert client.ask("hello") == [GREETING]
    assert core.rows()[0] == "s"


@pytest.mark.parametrize(
    ("line", "replies"),
    [
        ("noop", ["noop complete"]),
        ("", []),
        ("client_set name bare", ["success"]),
        ("screen_set s name One priority 16 -duration 80", ["success"] * 3),
        ("screen_set s -heartbeat slash -cursor wavy -duration 0 -wid x", ["success"] * 4),
        ('widget_set s w "0" "9" ""  ', ["success"]),
        ("widget_add s w hbar", ["success"]),
        ("client_add_key A B C D E F ", ["success"]),
        ("backlight sideways", ["success"]),
        ("test_func \xe9", ["test_func_func:  0 -> test_func", "test_func_func:  1 -> ??"]),
    ],
)
def test_reply_counts_that_clients_rely_on(client, line, replies):
    assert client.ask(line) == replies


def test_each_option_of_screen_set_has_its_own_verdict(client):
    replies = client.ask("screen_set s -cursor_x 99 -name x -colour red -name")
    assert [reply[:4] for reply in replies] == ["huh?", "succ", "huh?", "huh?"]


def test_info_is_one_line_that_names_lcdd(client):
    (line,) = client.ask("info")
    assert line.startswith("lcdd ") and "text" in line


@pytest.mark.parametrize(
    "line",
    [
        "nonsense",
        "   ",
        "sleep 5",
        "screen_add s",
        "screen_del nope",
        "screen_set s",
        "screen_set s -priority idle",
        "screen_set s -priority 0",
        "screen_set s -backlight purple",
        "widget_add s x sparkline",
        "widget_add s x string -in w",
        "widget_add s x string -in",
        "widget_set s w 1 1 two words",
        "widget_set s w -1 1 x",
        'widget_set s w 1 1 "He said "hi" there"',
        "widget_set s caf\xe9 1 1 x",
        "widget_del s nope",
        "output lamp",
        "client_add_key -greedily A",
        "key_del s A",
        "x" * 70000,
    ],
    ids=lambda line: ascii(line[:40]),
)
def test_bad_input_gets_one_ascii_refusal_and_changes_nothing(core, client, line):
    assert client.refused(line)
    assert client.heard[0].isascii() and "key" not in client.heard[0]
    assert core.rows() == ["s", "", "", ""]
    assert client.ask("noop") == ["noop complete"]


def test_refusals_do_not_flood_the_log(client, caplog):
    with caplog.at_level(logging.WARNING):
        assert len(client.ask(*["nonsense"] * 500)) == 500
    assert len(caplog.records) <= 11


@pytest.mark.parametrize("request_line", [b"POST / HTTP/1.1", b"GET /" + b"x" * 70000])
def test_a_browser_is_shown_the_door(core, request_line):
    client = CoreClient(core)
    assert client.ask(request_line, "hello", "screen_add s") == []
    assert client.session.finished


@pytest.mark.parametrize(
    ("server", "sent", "shown"),
    [
        ("", "21°C".encode(), "21°C"),
        ("", b"21\xb0C", "21°C"),
        ("", "e\u0301a\u200d".encode(), "éa"),
        ("", b"a\x1b[2J\\nb\x9b", "a [2J b"),
        ('charset = "koi8-r"', b"\xe4\xc1", "Да"),
        ('charset = "cp1251"\nforce_charset = true', b"\xd0\xb0", "Р°"),
        ('charset = "raw"', b"A\xdf\xb0", "A" + raw_character(0xDF) + raw_character(0xB0)),
    ],
)
def test_charsets(make_core, server, sent, shown):
    core = make_core(server=f'heartbeat = "off"\n{server}')
    client = core.client()
    client.show("s")
    client.do(b"widget_set s w 1 1 {" + sent + b"}")
    core.wait()
    assert "".join(core.display.frame.rows[0]).rstrip() == shown


def test_an_id_with_a_line_end_cannot_forge_a_line(core):
    client = core.client()
    client.do("screen_add a\\nsuccess")
    core.wait(1)
    assert client.heard[-1] == "listen a success"


@pytest.mark.parametrize(("word", "bits"), [("on", 2**32 - 1), ("0x1f", 31), ("010", 8), ("9", 9)])
def test_output_reaches_the_frame(core, client, word, bits):
    client.do(f"output {word}")
    core.wait()
    assert core.display.frame.outputs == bits


def test_the_cursor(make_core):
    core = make_core(display='driver = "terminal"')
    client = core.client()
    client.show("s", "-cursor_x 3 -cursor_y 2 -cursor under")
    assert core.display.frame.cursor == Cursor(2, 1, "underline")
    client.do("screen_set s -cursor off")
    core.wait()
    assert core.display.frame.cursor is None


@pytest.mark.parametrize("hidden", ["0 10", "4 11"])
def test_a_blinking_colon_keeps_its_place_on_segment_glass(make_core, hidden):
    core = make_core(display='driver = "ht1622"\nbus = "sim"')
    client = core.client()
    client.do("screen_add s", *(f"widget_add s {name} num" for name in "abcd"))
    client.do("widget_set s a 1 9", "widget_set s b 4 10", "widget_set s c 5 3")
    core.wait(1)
    assert core.rows() == ["9:3"]
    client.do(f"widget_set s b {hidden}")
    assert core.rows() == ["9 3"]


def test_deleting_a_frame_deletes_what_is_in_it(core, client):
    client.do("widget_add s f frame", "widget_add s g frame in f", "widget_add s c string -in g")
    client.do("widget_set s f 1 2 9 2 9 1 v 0", "widget_set s g 2 1 9 1 9 1 v 0")
    client.do("widget_set s c 2 1 deep")
    assert core.rows()[1] == "  deep"
    client.do("widget_del s f")
    assert client.refused("widget_set s c 1 1 x")
    assert core.rows()[1] == ""


class TestLimits:
    def test_screens_and_widgets(self, core):
        client = core.client()
        client.do(*(f"screen_add {n}" for n in range(256)))
        assert client.refused("screen_add more")
        client.do(*(f"widget_add 0 {n} string" for n in range(1024)))
        assert client.refused("widget_add 0 more string")
        client.do("widget_del 0 5", "widget_add 0 more string", "screen_del 0", "screen_add more")

    def test_nesting(self, client):
        client.do(
            "widget_add s 1 frame", *(f"widget_add s {n + 1} frame -in {n}" for n in range(1, 16))
        )
        assert client.refused("widget_add s 17 frame -in 16")
        client.do("widget_add s text string -in 16")

    @pytest.mark.parametrize("way_out", ["widget_set s w 1 1 x", "widget_del s w", "screen_del s"])
    def test_text_is_counted_and_given_back(self, make_core, way_out):
        client = make_core("[limits]\ntext_bytes = 100").client()
        client.show("s")
        client.show("t")
        client.do("widget_set s w 1 1 " + "x" * 80)
        assert client.refused("widget_set t w 1 1 " + "x" * 80)
        client.do(way_out, "widget_set t w 1 1 " + "x" * 80)


NUMBERS = ["0", "1", "2", "5", "21", "-3", "2000000000"]
WORDS = st.sampled_from([*NUMBERS, *"swfhvm", "{}", "{a b}", "-in", "PLAY", "-priority", "-hgt"])
KINDS = ["string", "title", "hbar", "vbar", "pbar", "icon", "scroller", "num", "frame"]
COMMANDS = st.sampled_from(
    ["widget_del s", "screen_set s", "widget_add s", *(f"widget_set s {kind}" for kind in KINDS)]
)


@given(st.lists(st.tuples(COMMANDS, st.lists(WORDS, max_size=8)), max_size=25))
def test_every_command_is_answered_and_the_frame_keeps_its_shape(tmp_path_factory, commands):
    core = Core(tmp_path_factory.getbasetemp())
    client = core.client()
    client.show("s")
    client.do(*(f"widget_add s {kind} {kind}" for kind in KINDS))
    for command, words in commands:
        replies = client.ask(" ".join([command, *words]))
        assert replies and all(r == "success" or r.startswith("huh? ") for r in replies)
    core.wait(1)
    assert [len(row) for row in core.display.frame.rows] == [20] * 4
    core.close()
