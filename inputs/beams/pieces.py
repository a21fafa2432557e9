"""A member cut at its supports into pieces, each of which is checked as a member of its own.

Cutting a beam only removes restraint, so a piece never has a higher M_cr than in the whole beam. An overhang
beyond its last restraint is a cantilever whose root is free to warp.
"""

import dataclasses
import itertools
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
        own = {
            "length": end - start,
            "support": "cantilever" if free else "simple",
            "restraints": [x - start for x in held if start + NEAR < x < end - NEAR],
            "restraint_spacing": None,
            "openings": [
                dataclasses.replace(o, x=o.x - start) for o in member.openings if start <= o.x < end
            ],
        }
        piece = within(f"from {start:g} to {end:g} m", dataclasses.replace, member, **shared | own)
        found.append(Piece(piece, start, end, sum(x < start + 1e-6 for x in ends) - 1, free and start == 0))
    return found
