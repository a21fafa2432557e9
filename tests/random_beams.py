"""Random members for comparing the kernels' M_cr with the finite-element reference."""

import numpy as np

import slank
from slank.checks.ltb_reference import FORK, TURN, WARP, Beam, critical_factor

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


def ratio_to_reference(rng, options):
    """The kernels' M_cr over the reference's, for a random section, span, load height and diagram."""
    section = random_section(rng)
    L = round(section.h * np.exp(rng.uniform(np.log(3), np.log(35))), -1)
    height = rng.choice([section.z_top, section.z_s, section.z_bottom]) - section.z_s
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
