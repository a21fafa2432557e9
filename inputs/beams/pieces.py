"""A member cut at its supports into pieces, each of which is checked as a member of its own.

Cutting a beam only removes restraint, so a piece never has a higher M_cr than in the whole beam. An overhang
beyond its last restraint is a cantilever whose root is free to warp.
"""

import dataclasses
import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple

from slank.catalogue.errors import InputError, within
from slank.inputs.member import Member

# m. A restraint this near to a support or a tip is left out, as it would cut off a sliver.
NEAR = 2e-3


class Piece(NamedTuple):
    """From `start` to `end` along the whole member. `span` counts the overhangs too."""

    member: Member
    start: float
    end: float
    span: int
    root_at_end: bool = False


def with_end_bearing(piece: Piece, loaded: Iterable[float]) -> Piece:
    """Towards a free end the web has less to spread a force over, so the bearing is of type (c) there.

    `loaded` are the places of the point loads, in m. The one nearest the tip sets c.
    """
    bearing, tip = piece.member.bearing, piece.start if piece.root_at_end else piece.end
    distances = [1e3 * abs(x - tip) for x in loaded if piece.start <= x <= piece.end]
    if piece.member.support != "cantilever" or not bearing or bearing.kind == "c" or not distances:
        return piece
    if bearing.kind == "b":
        raise InputError("a point load on a cantilever or an overhang needs a bearing of kind 'a' or 'c'")
    own = dataclasses.replace(bearing, kind="c", c=max(min(distances) - 0.5 * bearing.ss, 0.0))
    return piece._replace(member=dataclasses.replace(piece.member, bearing=own))


def cut(member: Member) -> list[Piece]:
    ends, (left, right) = member.span_ends, member.free_tips
    limit = member.deflection_limit or member.deflection_limit_variable
    shared: dict[str, Any] = {"supports": (), "deflection_limit": limit}
    shared |= {"deflection_limit_variable": None, "fire_temperature": None}
    if len(ends) == 2:
        return [Piece(dataclasses.replace(member, **shared), 0.0, member.length, 0)]
    for opening, x in itertools.product(member.openings, ends[1:-1]):
        if opening.edges[0] <= 1e3 * x <= opening.edges[1]:
            raise InputError(f"the opening at x = {opening.x:g} m lies over the support at {x:g} m")
    shared |= {name: member.buckling_lengths[name] for name in ("Lcr_y", "Lcr_z", "Lcr_T")}
    held = sorted([*ends[1:-1], *(x for x in member.edges if all(abs(x - end) > NEAR for end in ends))])
    inner = [*ends[1:-1], *held[:1] * bool(left), *held[-1:] * bool(right)]
    found = []
    for start, end in itertools.pairwise([0.0, *sorted({round(x, 6) for x in inner}), member.length]):
        free = (start == 0 and left > 0) or (end == member.length and right > 0)
        span = sum(x < start + 1e-6 for x in ends) - 1
        own = {
            "length": end - start,
            "support": "cantilever" if free else "simple",
            "restraints": [x - start for x in held if start + NEAR < x < end - NEAR],
            "restraint_spacing": None,
            "panels": None,
            "stiffener_spacing": member.panel_length(span) or None,
            "openings": [
                dataclasses.replace(o, x=o.x - start) for o in member.openings if start <= o.x < end
            ],
        }
        piece = within(f"from {start:g} to {end:g} m", dataclasses.replace, member, **shared | own)
        found.append(Piece(piece, start, end, span, free and start == 0))
    return found


def effective_lengths(member: Member, span: int = 0) -> tuple[float, float, float]:
    """L_e of EN 1993-1-5 Figure 3.1, in m: between free ends, in a span with hogging ends, and at its
    supports.

    A member on its own may be a part of a frame, and is taken to have neighbours as long as itself.
    """
    lengths, (left, right) = [b - a for a, b in itertools.pairwise(member.span_ends)], member.overhangs
    own, last = lengths[span], len(lengths) - 1
    if member.support == "cantilever" or (left and span == 0) or (right and span == last):
        return 2 * own, 2 * own, 2 * own
    spans = range(bool(left), last + 1 - bool(right))
    beside = min((lengths[other] for other in (span - 1, span + 1) if other in spans), default=own)
    outer = last > 0 and span in (0, last) and member.support == "simple"
    return own, (0.85 if outer else 0.7) * own, 0.25 * (own + beside)
