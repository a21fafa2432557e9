"""Closed outlines, as arrays of y + i z with the steel on their left: outer rings run anticlockwise."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Ring = NDArray[np.complex128]
# y, z and a radius. A negative radius is the leg of a fillet weld.
Corner = tuple[float, float, float]

CHORDS = 12  # to an arc
_STEPS = np.arange(CHORDS + 1)
_INSIDE = (_STEPS % CHORDS > 0) * CHORDS / (12.0 * (CHORDS - 1))


def _bends(corners: Sequence[Corner]) -> Iterator[tuple[complex, complex, float, float, float]]:
    """Each corner's point, the edge that arrives, the angle turned, the radius and the tangent length."""
    points = [complex(y, z) for y, z, _ in corners]
    for i, (point, (_, _, r)) in enumerate(zip(points, corners, strict=True)):
        before, after = point - points[i - 1], points[(i + 1) % len(points)] - point
        angle = cmath.phase(after * before.conjugate())
        yield point, before, angle, r, r * math.tan(0.5 * abs(angle)) if r > 0 else -r


def fits(corners: Sequence[Corner]) -> bool:
    """Whether every edge is long enough for the radii or welds at its ends."""
    bends = [(abs(edge), tangent) for _, edge, _, _, tangent in _bends(corners)]
    return all(tangent + bends[i - 1][1] <= edge + 1e-9 for i, (edge, tangent) in enumerate(bends))


def rounded(corners: Sequence[Corner]) -> Ring:
    points: list[complex] = []
    for point, edge, angle, r, tangent in _bends(corners):
        if r == 0:
            points.append(point)
            continue
        way = edge / abs(edge)
        start = point - tangent * way
        if r < 0:
            points += [start, point + tangent * way * cmath.exp(1j * angle)]
            continue
        spoke, step = -1j * way * math.copysign(r, angle), angle / CHORDS
        # The points between the ends lie just outside the arc, so that the chords enclose its area.
        points += (start - spoke + spoke * (1 + _INSIDE * step**2) * np.exp(1j * step * _STEPS)).tolist()
    return np.array(points, complex)


def rectangle(h: float, b: float, r: float = 0.0) -> Ring:
    return rounded([(b / 2, -h / 2, r), (b / 2, h / 2, r), (-b / 2, h / 2, r), (-b / 2, -h / 2, r)])


def circle(d: float) -> Ring:
    return np.asarray(0.5 * d * np.exp(2j * np.pi * np.arange(96) / 96), complex)


def mirrored(right: Sequence[Corner]) -> list[Corner]:
    """A whole outline from its +y half, which runs upwards."""
    return [*right, *((-y, z, r) for y, z, r in reversed(right))]


def cross(a: Ring | complex, b: Ring | complex) -> NDArray[np.float64]:
    return np.asarray(a.real * b.imag - a.imag * b.real)


def _chain(points: list[complex]) -> list[complex]:
    kept: list[complex] = []
    for point in points:
        while len(kept) > 1 and ((kept[-1] - kept[-2]).conjugate() * (point - kept[-1])).imag <= 1e-9:
            kept.pop()
        kept.append(point)
    return kept[:-1]


def hull(points: Ring, most: int) -> Ring:
    """The convex hull, or a polygon of `most` corners drawn closely round it."""
    ordered = np.unique(points.round(10)).tolist()
    ring = np.array(_chain(ordered) + _chain(ordered[::-1]), complex)
    while len(ring) > most:
        # Drop the edge whose neighbours, when extended, meet closest to it.
        edges = np.diff(np.concatenate([ring[-1:], ring, ring[:2]]))
        before, edge, after = edges[:-2], edges[1:-1], edges[2:]
        meet = cross(before, after)
        reach = cross(edge, after) / np.where(meet > 0, meet, 1.0)
        i = int(np.argmin(np.where(meet > 0, reach * cross(before, edge) / abs(edge), np.inf)))
        ring[i] += reach[i] * before[i]
        ring = np.delete(ring, (i + 1) % len(ring))
    return ring
