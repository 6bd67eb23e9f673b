from itertools import combinations, pairwise

import pytest

from lcdd.web import shapes
from lcdd.web.glass import drawing
from lcdd_drivers import Frame, Glyph
from lcdd_drivers.frame import raw_character
from lcdd_drivers.segments.names import MARKS, STROKES


def dots(cell):
    return drawing(Frame(((cell,),)))["lit"][0]


def edges(polygon):
    return pairwise([*polygon, polygon[0]])


def apart(one, other):
    """Whether some edge's normal has room between the two, which for convex shapes is the test."""
    for (x1, y1), (x2, y2) in [*edges(one), *edges(other)]:
        a, b = ([x * (y1 - y2) + y * (x2 - x1) for x, y in each] for each in (one, other))
        if max(a) < min(b) or max(b) < min(a):
            return True
    return False


def test_every_cell_has_dots():
    assert dots(Glyph(bytes(range(8)), "*")) == "0001020304050607"
    assert dots("█") == "1f" * 8
    assert dots("Ａ") == dots("A") != dots("?")
    assert dots(raw_character(0x80)) == dots("?")


@pytest.mark.parametrize("kind", STROKES)
def test_no_two_segments_touch(kind):
    outlines = shapes.outlines(kind)
    assert outlines.keys() == {*STROKES[kind], *MARKS}
    for one, other in combinations(outlines, 2):
        assert all(apart(a, b) for a in outlines[one] for b in outlines[other]), (one, other)


@pytest.mark.parametrize("kind", STROKES)
def test_each_segment_lies_along_its_stroke(kind):
    for name, ((x1, y1), (x2, y2)) in STROKES[kind].items():
        ((xs, ys),) = (zip(*polygon, strict=True) for polygon in shapes.outlines(kind)[name])
        across, down = (min(xs) + max(xs)) / shapes.WIDTH, (min(ys) + max(ys)) / shapes.HEIGHT
        assert (round(2 * across), round(2 * down)) == (x1 + x2, y1 + y2), name
