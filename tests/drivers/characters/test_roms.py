import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcdd_drivers import Glyph
from lcdd_drivers.characters.font import glyph_for
from lcdd_drivers.characters.roms import HD43160, HD44780, Spelling
from lcdd_drivers.frame import raw_character, raw_code

ROMS = HD44780 | {"hd43160": HD43160}


@pytest.mark.parametrize(
    ("rom", "text", "codes"),
    [
        ("a00", "Az}¥→←°·ｱアﾝ", "41 7a 7d 5c 7e 7f df a5 b1 b1 dd"),
        ("a00", "αäßβµμñöθΩüπ千円÷█", "e0 e1 e2 e2 e4 e4 ee ef f2 f4 f5 f7 fa fc fd ff"),
        ("a00", "АВЕаре\N{NO-BREAK SPACE}’–", "41 42 45 61 70 65 20 27 2d"),
        ("a02", "\\~▶▼БЭГ♥°ÀФÙéÿЁ", "5c 7e 10 1f 80 8f 92 9d b0 c0 d8 d9 e9 ff cb"),
        ("cyrillic", "БЭЮбтчяДщ█Ар", "a0 af b0 b2 bf c0 c7 e0 e6 ff 41 70"),
        ("ascii", "#%?AZaz", "23 25 3f 41 5a 61 7a"),
        ("hd43160", "¥→°ｱ", "5c 7e df b1"),
        ("a00", "カガかがパっヴ", "b6 b6 b6 b6 ca af b3"),
    ],
)
def test_characters_in_the_rom_need_no_glyph(rom, text, codes):
    assert [ROMS[rom].spell(cell) for cell in text] == list(map(Spelling, bytes.fromhex(codes)))


@pytest.mark.parametrize(
    ("rom", "text", "stand_ins"),
    [("a00", "\\~é€Ж", b"/=eEZ"), ("a02", "█Øő", b"#Oo"), ("ascii", "[]{|_@", b"()(!-?")],
)
def test_the_rest_are_drawn_and_have_stand_ins(rom, text, stand_ins):
    spellings = [ROMS[rom].spell(cell) for cell in text]
    assert bytes(spelling.code for spelling in spellings) == stand_ins
    assert [spelling.glyph for spelling in spellings] == list(map(glyph_for, text))


def test_blank_and_full_bitmaps_come_from_the_rom():
    assert ROMS["a00"].spell(Glyph(bytes(8), "x")) == Spelling(0x20)
    assert ROMS["a00"].spell(Glyph(b"\x1f" * 8, "x")) == Spelling(0xFF)
    assert ROMS["a02"].spell(Glyph(b"\x1f" * 8, "x")).glyph


def test_raw_codes_pass_unless_they_would_show_a_slot():
    spelt = [ROMS["a00"].spell(raw_character(code)).code for code in (0x00, 0x0F, 0x10, 0x5C, 0xE9)]
    assert bytes(spelt) == b"??\x10\x5c\xe9"


def test_without_glyph_ram_a_word_is_transliterated_whole():
    assert bytes(HD43160.spell(cell).code for cell in "Привет ü█") == b"Privet u#"


def test_about_five_is_not_minus_five():
    assert bytes(HD43160.spell(cell).code for cell in "~5 ≈5") == b"=5 =5"


@pytest.mark.parametrize("rom", ROMS.values(), ids=ROMS)
def test_every_code_reads_back_as_something_that_spells_it(rom):
    for code in range(0x10, 0x100):
        character = rom.character(code)
        assert rom.spell(character) == Spelling(code)
        assert raw_code(character) is not None or glyph_for(character)


@given(st.sampled_from(sorted(ROMS)), st.characters(max_codepoint=0x1FFFF))
def test_any_character_becomes_a_code_that_the_rom_has(name, character):
    rom = ROMS[name]
    assert raw_code(rom.character(rom.spell(character).code)) is None
