"""Figures from the master's thesis on beams with web openings (NTNU, 2021, supervised by Arne Aalberg).

Its beams span 2.8 m, held sideways, with a load P on a stiffener at midspan.
"""

import pytest
from scipy.optimize import brentq

import slank
from slank import Opening
from slank.checks.planning.openings import added_lanes
from slank.kernels.openings.vierendeel import proposed_resistance

BEAM_A = slank.RolledI(392, 110, 6, 9.4, 12)


def beam_b(tw=6):
    return slank.RolledI(387, 110, tw, 9.1, 12)


def job(section, opening, P, fy=355, research=False):
    member = slank.Member(2.8, 0, 0, 0, 0, stiffener_spacing=1.4, openings=[opening])
    loads = {"My_mid": 0.7 * P, "My_shape": "point"}
    return section, loads, member, slank.Settings(fy, research_openings=research)


def capacity(section, opening, **options):
    def excess(P):
        return min(slank.check(*job(section, opening, P, **options)).utilisation[0, 0], 9) - 1

    P = brentq(excess, 1, 500, xtol=1e-3)
    return P, slank.explain(*job(section, opening, P, **options))


# fmt: off
WORKED = {
    "Vedlegg 3": (BEAM_A, Opening(0.6, 160, 380, 16), {"fy": 445}, 104.11, {
        "M_o_Ed": 31.233, "V_o_pl_Rd": 443.713, "lambda_wp": 1.368, "chi_wp": 0.434, "N_w_Rd": 92.724,
        "M_o_Rd": 224.301, "plastic_tees": 0, "d_t_eff_tT": 67.028, "N_tT_Ed": 87.133, "N_tT_Rd": 682.657,
        "M_tT_Rd": 5.669, "M_NV_tT_Rd": 4.945, "M_NV_bT_Rd": 4.945, "V_vier_Rd": 52.053}),
    "Vedlegg 4": (beam_b(), Opening(0.7, 250, 300, 100), {"fy": 445}, 161.56, {
        "M_o_Ed": 56.546, "V_o_pl_Rd": 296.836, "lambda_wp": 2.137, "chi_wp": 0.197, "N_w_Rd": 65.792,
        "M_o_Rd": 224.287, "plastic_tees": 1, "d_t_eff_tT": 47.4, "N_tT_Ed": 156.29, "N_tT_Rd": 621.405,
        "M_tT_Rd": 6.467, "M_NV_tT_Rd": 6.058, "M_NV_bT_Rd": 6.058, "V_vier_Rd": 80.777}),
    "Vedlegg 6": (beam_b(), Opening(0.7, 160, 380, 50), {"research": True}, 214.9, {
        "M_o_Ed": 75.215, "h_eq": 150, "a_eq": 325, "d_t_eff_tT": 53.551, "d_t_eff_bT": 97.4,
        "N_tT_Ed": 218.249, "N_tT_Rd": 516.92, "N_bT_Rd": 610.318, "M_tT_Rd": 6.012, "M_bT_Rd": 14.357,
        "M_NV_tT_Rd": 4.94, "M_NV_bT_Rd": 12.521, "V_vier_Rd": 107.455}),
}
V, W, M = "vierendeel", "opening_web_buckling", "bending_y"
# t_w, h_o and a_o; table 5.3 and its mode; table 6.12 and its mode; the finite-element load.
# The thesis lists the 150 mm opening as 125 mm long, but its figures are for 0.6 h_o.
STUDY = [
    (4, 160, 96, 118.9, W, 118.9, W, 272.1), (4, 160, 192, 84.6, V, 118.9, W, 230.7),
    (4, 160, 380, 36.9, V, 118.9, W, 147.0), (4, 250, 150, 80.4, W, 80.4, W, 156.8),
    (4, 250, 300, 45.2, V, 80.4, W, 92.2), (4, 250, 594, 23.4, V, 45.3, V, 45.7),
    (6, 160, 96, 290.2, V, 306.7, M, 317.3), (6, 160, 192, 197.5, V, 306.7, M, 317.1),
    (6, 160, 380, 96.5, V, 191.3, V, 252.9), (6, 250, 150, 223.8, V, 249.2, V, 258.3),
    (6, 250, 300, 129.1, V, 141.1, V, 151.1), (6, 250, 594, 68.3, V, 73.1, V, 75.9),
    (8, 160, 96, 341.2, M, 341.2, M, 348.3), (8, 160, 192, 243.7, V, 341.2, M, 349.7),
    (8, 160, 380, 152.3, V, 273.7, V, 314.6), (8, 250, 150, 267.1, V, 295.7, V, 323.4),
    (8, 250, 300, 159.4, V, 173.9, V, 199.2), (8, 250, 594, 85.7, V, 91.8, V, 100.0),
]
# fmt: on


@pytest.mark.parametrize("name", WORKED)
def test_worked_example(name):
    section, opening, options, P, values = WORKED[name]
    found = slank.explain(*job(section, opening, P, **options))
    assert {symbol: found[symbol] for symbol in values} == pytest.approx(values, rel=1e-3)
    assert found.governing == V
    assert not {"tee_buckling", "end_post"} & found.checks.keys()
    assert capacity(section, opening, **options)[0] == pytest.approx(P, rel=1e-4)


@pytest.mark.parametrize("beam", STUDY, ids=lambda beam: "t{} {}x{}".format(*beam))
def test_table_5_3(beam):
    tw, h_o, a_o, expected, mode, _, _, finite_elements = beam
    P, found = capacity(beam_b(tw), Opening(0.7, h_o, a_o, 16))
    assert (P, found.governing) == (pytest.approx(expected, rel=3e-3), mode)
    assert P < finite_elements


@pytest.mark.parametrize("beam", STUDY, ids=lambda beam: "t{} {}x{}".format(*beam))
def test_table_6_12(beam):
    tw, h_o, a_o, _, _, expected, mode, finite_elements = beam
    section, opening = beam_b(tw), Opening(0.7, h_o, a_o, 16)
    P, found = capacity(section, opening, research=True)
    assert P < finite_elements
    if (tw, a_o) == (4, 594):
        # The thesis does not give its s_e,eff. With all of s_e, the end post fails just before the T's:
        # lambda = 2.5 sqrt(403^2 + 250^2) / (4 x 76.41) = 3.879, chi = 0.0630, N = 22.37 kN.
        assert (P, found.governing) == (pytest.approx(2 * 22.37, rel=1e-3), "end_post")
        found = slank.explain(*job(section, opening, expected, research=True))
        assert found.checks[mode] == pytest.approx(1, rel=3e-3)
    else:
        assert (P, found.governing) == (pytest.approx(expected, rel=1e-3), mode)


@pytest.mark.parametrize(
    ("r_o", "draft", "proposed"),
    [(16, 129.1, 141.0), (50, 129.1, 170.3), (100, 129.1, 224.2), (125, 256.4, 256.4)],
)
def test_table_6_10(r_o, draft, proposed, monkeypatch):
    opening = Opening(0.7, 250, 300, r_o)
    assert capacity(beam_b(), opening)[0] == pytest.approx(draft, rel=2e-3)
    # The table credits the radius alone, and the option has the plastic effective T's as well.
    stages = added_lanes._stages
    monkeypatch.setattr(
        added_lanes, "_stages", lambda job: tuple(s for s in stages(job) if s is not proposed_resistance)
    )
    assert capacity(beam_b(), opening, research=True)[0] == pytest.approx(proposed, rel=2e-3)


@pytest.mark.parametrize(
    ("tw", "opening", "research", "expected"),
    [
        (6, Opening(0.7, 210, 300, 16), False, 158.5),  # table 6.1
        (6, Opening(0.7, 200, 300, 16), False, 108.1),
        (6, Opening(0.7, 209, 300, 25), True, 195.5),  # table 6.11
        (6, Opening(0.6, 286, 600, 115), False, 41.3),
        (4, Opening(0.7, 160, 380, shape="elongated"), True, 162.9),  # table 6.6
        (6, Opening(0.7, 160, 380, shape="elongated"), True, 240.6),
    ],
)
def test_other_tables(tw, opening, research, expected):
    assert capacity(beam_b(tw), opening, research=research)[0] == pytest.approx(expected, rel=2e-3)


def test_hinges_at_the_straight_part():
    """In table 6.11 the equivalent rectangle alone gives 72.3 and 82.9 kN, above the finite elements."""
    assert capacity(beam_b(), Opening(0.6, 286, 600, 115), research=True)[0] < 66.6
    assert capacity(beam_b(), Opening(0.6, 286, 600, 143))[0] < 0.95 * 82.9
