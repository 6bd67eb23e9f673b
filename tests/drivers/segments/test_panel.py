import pickle

import pytest

from lcdd_drivers.segments.panel import Spot, read_panel
from tests.support.segments import refusals, settings_for

SMALL = 'kind = "7-segment"\n[[digit]]\na = [4, 0]\ndp = [5, 3]\n[icons]\nPLAY = [11, 0]\n'


def saved(folder, text, encoding="utf-8"):
    (folder / "glass.toml").write_bytes(text.encode(encoding))
    return {"folder": folder, "panel": "glass.toml"}


@pytest.mark.parametrize(
    ("name", "digits", "segments"), [("dm8ba10", 10, 169), ("ETM8809K2", 9, 148), ("sample", 4, 40)]
)
def test_shipped_panels(name, digits, segments, tmp_path):
    panel = settings_for("ht1622", panel=name).panel.panel
    assert (len(panel.digit), len(list(panel.spots()))) == (digits, segments)
    assert settings_for("ht1622", **saved(tmp_path, panel.toml())).panel.panel == panel


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SMALL, "utf-8-sig"),
        (SMALL.replace("\n", "\r\n"), "utf-16"),
        (SMALL.upper(), "utf-8"),
        (SMALL.lower(), "utf-8"),
        (SMALL.replace('"7-segment"', "“7 segment”"), "windows-1252"),
        (SMALL.replace("[4, 0]", '["4", " 0 "]'), "utf-8"),
        (SMALL.replace("[4, 0]", '"SEG4/COM0"'), "utf-8"),
        (SMALL.replace("[[digit]]", "[digit]"), "utf-8"),
    ],
)
def test_what_has_one_meaning_is_forgiven(text, encoding, tmp_path):
    panel = settings_for("aip1723", **saved(tmp_path, text, encoding)).panel.panel
    assert panel.kind == "7-segment"
    assert panel.digit == ({"a": Spot(4, 0), "dp": Spot(5, 3)},)
    assert panel.icons == {"PLAY": Spot(11, 0)}


def test_every_fault_is_named_at_once(tmp_path):
    text = """kind = "7-segment"
        [[digit]]
        a = [4, 0]
        b = [4, 0]
        c = [12, 0]
        d = [4, 4]
        e = [31, 0]
        f = [23, 1]
        g = [4]
        colin = [5, 0]
        [icons]
        PLAY = [24, 0]
        "A B" = [6, 0]
    """
    table = {"keys": {"ks1_ki3": "Play"}, "encoder": {}, "backlight": {"channels": [3]}}
    found = refusals("aip1723", **saved(tmp_path, text), **table)
    assert sorted(line.removeprefix("panel: glass.toml: ") for line in found) == [
        "digit[1].b: SEG4/COM0 is already used by digit[1].a",
        "digit[1].c: the chip has no pin SEG12",
        "digit[1].colin: a 7-segment digit has no such segment; did you mean 'colon'?",
        "digit[1].d: the chip has no pin COM4, only COM0 to COM3",
        "digit[1].e: SEG31 is taken by `keys`, as KI3",
        "digit[1].f: SEG23 is taken by `backlight.channels`, as PWM3",
        "digit[1].g: must be [SEG, COM], such as [4, 0], not [4]",
        "icons.A B: an icon's name is 1 to 32 letters, digits, _ or -",
        "icons.PLAY: SEG24 is taken by `encoder`, as SW0",
    ]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "kind: is required"),
        ('kind = "7-segment"\ndigit = []', "digit: a panel needs from 1 to 256"),
        ('kind = "7-segment"\n[[digit]]', "digit[1]: has no segments"),
        (SMALL.replace("7-", "9-"), "kind: '9-segment' is not known"),
        (SMALL.replace("[4, 0]", "[-4, 0]"), "digit[1].a: must be [SEG, COM]"),
        (SMALL.replace("[4, 0]", "[true, 0]"), "digit[1].a: must be [SEG, COM]"),
        (SMALL.replace("[4, 0]", "[4.5, 0]"), "digit[1].a: must be [SEG, COM]"),
        (SMALL.replace("[4, 0]", "[32, 0]"), "digit[1].a: the chip has no pin SEG32"),
        (SMALL.replace("dp", "A"), "digit[1].A: is given twice"),
        (SMALL.replace("[11, 0]", "[4, 0]"), "icons.PLAY: SEG4/COM0 is already used"),
        (SMALL + "[", "is not valid TOML"),
    ],
)
def test_bad_files(text, complaint, tmp_path):
    assert refusals("ht1622", **saved(tmp_path, text))[0].startswith(
        f"panel: glass.toml: {complaint}"
    )


@pytest.mark.parametrize(
    ("panel", "advice"),
    [
        ("dm8ba1", "did you mean 'dm8ba10'?"),
        ("new.toml", "until `lcdd map-panel` has written it"),
        (".", "cannot be read: Is a directory"),
        (7, "in quotes, not 7"),
    ],
)
def test_a_panel_that_cannot_be_found(panel, advice, tmp_path):
    (only,) = refusals("ht1622", tmp_path, panel=panel)
    assert only.endswith(advice)


def test_settings_hold_the_file_so_that_a_reload_sees_an_edit(tmp_path):
    before = settings_for("aip1723", **saved(tmp_path, SMALL))
    assert pickle.loads(pickle.dumps(before)) == settings_for("aip1723", **saved(tmp_path, SMALL))
    assert before != settings_for("aip1723", **saved(tmp_path, SMALL.replace("11", "10")))


def test_the_sample_suits_an_aip1723_with_every_other_function_in_use():
    table = {"keys": {"ks1_ki0": "A", "sw0": "B"}, "backlight": {"channels": [0]}}
    free = settings_for("aip1723", **table).outputs().free()
    assert sorted(spot for _, spot in read_panel("sample").panel.spots()) == free
