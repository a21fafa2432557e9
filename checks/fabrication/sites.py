"""The places where a web may need a stiffener, with the largest forces that any case gives there."""

import dataclasses
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from slank.catalogue.shapes import DENSITY
from slank.checks.planning.lane_sets import Lanes
from slank.checks.planning.load_lanes import gamma_0
from slank.checks.planning.problem import Problem
from slank.inputs.beam_rows import patch_loads
from slank.inputs.beams.beam import Beam
from slank.inputs.load_table import LoadTable
from slank.inputs.member import Member
from slank.kernels import fields
from slank.kernels.engine.lanes import Floats, pack
from slank.kernels.member import fire
from slank.kernels.section import resistance

SUPPORT, POINT_LOAD, INTERMEDIATE = "support", "point load", "intermediate"
HEAVY = 1e6  # mm2. A force is convex in the area, so its chord from 0 to this lies above it.
SAME_PLACE = 1e-3  # m


@dataclass(frozen=True)
class Site:
    """Places that get the same stiffener. `values` has the fields of `fields.Site`.

    It also has `opposed`, which is above 0 where a point load stands over a support.
    """

    role: str
    places: tuple[float, ...]
    values: dict[str, float]
    spacing: float  # m; 0 without intermediate stiffeners

    def row(self) -> Floats:
        return pack(fields.Site, {name: value for name, value in self.values.items() if name != "opposed"})

    def force(self, area: float) -> float:
        return self.values["F.given"] + area * self.values["F.weight"]


def _factor(lanes: Lanes) -> Floats:
    """As the stage `stiffeners` takes it."""
    if lanes.field("k_E")[0]:
        return np.maximum(1 / lanes.field("k_p02"), lanes.field("per_k_w"))
    return np.maximum(lanes.field("gamma_M0"), lanes.field("gamma_M1"))


def _largest(problem: Problem, area: float) -> dict[str, float]:
    found = dict.fromkeys(("V", "M", "M_end", "N", "hot", "across"), 0.0)
    for batch in range(len(problem.batches)):
        for lanes in problem.lanes(batch, area * DENSITY):
            if resistance.resistance in lanes.stages:
                gamma, M = _factor(lanes), np.abs(lanes.field("My"))
                own = {
                    "V": np.abs(lanes.field("Vz")),
                    "M": M,
                    "M_end": M * (lanes.field("ends") != fields.FREE_ENDS),
                }
                own |= {"N": -lanes.field("N"), "hot": lanes.field("k_E")}
                own["across"] = sum(
                    (np.abs(lanes.field(name)) for name in ("Vy", "T", "F")), np.zeros(lanes.count)
                )
                found = {
                    name: max(found[name], float((gamma * values).max())) for name, values in own.items()
                }
    return found


def envelope(problem: Problem) -> dict[str, float]:
    """The largest V, M and M at an end, each as `given` and `weight`, and the largest compression N.

    `hot` is above 0 if a case is in fire, and `across` if one has Vy, T or F.
    """
    problem = problem.as_welded()  # for the lanes' `ends`
    light = _largest(problem, 0.0)
    heavy = _largest(problem, HEAVY) if problem.member.self_weight else light
    found = {name: light[name] for name in ("N", "hot", "across")}
    for name in ("V", "M", "M_end"):
        found |= {f"{name}.given": light[name], f"{name}.weight": max(heavy[name] - light[name], 0.0) / HEAVY}
    return found


def _between(member: Member, span: int) -> list[float]:
    """The stiffeners within a span. An overhang counts from its support, and has one at its tip."""
    (start, end), a = member.span_ends[span : span + 2], member.panel_length(span)
    if not a:
        return []
    steps = a * np.arange(1, np.ceil((end - start - SAME_PLACE) / a))
    if span == 0 and member.overhangs[0]:
        return [0.0, *(end - steps[::-1]).tolist()]
    free = member.support == "cantilever" or (end == member.length and member.overhangs[1])
    return [*(start + steps).tolist(), *[end] * bool(free)]


def _of_forces(problem: Problem) -> list[Site]:
    """The largest shear is each end's reaction, and the largest forces act at every stiffener."""
    member, most, a = problem.member, envelope(problem), problem.member.panel_length()
    common = {name: most[name] for name in ("V.given", "V.weight", "N", "hot")}
    end = {
        f"{to}.{part}": most[f"{name}.{part}"]
        for to, name in (("F", "V"), ("M", "M_end"))
        for part in ("given", "weight")
    }
    end |= {"at_end": 1.0, "support": 1.0, "required": bool(a) or member.end_post == "rigid"}
    inner = {
        "M.given": most["M.given"],
        "M.weight": most["M.weight"],
        "F.given": 0.0,
        "F.weight": 0.0,
        "required": 1.0,
    }
    ends = (0.0,) if member.support == "cantilever" else (0.0, member.length)
    return [
        Site(SUPPORT, ends, common | end, a),
        Site(INTERMEDIATE, tuple(_between(member, 0)), common | inner, a),
    ]


class _BeamForces:
    """The forces at the nodes in every case for strength, as (case, node), each with its part from self-
    weight.
    """

    def __init__(self, beam: Beam) -> None:
        cases, self.beam = [case for case in beam.cases if case.limit_state != "SLS"], beam
        hot, gamma = (
            np.array([case.limit_state == "fire" for case in cases]),
            max(beam.settings.partial_factors),
        )
        kinds = {"dk_combination": np.array([case.dk_combination or 1.0 for case in cases])}
        danish = (
            gamma_0(LoadTable(len(cases), kinds), beam.settings)
            if beam.settings.national_annex.gamma_0
            else 1.0
        )
        theta = beam.member.fire_temperature or 20
        k = min(np.interp(theta, fire.TEMPERATURES, row) for row in (fire.FACTORS["k_p02"], fire.K_W))
        factor = np.where(hot, 1 / max(k, 1e-12), gamma * danish)[:, None]
        self.factors = factor * np.array([case.factors for case in cases])
        self.weights = factor * DENSITY * np.array([[case.weight] for case in cases])
        compression = (-1e3 * factor[:, 0] * [case.N for case in cases]).max()
        self.common = {"N": max(compression, 0.0), "hot": float(hot.any())}

    def largest(self, name: str, scale: float, *columns: Floats) -> dict[str, float]:
        values = np.hstack(columns)
        given, weight = self.factors @ values[:-1], self.weights @ values[-1:]
        return {f"{name}.given": scale * np.abs(given).max(), f"{name}.weight": scale * np.abs(weight).max()}

    def at(self, x: float, a: float, force: Floats) -> dict[str, float]:
        """The panels on both sides count."""
        beam, response = self.beam, self.beam.response
        first, last = np.searchsorted(beam.x, x - a + 1e-6) - 1, np.searchsorted(beam.x, x + a - 1e-6)
        near = slice(max(first, 0), last + 1) if a else slice(beam.node(x), beam.node(x) + 1)
        found = self.common | self.largest("V", 1e3, response.V_before[:, near], response.V_after[:, near])
        return found | self.largest("M", 1e6, response.M[:, near]) | self.largest("F", 1e3, force[:, None])


def _of_beam(beam: Beam) -> list[Site]:
    member, response, forces, found = beam.member, beam.response, _BeamForces(beam), []
    # With a bearing the web alone is checked for the point loads. A loaded tip still needs its end post.
    at_ends = np.isin(np.arange(len(beam.x)), (0, len(beam.x) - 1))
    loaded = np.flatnonzero(response.point_load.any(axis=0) & (at_ends | (member.bearing is None)))
    together = 1e3 * patch_loads(beam, forces.factors, 0.0).max(axis=0) * (member.bearing is None)
    for node in np.union1d(beam.supports, loaded).tolist():
        x, support, at_end = float(beam.x[node]), node in beam.supports, node in (0, len(beam.x) - 1)
        spans = [
            i
            for i, ends in enumerate(itertools.pairwise(member.span_ends))
            if ends[0] - 1e-6 <= x <= ends[1] + 1e-6
        ]
        lengths = [member.panel_length(span) for span in spans]
        values = forces.at(x, max(lengths), (response.reaction if support else response.point_load)[:, node])
        values["F.given"] = max(values["F.given"], together[node])
        required = (support and lengths[0] > 0) or (at_end and member.end_post == "rigid")
        values |= {"at_end": at_end, "support": support or at_end, "required": required}
        values["opposed"] = float(support and response.point_load[:, node].any())
        # Short panels ask for more stiffness, and long ones for more strength.
        found += [Site(SUPPORT if support else POINT_LOAD, (x,), values, a) for a in dict.fromkeys(lengths)]
    for span in range(beam.spans):
        for x in _between(member, span):
            values = forces.at(x, member.panel_length(span), np.zeros(len(response.M)))
            found.append(Site(INTERMEDIATE, (x,), values | {"required": 1.0}, member.panel_length(span)))
    return found


def _worst(sites: Sequence[Site]) -> dict[str, Any]:
    return {name: max(site.values.get(name, 0.0) for site in sites) for site in sites for name in site.values}


def _merged(sites: list[Site]) -> list[Site]:
    """One site for each place and panel length. Intermediate ones with no other role share a size."""
    rank = {SUPPORT: 0, POINT_LOAD: 1, INTERMEDIATE: 2}
    places: list[list[Site]] = []
    for site in sorted(sites, key=lambda site: site.places):
        if places and site.places[0] - places[-1][0].places[0] < SAME_PLACE:
            places[-1].append(site)
        else:
            places.append([site])
    found: list[Site] = []
    plain: dict[float, list[Site]] = {}
    for here in places:
        first = min(here, key=lambda site: rank[site.role])
        for a in dict.fromkeys(site.spacing for site in here):
            site = dataclasses.replace(first, values=_worst(here), spacing=a)
            (plain.setdefault(round(a, 9), []) if first.role == INTERMEDIATE else found).append(site)
    shared = (Site(INTERMEDIATE, tuple(s.places[0] for s in own), _worst(own), a) for a, own in plain.items())
    return [*found, *shared]


def sites_of(problems: Sequence[Problem]) -> list[Site]:
    """Of one member, from all its pieces and stages.

    Two sites may share a place, which then takes the larger width and thickness.
    """
    if beams := problems[0].table.beams:
        return _merged([site for beam in beams.stages for site in _of_beam(beam)])
    return [site for site in _of_forces(problems[0]) if site.places]
