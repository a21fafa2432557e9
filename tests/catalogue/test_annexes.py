"""What each national annex chooses, against the formulas worked out here."""

import math

import pytest
from samples import HELD

import slank

ALPHA = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
BEAM = slank.Member(5, load_at="shear_centre")
# h/b = 2, 2.5 and 3.33.
ROLLED = [slank.RolledI(h, 180, 10, 15, 15) for h in (360, 450, 600)]
WELDED = [slank.WeldedI(h, 10, 180, 15) for h in (360, 450, 600)]


def explain(section, row, member=BEAM, **settings):
    return slank.explain(section, row, member, slank.Settings(**settings))


def chi(slenderness, curve, plateau=0.2, beta=1.0):
    phi = 0.5 * (1 + ALPHA[curve] * (slenderness - plateau) + beta * slenderness**2)
    return min(1 / (phi + math.sqrt(phi**2 - beta * slenderness**2)), 1, 1 / slenderness**2)


def f(k_c, slenderness):
    return 1 - 0.5 * (1 - k_c) * (1 - 2 * (slenderness - 0.8) ** 2)


def assert_partial_factors(gamma_M0, gamma_M1, row=None, /, **settings):
    """HEB 300 in S235, 3 m long: N_Rk = 14908 x 225, and N_cr,z = 19720 kN on curve c."""
    row, N_Rk = {"N": -1000} | (row or {}), 14908 * 0.225
    found = explain("HEB 300", row, slank.Member(3), steel="S235", **settings).checks
    assert found["axial"] == pytest.approx(1000 * gamma_M0 / N_Rk, rel=1e-4)
    N_b_Rk = chi(math.sqrt(N_Rk / 19720), "c") * N_Rk
    assert found["buckling_z"] == pytest.approx(1000 * gamma_M1 / N_b_Rk, rel=1e-4)


@pytest.mark.parametrize(
    ("annex", "gamma_M0", "gamma_M1"),
    [
        ("EN", 1, 1),
        ("NO", 1.05, 1.05),
        ("SE", 1, 1),
        ("DK", 1.1, 1.2),
        ("FI", 1, 1),
        ("UK", 1, 1),
        ("DE", 1, 1.1),
    ],
)
def test_partial_factors(annex, gamma_M0, gamma_M1):
    assert_partial_factors(gamma_M0, gamma_M1, annex=annex)
    assert_partial_factors(1.25, 1.4, annex=annex, gamma_M0=1.25, gamma_M1=1.4)


@pytest.mark.parametrize("K_FI", [0.9, 1.0, 1.1])
@pytest.mark.parametrize("combination", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("diagram", [{}, {"My_1": 1, "My_2": 0}], ids=["plain", "diagram"])
def test_danish_gamma_0(K_FI, combination, diagram):
    gamma_0 = {1: 1, 2: 1, 3: K_FI, 4: K_FI, 5: 1.2 * K_FI}[combination]
    row = {"dk_combination": combination} | diagram
    assert_partial_factors(1.1 * gamma_0, 1.2 * gamma_0, row, annex="DK", K_FI=K_FI)


def test_danish_gamma_0_goes_by_the_row():
    loads, settings = {"N": 1000, "dk_combination": [5, 1, 3]}, slank.Settings("S235", "DK", K_FI=1.1)
    expected = [1000 * 1.1 * gamma_0 / (14908 * 0.225) for gamma_0 in (1.32, 1, 1.1)]
    assert slank.check("HEB 300", loads, HELD, settings).utilisation[0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("row", "settings", "message"),
    [
        ({"dk_combination": 5}, {"annex": "NO"}, "DK"),
        ({}, {"annex": "NO", "K_FI": 1.1}, "K_FI"),
        ({}, {"annex": "DK", "K_FI": 1.1}, "K_FI"),
        ({"dk_combination": 6}, {"annex": "DK"}, "dk_combination"),
        ({}, {"annex": "SE", "interaction": "B"}, "interaction"),
        ({}, {"annex": "SE", "interaction": "either"}, "interaction"),
        *(({}, {"annex": annex, "fy_from": "table 3.1"}, "product standard") for annex in ("SE", "DK", "UK")),
    ],
)
def test_what_an_annex_does_not_allow_is_refused(row, settings, message):
    with pytest.raises(slank.InputError, match=message):
        explain("HEB 300", {"N": -100} | row, **settings)


@pytest.mark.parametrize(
    ("section", "ordinary", "s460", "finnish"),
    [
        (slank.RolledI(400, 300, 20, 40, 20), "a b", "a0 a0", "a0 a"),
        (slank.RolledI(400, 300, 20, 41, 20), "b c", "a a", "a b"),
        (slank.RolledI(360, 300, 20, 30, 20), "b c", "a a", "a b"),
        (slank.RolledI(500, 450, 60, 101, 20), "d d", "c c", "c c"),
        (slank.WeldedI(400, 20, 300, 40), "b c", "b c", "b c"),
        (slank.WeldedI(400, 20, 300, 20, 300, 41), "c d", "c d", "c d"),
        (slank.Hat(265, 10, 200, 20, 400, 12, 5), "b b", "b b", "b b"),
        (slank.Hat(265, 10, 200, 20, 400, 12, 11), "c c", "c c", "c c"),
    ],
    ids=str,
)
def test_flexural_curves(section, ordinary, s460, finnish):
    cases = [
        ("S355", "EN", ordinary),
        ("S420N", "FI", ordinary),
        ("S460N", "EN", s460),
        ("S460N", "FI", finnish),
    ]
    for steel, annex, curves in cases:
        found = explain(section, {"N": -100}, slank.Member(9), steel=steel, annex=annex)
        for axis, curve in zip("yz", curves.split(), strict=True):
            assert found[f"chi_{axis}"] == pytest.approx(chi(found[f"lambda_{axis}"], curve))


ROLLED_CASE, GENERAL_CASE = (0.4, 0.75), (0.2, 1.0)


@pytest.mark.parametrize(
    ("annex", "ltb", "sections", "curves", "shapes"),
    [
        *((annex, "auto", ROLLED, "bcc", [ROLLED_CASE] * 3) for annex in ("EN", "NO", "SE", "DK", "DE")),
        *((annex, "general", ROLLED, "abb", [GENERAL_CASE] * 3) for annex in ("EN", "FI", "UK")),
        ("EN", "auto", WELDED, "cdd", [GENERAL_CASE] * 3),
        ("EN", "rolled", WELDED, "cdd", [ROLLED_CASE] * 3),
        ("FI", "auto", ROLLED, "bcb", [ROLLED_CASE, ROLLED_CASE, GENERAL_CASE]),
        ("FI", "rolled", WELDED, "cdd", [GENERAL_CASE] * 3),
        ("UK", "auto", ROLLED, "bcd", [ROLLED_CASE] * 3),
        ("UK", "rolled", WELDED, "cdd", [GENERAL_CASE] * 3),
    ],
)
def test_lateral_curves(annex, ltb, sections, curves, shapes):
    for section, curve, shape in zip(sections, curves, shapes, strict=True):
        found = explain(section, {"My": 100}, annex=annex, ltb=ltb)
        assert found["chi_LT"] == pytest.approx(chi(found["lambda_LT"], curve, *shape))


@pytest.mark.parametrize(
    ("settings", "modified"),
    [
        *(({"annex": annex}, annex not in ("DK", "FI")) for annex in ("EN", "NO", "SE", "DE", "DK", "FI")),
        ({"f_modification": False}, False),
    ],
)
def test_f(settings, modified):
    found = explain(ROLLED[0], {"My_1": 100, "My_2": 0}, **settings)
    slenderness = found["lambda_LT"]
    expected = chi(slenderness, "b", *ROLLED_CASE) / (f(1 / 1.33, slenderness) if modified else 1)
    assert found["chi_LT"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("row", "C1"),
    [
        ({"My_mid": 100, "My_shape": "udl"}, 1.127),
        ({"My_mid": 100, "My_shape": "point"}, 1.348),
        ({"My_1": 100, "My_2": 0}, 1.77),
        ({"My_1": 100, "My_2": -100}, 2.55),
        ({"My": 100, "C1": 1.5}, 1.5),
    ],
)
def test_uk_k_c_comes_from_C1(row, C1):
    found = explain(ROLLED[0], row, annex="UK")
    assert found["k_c"] == pytest.approx(C1**-0.5, rel=0.01)
    assert found["f"] == pytest.approx(f(C1**-0.5, found["lambda_LT"]), rel=0.005)


@pytest.mark.parametrize(
    ("settings", "fy", "eta"),
    [
        ({}, 355, 1.2),
        ({"annex": "UK"}, 355, 1.0),
        ({"eta": 1.0}, 355, 1.0),
        ({"steel": "S460N"}, 460, 1.2),
        ({"steel": "S690Q"}, 690, 1.0),
    ],
)
def test_eta(settings, fy, eta):
    found = explain(slank.WeldedI(330, 12, 200, 15), {"Vz": 100}, **settings)
    assert found["V_pl_z_Rd"] == pytest.approx(eta * 300 * 12 * fy / 3**0.5 / 1e3)


@pytest.mark.parametrize(("annex", "buckles"), [("EN", True), ("UK", False)])
def test_eta_moves_the_limit_for_shear_buckling(annex, buckles):
    found = explain(slank.WeldedI(690, 10, 200, 15), {"Vz": 100}, steel="S235", annex=annex)  # h_w/t_w = 66
    assert ("shear_buckling_z" in found.checks) == buckles


def plated(t):
    """Sections whose thickest plate is each plate in turn."""
    return [
        slank.WeldedI(900, 10, 400, t, 400, 10),
        slank.WeldedI(900, 10, 400, 10, 400, t),
        slank.WeldedI(900, t, 400, 10),
    ]


@pytest.mark.parametrize(
    ("t", "fy"),
    [(16, 355), (16.1, 345), (40, 345), (41, 335), (63, 335), (80, 325), (100, 315), (150, 295), (250, 275)],
)
def test_yield_strength_by_the_thickest_plate(t, fy):
    assert [explain(section, {"N": 1}, HELD)["f_y"] for section in plated(t)] == [fy] * 3


@pytest.mark.parametrize("annex", ["EN", "NO", "FI", "DE"])
@pytest.mark.parametrize(("t", "fy"), [(17, 355), (40, 355), (41, 335), (80, 335)])
def test_table_3_1(annex, t, fy):
    assert explain(plated(t)[0], {"N": 1}, HELD, annex=annex, fy_from="table 3.1")["f_y"] == fy


@pytest.mark.parametrize(
    ("t", "settings"), [(251, {}), (81, {"fy_from": "table 3.1"}), (121, {"steel": "S460M"})]
)
@pytest.mark.parametrize(
    "loads", [{"N": [0, 1]}, {"My_1": [1, -1], "My_2": [-0.5, 0]}], ids=["plain", "diagram"]
)
def test_a_plate_beyond_the_table_is_not_verified(t, settings, loads):
    result = slank.check(plated(t), loads, BEAM, slank.Settings(**settings))
    assert not result.passed.any()
    assert not result.verified.any()
    assert all(name.startswith("not verified") for name in result.governing.ravel())


@pytest.mark.parametrize("annex", ["EN", "NO", "SE", "FI", "UK", "DE"])
@pytest.mark.parametrize("column", [{"gamma_0": 0.9}, {"dk_combination": 3}])
def test_danish_factors_are_refused_under_other_annexes(annex, column):
    # A f_y is 1011 kN, so a partial factor of 0.9 would pass this tie.
    with pytest.raises(slank.InputError, match="needs annex = 'DK'"):
        slank.check("IPE 200", {"N": 1080, **column}, slank.Member(1), slank.Settings(annex=annex))
