"""Runs one lane through its stages, and reads back every field that they wrote."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from slank.checks.calculation.values import State
from slank.checks.planning.lane_sets import Lanes
from slank.checks.planning.problem import Problem
from slank.kernels import fields
from slank.kernels.drivers import OWN_LOAD, REPEAT, utilisations
from slank.kernels.engine.lanes import Floats, new_blocks, read
from slank.kernels.member import interaction
from slank.kernels.section import concurrent, ledge, resistance

TIE = 1 + 1e-12  # utilisations within this ratio differ only by rounding, as those of a mirrored diagram do


def fields_of(problem: Problem, prepared: Floats, lane: Lanes) -> tuple[Floats, Floats]:
    """Of the load and the pair. It runs on a block of NaN, so that what stays NaN was not computed."""
    pairs, blocks = new_blocks(fields.Pair), lane.whole()
    pairs[:] = math.nan
    utilisations(lane.stages, prepared, np.arange(1), blocks, problem.job, pairs)
    return blocks[0, :, 0].copy(), pairs[0, :, 0].copy()


def as_state(prepared: Floats, lane: Lanes, load: Floats, pair: Floats, *, native: bool = True) -> State:
    """In Python's floats, or else in numpy's, on which a rule can run and divide by zero."""
    items: Callable[[Floats], Iterator[float]] = (lambda values: iter(values.tolist())) if native else iter
    s, p = read(fields.Section, items(prepared[0])), read(fields.Pair, items(pair))
    q = read(fields.Load, itertools.chain(items(load), itertools.repeat(0.0)))
    return State(s, p.own_load if OWN_LOAD in lane.stages else q, p)


def shown(state: State) -> State:
    """Put the values of fire, of a held flange and of LTB about z under the usual names."""
    s, q, p = state
    if p.fire.y.per_chi > 0:
        s.y, s.z, s.T, s.alpha_y = p.fire.y, p.fire.z, p.fire.T, p.fire.alpha
        s.alpha_z = s.alpha_LT = s.alpha_y
    if p.held.counts > 0:
        _show_held_flange(q, p)
    if p.ltb_z.utilisation > 0 and not q.My:
        p.M_cr, p.lambda_LT, p.per_chi_LT = p.ltb_z.M_cr, p.ltb_z.slenderness, p.ltb_z.per_chi
        p.per_My_Rk = p.per_Mz_Rk / p.per_chi_LT
        p.M_cr_0, p.z_j, s.z_g, p.f, s.alpha_LT = p.M_cr, 0.0, math.nan, 1.0, math.nan
    if q.k_E:
        s.per_N_c /= p.fire.k_column * q.gamma_M0
    return state


def _show_held_flange(q: fields.Load, p: fields.Pair) -> None:
    held = p.held
    gain = held.unheld / held.utilisation if held.unheld < held.utilisation else 1.0
    if gain < 1 and held.M_Ed * p.M_cr >= abs(q.My) * held.M_cr:
        held.counts = 0.0  # the member has a higher M_cr without the restraint, by its ends or its C1
        return
    p.M_cr, p.lambda_LT, p.per_My_Rk, p.f = held.M_cr, held.slenderness, held.per_M_Rk, 1.0
    p.per_chi_LT = held.per_chi * gain


def trace(problem: Problem, prepared: Floats, lane: Lanes) -> State:
    return shown(as_state(prepared, lane, *fields_of(problem, prepared, lane)))


def lower_annex(problem: Problem, prepared: Floats, lane: Lanes) -> Lanes:
    """Where both annexes run and B is the lower, the lane without A, so that it keeps the factors of B."""
    if interaction.lower_method not in lane.stages:
        return lane
    p = trace(problem, prepared, lane).p
    if (p.eq_6_61, p.eq_6_62) != (p.other_6_61, p.other_6_62):
        return lane
    first, last = map(lane.stages.index, (interaction.remember_method, interaction.lower_method))
    return dataclasses.replace(lane, stages=lane.stages[:first] + lane.stages[last + 1 :])


def without_stations(lanes: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Of lanes that loop over stations: with the peaks together, the member alone, and one station."""
    stages, again = lanes.stages, lanes.stages.index(REPEAT)
    station = (
        ledge.twist_by_ledge if s is ledge.twist_at_first_station else s for s in stages[again + 1 : -1]
    )
    joined = (concurrent.set_peaks_aside, concurrent.plan_stations)
    member = stages[: stages.index(resistance.resistance)] + stages[stages.index(joined[0]) : again]
    return (
        dataclasses.replace(lanes, stages=stages[:again]),
        dataclasses.replace(lanes, stages=tuple(stage for stage in member if stage not in joined)),
        dataclasses.replace(lanes, stages=(OWN_LOAD, *station)),
    )


def split_stations(problem: Problem, prepared: Floats, lane: Lanes) -> list[Lanes]:
    """Split a lane that loops over stations, so that each lane's fields belong to one set of forces."""
    if REPEAT not in lane.stages:
        return [lane]
    peaks, member, station = without_stations(lane)
    if not trace(problem, prepared, peaks).p.walks > 0:
        return [peaks]
    stations = dataclasses.replace(station.single(0), count=concurrent.STATIONS)
    stations.set("station", np.arange(float(concurrent.STATIONS)))
    return [stations, member]
