import string

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcdd_drivers import Glyph
from lcdd_drivers.frame import raw_character
from lcdd_drivers.segments.fonts import font
from lcdd_drivers.segments.names import PICTURES, STROKES
from lcdd_drivers.segments.spelling import spell

KINDS = pytest.mark.parametrize("kind", STROKES)


@KINDS
def test_every_visible_ascii_character_lights_something(kind):
    for character in string.ascii_letters + string.digits + string.punctuation:
        spelt = spell(character, kind)
        assert spelt in (character, character.upper())
        assert font(kind)[spelt], character


@KINDS
def test_a_kind_has_as_many_strokes_as_it_says_and_its_picture_names_them(kind):
    assert len(STROKES[kind]) == int(kind.split("-")[0])
    words = PICTURES[kind].translate(dict.fromkeys(map(ord, "-|/\\"), " ")).split()
    assert sorted(words) == sorted([*STROKES[kind], "dp", "colon"])


def test_seven_segment_digits_are_the_usual_ones():
    codes = [sum(1 << "abcdefg".index(s) for s in font("7-segment")[d]) for d in string.digits]
    assert bytes(codes).hex() == "3f065b4f666d7d077f6f"


@pytest.mark.parametrize("kind", ["14-segment", "16-segment"])
def test_no_two_letters_or_digits_look_alike(kind):
    assert len({font(kind)[c] for c in string.ascii_uppercase + string.digits}) == 36


def test_a_whole_bar_is_both_of_its_halves():
    assert font("14-segment")["E"] == {"a", "d", "e", "f", "g1"}
    assert font("16-segment")["Z"] == {"a1", "a2", "d1", "d2", "j", "k"}


@pytest.mark.parametrize(
    ("cell", "spelt"),
    [
        ("é", "E"),
        ("ß", "SS"),
        ("€", "EUR"),
        ("ж", "ZH"),
        ("½", " 1/2"),
        ("°", "°"),
        ("℃", "°C"),
        ("→", ">"),
        ("\u0301", ""),
        ("😀", "?"),
        (raw_character(0xDF), "?"),
        (Glyph(bytes([0b10000] * 8), "."), "▏"),
        (Glyph(bytes([0b11110] * 8), "|"), "▌"),
        (Glyph(bytes(7) + b"\x1f", "_"), "▁"),
        (Glyph(bytes(2) + b"\x1f" * 6, "="), "▄"),
        (Glyph.drawn("..... ##### ##### ##### ##### ##### .....", "Y"), "Y"),
        (Glyph(bytes(8), " "), " "),
    ],
)
def test_spelling(cell, spelt):
    assert spell(cell, "16-segment") == spelt


@given(st.characters(), st.sampled_from(list(STROKES)))
def test_any_character_is_spelt_from_the_font(character, kind):
    assert set(spell(character, kind)) <= set(font(kind))
