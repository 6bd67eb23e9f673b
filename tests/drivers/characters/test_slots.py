from lcdd_drivers.characters.roms import HD44780
from lcdd_drivers.characters.slots import GlyphSlots
from tests.support.characters import picture


def assign(slots, cells, on_glass=(), rom="a00"):
    return slots.assign([HD44780[rom].spell(cell) for cell in cells], on_glass)


def test_equal_bitmaps_share_a_slot():
    assert assign(GlyphSlots(8), "éxéà") == [0, ord("x"), 0, 1]


def test_the_worst_stand_ins_are_avoided_first():
    cells = ["ő", "ж", picture(1), "█"]
    assert assign(GlyphSlots(1), cells, rom="a02") == [*b"oz*", 0]
    assert assign(GlyphSlots(3), cells, rom="a02") == [*b"o", 2, 1, 0]


def test_the_commonest_glyph_wins_a_free_slot():
    assert assign(GlyphSlots(1), "éàà") == [ord("e"), 0, 0]


def test_a_holder_is_not_ousted_by_its_equal():
    slots = GlyphSlots(1)
    assign(slots, "é")
    assert assign(slots, "ààé") == [*b"aa", 0]
    assert assign(slots, "àà") == [0, 0]


def test_an_idle_glyph_stays_until_its_slot_is_needed():
    slots = GlyphSlots(3)
    assert [assign(slots, cell) for cell in "éàéçèé"] == [[0], [1], [0], [2], [1], [0]]


def test_a_slot_that_is_showing_is_the_last_to_be_redrawn():
    slots = GlyphSlots(2)
    assign(slots, "éà")
    assert assign(slots, "ç", on_glass=[0]) == [1]
