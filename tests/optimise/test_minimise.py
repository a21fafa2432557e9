"""`minimise` and `select` against checking every candidate."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
import random_searches
from random_searches import passing

import slank
from slank.kernels.bounds.layouts import FATES
from slank.optimise import bands, elimination
from slank.optimise.judge import Judge
from slank.optimise.minimisation import space_problems
from slank.runtime.scheduler import Scheduler

MEMBER = slank.Member(length=5, Lcr_z=2.5, L_LT=2.5, Lcr_T=2.5)
SETTINGS = slank.Settings(annex="SE")
LOADS = {"N": [-600, 200, 0], "My": [200, -260, 150], "Vz": [50, 120, 260]}
LARGE = {
    "symmetric": slank.WeldedISpace(range(300, 801, 10), (4, 5, 6, 8), range(150, 401, 10), (8, 10, 12, 17)),
    "unequal": slank.WeldedISpace(
        range(300, 701, 25),
        (4, 5, 6),
        range(150, 301, 15),
        (8, 10, 12, 17),
        range(150, 301, 20),
        (8, 10, 12, 17, 20),
    ),
    "hat": slank.HatSpace(
        range(200, 601, 20), (4, 5, 6), range(120, 301, 10), (6, 8, 10, 17, 20), (6, 8, 10, 17)
    ),
}


def assert_ranked(found, expected, alternatives):
    designs = [found, *found.alternatives]
    expected = expected[: alternatives + 1]
    assert [design.area for design in designs] == pytest.approx([area for area, _, _ in expected], abs=1e-4)
    assert [design.utilisation for design in designs] == pytest.approx([u for _, u, _ in expected], rel=1e-8)
    assert len({design.section for design in designs}) == len(designs)
    assert found.proven
    assert found.lower_bound == found.area
    assert sum(found.removed.values()) == found.candidates - 1
    assert min(found.removed.values()) >= 0


@pytest.mark.parametrize("seed", range(300))
def test_minimise_equals_exhaustive_search(seed, monkeypatch):
    space, sections, job, limits = random_searches.search(seed)
    expected, results = passing(sections, *job, limits), []
    for sample, chunk_size in ((elimination.SAMPLE, 1000), (4, (1, 7, 64)[seed % 3])):
        monkeypatch.setattr(elimination, "SAMPLE", sample)
        options = {"limits": limits, "alternatives": seed % 4, "chunk_size": chunk_size, "workers": 1}
        if not expected:
            with pytest.raises(slank.Infeasible):
                slank.minimise(space, *job, **options)
            continue
        results.append(found := slank.minimise(space, *job, **options))
        assert_ranked(found, expected, seed % 4)
        assert found.section in [section for _, _, section in expected]
        assert found.candidates == len(space)
        assert found == results[0]


@pytest.mark.parametrize("seed", range(300, 450))
def test_no_bound_discards_a_candidate_that_passes(seed):
    space, sections, job, limits = random_searches.search(seed)
    judge = Judge(space_problems(space, *job, limits), [space.shape])
    search = elimination.Search(space, judge, limits, Scheduler(1), len(space))
    bounded, fates = search.layers[0], np.zeros(FATES, np.int64)
    [survivors, *_] = bounded.survivors(0, bounded.boxes.count, 0.0, search.heaviest, fates)
    left = {space.from_kernel(row) for row in survivors.table[survivors.number]}
    assert (fates.sum(), fates[-1]) == (len(space), len(left))
    assert {section for _, _, section in passing(sections, *job, limits)} <= left
    assert left <= {section for section in sections if random_searches.within(section, limits)}


@pytest.mark.parametrize("seed", range(450, 650))
def test_the_descent_and_the_lower_bounds_discard_no_candidate_that_passes(seed, monkeypatch):
    space, sections, job, limits = random_searches.search(seed)
    limits = dataclasses.replace(limits, max_class=4)  # `check` shows only the class of the worst segment
    monkeypatch.setattr("slank.optimise.judge.CROWD", 1)
    monkeypatch.setattr(elimination, "SAMPLE", 30)
    monkeypatch.setattr(elimination, "LARGE", 60)
    monkeypatch.setattr("slank.optimise.boxes.IN_SET", 1 + seed % 7)
    monkeypatch.setattr("slank.optimise.boxes.AT_A_TIME", 1 + seed % 20)
    if expected := passing(sections, *job, limits):
        assert_ranked(slank.minimise(space, *job, limits=limits, alternatives=20, workers=1), expected, 20)
    else:
        with pytest.raises(slank.Infeasible):
            slank.minimise(space, *job, limits=limits, workers=1)


@pytest.mark.parametrize("force", ["N", "My", "Mz", "Vz"])
@pytest.mark.parametrize("seed", range(8))
def test_a_candidate_at_its_very_limit_is_found(force, seed):
    space, sections, (_, _, settings), _ = random_searches.search(seed)
    member = slank.Member(4, 0, 0, 0, 0, stiffener_spacing=(None, 0.5)[seed % 2])
    section = sections[len(sections) // 2]
    unit = slank.check(section, {force: 1.0}, member, settings).utilisation[0, 0]
    loads = {force: settings.max_utilisation / unit * (1 - 1e-10)}
    expected = passing(sections, loads, member, settings, slank.Limits())
    assert_ranked(slank.minimise(space, loads, member, settings, alternatives=1000), expected, 1000)


@pytest.mark.parametrize("space", LARGE.values(), ids=LARGE)
def test_a_space_beyond_the_sample(space):
    assert len(space) > elimination.SAMPLE
    found = slank.minimise(space, LOADS, MEMBER, SETTINGS, workers=1)
    assert_ranked(found, passing(list(space), LOADS, MEMBER, SETTINGS, slank.Limits()), 5)
    for workers, chunk_size in ((2, 16_384), (3, 50), (7, 1000)):
        assert slank.minimise(space, LOADS, MEMBER, SETTINGS, workers=workers, chunk_size=chunk_size) == found


def test_ties_go_to_the_lower_utilisation_and_then_the_smaller_depth():
    # 300 x 10 with 200 x 10 flanges, and 400 x 10 with 150 x 10, are both 6,800 mm2.
    space = slank.WeldedISpace((300, 400), 10, (150, 200), 10, a=0)
    held = slank.Member(4, 0, 0, 0, 0)
    assert slank.minimise(space, {"N": 2200, "My": 5}, held).section == slank.WeldedI(400, 10, 150, 10)
    assert slank.minimise(space, {"N": 2200}, held).section == slank.WeldedI(300, 10, 200, 10)


@pytest.mark.parametrize("ticks", [0, 2, 4, 6, 9])
def test_a_time_limit_leaves_a_true_lower_bound(ticks, monkeypatch):
    space = slank.WeldedISpace()
    optimum = slank.minimise(space, LOADS, MEMBER, SETTINGS)

    class Clock:
        readings = itertools.count()

        def time(self):
            return math.inf if next(self.readings) > ticks else 0.0

    for module in (elimination, bands):
        monkeypatch.setattr(module, "time", Clock())
    found = slank.minimise(space, LOADS, MEMBER, SETTINGS, time_limit=60, workers=1)
    assert found.lower_bound <= optimum.area <= found.area
    assert found.section == optimum.section or not found.proven
    assert ticks > 2 or not found.proven
    assert sum(found.removed.values()) == len(space) - 1
    assert slank.check(found.section, LOADS, MEMBER, SETTINGS).passed.all()


@pytest.mark.parametrize(
    ("loads", "member"),
    [
        (slank.LineLoad(120), slank.Member(6, support="cantilever")),
        (slank.LineLoad(120), slank.Member(15, support="fixed")),
        (slank.LineLoad(60, 40), slank.Member(20, deflection_limit=250)),
        ({"N": -5000, "My": 300, "Mz": 60}, slank.Member(9)),
    ],
)
def test_the_first_design_is_no_heavier_than_the_best_with_equal_flanges(loads, member):
    equal = slank.WeldedISpace()
    stopped = slank.minimise(equal.replace(b_bot=equal.b, tf_bot=equal.tf), loads, member, time_limit=0)
    assert not stopped.proven
    assert stopped.area <= slank.minimise(equal, loads, member).area


def test_no_time_at_all_proves_nothing():
    found = slank.minimise(slank.WeldedISpace(), LOADS, MEMBER, time_limit=0)
    assert (found.proven, found.lower_bound) == (False, 0)
    assert "not proven" in repr(found)


def test_an_oversized_space_is_refused_with_its_size():
    axis = range(100, 1100)
    with pytest.raises(slank.InputError, match="1,000,000,000,000 candidates"):
        slank.WeldedISpace(axis, axis, axis, axis)
    with pytest.raises(slank.InputError, match="10,000 values"):
        slank.WeldedISpace(h=itertools.count(300))


@pytest.mark.parametrize("space", LARGE.values(), ids=LARGE)
def test_refinement_passes_is_no_heavier_and_is_not_proven(space):
    limits = slank.Limits(max_depth=500, max_web_slenderness=100)
    found = slank.minimise(space, LOADS, MEMBER, SETTINGS, limits=limits, refine=True)
    assert found.proven
    assert not found.refined.proven
    assert found.refined.area <= found.area
    [(_, utilisation, _)] = passing([found.refined.section], LOADS, MEMBER, SETTINGS, limits)
    assert found.refined.utilisation == pytest.approx(utilisation)


@pytest.mark.parametrize("seed", range(80))
def test_select_equals_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    sections = [*slank.sections("IPE", "HEA"), *list(random_searches.space(rng))[:40]]
    sections = [sections[i] for i in rng.permutation(len(sections))]
    job, limits = random_searches.job(rng, sections[0]), random_searches.limits(rng)
    if expected := passing(sections, *job, limits):
        assert_ranked(slank.select(sections, *job, limits=limits), expected, 5)
    else:
        with pytest.raises(slank.Infeasible):
            slank.select(sections, *job, limits=limits)


def test_infeasible_names_the_nearest_miss():
    with pytest.raises(slank.Infeasible, match="IPE 100"):
        slank.select("IPE 100", {"My": 100}, slank.Member(6))
    space = slank.WeldedISpace((300, 400), (4, 6), (150, 200), (8, 10))
    worst = slank.check(list(space), {"My": [900, -20]}, MEMBER).utilisation.max(axis=1)
    with pytest.raises(slank.Infeasible, match=list(space)[worst.argmin()].name):
        slank.minimise(space, {"My": [900, -20]}, MEMBER)
    with pytest.raises(slank.Infeasible, match="within the limits"):
        slank.minimise(space, LOADS, MEMBER, limits=slank.Limits(max_depth=200))


def test_the_welded_optimum_beats_the_lightest_ipe():
    loads = {"N": -600, "My": 200}
    assert slank.minimise(slank.WeldedISpace(), loads, MEMBER, SETTINGS).area == pytest.approx(6600, rel=0.01)
    assert slank.select(slank.sections("IPE"), loads, MEMBER, SETTINGS).area == pytest.approx(8446, abs=1)


def test_the_cap_on_utilisation_holds():
    settings = dataclasses.replace(SETTINGS, max_utilisation=0.7)
    assert 0.65 < slank.minimise(slank.WeldedISpace(), LOADS, MEMBER, settings).utilisation <= 0.7
