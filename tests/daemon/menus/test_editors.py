import pytest

from tests.support.menus import Panel

SIX, FOUR, THREE = "MEUDLR", "MEUD", "EUD"
LEFT = ["leave x", "enter _client_menu_"]


@pytest.mark.parametrize(
    ("item", "has", "keys", "value"),
    [
        ("numeric -value 12", SIX, "U E", "22"),
        ("numeric -value 12", FOUR, "U E D E E", "21"),
        ("numeric -value 12 -maxvalue 500", SIX, "RR UU L D E", "111"),
        ("numeric -value 19", SIX, "R U E", "1"),
        ("numeric -value 100", SIX, "R D U E", "100"),
        ("numeric -value 31", SIX, "DDD E", "1"),
        ("numeric -value 12 -minvalue -50", SIX, "U E", "-12"),
        ("numeric -value -7 -minvalue -50", FOUR, "D EEE", "7"),
        ("numeric -value 12", SIX, "R U M U E", "22"),
        ("alpha", SIX, "E", ""),
        ("alpha", SIX, "U R D R DDDD E", "A/9"),
        ("alpha -value AB", FOUR, "EE U EE", "ABA"),
        ("alpha -value AB -maxlength 2", SIX, "RRR U E", "AC"),
        ("alpha -value Zz9 -allow_noncaps true", SIX, "U R U R U E", "a0-"),
        ("alpha -value A? ", SIX, "R U E", "A"),
        ("alpha -allow_caps false -allow_numbers false -allowed_extra xxy", SIX, "UU E", "y"),
        ("alpha -value ABCD -maxlength 3", SIX, "E", "ABC"),
        ("alpha -value \xe9A -allowed_extra \xfc", SIX, "RR D E", "\xe9A\xfc"),
        ("alpha -value \xc3\xa9A", SIX, "R U E", "\xc3\xa9B"),
        (r'alpha -value "A\nB"', SIX, "E", "A B"),
        ("ip", SIX, "E", "192.168.1.245"),
        ("ip -value 192.0.2.1", SIX, "U RRR D E", "0.255.2.1"),
        ("ip -value 10.2.3.4", FOUR, "E UU E D" + "E" * 9 + "U E", "29.2.3.5"),
        ("ip -value 10.2.3.4", SIX, "R" * 20 + "U E", "10.2.3.5"),
        ("ip -value nonsense", SIX, "E", "0.0.0.0"),
        ("ip -v6 true -value 2001:DB8::1", SIX, "U E", "3001:db8:0:0:0:0:0:1"),
        ("ip -v6 true", SIX, "D E", "ffff:0:0:0:0:0:0:0"),
        ("ip -v6 true -value \xe9", SIX, "E", "0:0:0:0:0:0:0:0"),
    ],
)
def test_an_edit_is_reported_when_it_is_confirmed(item, has, keys, value):
    assert Panel.editing(item, has).press(keys) == [f"update x {value}", *LEFT]


@pytest.mark.parametrize(
    ("item", "keys", "complaint", "column"),
    [
        ("numeric -value 15 -maxvalue 20", "U R E", "Out of range", 1),
        ("numeric -value 15 -maxvalue 20", "RR U", "Too long", 1),
        ("numeric -value 0", "D E", "No number", 1),
        ("numeric -value 0 -minvalue -1", "R D E", "No number", 2),
        ("alpha -value AA -minlength 2", "R D E", "Too short", 2),
    ],
)
def test_a_complaint_stays_until_the_next_key(item, keys, complaint, column):
    panel = Panel.editing(item)
    assert panel.press(keys) == []
    assert panel.frame().cursor.column == column
    assert panel.lines()[3] == panel.lines((16, 2))[0] == panel.lines((16, 1))[0] == complaint
    panel.press("L")
    assert panel.lines()[3] == ""


def test_the_menu_key_undoes_an_edit_and_then_leaves():
    panel = Panel.editing("numeric -value 12")
    assert panel.press("U R M") == []
    assert panel.press("U M") == LEFT
    assert "update x 12" in panel.press("E E")


@pytest.mark.parametrize(
    ("item", "to_back"),
    [
        ("numeric -value 1", "DDD"),
        ("numeric -minvalue 9 -maxvalue 1 -value 9", "U"),
        ("numeric -minvalue -5", "D"),
        ("alpha -minlength 5 -maxlength 0", "D"),
        ("ip -value 10.0.0.1", "D"),
    ],
)
def test_three_keys_can_leave_an_editor_without_a_change(item, to_back):
    panel = Panel.editing(item, THREE)
    panel.press(to_back)
    assert panel.lines()[2] == " < Back"
    assert panel.press("E") == LEFT


@pytest.mark.parametrize(("keys", "value"), [("U D", "9"), ("U U U", "0")])
def test_the_wheel_turns_on_past_back_or_returns_from_it(keys, value):
    panel = Panel.editing("numeric -value 9", THREE)
    assert panel.press(keys + "E E")[0] == f"update x {value}"


def test_only_a_new_value_or_limit_interrupts_an_edit():
    panel = Panel.editing("numeric -value 12")
    panel.press("U")
    panel.client.do('menu_set_item "" x -text New -value 12 -maxvalue 100')
    assert panel.lines()[:3] == ["New", "", " 22"]
    panel.client.do('menu_set_item "" x -value 77')
    assert panel.press("U E")[0] == "update x 87"
