"""Mistakes that steel checkers are known to make. S355, partial factors of 1 and the general LTB curves."""

import numpy as np
import pytest
from samples import HELD

import slank

GENERAL = slank.Settings(ltb="general")


@pytest.mark.parametrize("interaction", ["A", "B", "either"])
def test_a_column_that_has_failed_never_passes_under_more_load(interaction):
    N, settings = np.arange(50.0, 4001.0), slank.Settings(ltb="general", interaction=interaction)
    result = slank.check("IPE 300", {"N": -N, "My": 10}, slank.Member(6), settings)
    assert (result.utilisation > 0).all()
    assert result.passed[0, 0]
    assert not result.passed[0, result.passed[0].argmin() :].any()
    assert not result.passed[0, N >= 300].any()
    assert np.isinf(result.utilisation[0, N >= 348]).all()  # N_cr,z


def test_a_trace_of_compression_does_not_drag_a_beam_into_class_4():
    member = slank.Member(6, Lcr_z=0, Lcr_T=0, L_LT=0)
    result = slank.check("IPE 600", {"N": -1, "My": [0, 500, 0]}, member, GENERAL)
    assert result.passed.all()
    assert result.section_class[0, 1] == 1
    assert result.utilisation.max() == pytest.approx(500 / (3512e3 * 345e-6), rel=5e-3)


def test_a_class_3_flange_gets_no_plastic_moment():
    found = slank.explain("HEA 300", {"My": 470}, HELD, GENERAL)
    assert found["section_class"] == 3
    assert found["M_c_y_Rd"] == pytest.approx(447, abs=0.5)
    assert not found.passed


def test_a_thick_flange_lowers_the_yield_strength():
    assert slank.explain(slank.WeldedI(600, 12, 300, 50), {"My": 100}, HELD, GENERAL)["f_y"] == 335


@pytest.mark.parametrize(
    ("where", "M_b_Rd"), [({"load_at": "shear_centre"}, 85), ({"load_at": "top"}, 68), ({}, 68)]
)
def test_load_height(where, M_b_Rd):
    found = slank.explain("IPE 300", {"My_mid": 60, "My_shape": "udl"}, slank.Member(6, **where), GENERAL)
    assert found["M_b_Rd"] == pytest.approx(M_b_Rd, abs=0.5)


def test_a_moment_without_a_diagram_is_uniform():
    found = slank.explain("IPE 300", {"My": 100}, slank.Member(6), GENERAL)
    assert found["M_b_Rd"] == pytest.approx(77, abs=0.5)
    assert not found.passed


def test_C1_without_C2_does_not_take_the_load_off_the_top_flange():
    """The beam resists 68 kNm. Refusing the row is as good as failing it."""
    row = {"My_mid": 75, "My_shape": "udl", "C1": 1.13}
    try:
        passed = slank.check("IPE 300", row, slank.Member(6, load_at="top"), GENERAL).passed[0, 0]
    except slank.InputError:
        passed = False
    assert not passed


def test_a_given_M_cr_is_not_dropped_on_a_held_member():
    try:
        passed = slank.check("IPE 300", {"My": 200, "M_cr": 50}, HELD, GENERAL).passed[0, 0]
    except slank.InputError:
        passed = False
    assert not passed


def test_shear_takes_its_share_of_the_effective_area_and_not_of_the_gross():
    """With buckled flanges the web carries most of N, so 6.2.10 takes more than the gross areas suggest."""
    epsilon, web = (235 / 355) ** 0.5, 288 * 12
    lambda_p = 194 / 6 / (28.4 * epsilon * 0.43**0.5)
    flanges = 2 * 6 * (12 + 2 * 194 * (lambda_p - 0.188) / lambda_p**2)
    rho = (2 * 830e3 / (1.2 * web * 355 / 3**0.5) - 1) ** 2
    found = slank.explain(slank.WeldedI(300, 12, 400, 6), {"N": -1200, "Vz": 830}, HELD, GENERAL)
    assert found.checks["bending_shear"] >= 0.999 * 1200e3 / ((flanges + (1 - rho) * web) * 355)


def test_a_class_3_web_does_not_turn_plastic_when_shear_has_used_up_the_flanges():
    """At Vy = V_pl,y,Rd the web alone carries My, and in class 3 it reaches its elastic moment only."""
    V_pl = 2 * 200 * 12 * 355 / 3**0.5 / 1e3
    M_web = 6 * 576**2 / 6 * 355 / 1e6
    found = slank.explain(
        slank.WeldedI(600, 6, 200, 12), {"My": 1.2 * M_web, "Vy": 0.999 * V_pl}, HELD, GENERAL
    )
    assert found["section_class"] == 3
    assert not found.passed
