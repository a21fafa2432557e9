"""The kernels for web openings against the naive reference, and the search against exhaustion."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from naive import openings as naive

import slank
from slank import Member, Opening, Settings

NAMES = ("opening_shear", "opening_bending", "vierendeel", "opening_web_buckling", "end_post", "tee_buckling")
ROLLED = list(slank.sections("IPE", "HEA", h=(300, 600)))


def random_section(rng):
    if rng.random() < 0.4:
        return ROLLED[rng.integers(len(ROLLED))]
    h, b, tf = rng.uniform(350, 900), rng.uniform(150, 320), rng.uniform(7, 20)
    bottom = (rng.uniform(150, 320), rng.uniform(7, 20)) if rng.random() < 0.5 else (b, tf)
    return slank.WeldedI(h, h / rng.uniform(35, 85), b, tf, *bottom, a=rng.choice([0.0, 4.0]))


def random_opening(rng, h):
    shape, h_o = str(rng.choice(["rectangular", "circular", "elongated"])), rng.uniform(0.42, 0.68) * h
    a_o = (
        h_o * {"rectangular": rng.uniform(0.6, 2.4), "circular": 1, "elongated": rng.uniform(1.2, 2.4)}[shape]
    )
    r_o = rng.uniform(10, 0.45 * min(a_o, h_o)) if shape == "rectangular" else 0
    room = (h - h_o) / 2 - max(a_o / 12, 0.1 * h, 55)
    s_e = max(a_o / 2, min(a_o, h_o)) * rng.uniform(0.4 if shape == "circular" else 1, 2.5)
    x, e_o = (s_e + a_o / 2) / 1e3, rng.choice([0, rng.uniform(-1, 1) * max(room, 0)])
    return Opening(x if rng.random() < 0.5 else 12 - x, h_o, a_o, r_o, shape, e_o)


@pytest.mark.parametrize("research", [False, True])
def test_random_pairs(research):
    rng, seen = np.random.default_rng(13), Counter()
    for _ in range(250):
        section = random_section(rng)
        member = Member(12, 0, 0, 0, 0, openings=[random_opening(rng, section.h)])
        steel, annex = str(rng.choice(["S235", "S355"])), str(rng.choice(["EN", "NO", "DE"]))
        settings = Settings(steel, annex, research_openings=research)
        scales = {"N": section.A * 0.05, "Vz": section.h * section.tw * 0.06}
        scales |= {"My": section.Wel_y * 2e-4, "Mz": section.Wel_z * 5e-5}
        row = {name: scale * rng.uniform(-1, 1) for name, scale in scales.items()}
        row |= {name: 0.0 for name in ("N", "Mz") if rng.random() < 0.5}
        found = slank.explain(section, row, member, settings)
        if found.governing.startswith("not verified"):
            seen["not verified"] += 1
            continue
        expected = naive.checks(section, row, member, settings)
        assert found.utilisation >= max(expected.values()) * (1 - 1e-8)
        if len(member.openings[0].rectangles(research)) > 1:
            seen["two rectangles"] += 1
        # Of two rectangles, `explain` shows the lane that is worse overall.
        exact = len(member.openings[0].rectangles(research)) == 1 or found.governing == "vierendeel"
        for name in NAMES if "vierendeel" in expected else expected:
            if exact or name != "vierendeel":
                assert found.checks.get(name, 0) == pytest.approx(expected.get(name, 0), rel=1e-8), name
                seen[name] += 0 < expected.get(name, 0) < math.inf
        seen["high shear"] += 0.5 < expected["opening_shear"] < 1
    assert seen.pop("not verified", 0) < 25
    assert min(seen.values()) >= 5, seen


DUCTS = (Opening(1.5, 200, 350, 20), Opening(3.2, 260, 260, shape="circular", e_o=-20))
X = np.linspace(0, 7, 15)
SPAN = {"x": X, "My": 22 * X * (7 - X), "Vz": 44 * (3.5 - X)}
JOBS = {
    "plain": ({"My": [250, -120], "Vz": [90, 140], "N": [0, 150]}, {"L_LT": 2}),
    "self-weight": (
        slank.LineLoad(40, 28),
        {"self_weight": True, "deflection_limit": 300, "restraints": [2, 5]},
    ),
    "stations": (SPAN, {"restraints": [3.5]}),
    "envelope": (SPAN | {"envelope": "max"}, {"L_LT": 0}),
}


@pytest.mark.parametrize("research", [False, True])
@pytest.mark.parametrize("job", JOBS)
def test_searches_match_exhaustion(job, research):
    loads, keys = JOBS[job]
    member, settings = Member(7, openings=DUCTS, **keys), Settings(research_openings=research)
    axes = {"h": range(360, 641, 70), "tw": [4, 5, 6, 8, 10], "b": [140, 180, 240], "tf": [8, 12, 16]}
    axes |= {"b_bot": [140, 200], "tf_bot": [8, 14]} if job == "plain" else {}
    welded = [slank.WeldedI(*values, a=3) for values in itertools.product(*axes.values())]
    rolled = list(slank.sections("IPE", "HEA"))
    searches = [
        (welded, slank.minimise(slank.WeldedISpace(**axes, a=3), loads, member, settings)),
        (rolled, slank.select(rolled, loads, member, settings)),
    ]
    for sections, found in searches:
        worst = slank.check(sections, loads, member, settings).utilisation.max(1)
        area, utilisation = min((round(s.A, 6), u) for s, u in zip(sections, worst, strict=True) if u <= 1)
        assert found.proven
        assert (found.area, found.utilisation) == pytest.approx((area, utilisation), rel=1e-9)
        np.testing.assert_allclose(slank.screen(sections, loads, member, settings)["utilisation"], worst)
    assert (
        searches[0][1].area > slank.minimise(slank.WeldedISpace(**axes, a=3), loads, Member(7, **keys)).area
    )
