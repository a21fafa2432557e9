"""Shapes of twist that fit fixed ends and cantilevers, and their integrals over a diagram's nodes.

The shapes are polynomials that meet the end conditions. An end that cannot warp adds an exponential, since a
section with little I_w turns within a short distance of it. They are then combined so that the St Venant
stiffness is the unit matrix and the warping stiffness is diagonal, as both are for sines.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from slank.kernels.engine.lanes import Floats
from slank.kernels.engine.pivots import upper_triangle
from slank.kernels.fields import CELLS, SHAPES

END_ZONE = 0.01  # the decay length of the exponential, as a share of the span


class TwistShapes(NamedTuple):
    """The fields that `FittedJob` adds to `Job`. The lowest shape comes last."""

    warping_stiffness: Floats
    wagner: Floats
    height: Floats
    square: Floats
    in_plan: Floats


def _functions(x: Floats, derivative: int, polynomials: int, fixed: list[float]) -> Floats:
    """Legendre's polynomials on 0 to 1, and an exponential for each `fixed` end, as (function, x)."""
    found = legendre.legval(2 * x - 1, legendre.legder(np.eye(polynomials), derivative, scl=2))
    zones = [np.exp(-np.abs(x - end) / END_ZONE) * ((2 * end - 1) / END_ZONE) ** derivative for end in fixed]
    return np.vstack([found, *zones])


@cache
def twist_shapes(cantilever: bool, warping_ends: int, plan_ends: int) -> TwistShapes:
    """Where only one end is fixed, it is the start."""
    held = [0.0] if cantilever else [0.0, 1.0]
    fixed, polynomials = held[:warping_ends], SHAPES + len(held)
    nodes, (points, weights) = np.linspace(0, 1, CELLS + 1), legendre.leggauss(8)
    x, dx = (nodes[:-1, None] + (points + 1) / (2 * CELLS)).ravel(), np.tile(weights / (2 * CELLS), CELLS)

    def at(places: Floats, derivative: int) -> Floats:
        return _functions(places, derivative, polynomials, fixed)

    conditions = np.hstack([at(np.array(held), 0), at(np.array(fixed), 1)])
    mix = np.linalg.svd(conditions)[0][:, -SHAPES:].T
    slope = mix @ at(x, 1) / math.pi
    mix = np.linalg.solve(np.linalg.cholesky((slope * dx) @ slope.T), mix)
    curvature = mix @ at(x, 2) / math.pi**2
    stiffness, modes = np.linalg.eigh((curvature * dx) @ curvature.T)
    mix = modes.T[::-1] @ mix
    twist, slope, at_nodes = mix @ at(x, 0), mix @ at(x, 1) / math.pi, mix @ at(nodes, 0) / math.pi
    hats = np.maximum(1 - CELLS * np.abs(x[:, None] - nodes), 0) * dx[:, None]
    i, k = np.array(upper_triangle(SHAPES)).T
    # Orthonormal shapes of the sideways moment that ends fixed in plan can supply.
    lines = ((0 * x, 0 * x), (math.sqrt(3) * (1 - x), 0 * x), (math.sqrt(3) * (2 * x - 1), 1 + 0 * x))[
        plan_ends
    ]
    return TwistShapes(
        stiffness[::-1],
        2 * (slope[i] * slope[k]) @ hats,
        -at_nodes[i] * at_nodes[k],
        (twist[i] * twist[k]) @ hats,
        np.vstack([(twist * line) @ hats for line in lines]),
    )
