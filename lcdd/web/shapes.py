"""The outlines of a digit's segments, worked out from where their strokes lie.

A digit stands upright with its top left at (0, 0); the page slants it.
"""

from functools import cache
from math import cos, hypot, sin, tau

from lcdd_drivers.segments.names import COLON, POINT, STROKES, Stroke
from lcdd_drivers.view import SegmentKind

Point = tuple[float, float]
Polygon = list[Point]

WIDTH, HEIGHT = 56, 100
_GAP = 1.6
_THICKNESS: dict[SegmentKind, float] = {"7-segment": 12, "14-segment": 8, "16-segment": 8}


@cache
def outlines(kind: SegmentKind) -> dict[str, list[Polygon]]:
    strokes, thickness = STROKES[kind], _THICKNESS[kind]
    shapes = {}
    for name, stroke in strokes.items():
        (x1, y1), (x2, y2) = stroke
        if x1 != x2 and y1 != y2:
            shapes[name] = [_diagonal(stroke, thickness)]
        else:
            shapes[name] = [_bar(stroke, thickness, list(strokes.values()))]
    radius = thickness / 4 + 3
    x = WIDTH + 4 + radius
    shapes[POINT] = [_disc(x, HEIGHT - radius, radius)]
    shapes[COLON] = [_disc(x + 3, HEIGHT * share, radius) for share in (0.3, 0.7)]
    return shapes


def _place(node: Point, thickness: float) -> Point:
    x, y = node
    return (thickness + x * (WIDTH - thickness)) / 2, (thickness + y * (HEIGHT - thickness)) / 2


def _bar(stroke: Stroke, thickness: float, others: list[Stroke]) -> Polygon:
    """Each end is a point, so that neighbours meet in a mitre, unless it butts against a bar."""
    half = thickness / 2
    # Only a bar that is two steps long passes through a node.
    passed = [((x1 + x2) / 2, (y1 + y2) / 2) for (x1, y1), (x2, y2) in others if abs(x2 - x1) == 2]
    polygon: Polygon = []
    for end, other in (stroke, stroke[::-1]):
        (x, y), (far_x, far_y) = _place(end, thickness), _place(other, thickness)
        length = hypot(far_x - x, far_y - y)
        dx, dy = (far_x - x) / length, (far_y - y) / length
        shoulder = half + (_GAP if end in passed else _GAP * 0.7)
        corners = [(shoulder, half), (shoulder - half, 0), (shoulder, -half)]
        for along, across in corners[:: 2 if end in passed else 1]:
            polygon.append((x + along * dx - across * dy, y + along * dy + across * dx))
    return polygon


def _diagonal(stroke: Stroke, thickness: float) -> Polygon:
    """It runs between two corners of the space that the bars leave, and fills them."""
    (x1, y1), (x2, y2) = (_place(end, thickness) for end in stroke)
    dx, dy = (1 if x2 > x1 else -1), (1 if y2 > y1 else -1)
    inset = thickness / 2 + _GAP
    x1, y1, x2, y2 = x1 + dx * inset, y1 + dy * inset, x2 - dx * inset, y2 - dy * inset
    wide, tall = dx * thickness * 0.45, dy * thickness * 1.35
    return [(x1, y1), (x1 + wide, y1), (x2, y2 - tall), (x2, y2), (x2 - wide, y2), (x1, y1 + tall)]


def _disc(x: float, y: float, radius: float) -> Polygon:
    return [(x + radius * cos(tau * n / 24), y + radius * sin(tau * n / 24)) for n in range(24)]
