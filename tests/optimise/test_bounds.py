"""The lower bounds on utilisation against the checks, on many welded I sections under every kind of job."""

import dataclasses

import numpy as np
import pytest
import random_searches
from samples import pick

import slank
from slank.catalogue.shapes import dimension_rows
from slank.kernels import fields
from slank.kernels.bounds.layouts import FATES
from slank.kernels.bounds.stability import least_utilisation
from slank.kernels.drivers import utilisations
from slank.kernels.section.properties import i_shape
from slank.optimise.elimination import Search
from slank.optimise.judge import Candidates, Judge
from slank.optimise.minimisation import space_problems
from slank.runtime.scheduler import Scheduler

SPACE = slank.WeldedISpace(b_bot=[200])


def girders(rng, count):
    """From stocky to very slender, and from equal flanges to nearly a tee."""
    h, b = rng.uniform(200, 1500, count), np.exp(rng.uniform(np.log(90), np.log(700), (2, count)))
    t, tw = np.exp(rng.uniform(np.log(5), np.log(60), (2, count))), np.exp(rng.uniform(1, 3, count))
    equal = rng.random(count) < 0.3
    b[1, equal], t[1, equal] = b[0, equal], t[0, equal]
    rest = np.broadcast_to([[pick(rng, 0, 4)], [0], [fields.WELDED_I]], (3, count))
    return np.vstack([h, tw, b[0], t[0], b[1], t[1], rest]).T.copy()


def job(rng, typical):
    loads, member, settings = random_searches.job(rng, typical)
    options = pick(
        rng, {}, {}, {"k_z": 0.5}, {"k_z": 0.7, "k_w": 0.7}, {"k_w": 0.5}, {"L_LT": 1.3}, {"Lcr_T": 0}
    )
    if member.support == "cantilever" or member.restraints:
        options = pick(rng, {}, {"Lcr_z": 0, "Lcr_y": 0}, {"Lcr_T": 25})
    member = dataclasses.replace(member, deflection_limit=None, **options)
    if isinstance(loads, slank.LineLoad):
        loads = dataclasses.replace(loads, line_load_sls=None).rows(member)
    extras = [{}, {}, {}, {"theta": rng.uniform(100, 800)}, {"Cmy": 0.4, "Cmz": 0.5, "CmLT": 0.4, "k_c": 0.5}]
    if member.buckling_lengths["L_LT"]:
        extras += [
            {"C1": pick(rng, 1.0, 1.13, 2.6), "C2": pick(rng, 0, 0.45, 1.5)},
            {"M_cr": rng.uniform(50, 5000)},
        ]
    return loads | pick(rng, *extras), member, settings


def bounds_and_checks(table, *job):
    """For each of a few witnesses, the bound and the worst utilisation under all loads."""
    [problem] = space_problems(SPACE, *job, slank.Limits())
    judge, prepared = Judge([problem], [i_shape]), problem.prepare(table, [i_shape])
    candidates = Candidates(table, np.zeros(len(table)), np.arange(len(table)))
    worst = problem.whole(prepared).utilisation.max(axis=1)
    for i in range(4):
        if (probe := judge.probe(judge.verdict(candidates, i)[1])) is not None:
            yield utilisations((least_utilisation,), table, candidates.number, probe, problem.job), worst


@pytest.mark.parametrize("seed", range(600))
def test_the_bound_is_never_above_the_utilisation(seed):
    rng = np.random.default_rng(seed)
    table = girders(rng, 384)
    for bound, worst in bounds_and_checks(table, *job(rng, slank.WeldedI(*table[0, :7].tolist()))):
        # Beyond failure some checks stop rising, and the bound only has to agree that they fail.
        assert (np.minimum(bound, 1.0) <= worst).all()


@pytest.mark.parametrize("seed", range(900, 1100))
def test_the_bound_is_never_above_the_utilisation_with_a_held_flange(seed):
    rng = np.random.default_rng(seed)
    table = girders(rng, 384)
    loads, member, settings = job(rng, slank.WeldedI(*table[0, :7].tolist()))
    member = dataclasses.replace(member, L_LT=member.L_LT or None, held_flange=pick(rng, "top", "bottom"))
    for bound, worst in bounds_and_checks(table, loads, member, settings):
        assert (np.minimum(bound, 1.0) <= worst).all()


@pytest.mark.parametrize(
    ("loads", "member"),
    [
        (slank.LineLoad(20), slank.Member(12, self_weight=True)),
        (slank.LineLoad(20), slank.Member(5, support="cantilever")),
        ({"N": -500, "My": 30, "Mz": 6}, slank.Member(9)),
        ({"My_mid": 200, "theta": 550}, slank.Member(12, restraint_spacing=3)),
        (slank.LineLoad(-20), slank.Member(12, held_flange="top", self_weight=True)),
        (slank.LineLoad(20), slank.Member(5, held_flange="top", support="cantilever")),
    ],
)
def test_the_bound_is_close_for_ordinary_members(loads, member):
    pairs = bounds_and_checks(girders(np.random.default_rng(0), 384), loads, member, slank.Settings())
    # A member beyond N_cr has an infinite utilisation, so both count up to failure only.
    assert np.median([np.minimum(bound, 1) / np.minimum(worst, 1) for bound, worst in pairs]) > 0.9


@pytest.mark.parametrize("seed", range(600, 900))
def test_the_walk_discards_no_candidate_that_passes(seed):
    rng = np.random.default_rng(seed)
    h, tw, b, tf, b_bot, tf_bot = girders(rng, 4).T[:6].round()
    space = slank.WeldedISpace(h[:2], tw[:2], b, tf[:3], b_bot, tf_bot[:3], pick(rng, 0, 4))
    sections = list(space)
    table, (loads, member, settings) = dimension_rows(sections), job(rng, sections[0])
    [problem] = space_problems(space, loads, member, settings, slank.Limits())
    worst = problem.whole(problem.prepare(table, [i_shape])).utilisation.max(axis=1)
    judge, candidates = (
        Judge([problem], [i_shape]),
        Candidates(table, np.zeros(len(table)), np.arange(len(table))),
    )
    search = Search(space, judge, slank.Limits(), Scheduler(1), len(space))
    probes = [judge.probe(judge.verdict(candidates, i)[1]) for i in rng.integers(len(table), size=3)]
    bounded = dataclasses.replace(search.bounded, probes=[probe for probe in probes if probe is not None])
    found = bounded.survivors(0, bounded.boxes.count, 0.0, search.heaviest, np.zeros(FATES, np.int64))
    left = {tuple(row) for part in found for row in part.table[:, :6].tolist()}
    assert {tuple(row) for row in table[worst <= settings.max_utilisation, :6].tolist()} <= left


@pytest.mark.parametrize("more", [{}, {"theta": 450}, {"Cmy": 0.9}])
def test_a_table_too_long_to_keep_its_lanes_gives_the_lightest_too(more, monkeypatch):
    monkeypatch.setattr("slank.optimise.judge.KEPT_ROWS", 0)
    space = slank.WeldedISpace(range(400, 801, 100), [5, 6, 8, 12], [150, 200, 250], [10, 14, 20])
    loads = {"N": -20, "My_1": 400, "My_mid": 350, "My_2": 300} | more
    member, limits = slank.Member(10, restraint_spacing=1), slank.Limits(max_class=3)
    lightest = random_searches.passing(list(space), loads, member, slank.Settings(), limits)[0]
    assert slank.minimise(space, loads, member, limits=limits).area == pytest.approx(lightest[0])
