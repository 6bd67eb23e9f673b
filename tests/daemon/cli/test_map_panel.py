import re

import pytest

from lcdd.cli.main import main
from lcdd_drivers.segments.panel import read_panel
from tests.support.daemon import run_lcdd

AIP1723 = 'driver = "aip1723"\nbus = "sim"\n'
CROWDED = AIP1723 + 'keys = { ks1_ki0 = "Play" }\nencoder = {}\nbacklight = { channels = [2] }\n'


class Person:
    """Says what the simulated glass shows, unless the script has other words for that turn."""

    def __init__(self, capsys, script):
        self.capsys, self.script = capsys, script
        self.prompts, self.read = [], ""

    def __call__(self, prompt):
        self.prompts.append(prompt)
        self.read += self.capsys.readouterr().out
        scripted = self.script.get(len(self.prompts))
        if isinstance(scripted, type):
            raise scripted
        if scripted is not None:
            return scripted
        seen = re.findall(r"glass shows (.*)\]", self.read)[-1]
        return seen if prompt.startswith("SEG") and seen != "nothing" else ""


@pytest.fixture
def map_panel(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, display=AIP1723, script=None):
        (tmp_path / "lcdd.toml").write_text("[display.main]\n" + display)
        person = Person(capsys, script or {})
        monkeypatch.setattr("builtins.input", person)
        person.status = main(["map-panel", "-c", "lcdd.toml", *arguments])
        person.read += "".join(capsys.readouterr())
        return person

    return run


def same_glass(name):
    written = read_panel("panel.toml")
    return not written.faults and written.panel == read_panel(name).panel


@pytest.mark.parametrize(
    ("driver", "glass", "kind"),
    [("aip1723", "sample", "7"), ("ht1622", "dm8ba10", "16"), ("ht1622", "etm8809k2", "16")],
)
def test_mapping_a_glass_gives_its_panel_file(map_panel, tmp_path, driver, glass, kind):
    display = f'driver = "{driver}"\nbus = "sim"\npanel = "{glass}"\n'
    person = map_panel(display=display, script={1: "8", 2: kind})
    assert person.status == 0
    assert same_glass(glass)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["lcdd.toml", "panel.toml"]


def test_pins_that_keys_or_pwm_have_are_left_alone(map_panel):
    person = map_panel("--kind", "7", display=CROWDED)
    asked = {int(seg) for seg in re.findall(r"SEG(\d+)", "".join(person.prompts))}
    assert asked == {*range(4, 12), 18, 19, 20, 21}


def test_mistakes_can_be_taken_back(map_panel):
    script = {1: "undo", 2: "a", 3: "1z", 4: "3 G", 5: "undo", 6: "1b", 7: "b", 8: "redo 1 b"}
    person = map_panel("--kind", "7", script=script | {9: "all", 10: "", 11: "", 12: "redo"})
    for advice in ("nothing to undo", "say which digit", "one of: a b c", "already SEG4/COM0"):
        assert advice in person.read
    assert same_glass("sample")


@pytest.mark.parametrize(("stop", "status"), [("quit", 0), (EOFError, 0), (KeyboardInterrupt, 130)])
def test_a_stopped_run_carries_on(map_panel, tmp_path, stop, status):
    assert map_panel("--kind", "7", script={11: stop}).status == status
    assert not (tmp_path / "panel.toml").exists()
    assert "earlier answers are for 7-segment" in map_panel("--kind", "14").read
    assert map_panel().prompts[0].startswith("SEG6/COM2 (11 of 80)")
    assert same_glass("sample")


def test_ending_early_points_out_what_is_missing(map_panel):
    person = map_panel("--kind", "7", script={1: "2a", 2: ".", 3: "icon low bat", 4: "done"})
    assert "Digit 1 has no segments" in person.read
    assert "Digit 2 lacks b c d e f g." in person.read
    panel = read_panel("panel.toml").panel
    assert (panel.digit, panel.icons) == (({"a": (4, 0), "dp": (4, 1)},), {"LOW_BAT": (4, 2)})


def test_a_dark_glass_gives_no_file(map_panel, tmp_path):
    person = map_panel("--kind", "7", script={1: "done", 3: "quit"})
    assert person.prompts[1].startswith("No digit was found")
    assert not (tmp_path / "panel.toml").exists()


def test_a_file_is_replaced_only_when_asked(map_panel, tmp_path):
    (tmp_path / "panel.toml").write_text("mine")
    person = map_panel()
    assert (person.status, person.prompts) == (2, [])
    assert (tmp_path / "panel.toml").read_text() == "mine"
    map_panel("--force", "--kind", "7")
    assert same_glass("sample")


def test_refusals_come_before_any_work_is_lost(map_panel, tmp_path):
    (tmp_path / "old.toml.progress").write_text('{"kind": "7-seg')
    for arguments, display, complaint in [
        (["old.toml"], AIP1723, "delete old.toml.progress to start again"),
        (["absent/panel.toml", "--kind", "7"], AIP1723, "cannot write absent/panel.toml"),
        ([".", "--force"], AIP1723, "is a folder"),
        ([], 'driver = "text"\n', "has no segment glass"),
    ]:
        person = map_panel(*arguments, display=display)
        assert (person.status, person.prompts) == (2, [])
        assert complaint in person.read


def test_the_real_command_writes_a_file_that_a_config_can_use(tmp_path):
    config = tmp_path / "lcdd.toml"
    config.write_text("[display.main]\n" + AIP1723)
    result = run_lcdd("map-panel", "-c", config, input="7\n1a\nb\nc\ndone\n\n", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    config.write_text(config.read_text() + result.stdout.splitlines()[-1])
    assert "panel.toml" in config.read_text()
    assert run_lcdd("check", "-c", config).returncode == 0


def test_a_second_sitting_reads_well_in_80_columns(map_panel):
    map_panel("--kind", "7", script={2: "quit"})
    lines = map_panel(script={1: "quit"}).read.splitlines()
    assert lines[0].startswith("Carrying on after 1 answer;")
    assert max(map(len, lines)) < 80
