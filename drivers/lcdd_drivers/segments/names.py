"""The segments of a digit: their names in panel files, and where each one lies."""

from lcdd_drivers.view import SegmentKind

Point = tuple[int, int]
"""(x, y), each from 0 to 2, with (0, 0) at the top left."""
Stroke = tuple[Point, Point]

POINT = "dp"
COLON = "colon"
MARKS = (POINT, COLON)
"""What any digit may have on its right, besides its strokes."""

PICTURES: dict[SegmentKind, str] = {
    "7-segment": r"""
     --a--
    f     b  colon
     --g--
    e     c
     --d--   dp
""",
    "14-segment": r"""
     ----a----
    |\   |   /|
    f  h i j  b  colon
     -g1- -g2-
    e  k l m  c
    |/   |   \|
     ----d----   dp
""",
    "16-segment": r"""
     -a1- -a2-
    |\   |   /|
    f  h i j  b  colon
     -g1- -g2-
    e  k l m  c
    |/   |   \|
     -d1- -d2-   dp
""",
}

_OUTLINE: dict[str, Stroke] = {
    "a": ((0, 0), (2, 0)),
    "b": ((2, 0), (2, 1)),
    "c": ((2, 1), (2, 2)),
    "d": ((0, 2), (2, 2)),
    "e": ((0, 1), (0, 2)),
    "f": ((0, 0), (0, 1)),
}
_STAR: dict[str, Stroke] = {
    "g1": ((0, 1), (1, 1)),
    "g2": ((1, 1), (2, 1)),
    "h": ((0, 0), (1, 1)),
    "i": ((1, 0), (1, 1)),
    "j": ((2, 0), (1, 1)),
    "k": ((0, 2), (1, 1)),
    "l": ((1, 1), (1, 2)),
    "m": ((1, 1), (2, 2)),
}
_SPLIT_OUTLINE: dict[str, Stroke] = {
    "a1": ((0, 0), (1, 0)),
    "a2": ((1, 0), (2, 0)),
    "b": _OUTLINE["b"],
    "c": _OUTLINE["c"],
    "d1": ((0, 2), (1, 2)),
    "d2": ((1, 2), (2, 2)),
    "e": _OUTLINE["e"],
    "f": _OUTLINE["f"],
}

STROKES: dict[SegmentKind, dict[str, Stroke]] = {
    "7-segment": _OUTLINE | {"g": ((0, 1), (2, 1))},
    "14-segment": _OUTLINE | _STAR,
    "16-segment": _SPLIT_OUTLINE | _STAR,
}
