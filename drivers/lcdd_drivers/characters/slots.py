"""Share a chip's few glyph slots among the cells of each frame. No I/O."""

from collections import Counter
from collections.abc import Container, Sequence

from lcdd_drivers.characters.roms import Need, Spelling
from lcdd_drivers.frame import Glyph


class GlyphSlots:
    """A slot's number is also the code that shows it."""

    def __init__(self, count: int) -> None:
        self._count = count
        self.glyphs: dict[int, Glyph] = {}
        """What each slot was last given. The slot that has been idle longest comes first."""

    def assign(self, spellings: Sequence[Spelling], on_glass: Container[int | None]) -> list[int]:
        """A code for each cell. `on_glass` has the codes that are showing now."""
        held = {glyph.dots: slot for slot, glyph in self.glyphs.items()}
        winners = self._winners(spellings, held)
        slots = {dots: held[dots] for dots in winners if dots in held}
        empty = [slot for slot in range(self._count) if slot not in self.glyphs]
        free = [slot for slot in (*empty, *self.glyphs) if slot not in slots.values()]
        # A slot that is showing has to be taken off the glass before it can be redrawn.
        free.sort(key=lambda slot: slot in on_glass)
        for dots, glyph in winners.items():
            if dots not in slots:
                slots[dots] = free.pop(0)
            self.glyphs.pop(slots[dots], None)
            self.glyphs[slots[dots]] = glyph
        return [slots.get(glyph.dots, code) if glyph else code for code, glyph, _ in spellings]

    def _winners(self, spellings: Sequence[Spelling], held: Container[bytes]) -> dict[bytes, Glyph]:
        """Among equal needs a holder keeps its slot, so that scrolling text does not shimmer."""
        glyphs: dict[bytes, Glyph] = {}
        needs: dict[bytes, Need] = {}
        uses: Counter[bytes] = Counter()
        for _, glyph, need in spellings:
            if glyph:
                glyphs.setdefault(glyph.dots, glyph)
                needs[glyph.dots] = min(need, needs.get(glyph.dots, need))
                uses[glyph.dots] += 1
        ranked = sorted(glyphs, key=lambda dots: (needs[dots], dots not in held, -uses[dots]))
        return {dots: glyphs[dots] for dots in ranked[: self._count]}
