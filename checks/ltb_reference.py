"""The reference for M_cr: thin-walled beam elements and SciPy's eigenvalue solver.

It shares nothing with the kernels. Sideways deflection and twist are both unknowns, the transverse load is
given rather than read from the diagram, and restraints may lie anywhere, so continuity counts.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import scipy.linalg

from slank.kernels.engine.lanes import Floats, Ints
from slank.kernels.section.material import E, G

SWAY, TURN, TWIST, WARP = range(4)
FORK, CLAMP = (SWAY, TWIST), (SWAY, TURN, TWIST, WARP)


@dataclass(frozen=True)
class Beam:
    """A prismatic beam in N and mm. `moment(x)` is positive in sagging and loads are positive downward.

    `held` gives the degrees of freedom that are fixed at each position. `breaks` are further places
    where the diagram jumps or kinks. `held_at` is the height above the shear centre of a line that is held
    sideways all along.
    """

    length: float
    Iz: float
    It: float
    Iw: float
    moment: Callable[[Floats], Floats]
    held: Mapping[float, Sequence[int]]
    z_j: float = 0.0
    z_g: float = 0.0
    line_load: Callable[[Floats], Floats] = np.zeros_like
    point_loads: Mapping[float, float] = field(default_factory=dict)
    breaks: Sequence[float] = ()
    G: float = G
    held_at: float | None = None


def _nodes(beam: Beam, elements: int) -> Floats:
    marks = np.unique([0.0, beam.length, *beam.held, *beam.point_loads, *beam.breaks])
    counts = np.ceil(np.diff(marks) / beam.length * elements).astype(int)
    stretches = [
        np.linspace(a, b, n, endpoint=False) for a, b, n in zip(marks, marks[1:], counts, strict=False)
    ]
    return np.append(np.concatenate(stretches), beam.length)


def _shapes(s: Floats, h: Floats) -> list[Floats]:
    """Cubic shape functions and their two derivatives, as (element, point, function)."""
    cubics = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], float).T
    scale = h[:, None, None] ** np.array([0, 1, 0, 1])
    polynomial = np.polynomial.polynomial
    return [
        polynomial.polyval(s, polynomial.polyder(cubics, d)).T * scale / h[:, None, None] ** d
        for d in range(3)
    ]


def critical_factor(beam: Beam, elements: int = 40) -> float:
    """The least positive factor on the loads at which the beam buckles sideways."""
    nodes, (points, weights) = _nodes(beam, elements), np.polynomial.legendre.leggauss(4)
    h, s = np.diff(nodes), 0.5 * (points + 1)
    x, dx = nodes[:-1, None] + h[:, None] * s, 0.5 * h[:, None] * weights
    value, slope, curvature = _shapes(s, h)
    first = 4 * np.arange(len(h))[:, None]
    sway, twist = first + np.array([0, 1, 4, 5]), first + np.array([2, 3, 6, 7])
    elastic, geometric = np.zeros((2, 4 * len(nodes), 4 * len(nodes)))

    def add(matrix: Floats, rows: Ints, columns: Ints, density: Floats | float, a: Floats, b: Floats) -> None:
        np.add.at(
            matrix, (rows[:, :, None], columns[:, None, :]), np.einsum("ep,epi,epk->eik", density * dx, a, b)
        )

    M = beam.moment(x)
    add(elastic, sway, sway, E * beam.Iz, curvature, curvature)
    add(elastic, twist, twist, E * beam.Iw, curvature, curvature)
    add(elastic, twist, twist, beam.G * beam.It, slope, slope)
    add(geometric, sway, twist, M, curvature, value)
    add(geometric, twist, sway, M, value, curvature)
    add(geometric, twist, twist, -2 * beam.z_j * M, slope, slope)
    add(geometric, twist, twist, beam.z_g * beam.line_load(x), value, value)

    def freedom(position: float, kind: int) -> int:
        return 4 * int(np.abs(nodes - position).argmin()) + kind

    for position, load in beam.point_loads.items():
        geometric[freedom(position, TWIST), freedom(position, TWIST)] += load * beam.z_g
    fixed = [freedom(position, kind) for position, kinds in beam.held.items() for kind in kinds]
    if beam.held_at is not None:
        # Sway is the height times the twist, and likewise their slopes, so holding either holds both.
        sways = np.flatnonzero(np.arange(len(elastic)) % 4 < TWIST)
        for matrix in (elastic, geometric):
            matrix[sways + TWIST] += beam.held_at * matrix[sways]
            matrix[:, sways + TWIST] += beam.held_at * matrix[:, sways]
        fixed += [*sways, *(i + TWIST for i in fixed if i % 4 < TWIST and beam.held_at)]
    free = np.delete(np.arange(len(elastic)), fixed)
    scale = np.diag(elastic)[free] ** -0.5
    pair = [matrix[np.ix_(free, free)] * np.outer(scale, scale) for matrix in (geometric, elastic)]
    largest = scipy.linalg.eigh(
        pair[0], pair[1], eigvals_only=True, subset_by_index=(len(free) - 1, len(free) - 1)
    )[0]
    return 1 / float(largest) if largest > 0 else np.inf
