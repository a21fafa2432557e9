"""`minimise` against checking every pair, and against a stochastic search on the same checks."""

import time
from contextlib import suppress

import numpy as np
import pytest
import timing
import workloads
from scipy.optimize import differential_evolution

import slank


@pytest.mark.parametrize(("name", "target", "rounds"), [("SYMMETRIC", 300, 10), ("INDEPENDENT", 5000, 2)])
def test_against_every_pair(name, target, rounds, fastest, report):
    space, loads, slender = getattr(workloads, name), workloads.girder_loads(), workloads.slender()
    pair = timing.best(lambda: slank.check(*slender), 3) / len(slender[0]) / workloads.LOADS
    seconds = fastest(lambda: slank.minimise(space, loads, workloads.GIRDER), rounds)
    every_pair = pair * len(space) * len(loads["N"])
    report(
        f"minimise, {name.lower()} flanges: against every pair",
        every_pair / seconds,
        ">=",
        target,
        f"{seconds:.2f} s",
    )


@pytest.mark.parametrize("name", workloads.searches())
def test_divides_a_candidate(name, fastest, benchmark, report):
    space, job, found = workloads.INDEPENDENT, workloads.searches()[name], []
    before = timing.divide()
    seconds = fastest(lambda: found.append(slank.minimise(space, *job)), 3)
    per_candidate = min(before, timing.divide()) * len(space)
    assert found[-1].proven
    median = benchmark.stats.stats.median / per_candidate
    detail = f"{seconds:.2f} s; median call {median:.1f}; {found[-1].section.name}"
    report(f"minimise, {name}: divides a candidate", seconds / per_candidate, "<=", 15, detail)


def test_least_cost_against_least_area(fastest, benchmark, report):
    job = workloads.two_spans()
    by_area = timing.best(lambda: slank.minimise(workloads.SYMMETRIC, *job), 5)
    space = slank.WeldedISpace(panels=[1, 4, 6, 8])
    seconds = fastest(lambda: slank.minimise(space, *job, objective="cost"), 5)
    detail = (
        f"{seconds:.2f} s against {by_area:.2f} s; median call {benchmark.stats.stats.median / by_area:.1f}"
    )
    report("least cost with four panel counts over least area", seconds / by_area, "<=", 10, detail)


def test_against_differential_evolution(fastest, report):
    space, loads = workloads.SYMMETRIC, workloads.girder_loads()
    seconds = fastest(lambda: slank.minimise(space, loads, workloads.GIRDER), 5)
    ours, axes, passing = slank.minimise(space, loads, workloads.GIRDER).area, space.values, []

    def cost(population):
        sections = {}
        for i, place in enumerate(population.T.astype(int)):
            with suppress(slank.InputError):
                sections[i] = space.section(
                    **{name: axes[name][k] for name, k in zip(axes, place, strict=True)}
                )
        worst = slank.check(list(sections.values()), loads, workloads.GIRDER).utilisation.max(axis=1)
        areas, costs = (
            np.array([section.A for section in sections.values()]),
            np.full(population.shape[1], np.inf),
        )
        costs[list(sections)] = areas * np.clip(worst, 1, 100) ** 3
        passing.extend(areas[worst <= 1])
        return costs

    started, bounds = time.perf_counter(), [(0, len(values) - 1) for values in axes.values()]
    options = {"integrality": [True] * len(axes), "vectorized": True, "updating": "deferred", "polish": False}
    differential_evolution(cost, bounds, rng=0, **options)
    theirs = time.perf_counter() - started
    detail = f"{ours:,.0f} mm2 in {seconds:.2f} s against {min(passing):,.0f} in {theirs:.2f} s"
    report("minimise: area over differential evolution's", ours / min(passing), "<=", 1, detail)


def test_a_study_of_1000_points(fastest, report):
    vary = {"span": np.linspace(6, 25.5, 40), "line_load": np.linspace(10, 130, 25)}
    member = slank.Member(12, restraint_spacing=3)
    slank.minimise(workloads.SYMMETRIC, slank.LineLoad(50), member)
    seconds = fastest(
        lambda: slank.study(workloads.SYMMETRIC, slank.LineLoad(50), member, vary=vary), 1, warm=False
    )
    report("study of 1,000 points: seconds", seconds, "<=", 60)
