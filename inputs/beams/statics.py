"""A prismatic beam on rigid supports, in kN and m. Loads and deflections are positive downward.

The line load is linear between two nodes, so integrating it from the start is exact. The reactions, and the
moment, slope and deflection at the start, follow from the conditions at the supports and at the end.
"""

from typing import NamedTuple

import numpy as np

from slank.kernels.engine.lanes import Floats, Ints


class Loading(NamedTuple):
    """A row for each case: the line load at both ends of each cell, and the force at each node."""

    at_start: Floats
    at_end: Floats
    points: Floats


class Response(NamedTuple):
    """Each has a row for each load case, and a column for each node.

    The deflection is sag / (E I) + shear_sag / (G A_v), to first order in the second term.
    """

    M: Floats
    V_before: Floats
    V_after: Floats
    sag: Floats
    slope: Floats  # of the sag
    shear_sag: Floats
    reaction: Floats  # upward; 0 where there is no support
    point_load: Floats


def _running(steps: Floats) -> Floats:
    return np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))


def _integrate(x: Floats, loading: Loading, start: Floats) -> Floats:
    """M, V before and after each node, the sag and its slope.

    `start` has M, the slope and the sag at x = 0.
    """
    (q_1, q_2, points), d = loading, np.diff(x)
    after = -_running(0.5 * (q_1 + q_2) * d) - np.cumsum(points, axis=1)
    V = after[:, :-1]
    M = start[:, :1] + _running(V * d - (2 * q_1 + q_2) * d**2 / 6)
    slope = start[:, 1:2] - _running(M[:, :-1] * d + V * d**2 / 2 - (3 * q_1 + q_2) * d**3 / 24)
    bending = M[:, :-1] * d**2 / 2 + V * d**3 / 6 - (4 * q_1 + q_2) * d**4 / 120
    return np.array([M, after + points, after, start[:, 2:] + _running(slope[:, :-1] * d - bending), slope])


def solve(x: Floats, supports: Ints, clamped: tuple[bool, bool], loading: Loading) -> Response:
    """`supports` are nodes. `clamped` says which of the two ends cannot turn."""
    count = len(supports)
    lifts, none = np.zeros((count + 3, len(x))), np.zeros((count + 3, len(x) - 1))
    lifts[np.arange(count), supports] = 1.0
    unknowns = _integrate(x, Loading(none, none, -lifts), np.eye(count + 3)[:, count:])
    loaded = _integrate(x, loading, np.zeros((len(loading.points), 3)))

    def conditions(state: Floats) -> Floats:
        """What has to be 0: the sag at each support, the shear beyond the end, and a slope or moment at each
        end.
        """
        M, _, after, sag, slope = state
        ends = [(slope if held else M)[:, node] for held, node in zip(clamped, (0, -1), strict=True)]
        return np.vstack([sag[:, supports].T, after[:, -1], *ends])

    matrix = conditions(unknowns)
    amounts = np.linalg.solve(matrix, -conditions(loaded)).T
    M, before, after, sag, slope = loaded + amounts @ unknowns
    # Shear alone would deflect the beam by M / (G A_v). Bending brings that back to the supports.
    back = np.linalg.solve(matrix, -np.pad(M[:, supports].T, ((0, 3), (0, 0)))).T
    return Response(M, before, after, sag, slope, M + back @ unknowns[3], amounts @ lifts, loading.points)
