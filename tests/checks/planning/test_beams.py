"""Deflection, self-weight and line loads against hand calculations."""

import numpy as np
import pytest

import slank

L, E = 6.0, 210e6  # m, kN/m2
IPE = slank.section("IPE 300")
EI, OWN_WEIGHT = E * IPE.Iy * 1e-12, IPE.A * 1e-6 * 7850 * 9.81e-3
HELD = {"Lcr_y": 0, "Lcr_z": 0, "Lcr_T": 0, "L_LT": 0}
# Under 10 kN/m or 10 kN: the moment at x, and E I times the deflection.
BEAMS = {
    ("simple", "udl"): (lambda x: 5 * x * (L - x), 5 * 10 * L**4 / 384),
    ("simple", "point"): (lambda x: 5 * np.minimum(x, L - x), 10 * L**3 / 48),
    ("fixed", "udl"): (lambda x: 5 * x * (L - x) - 10 * L**2 / 12, 10 * L**4 / 384),
    ("fixed", "point"): (lambda x: 5 * np.minimum(x, L - x) - 10 * L / 8, 10 * L**3 / 192),
    ("cantilever", "udl"): (lambda x: -5 * (L - x) ** 2, 10 * L**4 / 8),
    ("cantilever", "linear"): (lambda x: -10 * (L - x), 10 * L**3 / 3),
}


def deflection(loads, support="simple", **options):
    member = slank.Member(L, deflection_limit=300, support=support, **options)
    found = slank.explain(IPE, loads | {"limit_state": "SLS"}, member)
    assert found.utilisation == pytest.approx(found["deflection"] / 20)
    return found["deflection"] / 1e3


@pytest.mark.parametrize(("support", "shape"), BEAMS)
@pytest.mark.parametrize("mirrored", [False, True])
def test_deflection(support, shape, mirrored):
    moment, expected = BEAMS[support, shape]
    x = np.linspace(0, L, 9)
    M = moment(L - x if mirrored else x)
    row = {"My_1": M[0], "My_mid": M[4], "My_2": M[8], "My_shape": shape}
    assert deflection(row, support) == pytest.approx(expected / EI, rel=0.005)
    assert deflection({"x": x, "My": M}, support) == pytest.approx(expected / EI, rel=0.005)


def test_deflection_under_a_load_off_centre():
    x, b = np.array([0, 2, 4.5, 5, L]), 1.5
    M = np.minimum(b * x, (L - b) * (L - x)) * 10 / L
    expected = 10 * b * (L**2 - b**2) ** 1.5 / (9 * 3**0.5 * L * EI)
    assert deflection({"x": x, "My": M}) == pytest.approx(expected, rel=0.005)
    assert deflection({"x": x[::2], "My": M[::2]}) >= expected  # three stations may be a parabola


def test_deflection_without_a_diagram_is_that_of_uniform_moment_about_both_axes():
    expected = np.hypot(20 / EI, 2 / (E * IPE.Iz * 1e-12)) * L**2 / 8
    assert deflection({"My": 20, "Mz": 2}) == pytest.approx(expected)


@pytest.mark.parametrize(("support", "M", "V"), [("simple", 8, 2), ("fixed", 12, 2), ("cantilever", 2, 1)])
@pytest.mark.parametrize(("w", "factor"), [(10, 1.35), (-10, 1.0)])
def test_self_weight_adds_to_a_line_load_and_relieves_unfactored(support, M, V, w, factor):
    member = slank.Member(L, **HELD, support=support, self_weight=True)
    found, total = slank.explain(IPE, slank.LineLoad(w), member), abs(w + factor * OWN_WEIGHT)
    assert found.checks["bending_y"] == pytest.approx(total * L**2 / M / (IPE.Wpl_y * 355e-6), rel=1e-3)
    if w > 0:
        assert found.checks["shear_z"] * found["V_pl_z_Rd"] == pytest.approx(total * L / V, rel=1e-3)
    expected = BEAMS[support, "udl"][1] / EI * abs(w + OWN_WEIGHT) / 10
    rows = slank.beam_loads(L, w, support=support)
    assert deflection(rows, support, self_weight=True) == pytest.approx(expected, rel=1e-3)


def test_self_weight_is_factored_where_it_adds_to_a_dished_diagram():
    member = slank.Member(L, **HELD, self_weight=True)
    found = slank.explain(IPE, {"My_1": 100, "My_mid": 99.9, "My_2": 100}, member)
    expected = 99.9 + 1.35 * OWN_WEIGHT * L**2 / 8
    assert found.checks["bending_y"] * IPE.Wpl_y * 355e-6 == pytest.approx(expected, rel=1e-4)


def test_each_section_carries_its_own_weight():
    sections, member = slank.sections("HEM")[:5], slank.Member(L, **HELD, self_weight=1.2)
    found = slank.check(sections, slank.LineLoad(5), member, slank.Settings(steel=300)).utilisation[:, 0]
    expected = [(5 + 1.2 * s.mass * 9.81e-3) * L**2 / 8 / (s.Wpl_y * 300e-6) for s in sections]
    assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    ("support", "moments"),
    [("simple", (0, 45, 0)), ("fixed", (-30, 15, -30)), ("cantilever", (-180, -45, 0))],
)
def test_beam_loads(support, moments):
    rows = slank.beam_loads(L, 10, 5, N=-20, support=support)
    assert rows["limit_state"] == ["ULS", "SLS"]
    assert rows["N"] == [-20, -20]
    for name, moment in zip(("My_1", "My_mid", "My_2"), moments, strict=True):
        assert rows[name] == pytest.approx([moment, moment / 2])
    member = slank.Member(L, support=support, deflection_limit=250)
    lazy = slank.check(IPE, slank.LineLoad(10, 5, N=-20), member)
    assert (lazy.utilisation == slank.check(IPE, rows, member).utilisation).all()


def test_a_job_of_service_loads_alone_says_that_strength_is_not_checked():
    member = slank.Member(6, deflection_limit=250)
    for states, said in ((["SLS", "SLS"], True), (["SLS", "ULS"], False)):
        result = slank.check("IPE 300", {"My_mid": [40, 60], "limit_state": states}, member)
        assert any("strength and stability" in note for note in result.not_checked) == said
