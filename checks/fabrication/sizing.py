"""The stiffeners of many sections at once, and the bearing length of one that has none."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slank.catalogue.shapes import GEOMETRY
from slank.checks.fabrication.sites import Site
from slank.checks.planning.job_values import JOB
from slank.checks.planning.problem import Problem
from slank.kernels import fields
from slank.kernels.drivers import addresses, run_rows
from slank.kernels.engine.lanes import LANES, Floats, new_blocks, read, rows
from slank.kernels.member.stiffeners import patch_utilisation, size_stiffener
from slank.kernels.section.patch import TYPE_A, TYPE_B, TYPE_C, has_patch_rule

SIZED = rows(fields.Sized)
BEARING_STEP = 5.0  # mm


class Flats(NamedTuple):
    """The stiffeners at some places, with a value for each section. `b` is 0 where there are none."""

    site: Site
    pairs: int  # at each place: 2 for a rigid end post
    utilisation: Floats
    b: Floats
    t: Floats
    throat: Floats


def whole_length(problem: Problem) -> float:
    return (problem.table.beams.stages[0].member if problem.table.beams else problem.member).length


def site_job(problem: Problem, site: Site) -> Floats:
    job = problem.job.copy()
    job[JOB["stiffener_spacing"]] = 1e3 * site.spacing
    job[JOB["rigid_end_post"]] = site.values.get("post", 0.0)
    return job


def _sized(problem: Problem, site: Site, prepared: Floats) -> Floats:
    out, values = np.empty((len(prepared), SIZED["throat"] + 1)), np.resize(site.row(), (1, 1, LANES))
    S, work, which = new_blocks(fields.Section), new_blocks(fields.Sized), np.arange(len(prepared))
    run_rows(
        addresses((size_stiffener,)), prepared, which, S, values, work, site_job(problem, site), work, out
    )
    return out


def size_flats(problem: Problem, sites: Sequence[Site], prepared: Floats) -> list[Flats]:
    """`prepared` has a row of `fields.Section` for each section."""
    found: dict[tuple[float, ...], Flats] = {}
    for site in sites:
        out = _sized(problem, site, prepared)
        # The checks take the exact forces, so where the bound is too much for any flats, those decide.
        failing = (out[:, 0] > problem.settings.max_utilisation) & np.isfinite(out[:, 0])
        for i in np.flatnonzero(failing & site.is_loose).tolist():
            out[i] = _sized(problem, site.for_area(prepared[i, GEOMETRY["A"]]), prepared[i : i + 1])[0]
        if other := found.get(site.places):
            # The heavier flats need not be the stiffer. The larger of each size is in stock, and fits.
            out = np.maximum(out, np.array(other[2:]).T)
        found[site.places] = Flats(site, 1 + bool(site.values.get("post")), *out.T)
    return list(found.values())


def bearing_length(problem: Problem, site: Site, prepared: Floats) -> float | None:
    """The least stiff length in mm that the bare web needs at a support.

    It is inf if none is enough, and None where there is no rule: in fire, and for most shapes.
    """
    s = read(fields.Section, iter(prepared.tolist()))
    if site.values["hot"] or not has_patch_rule(s):
        return None
    job, place = read(fields.Job, iter(site_job(problem, site))), read(fields.Site, iter(site.row()))
    kind = TYPE_B if site.values.get("opposed") else TYPE_A
    length = whole_length(problem)
    if 1e3 * min(site.places[0], length - site.places[0]) < s.panel[0].h_w:  # a short overhang is an end too
        kind = TYPE_C
    with np.errstate(divide="ignore"):
        # The resistance jumps where m_2 drops out, so take the length from which all longer ones pass.
        lengths = np.arange(0.0, s.panel[0].h_w, BEARING_STEP)[::-1]
        failing = next(
            (s_s for s_s in lengths if patch_utilisation(s, job, place, s_s, kind) > job.cap), None
        )
    return 0.0 if failing is None else math.inf if failing == lengths[0] else float(failing + BEARING_STEP)
