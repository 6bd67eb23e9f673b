import unicodedata
from collections import defaultdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcdd_drivers import Glyph
from lcdd_drivers.characters.font import character_for, glyph_for
from lcdd_drivers.characters.transliteration import transliterate

ASCII = [chr(code) for code in range(0x20, 0x7F)]
LATIN = [chr(code) for code in range(0xA0, 0x180)]
CYRILLIC = [chr(code) for code in range(0x400, 0x460)] + ["Ґ", "ґ"]


def test_the_promised_characters_all_have_pictures():
    for character in [*ASCII, *LATIN, *CYRILLIC, *"€←↑→↓…™♥Ωșț█"]:
        dots = glyph_for(character).dots
        assert len(dots) == 8 and max(dots) < 32
        assert any(dots) != character.isspace()


def test_a_character_without_a_picture():
    assert glyph_for("漢") is None
    assert character_for(b"\x01\x1f" * 4) is None


@pytest.mark.parametrize(("alphabet", "twins"), [(ASCII + LATIN, ["ÐĐ"]), (CYRILLIC, [])])
def test_the_letters_of_a_script_can_be_told_apart(alphabet, twins):
    by_picture = defaultdict(str)
    for letter in filter(str.isalnum, alphabet):
        by_picture[glyph_for(letter).dots] += letter
    assert [group for group in by_picture.values() if len(group) > 1] == twins


def test_an_accent_is_put_on_its_base():
    assert glyph_for("é") == Glyph.drawn("...#. ..#.. .###. #...# ##### #.... .###.", "e")
    assert glyph_for("ï") == Glyph.drawn(".#.#. ..... .##.. ..#.. ..#.. ..#.. .###.", "i")


def test_a_picture_is_named_by_its_plainest_character():
    for character in [*ASCII, *"éЖ€█"]:
        assert character_for(glyph_for(character).dots) == character
    assert character_for(glyph_for("\N{CYRILLIC CAPITAL LETTER A}").dots) == "A"
    assert glyph_for("\N{OHM SIGN}").dots == glyph_for("Ω").dots


@given(st.characters())
def test_a_transliteration_takes_one_printable_cell(character):
    plain = transliterate(character)
    assert plain in ASCII
    assert plain == character or character not in ASCII


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("Łódź, São Tomé, Việt", "Lodz, Sao Tome, Viet"),
        ("Привет", "Privet"),
        ("© 5€ “x”…", 'C 5E "x".'),
        ("½ ≠ 😀", "? # ?"),
        ("\x1b\x00" + unicodedata.lookup("ZERO WIDTH JOINER"), "???"),
    ],
)
def test_transliterations_do_not_mislead(text, plain):
    assert "".join(map(transliterate, text)) == plain
