"""Where the stiffeners between web panels stand, and whether an opening is in their way."""

from collections.abc import Iterable

import numpy as np

from slank.catalogue.errors import InputError
from slank.inputs.member import Member

SAME_PLACE = 1e-3  # m
ROOM = 0.03  # m from a stiffener's centre to an opening's edge, for half a flat and its weld


def stiffeners_in(member: Member, span: int) -> list[float]:
    """The stiffeners within a span. An overhang counts from its support, and has one at its tip."""
    (start, end), a = member.span_ends[span : span + 2], member.panel_length(span)
    if not a:
        return []
    steps = a * np.arange(1, np.ceil((end - start - SAME_PLACE) / a))
    if span == 0 and member.overhangs[0]:
        return [0.0, *(end - steps[::-1]).tolist()]
    free = member.support == "cantilever" or (end == member.length and member.overhangs[1])
    return [*(start + steps).tolist(), *[end] * bool(free)]


def in_openings(member: Member, places: Iterable[float]) -> list[float]:
    """Those of the `places`, in m, at which a stiffener would cross an opening."""
    edges = [opening.edges for opening in member.openings]
    return [x for x in places if any(start / 1e3 - ROOM < x < end / 1e3 + ROOM for start, end in edges)]


def panels_in_openings(member: Member) -> list[float]:
    spans = range(len(member.span_ends) - 1) if member.openings else ()
    return in_openings(member, (x for span in spans for x in stiffeners_in(member, span)))


def check_clear_of_openings(member: Member) -> None:
    if crossing := panels_in_openings(member):
        raise InputError(
            f"the stiffener at x = {round(crossing[0], 3):g} m would cross a web opening. "
            "Move the opening, or give other panels."
        )
