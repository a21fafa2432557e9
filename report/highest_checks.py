"""The highest value of each check along a member. An Explanation has only those at the governing place."""

import math
from collections.abc import Iterator

import numpy as np

from slank.catalogue.shapes import geometry
from slank.checks.calculation.names import DESCRIPTIONS
from slank.checks.explain import Explanation, split_stations
from slank.checks.planning.lane_sets import Lanes
from slank.checks.planning.problem import Problem
from slank.kernels import fields
from slank.kernels.drivers import REPEAT, utilisations
from slank.kernels.engine.lanes import LANES, Floats, new_blocks, rows
from slank.kernels.verdict import FIRST_UNVERIFIED, Check

_PAIR = rows(fields.Pair)


def _without_repeats(problem: Problem, prepared: Floats, sets: list[Lanes]) -> Iterator[Lanes]:
    for lanes in sets:
        if REPEAT not in lanes.stages:
            yield lanes
            continue
        for lane in range(lanes.count):
            yield from split_stations(problem, prepared, lanes.single(lane))


def highest_checks(found: Explanation) -> dict[str, float]:
    """The highest value of each check over all stations and segments of the explained case."""
    problem, highest = found.problem, np.zeros(len(DESCRIPTIONS))
    prepared = problem.prepare(geometry([found.section]))
    pairs, wanted = new_blocks(fields.Pair), [_PAIR[f"check.{check.value}"] for check in DESCRIPTIONS]
    for batch in range(len(problem.batches)):
        for lanes in _without_repeats(problem, prepared, problem.lanes(batch, found.section.mass)):
            for loads, first in zip(lanes.whole()[:, None], range(0, lanes.count, LANES), strict=True):
                pairs[:] = math.nan
                utilisations(lanes.stages, prepared, np.arange(1), loads, problem.job, pairs)
                highest = np.fmax(highest, np.fmax.reduce(pairs[0, wanted, : lanes.count - first], axis=1))
    named = {
        check.name: value for check, value in zip(DESCRIPTIONS, highest.tolist(), strict=True) if value > 0
    }
    if found.state.p.governing >= FIRST_UNVERIFIED:  # a verdict on the section, which no check records
        named[Check(int(found.state.p.governing)).name] = found.utilisation
    return named
