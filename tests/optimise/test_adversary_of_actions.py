"""Winners under actions, in stages and with a held flange, checked again without slank's own analysis.

The forces and deflections come from PyNiteFEA, the combinations of EN 1990 (6.10) are written out here with
every pattern, and the critical factor of the whole beam comes from finite elements.
"""

import dataclasses
import itertools

import numpy as np
import pytest
import random_actions
from held_beams import axis_height
from naive import girder, national, stiffeners
from samples import pick

import slank
from slank.checks import ltb_reference

SPACE = slank.WeldedISpace(
    h=range(300, 1301, 100),
    tw=(4, 5, 6, 8, 10),
    b=range(140, 421, 40),
    tf=(8, 10, 12, 15, 20, 30),
    panels=[1, 4],
)
PSI_0, LIMIT = {"B": 0.7, "wind": 0.6}, 300


def job(seed):
    rng = np.random.default_rng(seed)
    options = {
        "load_at": pick(rng, "top", "top", "bottom"),
        "held_flange": pick(rng, None, "top", "top", "bottom"),
    }
    member = random_actions.member(rng, self_weight=True, deflection_limit=LIMIT, **options)
    size = pick(rng, 1, 3, 6)
    actions = [
        random_actions.action(rng, name, kind, member.length, sign * size)
        for name, kind, sign in [("G", "permanent", 1), ("Q", "B", 1), ("W", "wind", -1.5)][: pick(rng, 2, 3)]
    ]
    stages = [slank.Stage("use", actions)]
    if rng.random() < 0.5:  # before the slab holds the flange
        stages.append(slank.Stage("erection", actions[:1], {"held_flange": None}))
    objective = pick(rng, "area", "mass", "cost")
    return (
        slank.minimise(SPACE, stages, member, objective=objective, alternatives=0, workers=1),
        stages,
        member,
    )


class Case:
    """One load, solved by PyNiteFEA in kN and m, with E I = 1."""

    def __init__(self, member, x, lines, points):
        model, beam = random_actions.pynite(member, lines, points)
        self.lines, self.points = lines, points
        self.M, self.V = (
            np.array([f(at) for at in x])
            for f in (lambda at: -beam.moment("Mz", at), lambda at: beam.shear("Fy", at))
        )
        self.sag = -np.array([beam.deflection("dy", at) for at in x])
        self.R = np.array([node.RxnFY["Combo 1"] for node in model.nodes.values()])


def cases_of(action, member, x):
    """An imposed load has one for each span."""
    lines, points = action.stretches(member.length), action.point_loads
    if action.kind != "B":
        return [Case(member, x, lines, points)]
    found = []
    for start, end in itertools.pairwise(member.span_ends):
        cut = [(max(line[0], start), min(line[1], end), line) for line in lines]
        own = [(a, b, *np.interp((a, b), line[:2], line[2:])) for a, b, line in cut if a < b - 1e-9]
        on_it = [(at, P) for at, P in points if start - 1e-9 <= at < end - 1e-9 or at == end == member.length]
        found += [Case(member, x, own, on_it)] if own or on_it else []
    return found


def sums(permanent, variable, on_permanent, on_variable):
    """Each as (factor, case) pairs, for every leading action and every pattern."""
    parts = [(kind, case) for kind, cases in variable.items() for case in cases]
    for gamma, leading in itertools.product(on_permanent, variable or [None]):
        for present in itertools.product((0, 1), repeat=len(parts)):
            factors = [
                on * on_variable * (1 if kind == leading else PSI_0[kind])
                for on, (kind, _) in zip(present, parts, strict=True)
            ]
            yield [
                *((gamma, case) for case in permanent),
                *zip(factors, (case for _, case in parts), strict=True),
            ]


def total(terms, name):
    return sum(factor * getattr(case, name) for factor, case in terms)


def critical_factor(section, member, x, terms):
    tips = [end for end, free in zip((0, member.length), member.free_tips, strict=True) if free]
    held = {round(1e3 * at, 3): ltb_reference.FORK for at in member.edges if at not in tips}
    if member.support == "cantilever":
        held = {0.0: (*ltb_reference.FORK, ltb_reference.TURN)}
    points, M = {}, 1e6 * total(terms, "M")
    for factor, (at, force) in ((factor, load) for factor, case in terms for load in case.points):
        points[round(1e3 * at, 3)] = points.get(round(1e3 * at, 3), 0) + 1e3 * factor * force
    lines = [(factor, line) for factor, case in terms for line in case.lines]
    beam = ltb_reference.Beam(
        round(1e3 * member.length, 3),
        *(section.Iz, section.It, section.Iw),
        lambda at: np.interp(at, 1e3 * x, M),
        held,
        z_g=section.z_top if member.load_at == "top" else section.z_bottom,
        line_load=lambda at: sum(
            factor * np.interp(at / 1e3, line[:2], line[2:], 0, 0) for factor, line in lines
        ),
        point_loads=points,
        held_at=axis_height(section, member.held_flange) if member.held_flange else None,
    )
    return ltb_reference.critical_factor(beam, 30)


def supports(design, member, reactions):
    """The flats over each support as struts under its reaction alone, by the naive reference."""
    size, settings, worst = design.section.dimensions, slank.Settings(), 0.0
    fy = national.yield_strength(settings.steel, design.section.t_max)
    web = stiffeners.Web(size["h"] - 2 * size["tf"], size["tw"], fy, 0.0, size["a"])
    for at, R in zip(member.span_ends, 1e3 * np.abs(reactions).max(axis=0), strict=True):
        for own in (own for own in design.stiffeners if abs(own.x - at) < 1e-3 and R > 1):
            load = {"reaction" if at in (0, member.length) else "F": R}
            strength = own.throat * girder.weld_strength(settings)
            worst = max(worst, stiffeners.utilisation(web, own.b, own.t, fy, strength, **load))
    return worst


def recheck(design, stage, member):
    """The worst cross-section, deflection, support, and inverse of the critical factor."""
    section, marks = (
        design.section,
        [*member.span_ends, *(at for a in stage.actions for at, _ in a.point_loads)],
    )
    x = np.union1d(np.linspace(0, member.length, 61), np.add.outer(marks, [-1e-6, 1e-6])).clip(
        1e-7, member.length - 1e-7
    )
    weight = slank.Action("weight", "permanent", 9.81e-3 * section.mass)
    permanent = [
        case
        for action in (weight, *stage.actions)
        if action.kind == "permanent"
        for case in cases_of(action, member, x)
    ]
    variable = {a.kind: cases_of(a, member, x) for a in stage.actions if a.kind != "permanent"}
    design_sums = list(sums(permanent, variable, (1.35, 1.0), 1.5))
    M, V = (np.array([total(terms, name) for terms in design_sums]) for name in "MV")
    span = np.searchsorted(member.span_ends, x).clip(1, len(member.span_ends) - 1) - 1
    lengths, strength = np.diff(member.span_ends), 0.0
    for number, length in enumerate(lengths):
        # Long, so that a plain row is not given the shear lag of a support.
        bare = slank.Member(
            400, 0, 0, 0, 0, stiffener_spacing=length / design.panels if design.panels > 1 else None
        )
        rows = {"My": M[:, span == number].ravel(), "Vz": V[:, span == number].ravel()}
        strength = max(strength, slank.check(section, rows, bare, workers=1).utilisation.max())
    sag = np.array([total(terms, "sag") for terms in sums(permanent, variable, (1.0,), 1.0)]).max(axis=0)
    deflection = (1e12 * sag / (210e3 * section.Iy) / (1e3 * lengths[span] / LIMIT)).max()
    worst = {int(M.max(axis=1).argmax()), int(M.min(axis=1).argmin()), int(np.abs(M).sum(axis=1).argmax())}
    buckling = max(1 / critical_factor(section, member, x, design_sums[i]) for i in worst)
    return (
        strength,
        deflection,
        supports(design, member, [total(terms, "R") for terms in design_sums]),
        buckling,
    )


@pytest.mark.parametrize("first", [0, 25])
def test_winners_under_actions_pass_when_they_are_analysed_again(first):
    found = {}
    for seed in range(first, first + 25):
        try:
            design, stages, member = job(seed)
        except slank.Infeasible:
            continue
        assert design.girder.unsolved == [], seed
        assert all(own.utilisation <= 1 for own in design.stiffeners), seed
        whole = dataclasses.replace(member, panels=design.panels)
        found[seed] = np.max([recheck(design, stage, stage.member_in(whole)) for stage in stages], axis=0)
    assert {seed: own for seed, own in found.items() if own.max() > 1.005} == {}
    assert len(found) >= 20
    # None of the four is idle. The buckling curves keep a design load near half of the critical one.
    assert (np.max(list(found.values()), axis=0) > (0.9, 0.8, 0.9, 0.4)).all()
