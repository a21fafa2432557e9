"""What a PyNite analysis leaves out or gets wrong without an error, mostly under P-Delta."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from slank.kernels.engine.lanes import Floats

# Shares of an element's Euler load: of axial force that P-Delta misplaces, and of N in a deflection.
MISPLACED, BOWING = 0.01, 0.04
# With a release at one end, the geometric stiffness lacks about this share of N.
RELEASED = 0.25
MINOR_MOMENT = 0.05  # of the moment about the other axis
NO_MOMENT = 1e-5  # of N L
SLACK = "it is slack in {!r}, where PyNite drops the loads along it"
UNSTABLE = "the model is above its critical load in {!r}. Stiffen it, or add its restraints"
COARSE = "PyNite's P-Delta is inexact for {}. Add a node {}"


class _Plane(NamedTuple):
    """Of bending: the places of its shears and moments among an element's twelve end forces."""

    inertia: str
    shears: list[int]
    moments: list[int]


_PLANES = (_Plane("Iz", [1, 7], [5, 11]), _Plane("Iy", [2, 8], [4, 10]))


def _mean_axial(part: Any, combo: str) -> float:
    """As P-Delta takes it, with tension positive."""
    moved = part.d(combo)[:, 0]
    return float((moved[6] - moved[0]) / part.L() * part.material.E * part.section.A)


def sway_shears(part: Any, combo: str) -> tuple[float, float]:
    """N times the turn of the chord, which makes the moments along an element meet its P-Delta end moments.

    PyNite's own second-order moments are approximate and miss the far end's, by 40 % in a sway column at
    half its critical load. The bow between the ends is left to the member check of 6.3.3.
    """
    if part.model.solution != "P-Delta":
        return 0.0, 0.0
    ends, length = part.kg(_mean_axial(part, combo)) @ part.d(combo)[:, 0], part.L()
    return (ends[5] + ends[11]) / length - ends[1], -(ends[4] + ends[10]) / length - ends[2]


def _parts(model: Any, combo: str) -> Iterator[tuple[Any, Any]]:
    for member in model.members.values():
        if member.active[combo]:
            yield from ((member, part) for part in member.sub_members.values())


def _geometric_stiffness(part: Any, combo: str) -> Floats:
    """In global axes. Twist is left out, since PyNite has no warping stiffness to hold it.

    So is a weak plane in which nothing moves: a plane frame has its restraints in the member table alone.
    """
    moved, kept = part.d(combo)[:, 0], np.zeros(12)
    for plane in _PLANES:
        own = plane.shears + plane.moments
        strong = getattr(part.section, plane.inertia) >= max(part.section.Iy, part.section.Iz)
        kept[own] = strong or np.abs(moved[own]).max() > 1e-9 * np.abs(moved).max()
    turn = kept[:, None] * part.T()
    return np.asarray(turn.T @ part.kg(_mean_axial(part, combo)) @ turn)


def is_stable(model: Any, combo: str) -> bool:
    """Whether the stiffness is positive definite. If not, P-Delta returns a sway against the load."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    parts, elastic = (
        [part for _, part in _parts(model, combo)],
        model.Ke(combo, check_stability=False).tocsr(),
    )
    free = [
        6 * node.ID + k
        for node in model.nodes.values()
        for k, way in enumerate(("DX", "DY", "DZ", "RX", "RY", "RZ"))
        if not getattr(node, f"support_{way}") and getattr(node, f"Enforced{way}") is None
    ]
    if not free or not parts:
        return True
    ends = np.array([[6 * n.ID + k for n in (part.i_node, part.j_node) for k in range(6)] for part in parts])
    values = np.ravel([_geometric_stiffness(part, combo) for part in parts])
    geometric = sparse.csr_matrix((values, (ends.repeat(12), np.tile(ends, 12).ravel())), elastic.shape)
    # The small diagonal keeps the pivot of an unloaded mechanism, such as a member's spin, positive.
    whole = (elastic + geometric + sparse.diags(1e-12 * elastic.diagonal())).tocsr()[free][:, free].tocsc()
    try:
        factors = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:  # singular
        return False
    return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())


def _bent_planes(part: Any, combo: str) -> list[tuple[_Plane, float]]:
    """Each with the element's Euler load in it."""
    part.shear("Fy", 0.0, combo)  # builds the segments for this combination
    peaks = [
        max(
            abs(s.moment(x) - sway * (s.x1 + x))
            for s in segments
            for x in (0, s.length() / 2, s.length())
            if s.length()
        )
        for segments, sway in zip((part.SegmentsZ, part.SegmentsY), sway_shears(part, combo), strict=True)
    ]
    least = max(MINOR_MOMENT * max(peaks), NO_MOMENT * abs(_mean_axial(part, combo)) * part.L())
    per_inertia = np.pi**2 * part.material.E / part.L() ** 2
    return [
        (plane, per_inertia * getattr(part.section, plane.inertia))
        for plane, peak in zip(_PLANES, peaks, strict=True)
        if peak > least
    ]


def _inexact(part: Any, combo: str) -> str:
    """P-Delta takes each element's mean axial force, and condenses its releases without the stiffness."""
    N, released = _mean_axial(part, combo), np.array(part.Releases)
    uneven = 0.0
    if part.PtLoads or part.DistLoads:
        uneven = np.mean([abs(part.axial((k + 0.5) / 20 * part.L(), combo) + N) for k in range(20)])
    for plane, euler in _bent_planes(part, combo):
        if uneven > MISPLACED * euler:
            return COARSE.format("an axial load along it", "at that load")
        one_sided = released[plane.moments].sum() == 1 or released[plane.shears].any()
        if one_sided and -RELEASED * N > MISPLACED * euler:
            return COARSE.format("a release at one end", "near that end")
    return ""


def _carries_load(member: Any, factors: dict[Any, float]) -> bool:
    """Besides its own weight."""
    points = [load[3] for load in member.PtLoads if load[1]]
    lines = [load[5] for load in member.DistLoads if (load[1] or load[2]) and not load[6]]
    return any(map(factors.get, points + lines))


def doubts(model: Any, combos: list[str]) -> dict[Any, str]:
    """Why members cannot be verified with the results of these combinations, by their names."""
    found: dict[Any, str] = {}
    for combo in combos:
        for name, member in model.members.items():
            if not member.active[combo] and _carries_load(member, model.load_combos[combo].factors):
                found.setdefault(name, SLACK.format(combo))
        if model.solution == "P-Delta":
            if not is_stable(model, combo):
                return dict.fromkeys(model.members, UNSTABLE.format(combo))
            for member, part in _parts(model, combo):
                if member.name not in found and (reason := _inexact(part, combo)):
                    found[member.name] = reason
    return found


def bowing(model: Any, combos: list[str]) -> list[Any]:
    """The members whose compression adds to their deflection between two nodes."""
    return [
        member.name
        for combo in combos
        for member, part in _parts(model, combo)
        for _, euler in _bent_planes(part, combo)
        if -_mean_axial(part, combo) > BOWING * euler
    ]
