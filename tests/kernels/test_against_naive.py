"""The kernels against the scalar reference in `naive`, on seeded random pairs."""

import dataclasses
import math
from functools import cache
from typing import Any, NamedTuple

import naive
import numpy as np
import pytest
import samples
from naive import families

import slank

JOBS, PLAIN_JOBS, ROWS, EXPLAINED = 200, 120, 16, 2
EXACT, ITERATED = 1e-8, 2e-4  # the class 4 stress plane stops at 1e-4
# Beyond this a resistance has all but vanished, and only the failure matters.
HOPELESS = 1e4
CHECKS = {
    *("axial", "bending_y", "bending_z", "shear_y", "shear_z", "bending_axial", "biaxial", "bending_shear"),
    *("elastic_stress", "effective_section", "stress_plane", "outstand_shear"),
    *(
        f"{name}_{way}"
        for name in ("shear_buckling", "shear_buckling_bending", "flange_induced")
        for way in "yz"
    ),
    *("buckling_y", "buckling_z", "buckling_T", "ltb", "eq_6_61", "eq_6_62"),
    *("torsion", "patch_load", "patch_bending", "no_patch_rule", "net_section", "net_bending"),
    *("torsion_bending", "weld", "shear_lag", "stiffener"),
}
# Few random hats have a top plate thin enough for flange-induced buckling under Mz.
THIN_LID = slank.Hat(600, 14, 900, 2, 1000, 10)
LONG = dataclasses.replace(samples.HELD, length=20)  # no shear lag
by_family = pytest.mark.parametrize("family", samples.FAMILIES, ids=lambda family: family.__name__)


class Pair(NamedTuple):
    arguments: tuple[Any, ...]
    utilisation: float
    section_class: int
    expected: naive.Result


@cache
def pairs(family):
    rng, found = np.random.default_rng(samples.FAMILIES.index(family)), []
    for job in range(JOBS):
        section, member, settings = family(rng), samples.member(rng), samples.settings(rng)
        if family is samples.hat and job == 0:
            section = THIN_LID
        loads = samples.loads(rng, section, ROWS)
        if job >= PLAIN_JOBS:
            loads, member, settings = samples.with_extras(rng, section, loads, member, settings)
        result = slank.check(section, loads, member, settings, workers=1)
        for i in range(ROWS):
            arguments = (section, samples.row(loads, i), member, settings)
            found.append(
                Pair(arguments, result.utilisation[0, i], result.section_class[0, i], naive.check(*arguments))
            )
    return found


@cache
def explained(family):
    """The first rows of each job, and the first pairs that each check applies to."""
    chosen = {i for i in range(JOBS * ROWS) if i % ROWS < EXPLAINED}
    for name in CHECKS:
        chosen.update([i for i, pair in enumerate(pairs(family)) if name in pair.expected.checks][:5])
    return [pairs(family)[i] for i in sorted(chosen)]


def agree(ours, expected, pair):
    tolerance = ITERATED if pair.expected.section_class == 4 else EXACT
    return min(ours, expected) > HOPELESS or math.isclose(ours, expected, rel_tol=tolerance, abs_tol=1e-12)


@by_family
def test_class(family):
    assert [pair for pair in pairs(family) if pair.section_class != pair.expected.section_class] == []


@by_family
def test_utilisation(family):
    assert [
        pair for pair in pairs(family) if not agree(pair.utilisation, pair.expected.utilisation, pair)
    ] == []


@by_family
def test_each_check(family):
    wrong = []
    for pair in explained(family):
        ours, expected = slank.explain(*pair.arguments).checks, pair.expected.checks
        for name in ours.keys() | expected.keys():
            if not agree(ours.get(name, 0.0), expected.get(name, 0.0), pair):
                wrong.append((name, ours.get(name), expected.get(name), pair.arguments))
    assert wrong == []


@by_family
def test_the_sample_has_every_class_and_both_outcomes(family):
    assert {pair.expected.section_class for pair in pairs(family)} == {1, 2, 3, 4}
    assert 0.2 < np.mean([pair.expected.utilisation <= 1 for pair in pairs(family)]) < 0.8


def test_the_sample_has_every_check():
    met = {name for family in samples.FAMILIES for pair in explained(family) for name in pair.expected.checks}
    assert met == CHECKS


def in_newtons(row):
    return {name: value * (1e3 if name in ("N", "Vy", "Vz") else 1e6) for name, value in row.items()}


@pytest.mark.parametrize("seed", range(10))
def test_tubes_boxes_and_bars(seed):
    rng = np.random.default_rng(seed)
    h, b = rng.uniform(80, 300, 2)
    box = slank.WeldedBox(h, rng.uniform(12, 20), b, rng.uniform(12, 20))
    for section in (slank.CHS(h, 10, "hot-finished"), slank.RoundBar(h), slank.RectangularBar(h, b), box):
        loads = samples.loads(rng, section, 100) | {"T": rng.uniform(-1, 1, 100) * section.Wpl_z * 3e-5}
        loads |= {name: 0.3 * loads[name] for name in ("Vy", "Vz") if section is box}
        found = slank.check(section, loads, LONG, slank.Settings(355, eta=1.0)).utilisation[0]
        rows = [in_newtons(samples.row(loads, i)) for i in range(100)]
        expected = [families.plastic_utilisation(section, 355, **row) for row in rows]
        np.testing.assert_allclose(np.minimum(found, HOPELESS), np.minimum(expected, HOPELESS), rtol=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_von_mises(seed):
    rng = np.random.default_rng(seed)
    section = slank.WeldedI(rng.uniform(200, 400), 12, *rng.uniform((150, 16, 150, 16), (300, 30, 300, 30)))
    loads = samples.loads(rng, section, 20) | {"T": rng.uniform(-3, 3, 20)}
    for row in (samples.row(loads, i) for i in range(20)):
        found = slank.explain(section, row, samples.HELD, slank.Settings(355, elastic=True))
        # The kernels take 11 points on each wall where the reference takes 200.
        assert found["sigma_j_Ed"] == pytest.approx(families.von_mises(section, **in_newtons(row)), rel=2e-3)
