"""Random members for comparing the kernels' M_cr with the finite-element reference."""

import itertools

import numpy as np

import slank
from slank.catalogue.shapes import geometry
from slank.checks.ltb_reference import FORK, TURN, WARP, Beam, critical_factor
from slank.checks.planning.problem import Problem
from slank.checks.working.traces import split_stations, trace
from slank.kernels.member.ltb import lateral_torsional

ENDS = [
    {"k_z": 0.5},
    {"k_w": 0.5},
    {"k_z": 0.5, "k_w": 0.5},
    {"k_z": 0.7, "k_w": 0.7},
    {"k_z": 0.7},
    {"support": "cantilever"},
    {"support": "cantilever", "k_w": 0.5},
]


def random_section(rng):
    kind = rng.integers(5)
    if kind == 0:
        rolled = slank.sections("IPE", "HEA", "HEM", "UB")
        return rolled[rng.integers(len(rolled))]
    h, tw, tf = rng.uniform(300, 1500), rng.uniform(4, 15), rng.uniform(8, 40)
    b = h * rng.uniform(0.15, 0.5)
    if kind == 1:
        return slank.Hat(h, tw, b, tf, b + 100, rng.uniform(8, 20))
    ratio = (1.0, rng.uniform(0.6, 1.6), np.exp(rng.uniform(-1, 0.7)))[kind - 2]
    return slank.WeldedI(h, tw, b, tf, b * ratio, tf if ratio == 1 else rng.uniform(8, 40))


def supports(options, length):
    """The sets of held freedoms that the options may mean."""
    if options.get("support"):
        return [{0.0: [*FORK, TURN, *([WARP] if options.get("k_w") else [])]}]
    found = []
    for one, other in ((0.0, length), (length, 0.0)):
        held = {one: [*FORK], other: [*FORK]}
        for name, freedom in (("k_z", TURN), ("k_w", WARP)):
            for end in {1: (), 0.7: (one,), 0.5: (one, other)}[options.get(name, 1)]:
                held[end].append(freedom)
        found.append(held)
    return found if 0.7 in options.values() else found[:1]


def ratio_to_reference(rng, options, draw_section=None, draw_span=None):
    """The kernels' M_cr over the reference's, for a random section, span, load height and diagram."""
    section = (draw_section or random_section)(rng)
    L, height = (draw_span or span_and_height)(rng, section)
    cantilever, stations = "support" in options, np.linspace(0, L, 21)
    M_1, M_2 = rng.uniform(-1e6, 1e6, 2) * (not cantilever)
    kind = rng.integers(1 if cantilever else 0, 4)
    w = rng.uniform(-16e6, 16e6) / L**2 * (kind & 1)
    places = rng.choice(stations[4:] if cantilever else stations[1:-1], rng.integers(1, 3), replace=False)
    points = {x: rng.uniform(-8e6, 8e6) / L for x in places} if kind & 2 else {}
    if cantilever:
        points = {x: np.copysign(P, w or 1) for x, P in points.items()}

    def moment(x):
        if cantilever:
            return -0.5 * w * (L - x) ** 2 - sum(P * np.maximum(at - x, 0) for at, P in points.items())
        free = sum(P * np.minimum(x * (L - at), at * (L - x)) / L for at, P in points.items())
        return M_1 + (M_2 - M_1) * x / L + 0.5 * w * x * (L - x) + free

    factors = [
        critical_factor(
            Beam(
                L,
                section.Iz,
                section.It,
                section.Iw,
                moment,
                held,
                section.z_j,
                height,
                lambda x: w + 0 * x,
                points,
            )
        )
        for held in supports(options, L)
    ]
    member = slank.Member(L / 1e3, load_at=height, **options)
    found = slank.explain(section, {"x": stations / 1e3, "My": moment(stations) / 1e6}, member)
    return found["M_cr"] / found["M_segment"] / min(factors)


def near_tee(rng):
    """A welded I with one flange down to a stub, either way up."""
    h, tw = rng.uniform(300, 1200), rng.uniform(6, 15)
    large = (h * rng.uniform(0.25, 0.5), rng.uniform(12, 40))
    small = (max(large[0] * np.exp(rng.uniform(-2.5, -0.5)), tw + 2), rng.uniform(6, 20))
    return slank.WeldedI(h, tw, *((*large, *small) if rng.random() < 0.5 else (*small, *large)))


def span_and_height(rng, section):
    L = round(section.h * np.exp(rng.uniform(np.log(3), np.log(35))), -1)
    return L, rng.choice([section.z_top, section.z_s, section.z_bottom]) - section.z_s


def often_a_tee(rng):
    return near_tee(rng) if rng.random() < 0.5 else random_section(rng)


def extreme_span_and_height(rng, section):
    """From stocky to very slender, and with loads well outside the section too."""
    L, far = round(section.h * np.exp(rng.uniform(np.log(1.5), np.log(70))), -1), 1.5 * section.h
    return L, rng.choice([section.z_top - section.z_s, section.z_bottom - section.z_s, 0, far, -far])


def other_ends_ratio(rng, draw_section=None, draw_span=None):
    return ratio_to_reference(rng, ENDS[rng.integers(len(ENDS))], draw_section, draw_span)


def fork_factor(section, start, end, moment, height, w=0.0, points=None, breaks=()):
    """The reference's factor for the stretch from `start` to `end`, on forks of its own."""
    L = end - start
    inside = {x - start: P for x, P in (points or {}).items() if start + 1 < x < end - 1}
    stiffness, held = (section.Iz, section.It, section.Iw), {0.0: FORK, L: FORK}
    loading = (lambda x: w + 0 * x, inside, breaks)
    return critical_factor(
        Beam(L, *stiffness, lambda x: moment(x + start), held, section.z_j, height, *loading)
    )


def one_row_ratio(rng, section, *, restrained=False, double_curvature=False):
    """As `ratio_to_reference`, for a diagram in one row. With restraints, for the segment that governs."""
    (L, height), shape = span_and_height(rng, section), rng.choice(["linear", "udl", "point"])
    M_1, M_2 = rng.uniform(-1e6, 1e6, 2)
    M_2 = -np.copysign(M_2, M_1) if double_curvature else M_2
    free = rng.uniform(-2e6, 2e6) * (shape != "linear")
    w, points = 8 * free / L**2 * (shape == "udl"), {L / 2: 4 * free / L} if shape == "point" else {}

    def moment(x):
        span = 4 * x * (L - x) / L**2 if shape == "udl" else 2 * np.minimum(x, L - x) / L
        return M_1 + (M_2 - M_1) * x / L + free * span

    edges = [0.0, round(L * rng.uniform(0.25, 0.75)), L] if restrained else [0.0, L]
    member = slank.Member(L / 1e3, load_at=height, restraints=[x / 1e3 for x in edges[1:-1]])
    row = {"My_1": M_1 / 1e6, "My_mid": moment(L / 2) / 1e6, "My_2": M_2 / 1e6, "My_shape": str(shape)}
    factors = [fork_factor(section, a, b, moment, height, w, points) for a, b in itertools.pairwise(edges)]
    return min(segment_factors(section, row, member)) / min(factors)


def segment_factors(section, loads, member):
    """The kernels' M_cr over the moment, for each segment and sign."""
    problem = Problem(loads, member)
    prepared, found = problem.prepare(geometry([section])), []
    for lanes in problem.lanes(0, section.mass):
        for lane in range(lanes.count if lateral_torsional in lanes.stages else 0):
            state = trace(problem, prepared, split_stations(problem, prepared, lanes.single(lane))[-1])
            found.append(state.p.M_cr / abs(state.q.My))
    return found


def jump_ratio(rng, section):
    """As `ratio_to_reference`, with a concentrated moment and the rows in any order."""
    L, height = span_and_height(rng, section)
    stations = np.linspace(0, L, 21)
    (M_1, M_2, jump), at = rng.uniform(-1e6, 1e6, 3), rng.choice(stations[1:-1])
    w = rng.uniform(-8e6, 8e6) / L**2 * rng.integers(2)

    def moment(x):
        return M_1 + (M_2 - M_1) * x / L + 0.5 * w * x * (L - x) + jump * (x > at)

    x = np.append(stations, at)
    M, V = np.append(moment(stations), moment(at) + jump), (M_2 - M_1) / L + w * (L / 2 - x)
    order = rng.permutation(len(x))
    loads = {"x": x[order] / 1e3, "My": M[order] / 1e6, "Vz": V[order] / 1e3}
    found = min(segment_factors(section, loads, slank.Member(L / 1e3, load_at=height)))
    return found / fork_factor(section, 0.0, L, moment, height, w, breaks=[at])


KINDS = {
    "forks": lambda rng: ratio_to_reference(rng, {}),
    "other ends": other_ends_ratio,
    "one row": lambda rng: one_row_ratio(rng, random_section(rng)),
    "restraints": lambda rng: one_row_ratio(rng, random_section(rng), restrained=True),
    "jumps": lambda rng: jump_ratio(rng, random_section(rng)),
    "near tees": lambda rng: one_row_ratio(rng, near_tee(rng), double_curvature=True),
}
