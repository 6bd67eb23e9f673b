from lcdd.screens.screen import Owner, Priority, Screen
from tests.support.menus import Panel


def test_clients_follow_the_built_in_entries():
    panel = Panel()
    panel.client.do('menu_add_item "" a action')
    panel.press("M")
    assert panel.lines((12, 5))[1:] == [">Options >", " Screens >", " About >", " demo >"]


def test_options_are_those_that_the_display_has_when_they_are_entered():
    panel = Panel()
    panel.press("M")
    panel.values = {"rotate": 1, "brightness": 80, "rotation_s": 90}
    panel.press("E")
    assert panel.lines()[1:] == [
        ">Brightness      80",
        " Rotate           Y",
        " Seconds         90",
    ]


def test_each_change_applies_at_once():
    panel = Panel()
    panel.values = {"brightness": 80, "contrast": 99, "rotate": 1}
    panel.press("M E E D")
    assert panel.values["brightness"] == 75
    assert panel.lines((16, 2)) == ["Brightness", "#########     75"]
    panel.press("E D E U E D E")
    assert panel.values == {"brightness": 75, "contrast": 100, "rotate": 0}


def test_a_screen_is_picked_once_the_menu_is_out_of_its_way():
    panel = Panel()
    panel.pickable = [Screen(name, Owner("")) for name in ("clock", "load")]
    panel.press("M D E D E")
    assert panel.picked == [("load", Priority.HIDDEN)]


def test_a_screen_that_has_gone_is_not_picked():
    panel = Panel()
    panel.pickable = [Screen("clock", Owner(""))]
    panel.press("M D E")
    panel.pickable = []
    panel.press("E")
    assert (panel.picked, panel.is_open) == ([], False)
