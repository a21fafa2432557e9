"""The class 4 beam-column of a Swedish thesis on slender sections, where its figures follow the standard."""

import pytest

import slank

GIRDER = slank.WeldedI(550, 4, 300, 9, a=6)
MEMBER = slank.Member(5, Lcr_z=2.5, L_LT=2.5, Lcr_T=2.5)
SWEDISH = slank.Settings("S355", "SE")
LOAD = {"N": -600, "My": 200}


@pytest.mark.parametrize(
    ("symbol", "printed"),
    [
        ("section_class", 4),
        ("A", 7672),
        ("I_y", 4.553e8),
        ("A_eff", 5278),
        ("N_cr_y", 37748),
        ("N_cr_z", 13431),
        ("chi_y", 0.992),
        ("chi_z", 0.911),
    ],
)
def test_printed_values(symbol, printed):
    assert slank.explain(GIRDER, LOAD, MEMBER, SWEDISH)[symbol] == pytest.approx(printed, rel=6e-4)


def test_effective_modulus():
    """The thesis has 1.364e6 from psi = -1; 4.4(3) takes psi from the effective flange."""
    assert slank.explain(GIRDER, LOAD, MEMBER, SWEDISH)["W_eff_y"] == pytest.approx(1.355e6, rel=6e-4)


def test_interaction():
    """Recalculated: the thesis's 0.86 and 0.89 rest on a different e_N and on slips in Annex A."""
    found = slank.explain(GIRDER, LOAD, MEMBER, SWEDISH)
    assert (found["eq_6_61"], found["eq_6_62"]) == pytest.approx((0.81, 0.83), abs=0.005)


def test_table_2():
    found = slank.explain(slank.WeldedI(524, 8, 250, 12), {"N": -500, "My": 60}, MEMBER, SWEDISH)
    assert found["A_eff"] == pytest.approx(8477, abs=0.5)


def test_rolled_alternatives():
    HEA_260, HEA_280, IPE_400 = slank.check(
        ["HEA 260", "HEA 280", "IPE 400"], LOAD, MEMBER, SWEDISH
    ).utilisation[:, 0]
    assert 1 < HEA_260 < 1.01
    assert HEA_280 == pytest.approx(0.82, rel=0.01)
    assert IPE_400 <= 1
    assert slank.section("IPE 400").mass < slank.section("HEA 280").mass
