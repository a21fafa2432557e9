"""Area, moments, principal axes and plastic moduli of any outline, by Green's theorem.

An outline is a list of edges (y1, z1, y2, z2) with the steel on their left.
"""

import math
from typing import NamedTuple

from slank.kernels.engine.jit import driver, routine
from slank.kernels.engine.lanes import Floats, Ints

GOLDEN = 0.5 * (math.sqrt(5.0) - 1.0)


class Measures(NamedTuple):
    """A row of what `measure` finds. y and z are the axes as drawn; u and v are turned by `alpha` radians."""

    A: float
    y_c: float
    z_c: float
    Iy: float
    Iz: float
    Iyz: float
    Wpl_y: float
    Wpl_z: float
    alpha: float
    Iu: float
    Iv: float
    Wpl_u: float
    Wpl_v: float
    wagner: float  # the integral of v (u^2 + v^2)


@routine
def integrals(edges: Floats, first: int, last: int) -> tuple[float, float, float, float, float, float, float]:
    """Of 1, y, z, z^2, y^2, y z and z (y^2 + z^2)."""
    A = y = z = zz = yy = yz = wagner = 0.0
    for i in range(first, last):
        y1, z1, y2, z2 = edges[i, 0], edges[i, 1], edges[i, 2], edges[i, 3]
        cross = y1 * z2 - y2 * z1
        A += cross
        y += cross * (y1 + y2)
        z += cross * (z1 + z2)
        zz += cross * (z1 * z1 + z1 * z2 + z2 * z2)
        yy += cross * (y1 * y1 + y1 * y2 + y2 * y2)
        yz += cross * (y1 * (2.0 * z1 + z2) + y2 * (z1 + 2.0 * z2))
        yyz = y1 * y1 * (3.0 * z1 + z2) + 2.0 * y1 * y2 * (z1 + z2) + y2 * y2 * (z1 + 3.0 * z2)
        wagner += cross * (yyz + 3.0 * (z1 + z2) * (z1 * z1 + z2 * z2))
    return A / 2.0, y / 6.0, z / 6.0, zz / 12.0, yy / 12.0, yz / 24.0, wagner / 60.0


@routine
def move(edges: Floats, first: int, last: int, y_0: float, z_0: float, alpha: float) -> None:
    """Refer the edges to axes that start at (y_0, z_0) and are turned by `alpha`."""
    cos, sin = math.cos(alpha), math.sin(alpha)
    for i in range(first, last):
        for end in (0, 2):
            y, z = edges[i, end] - y_0, edges[i, end + 1] - z_0
            edges[i, end], edges[i, end + 1] = cos * y + sin * z, cos * z - sin * y


@routine
def plastic_work(edges: Floats, first: int, last: int, A: float, k_y: float, k_z: float) -> float:
    """The least integral of |k_y y + k_z z - c| over a centred outline: where c halves the area."""
    high = 0.0
    for i in range(first, last):
        high = max(high, abs(k_y * edges[i, 0] + k_z * edges[i, 1]))
    low, work = -high, 0.0
    for _ in range(32):
        c, area, moment = 0.5 * (low + high), 0.0, 0.0
        for i in range(first, last):
            y1, z1, y2, z2 = edges[i, 0], edges[i, 1], edges[i, 2], edges[i, 3]
            one, two = k_y * y1 + k_z * z1 - c, k_y * y2 + k_z * z2 - c
            a, b = max(one, 0.0), max(two, 0.0)
            width = (k_y * (z2 - z1) - k_z * (y2 - y1)) / (k_y * k_y + k_z * k_z)
            if one * two < 0.0:
                width *= (a + b) / abs(one - two)
            area += width * (a + b) / 2.0
            moment += width * (a * a + a * b + b * b) / 6.0
        work = 2.0 * moment + c * A
        low, high = (c, high) if area > 0.5 * A else (low, c)
    return work


@routine
def free_modulus(edges: Floats, first: int, last: int, A: float, y: float, z: float, reach: float) -> float:
    """W_pl with the neutral axis free to tilt, as it must where no moment acts about the other axis.

    Every tilt gives an upper bound, and the bounds are convex, so golden sections find the least.
    """
    low, high, least = -reach, reach, plastic_work(edges, first, last, A, y, z)
    for _ in range(24):
        left, right = high - GOLDEN * (high - low), low + GOLDEN * (high - low)
        at_left = plastic_work(edges, first, last, A, y + left * z, z + left * y)
        at_right = plastic_work(edges, first, last, A, y + right * z, z + right * y)
        low, high = (low, right) if at_left < at_right else (left, high)
        least = min(least, min(at_left, at_right))
    return least


@driver
def measure(edges: Floats, starts: Ints, may_turn: Ints, out: Floats) -> None:
    """A row of `Measures` for each outline `edges[starts[i]:starts[i + 1]]`. The edges are overwritten."""
    for i in range(len(out)):
        first, last = starts[i], starts[i + 1]
        A, S_y, S_z, _, _, _, _ = integrals(edges, first, last)
        y_c, z_c = S_y / A, S_z / A
        move(edges, first, last, y_c, z_c, 0.0)
        _, _, _, Iy, Iz, Iyz, _ = integrals(edges, first, last)
        Wpl_u = Wpl_y = plastic_work(edges, first, last, A, 0.0, 1.0)
        Wpl_v = Wpl_z = plastic_work(edges, first, last, A, 1.0, 0.0)
        skew = may_turn[i] > 0 and abs(Iyz) > 1e-9 * math.sqrt(Iy * Iz)
        alpha = 0.5 * math.atan2(-2.0 * Iyz, Iy - Iz) if skew else 0.0
        move(edges, first, last, 0.0, 0.0, alpha)
        _, _, _, Iu, Iv, _, wagner = integrals(edges, first, last)
        if may_turn[i] > 0:
            Wpl_u = free_modulus(edges, first, last, A, 0.0, 1.0, 2.0 * math.sqrt(Iu / Iv))
            Wpl_v = free_modulus(edges, first, last, A, 1.0, 0.0, 2.0 * math.sqrt(Iv / Iu))
        found = (A, y_c, z_c, Iy, Iz, Iyz, Wpl_y, Wpl_z, alpha, Iu, Iv, Wpl_u, Wpl_v, wagner)
        for field in range(len(found)):
            out[i, field] = found[field]
