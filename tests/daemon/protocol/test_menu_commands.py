import pytest

from tests.support.menus import Panel

ROOT = "_client_menu_"


@pytest.fixture
def panel():
    panel = Panel.showing("a action A", "s slider S", "m menu M")
    panel.client.do("menu_add_item m n numeric N", "menu_add_item m z action Z")
    return panel


@pytest.mark.parametrize(
    "line",
    [
        "menu_add_item",
        'menu_add_item "" x',
        'menu_add_item "" x gizmo',
        'menu_add_item "" n action',
        "menu_add_item nope x action",
        "menu_add_item a x action",
        'menu_add_item "" x action X -colour red',
        'menu_add_item "" x action X -next nope',
        'menu_add_item "" x action X extra',
        'menu_add_item "" x menu -next a',
        'menu_add_item "" x checkbox -value true',
        'menu_add_item "" x alpha -maxlength 1001',
        'menu_set_item "" s',
        'menu_set_item "" nope -text X',
        "menu_set_item nope s -text X",
        'menu_set_item "" s -text X -value',
        'menu_set_item "" s -text X -value 1.5',
        'menu_set_item "" s -text X -is_hidden yes',
        'menu_set_item "" s -text X -menu_result quit',
        'menu_set_item "" s -text X -prev nope',
        'menu_set_item "" s text X',
        'menu_set_item "" s -\xe9 X',
        'menu_del_item "" nope',
        "menu_del_item nope a",
        "menu_del_item a",
        "menu_goto",
        "menu_goto nope",
        "menu_goto options",
        "menu_goto m nope",
        "menu_set_main",
        "menu_set_main nope",
    ],
)
def test_a_bad_command_gets_one_refusal_and_changes_nothing(panel, line):
    before = panel.lines((20, 6))
    assert panel.client.refused(line)
    assert panel.lines((20, 6)) == before


def test_a_client_needs_a_name_and_has_no_menu_until_an_item_is_taken():
    panel = Panel()
    assert panel.connect("").refused('menu_add_item "" a action')
    assert panel.client.refused('menu_add_item "" a action -colour red')
    assert panel.client.refused('menu_goto ""')
    assert panel.client.refused(f'menu_del_item "" {ROOT}')
    assert panel.client.ask('menu_set_main ""') == ["success"]


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ("-value 500", "100"),
        ("-minvalue 30", "30"),
        ("-value 500 -maxvalue 1000", "500"),
        ("-value 0x10", "16"),
        ("-value +08", "8"),
        ("-minvalue -9 -value -3", "-3"),
    ],
)
def test_a_value_meets_its_limits_after_all_the_options(panel, options, value):
    assert panel.client.ask(f'menu_set_item "" s {options}') == ["success"]
    assert panel.lines()[2].split() == ["S", value]


def test_ids_come_back_as_they_were_sent_but_never_break_a_line():
    panel = Panel.showing('"caf\xe9\\nau lait" action')
    assert panel.press("E") == ["select caf\xe9 au lait"]


def test_goto_tells_its_events_before_its_reply(panel):
    assert panel.client.ask("menu_goto n s") == [f"leave {ROOT}", "enter n", "success"]
    assert panel.press("M") == ["leave n", "enter s"]


def test_goto_selects_an_item_that_has_no_page(panel):
    assert panel.client.ask("menu_goto z") == [f"leave {ROOT}", "enter m", "success"]
    assert panel.press("E") == ["select z"]


@pytest.mark.parametrize("permissive", [False, True])
def test_only_a_permissive_goto_reaches_another_client(permissive):
    panel = Panel(permissive_goto=permissive)
    panel.client.do('menu_add_item "" m menu')
    other = panel.connect("other")
    assert other.refused("menu_goto m") != permissive
    assert panel.client.heard() == ["enter m"] * permissive
    other.do('menu_add_item "" a action')
    assert other.refused('menu_set_item "" m -text Mine')
    assert other.ask('menu_goto ""') == [f"enter {ROOT}", "success"]


def test_the_main_menu_is_where_the_menu_opens_and_closes(panel):
    panel.press("M")
    panel.client.do("menu_set_main m")
    assert panel.press("M M") == ["enter m", "leave m"]
    assert not panel.is_open
    panel.client.do("menu_set_main _main_")
    assert panel.press("M") == []
    assert panel.is_open


@pytest.mark.parametrize(("item", "refuge"), [("n", "m"), ("m", ROOT)])
def test_deleting_what_is_being_edited_backs_out_of_it(panel, item, refuge):
    panel.client.do("menu_goto n")
    assert panel.client.ask(f'menu_del_item "" {item}') == ["leave n", f"enter {refuge}", "success"]
    panel.client.do('menu_add_item "" n action')


def test_the_client_menu_goes_with_its_last_item():
    panel = Panel.editing("numeric")
    replies = panel.client.ask('menu_del_item "" x')
    assert replies == ["leave x", f"enter {ROOT}", f"leave {ROOT}", "success"]
    assert panel.client.refused('menu_goto ""')


def test_the_limit_on_items():
    client = Panel(limits={"menu_items": 2}).client
    client.do('menu_add_item "" m menu', "menu_add_item m a action")
    assert client.refused('menu_add_item "" b action')
    client.do('menu_del_item "" m', 'menu_add_item "" a action', 'menu_add_item "" b action')


def test_the_limit_on_nesting():
    client = Panel(limits={"nesting": 2}).client
    client.do('menu_add_item "" m menu', "menu_add_item m mm menu")
    assert client.refused("menu_add_item mm a action")


def test_the_limit_on_text():
    panel = Panel(limits={"text_bytes": 100})
    client, text = panel.client, "x" * 60
    client.do(f'menu_add_item "" a action {text}', 'menu_add_item "" r ring R', 'menu_goto ""')
    assert client.refused(f'menu_add_item "" b action {text}')
    assert client.refused(f'menu_set_item "" r -text New -strings {text}')
    assert panel.lines()[2:] == [" R", ""]
    client.do('menu_del_item "" a', f'menu_set_item "" r -strings {text}')
