"""A grid of cells that clips what is drawn on it."""

from typing import NamedTuple

from lcdd.screens.widgets import Cells
from lcdd_drivers.frame import Cell


class Window(NamedTuple):
    """An area with coordinates of its own, seen through the part of the grid that it may touch."""

    rows: list[list[Cell]]
    width: int
    height: int
    dx: int
    dy: int
    """Added to a position in the window, which counts from 1, these give an index in `rows`."""
    columns: range
    lines: range

    @classmethod
    def blank(cls, width: int, height: int, overhang: int = 0) -> "Window":
        """`overhang` is how many cells past its right edge are kept."""
        rows: list[list[Cell]] = [[" "] * (width + overhang) for _ in range(height)]
        return cls(rows, width, height, -1, -1, range(width + overhang), range(height))

    def inner(self, box: tuple[int, int, int, int], size: tuple[int, int]) -> "Window":
        """An area of `size` that starts at the corner of `box` (left, top, right, bottom)."""
        left, top, right, bottom = box
        columns = _overlap(self.columns, range(left + self.dx, right + self.dx + 1))
        lines = _overlap(self.lines, range(top + self.dy, bottom + self.dy + 1))
        return Window(self.rows, *size, self.dx + left - 1, self.dy + top - 1, columns, lines)

    def scrolled(self, right: int, down: int) -> "Window":
        return self._replace(dx=self.dx - right, dy=self.dy - down)

    def visible_columns(self, first: int, last: int) -> range:
        seen = range(self.columns.start - self.dx, self.columns.stop - self.dx)
        return _overlap(seen, range(first, last + 1))

    def visible_rows(self, first: int, last: int) -> range:
        seen = range(self.lines.start - self.dy, self.lines.stop - self.dy)
        return _overlap(seen, range(first, last + 1))

    def put(self, x: int, y: int, cells: Cells) -> None:
        if y + self.dy in self.lines:
            at = x + self.dx
            start, stop = max(at, self.columns.start), min(at + len(cells), self.columns.stop)
            if start < stop:
                self.rows[y + self.dy][start:stop] = cells[start - at : stop - at]

    def fill(self, first: int, last: int, y: int, cell: Cell) -> None:
        columns = self.visible_columns(first, min(last, self.width))
        self.put(columns.start, y, [cell] * len(columns))


def _overlap(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))
