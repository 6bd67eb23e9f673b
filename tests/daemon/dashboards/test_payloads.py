import pytest

WEATHER = """
[screen.weather]
lines = ["Outside {outside:.1f}°C"]
values.outside = { topic = "garden", json = "temperature", stale_after = 600 }
"""
PLAIN = "[screen.s]\nlines = ['{v}']\nvalues.v.topic = 't'"


def test_a_value_is_missing_then_shown_then_stale_then_back(make_board):
    board = make_board(WEATHER)
    assert board.service.topics() == {"garden"}
    assert board.rows()[0] == "Outside --°C"
    for _ in range(2):
        board.publish("garden", '{"temperature": 21.46, "humidity": 40}')
        board.wait(599)
        assert board.rows()[0] == "Outside 21.5°C"
    board.wait(1)
    assert board.rows()[0] == "Outside --°C"
    assert not board.core.timers()
    board.publish("garden", '{"temperature": 21.46}')
    assert board.rows()[0] == "Outside 21.5°C"


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        ("{oops", "not valid JSON"),
        ('{"temperature": NaN}', "not valid JSON"),
        ('{"temperature": 1e999}', "not valid JSON"),
        ('{"temperature": "\\ud800"}', "not valid JSON"),
        ('{"temperature": "NaN"}', "'temperature' is not a number"),
        ('{"temperature": 1' + "0" * 400 + "}", "not a number"),
        ('{"temperature": "warm"}', "'temperature' is not a number: 'warm'"),
        ('{"temperature": true}', "is not a number"),
        ('{"temperature": [1]}', "is a list"),
        ('{"humidity": 40}', "has no 'temperature'"),
        ("21.5", "has no 'temperature'"),
        ("[" * 60_000, "nested more than 16 deep"),
        ('{"temperature": 1, "x": ' + "[" * 16 + "]" * 16 + "}", "nested more than 16 deep"),
        (b"\xff\xfe", "not valid UTF-8"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_payload_leaves_the_display_as_it_was(make_board, payload, reason):
    board = make_board(WEATHER)
    board.publish("garden", '{"temperature": 5}')
    with pytest.raises(ValueError, match=reason):
        board.publish("garden", payload)
    assert board.rows()[0] == "Outside 5.0°C"


@pytest.mark.parametrize("payload", ["", '{"temperature": null}', '{"temperature": "unavailable"}'])
def test_a_sensor_can_say_that_it_has_no_reading(make_board, payload):
    board = make_board(WEATHER)
    board.publish("garden", '{"temperature": 5}')
    board.publish("garden", payload)
    assert board.rows()[0] == "Outside --°C"


@pytest.mark.parametrize(
    ("payload", "shown"),
    [("21.5", "21.5"), ("{oops", "{oops"), ("{cpu}", "{cpu}"), ("a\x1b[2J\nb\n", "a [2J b")],
)
def test_a_plain_payload_is_only_text(make_board, payload, shown):
    board = make_board(PLAIN)
    board.publish("t", payload)
    assert board.rows()[0] == shown


def test_a_payload_may_hold_some_of_the_values_but_is_taken_whole_or_not_at_all(make_board):
    values = "values.a = { topic = 't', json = 'a' }\nvalues.b = { topic = 't', json = 'x.1.b' }"
    board = make_board(f"[screen.s]\nlines = ['{{a}} {{b:d}}']\n{values}")
    board.publish("t", '{"a": false, "x": [0, {"b": 2}]}')
    board.publish("t", '{"a": true, "x": []}')
    board.publish("elsewhere", "{oops")
    with pytest.raises(ValueError, match=r"x\.1\.b"):
        board.publish("t", '{"a": 7, "x": [0, {"b": "two"}]}')
    assert board.rows()[0] == "true 2"


def test_a_reload_keeps_values_and_their_age_and_fills_new_ones(make_board):
    board = make_board(WEATHER)
    board.publish("garden", '{"temperature": 5, "humidity": 40}')
    board.wait(500)
    damp = 'values.damp = { topic = "garden", json = "humidity" }'
    board.reload(WEATHER.replace("°C", " {damp}%") + damp)
    assert board.rows()[0] == "Outside 5.0 40%"
    board.wait(100)
    assert board.rows()[0] == "Outside -- 40%"
    board.reload()
    assert (board.service.topics(), board.on_show) == (set(), None)


@pytest.mark.parametrize("wrapping", ["\ufeff{}", "{}\0", "{}\r\n\0"])
def test_json_may_have_a_byte_order_mark_or_a_closing_zero(make_board, wrapping):
    board = make_board(WEATHER)
    board.publish("garden", wrapping.format('{"temperature": 3}'))
    assert board.rows()[0] == "Outside 3.0°C"


def test_the_mark_for_a_big_value_sits_beside_its_unit(make_board):
    assert make_board(PLAIN.replace("{v}", "{v:big}°C")).rows() == ["", "", "--°C", ""]
