"""Random beams under actions, and their forces by PyNiteFEA."""

import itertools

import numpy as np
from samples import pick

import slank


def member(rng, **options):
    spans, overhangs = (
        rng.uniform(3, 9, rng.integers(1, 4)).round(2),
        [pick(rng, 0, 0, 1.5, 2.2) for _ in "ab"],
    )
    supports = overhangs[0] + np.append(0, spans.cumsum())
    if len(spans) == 1 and rng.random() < 0.4:
        return slank.Member(spans[0], support=pick(rng, "simple", "fixed", "cantilever"), **options)
    length = supports[-1] + overhangs[1]
    support = "simple" if any(overhangs) else pick(rng, "simple", "fixed")
    restraints = rng.uniform(0.05, 0.95, pick(rng, 0, 1, 4)).round(2) * length
    return slank.Member(
        length, restraints=restraints.tolist(), supports=supports.tolist(), support=support, **options
    )


def action(rng, name, kind, length, sign=1.0):
    a, b = (length * np.sort(rng.choice(101, 2, replace=False)) / 100).tolist()
    q = sign * rng.uniform(2, 15, 2)
    lines = pick(rng, q[0], [(a, b, *q)], [(0, length, 0, q[1]), (a, b, q[0], q[0])])
    points = [(length * rng.integers(101) / 100, sign * rng.uniform(5, 50)) for _ in range(rng.integers(3))]
    return slank.Action(name, kind, lines, points)


def actions(rng, length):
    found = [action(rng, "G", "permanent", length), action(rng, "Q", "B", length)]
    return found + [action(rng, "W", "wind", length, -1.5)] * (rng.random() < 0.5)


def pynite(beam, lines, points, EI=1.0):
    """The solved model and its one member, in kN and m. `lines` are (x1, x2, q1, q2), downward."""
    from Pynite import FEModel3D

    model, held = (
        FEModel3D(),
        beam.supports or ((0.0,) if beam.support == "cantilever" else (0.0, beam.length)),
    )
    model.add_material("steel", EI, EI, 0.3, 0.0)
    model.add_section("section", 1.0, 1.0, 1.0, 1.0)
    for number, x in enumerate(beam.span_ends):
        model.add_node(str(number), x, 0, 0)
        supported = any(abs(x - support) < 1e-6 for support in held)
        fixed = supported and beam.support != "simple" and x in (0, beam.length)
        model.def_support(str(number), True, supported, True, True, True, fixed)
    model.add_member("beam", "0", str(number), "steel", "section")
    # PyNiteFEA 3.2 misplaces a varying load that crosses two nodes, so each span gets its own part.
    for line, (start, end) in itertools.product(lines, itertools.pairwise(beam.span_ends)):
        if (x1 := max(line[0], start)) < (x2 := min(line[1], end)) - 1e-9:
            model.add_member_dist_load("beam", "Fy", *-np.interp((x1, x2), line[:2], line[2:]), x1, x2)
    for x, force in points:
        if near := [i for i, end in enumerate(beam.span_ends) if abs(x - end) < 1e-6]:
            model.add_node_load(str(near[0]), "FY", -force)
        else:
            model.add_member_pt_load("beam", "Fy", -force, x)
    model.analyze_linear(check_stability=False, sparse=False)
    return model, model.members["beam"]
