"""The ledge load that follows from actions."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from slank.catalogue.errors import InputError
from slank.inputs.action import VARIABLE, Action
from slank.inputs.combinations import Combination
from slank.inputs.member import Ledge, Member
from slank.kernels.engine.lanes import Floats

_SHARES = {"left": (1.0, 0.0), "right": (0.0, 1.0), "both": (0.5, 0.5)}


def _intensities(action: Action, length: float) -> tuple[float, float]:
    """The least and the most of its line load along the member. A variable one may be absent from a span."""
    stretches = action.stretches(length)
    ends = np.unique([0.0, length, *(min(x, length) for line in stretches for x in line[:2])])
    at = np.concatenate([ends[:-1] + 1e-7, ends[1:] - 1e-7])
    total = sum((np.interp(at, line[:2], line[2:], 0.0, 0.0) for line in stretches), np.zeros(len(at)))
    total = np.append(total, 0.0) if action.kind in VARIABLE else total
    return float(total.min()), float(total.max())


def with_ledge_load(member: Member, actions: Sequence[Action], combinations: Sequence[Combination]) -> Member:
    """With the largest load on one side, and difference between the sides, of all combinations."""
    resting = [action for action in actions if action.ledge]
    if not resting:
        if member.ledge and member.ledge.load is None:
            raise InputError("the ledge has no load. Give it one, or say which actions rest on a ledge.")
        return member
    if not member.ledge or member.ledge.load is not None:
        raise InputError(
            f"{resting[0].name!r} rests on a ledge, so give the member a ledge with a lever and no load"
        )
    factors = np.array(
        [[c.factors.get(a.name, 0.0) for a in resting] for c in combinations if c.limit_state == "ULS"]
    )
    ranges = np.array([_intensities(action, member.length) for action in resting])
    left, right = np.array([_SHARES[str(action.ledge)] for action in resting]).T

    def largest(shares: Floats) -> float:
        ends = shares[:, None] * ranges
        return float(max((factors @ ends.max(axis=1)).max(), -(factors @ ends.min(axis=1)).min()))

    difference = largest(left - right)
    load = max(largest(left), largest(right), difference)
    ledge = Ledge(load, member.ledge.lever, other=load - difference) if load else None
    return dataclasses.replace(member, ledge=ledge)
