"""Every printed formula, with its printed values, against the kernels."""

import collections
import re

import numpy as np
import pytest
import random_jobs
from calculator import calculate, faults, faults_of_steps

import slank
from slank.checks.calculation.names import DESCRIPTIONS, REASONS
from slank.checks.fabrication.working import worst_stiffener
from slank.checks.planning.problem import Inputs
from slank.checks.planning.valid_inputs import loads_for
from slank.checks.working import formulas, sheet, text
from slank.kernels.verdict import Check

WEB = slank.WeldedI(1500, 4, 450, 30, a=4)
DEEP_BOX = slank.WeldedBox(200, 12, 1600, 4, a=4)
# The checks that random jobs seldom reach.
RARE = [
    ("CHS 60.3x3 CF", {"Vy": 35, "Vz": 1e-15, "My": 1}, slank.Member(1)),
    ("IPE 300", {"N": 900, "My": 20}, slank.Member(4, holes=slank.Holes(22, top=2, bottom=2, web=2))),
    (
        "IPE 600",
        slank.LineLoad(50),
        slank.Member(9, L_LT=0, openings=[slank.Opening(0.5, 380, 380, shape="circular")]),
    ),
    (WEB, {"My": 2000, "Vz": 300}, slank.Member(8)),
    (DEEP_BOX, {"Mz": 1500, "Vy": 400, "N": -100}, slank.Member(8)),
    (slank.WeldedBox(400, 40, 2600, 4, a=4), {"Mz": 500}, slank.Member(8)),
    (slank.WeldedI(1200, 12, 110, 20, a=4), {"Vz": 1500}, slank.Member(8, 0, 0, 0, 0, stiffener_spacing=1)),
    (
        "IPE 600",
        slank.LineLoad(50),
        slank.Member(9, L_LT=0, openings=[slank.Opening(0.9, 300, 600), slank.Opening(4.5, 380, 900)]),
    ),
    ("Hat 265x6-212x30-462x15", {"My_mid": 200}, slank.Member(7, ledge=slank.Ledge(36, 60, other=10))),
]


def worked(*job):
    found = slank.explain(*job)
    whole = found._written(minor=0)
    assert faults(whole) == faults(found._sheet) == [], job
    # `check` bounds the peak moment of self-weight a little from above.
    expected = slank.check(*job).utilisation.max()
    assert found.utilisation == pytest.approx(expected, rel=2e-3 if job[2].self_weight else 1e-11), job
    assert max(found.checks.values(), default=0) == pytest.approx(found.utilisation, abs=2e-9), job
    return whole


@pytest.mark.parametrize("first", range(0, 480, 120))
def test_every_formula_gives_the_kernels_value(first):
    jobs = [random_jobs.any_job(np.random.default_rng(seed)) for seed in range(first, first + 120)]
    seen = collections.Counter(entry.check for job in (*jobs, *RARE) for entry in worked(*job).entries)
    assert seen.keys() >= sheet.WORKINGS.keys()
    assert {job[3].annex for job in jobs} == set(random_jobs.ANNEXES)
    assert sum(any("theta" in row for row in job[1] if isinstance(row, dict)) for job in jobs) > 5


def test_every_check_has_its_steps():
    assert DESCRIPTIONS.keys() - sheet.WORKINGS.keys() == {Check.none, Check.class_limit, *REASONS}


def test_a_rule_that_changes_is_noticed_and_never_printed_untrue():
    found = slank.explain("HEA 280", {"N": -600}, slank.Member(5))
    found._places[Check.buckling_z].raw.s.z.per_chi *= 1.001
    assert any(fault.startswith("chi_z has no formula") for fault in faults(found._sheet))
    assert next(step for step in found.steps if step.symbol == "chi_z").formula == ""


@pytest.mark.parametrize("seed", range(12))
def test_the_stiffener_that_is_worked_is_the_most_utilised(seed):
    rng = np.random.default_rng(seed)
    options = {"panels": int(rng.integers(1, 8)), "end_post": random_jobs.pick(rng, "rigid", "non-rigid")}
    options |= {"fire_temperature": 450} if seed % 4 == 0 else {}
    member = slank.Member(
        16, supports=[0, 9, 16] if seed % 2 else [], restraint_spacing=2, self_weight=True, **options
    )
    loads = [slank.Action("G", "permanent", 20, point_loads=[(5, 100.0 * (seed % 3))], N=-30.0 * (seed % 5))]
    section, settings = slank.WeldedI(rng.choice([800, 1200]), 6, 300, 20, a=4), slank.Settings()
    girder = slank.girder(section, loads, member)
    own, steps = worst_stiffener(section, Inputs(loads_for(loads, member), member, settings), girder)
    assert faults_of_steps(steps) == []
    assert steps[-1].value == pytest.approx(own.utilisation)
    assert own.utilisation == max(each.utilisation for each in girder.stiffeners)


def step(found, symbol):
    return [own for own in found.steps if own.symbol == symbol][-1]


def place(found, check):
    return next(entry.place for entry in found._sheet.entries if entry.check.name == check)


def test_each_check_is_worked_at_its_own_case_and_station():
    x = np.linspace(0, 8, 9)
    rows = [{"case": "span", "x": at, "My": 12.5 * at * (8 - at), "Vz": 25 * (4 - at)} for at in x]
    end = ((0, 0, 20), (7, 140, 20), (7, 140, -139), (8, 0, -140))
    rows += [{"case": "end", "x": at, "My": M, "Vz": V} for at, M, V in end]
    found = slank.explain("IPE 400", rows, slank.Member(8, restraints=[3]))
    assert (place(found, "shear_z").case, place(found, "shear_z").where) == ("end", "at x = 8 m")
    assert (place(found, "bending_y").case, place(found, "bending_y").where) == ("span", "at x = 4 m")
    assert place(found, "ltb").where == "from x = 3 to 8 m"
    V_pl = (8446 - 2 * 180 * 13.5 + (8.6 + 2 * 21) * 13.5) * 355 / 3**0.5 / 1e3
    assert [found.checks["shear_z"], step(found, "u_Vz").value] == pytest.approx([140 / V_pl] * 2, rel=1e-3)
    assert step(found, "u_Vz").values == "abs(-140) / 875.1"


def test_the_duct_whose_shear_governs_is_worked():
    ducts = [slank.Opening(x, 250, 400) for x in (1.5, 4.5, 7)]
    found = slank.explain("IPE 500", slank.LineLoad(40), slank.Member(9, L_LT=0, openings=ducts))
    assert place(found, "opening_shear").where == "at the opening at x = 1.5 m"
    assert place(found, "opening_bending").where == "at the opening at x = 4.5 m"
    assert list(found._openings) == [1.5, 4.5, 7]


def test_a_deflection_is_placed_where_it_is_largest():
    """Fixed ends have the largest moment at the supports, and deflect by q L^4 / (384 E I) at midspan."""
    x = np.linspace(0, 6, 7)
    rows = {"case": "s", "limit_state": "SLS", "x": x, "My": 5 * x * (6 - x) - 30, "Vz": 10 * (3 - x)}
    found = slank.explain("IPE 300", rows, slank.Member(6, deflection_limit=300))
    assert place(found, "deflection").where == "near x = 3 m"
    assert found["deflection"] == pytest.approx(10 * 6000**4 / (384 * 210e3 * 8356e4), rel=1e-3)
    assert (step(found, "delta_max").value, step(found, "delta_max").unit) == (20, "mm")


def test_f_is_printed_only_where_it_applies():
    loads, member = slank.LineLoad(40), slank.Member(3)
    assert "f" in formulas.symbols(step(slank.explain("IPE 400", loads, member), "chi_LT").formula)
    welded = slank.explain("WI 500x8-200x12", loads, member)
    assert "f" not in {own.symbol for own in welded.steps}
    assert step(welded, "alpha_LT").note == "curve d"


def test_a_web_in_fire_multiplies_out():
    found = slank.explain("WI 900x6-300x20", {"Vz": 150, "N": 1, "theta": 600}, slank.Member(4))
    hot = 860 / (86.4 * 6 * (235 / 345) ** 0.5) * (0.47 / 0.31) ** 0.5
    assert [found["lambda_w"], step(found, "lambda_w").value] == pytest.approx([hot] * 2)
    assert found["V_bw_Rd"] == pytest.approx(found["chi_w"] * 860 * 6 * 0.47 * 345 / 3**0.5 / 1e3)


def test_strength_is_shown_where_deflection_governs():
    found = slank.explain(
        "IPE 400", slank.LineLoad(25, 17.5), slank.Member(8, restraints=[4], deflection_limit=300)
    )
    assert found.governing == "deflection"
    assert found.checks.keys() >= {"bending_y", "shear_z", "ltb"}
    assert not any("strength" in item for item in found.not_checked)
    assert found.checks["bending_y"] == pytest.approx(200 / (1307e3 * 355e-6), rel=1e-3)


def test_the_terminal_text_fits_and_keeps_every_number():
    found = slank.explain(WEB, {"N": -300, "My_1": 900, "My_2": -200, "Mz": 10, "Vz": 300}, slank.Member(6))
    printed = repr(found)
    assert max(map(len, printed.splitlines())) <= 80
    joined = " ".join(printed.split())
    for own in found.steps:
        assert f"{own.symbol} = {text.symbolic(own.formula) or text.result(own)}" in joined
        assert f"{own.values} = {text.result(own)}" in joined or text.is_bare(own)


@pytest.mark.parametrize(
    ("formula", "unit", "printed"),
    [
        ("M / M_Rd", "", "200 / 464"),
        ("W * f_y", "kNm", "1.307e6 * 355 / 1e6"),
        ("M / W", "MPa", "200e6 / 1.307e6"),
        ("M - N * e", "kNm", "(200e6 - (-600e3) * 20) / 1e6"),
        ("a - b", "", "1.00002 - 1"),
        ("N^2 / N", "kN", "(-600)^2 / (-600)"),
    ],
)
def test_values_are_put_in_as_a_calculator_needs_them(formula, unit, printed):
    known = {"M": (2e8, "kNm"), "M_Rd": (464e6, "kNm"), "W": (1307148, "mm3"), "f_y": (355, "MPa")}
    known |= {"N": (-6e5, "kN"), "e": (20, "mm"), "a": (1.00002, ""), "b": (1, "")}
    values, units = ({name: known[name][i] for name in formulas.symbols(formula)} for i in (0, 1))
    assert formulas.with_values(formula, values, units, unit) == printed


def test_a_product_after_a_division_keeps_its_sign():
    assert text.symbolic("a * b / c * d") == "a b / c * d"
    assert calculate("2 b / c * d", {"b": 3, "c": 4, "d": 5}) == 7.5


@pytest.mark.parametrize("seed", range(20))
def test_the_segment_that_is_named_is_the_one_that_is_worked(seed):
    rng = np.random.default_rng(seed)
    x, restraints = (
        np.linspace(0, 8, rng.integers(4, 10)),
        np.sort(rng.choice(np.arange(5, 76), 3, replace=False)) / 10,
    )
    rows = {"x": x, "My": 12.5 * x * (8 - x), "Vz": 25 * (4 - x)}
    found = slank.explain("IPE 400", rows, slank.Member(8, restraints=restraints.tolist()))
    start, end = map(float, re.findall(r"[\d.]+", place(found, "ltb").where))
    assert step(found, "L_LT").value == pytest.approx(1e3 * (end - start))
    assert step(found, "M_1").value == pytest.approx(12.5 * start * (8 - start), abs=1)
