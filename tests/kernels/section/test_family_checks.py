"""Each family's own rules against hand calculations, and properties that every family must have."""

import dataclasses
import math

import numpy as np
import pytest
import samples
from samples import HELD

import slank
from slank import Member, Settings
from slank.catalogue.angles import Angle, DoubleAngle
from slank.catalogue.boxes import RHS, WeldedBox
from slank.catalogue.flanged import Channel, Tee
from slank.catalogue.rounds import CHS, RectangularBar, RoundBar
from slank.checks.limits_of_load import critical_temperature, load_factor
from slank.checks.shear_flow import shear_stresses
from slank.inputs.member import Bearing, Holes

approx = pytest.approx
FY, TAU = 355, 355 / math.sqrt(3)
STEEL, ELASTIC = Settings(FY), Settings(FY, elastic=True)
TUBE, BOX = CHS(200, 10, "hot-finished"), RHS(200, 100, 10, "hot-finished")
BAR, ROD = RectangularBar(100, 40), RoundBar(80)


def held(section, settings=STEEL, **row):
    return slank.explain(section, row, HELD, settings)


def shares(section, n, m_y, m_z):
    return {
        "N": -n * section.A * FY / 1e3,
        "My": m_y * section.Wpl_y * FY / 1e6,
        "Mz": m_z * section.Wpl_z * FY / 1e6,
    }


@pytest.mark.parametrize("n", [0.1, 0.45, 0.85])
def test_plastic_interaction_of_each_family(n):
    a_w, a_f = min(1 - 2 * 100 * 10 / BOX.A, 0.5), min(1 - 2 * 200 * 10 / BOX.A, 0.5)
    box = (
        min((1 - n) / (1 - a_w / 2), 1),
        min((1 - n) / (1 - a_f / 2), 1),
        1.66 / (1 - 1.13 * n**2) if n < 0.8 else 6,
    )
    rules = {
        BOX: box,
        TUBE: (1 - n**1.7, 1 - n**1.7, 2),
        ROD: (math.cos(n * math.pi / 2), math.cos(n * math.pi / 2), 2),
        BAR: (1 - n**2, 1 - n**2, 1.73 + 1.8 * n**3),
    }
    for section, (y, z, exponent) in rules.items():
        found = held(section, **shares(section, n, 0.3, 0.2))
        assert found["M_N_y_Rd"] == approx(y * section.Wpl_y * FY / 1e6), section
        assert found["M_N_z_Rd"] == approx(z * section.Wpl_z * FY / 1e6), section
        assert found["eq_6_41"] == approx((0.3 / y) ** exponent + (0.2 / z) ** exponent), section
    channel = slank.section("UPN 200")
    assert held(channel, **shares(channel, n, 0.3, 0.2)).utilisation == approx(n + 0.5)


def test_a_round_section_meets_the_resultants():
    for section in (TUBE, ROD):
        skew, plain = (
            held(section, N=-200, My=12, Mz=16, Vy=450, Vz=600),
            held(section, N=-200, My=20, Vz=750),
        )
        assert skew.utilisation == approx(plain.utilisation)
    rho = (2 * 600e3 / (2 * TUBE.A / math.pi * TAU) - 1) ** 2
    assert held(TUBE, My=50, Vz=600).checks["bending_shear"] == approx(50e6 / (TUBE.Wpl_y * FY * (1 - rho)))


@pytest.mark.parametrize(("ratio", "expected"), [(49.9, 1), (50.1, 2), (70.1, 3), (90.1, 4)])
def test_class_of_a_tube(ratio, expected):
    tube = CHS(ratio * 5 * 235 / FY, 5, "cold-formed")
    result = slank.check(tube, {"N": [-10, 10]}, HELD, STEEL)
    assert list(result.section_class[0]) == [expected, 1]
    assert list(result.passed[0]) == [expected < 4, True]


def test_what_has_no_rule_is_not_verified_and_cannot_win():
    thin, unequal = CHS(400, 3, "cold-formed"), slank.section("L 150x90x10")
    result = slank.check([thin, unequal], {"My": 1}, Member(3))
    assert not result.verified.any()
    assert "class 4" in result.governing[0, 0]
    assert "needs a given M_cr" in result.governing[1, 0]
    assert slank.select([thin, unequal, "HEB 200"], {"My": 1}, Member(3)).section.name == "HEB 200"
    assert slank.check(unequal, {"My": 1, "M_cr": 50}, Member(3)).passed.all()
    assert slank.check(unequal, {"My": 1}, Member(3, L_LT=0)).passed.all()
    # A stem of c/t = 79 epsilon may buckle at 2/3 (21/79)^2 of its plastic shear, about 23 kN.
    stem = slank.check(Tee(400, 200, 6, 15, process="welded"), {"Vz": [10, 30]}, HELD)
    assert list(stem.verified[0]) == [True, False]
    patch = slank.check(
        ["UPN 200", TUBE, slank.section("IPE 200").turned()], {"F": 1}, Member(3, bearing=Bearing(50, "a"))
    )
    assert not patch.verified.any()


def test_hot_and_cold_hollow_sections_have_their_own_curves():
    assert [
        slank.explain(f"SHS 100x100x8 {how}", {"N": -100}, Member(4))["alpha_z"] for how in ("HF", "CF")
    ] == [0.21, 0.49]


def test_the_wall_of_a_box_is_a_flange_under_either_moment():
    # c/t = (200 - 3 * 5) / 5 = 37: class 4 in compression at S355, class 1 in bending.
    box = RHS(200, 100, 5, "hot-finished")
    assert list(slank.check(box, {"My": [10, 0], "Mz": [0, 10]}, HELD, STEEL).section_class[0]) == [1, 4]


def test_an_angle_is_checked_about_its_principal_axes():
    angle, principal = Angle(100, 100, 12), Angle(100, 100, 12, axes="principal")
    along_leg = held(angle, ELASTIC, My=5)
    assert (abs(along_leg["M_y_Ed"]), abs(along_leg["M_z_Ed"])) == approx((5 / 2**0.5, 5 / 2**0.5))
    # Unsymmetric bending in the legs' axes, from two rectangles.
    parts = [(1200, 6, 50, 12, 100), (1056, 56, 6, 88, 12)]
    e = sum(A * y for A, y, *_ in parts) / 2256
    Iy = sum(A * ((z - e) ** 2 + h * h / 12) for A, _, z, _, h in parts)
    Iyz = sum(A * (y - e) * (z - e) for A, y, z, *_ in parts)
    corners = [(0, 0), (100, 0), (100, 12), (12, 100), (0, 100)]
    peak = max(abs(5e6 * (Iy * (z - e) - Iyz * (y - e)) / (Iy**2 - Iyz**2)) for y, z in corners)
    assert along_leg.checks["elastic_stress"] == approx(peak / FY)
    assert held(principal, My=5)["M_z_Ed"] == 0
    assert slank.explain(angle, {"N": -50}, Member(3))["N_cr_z"] == approx(
        math.pi**2 * 210e3 * (Iy - abs(Iyz)) / 9e9
    )


def test_an_angle_in_compression_is_class_4_beyond_sheet_3():
    # (b + h) / 2t = 10 > 11.5 epsilon = 9.36, though each leg alone is within 14 epsilon.
    assert held(Angle(100, 100, 10), N=-50)["section_class"] == 4
    assert held(Angle(100, 100, 10), Settings(235), N=-50)["section_class"] < 4


def test_a_channel_buckles_in_twist_and_about_y_together():
    channel = slank.section("UPN 200")
    found = slank.explain(channel, {"N": -100}, Member(2, Lcr_z=0.5))
    N_y, N_T = found["N_cr_y"], found["N_cr_T"]
    beta = 1 - channel.y_s**2 / ((channel.Iy + channel.Iz) / channel.A + channel.y_s**2)
    assert found["N_cr_TF"] == approx(
        (N_y + N_T - math.sqrt((N_y + N_T) ** 2 - 4 * beta * N_y * N_T)) / (2 * beta)
    )


def test_torsion_of_closed_and_solid_sections():
    cell = 190 * 90 - (4 - math.pi) * 12.5**2
    assert held(BOX, T=10)["T_Rd"] == approx(2 * cell * 10 * TAU / 1e6, rel=0.002)
    assert held(ROD, T=1)["T_Rd"] == approx(2 / 3 * math.pi * 40**3 * TAU / 1e6)
    assert held(BAR, T=1)["T_Rd"] == approx(100 * 40**2 / 2 * (1 - 0.4 / 3) * TAU / 1e6)
    for section, left in (
        (BOX, 0.6),
        (ROD, 0.6 ** (2 / 3)),
        (slank.section("IPE 300"), math.sqrt(1 - 0.4 / 1.25)),
    ):
        found = held(section, T=0.4 * held(section, T=1)["T_Rd"], Vz=50)
        assert found.checks["shear_z"] == approx(50 / (left * found["V_pl_z_Rd"])), section


def test_elastic_shear_and_von_mises():
    girder = slank.WeldedI(600, 10, 200, 20)
    flange = 200 * 20 * 290
    found = held(girder, ELASTIC, My=600, Vz=700)
    assert found["section_class"] == 3
    assert found["tau_Ed"] == approx(700e3 * (flange + 10 * 280**2 / 2) / (girder.Iy * 10))
    assert found["sigma_j_Ed"] == approx(
        math.hypot(600e6 * 280 / girder.Iy, 3**0.5 * 700e3 * flange / (girder.Iy * 10))
    )
    assert held(girder, ELASTIC, T=1)["tau_Ed"] == approx(1e6 * 20 / girder.It)
    assert held(TUBE, ELASTIC, Vz=100)["tau_Ed"] == approx(2 * 100e3 / TUBE.A)


@pytest.mark.parametrize(
    "section",
    [
        slank.WeldedI(600, 4, 300, 4, 200, 6),
        slank.Hat(400, 3, 300, 5, 500, 4),
        WeldedBox(400, 3, 300, 4),
        Channel(400, 200, 3, 4),
    ],
    ids=str,
)
@pytest.mark.parametrize("shear", ["Vy", "Vz"])
def test_the_shear_flow_of_thin_walls_adds_up_to_the_force(section, shear):
    found = held(section, **{shear: 10})
    flow, s = shear_stresses(found), found.state.s
    plates = [plate for plate in (*s.internal, *s.outstand) if plate.c > 0]
    force = np.array(
        [np.trapezoid(tau, dx=p.c / (len(tau) - 1)) * p.t for tau, p in zip(flow.tau, plates, strict=True)]
    )
    totals = {"Vy": force @ flow.dy[:, 0], "Vz": force @ flow.dz[:, 0]}
    assert totals == approx({"Vy": 0, "Vz": 0, shear: 10e3}, abs=300)
    # About the shear centre the flow has no moment.
    arms = (flow.y[:, 0] - s.y_s) * flow.dz[:, 0] - (flow.z[:, 0] - s.z_s) * flow.dy[:, 0]
    assert abs(force @ arms) < 10e3 * 0.01 * 400


def test_holes_by_hand():
    plate, member = (
        slank.WeldedI(300, 10, 200, 15),
        dataclasses.replace(HELD, holes=Holes(22, top=2, bottom=2)),
    )
    assert slank.explain(plate, {"N": 100}, member)["N_u_Rd"] == approx(
        0.9 * (8700 - 4 * 22 * 15) * 470 / 1.25 / 1e3
    )
    # (6.16) holds for S235 with one 18 mm hole: 182 * 0.9 * 360 / 1.25 >= 200 * 235.
    light = dataclasses.replace(HELD, holes=Holes(18, bottom=1))
    assert "net_bending" not in slank.explain(plate, {"My": 100}, light, Settings("S235")).checks
    assert slank.explain(plate, {"My": 100}, light).governing == "net_bending"
    assert slank.explain(plate, {"My": -100}, light).governing == "bending_y"


def test_fire_takes_beta_from_the_diagram_and_the_hottest_station():
    member, row = Member(4, load_at="shear_centre"), {"N": -300, "theta": 500}
    for diagram, beta in (
        ({"My_1": 40, "My_2": -20}, 2.15),
        ({"My_mid": 40}, 1.3),
        ({"My_mid": 40, "My_shape": "point"}, 1.4),
    ):
        found = slank.explain("HEB 200", row | diagram, member, STEEL)
        mu = min((2 * beta - 5) * found["lambda_y"] + 0.44 * beta + 0.29, 0.8)
        assert found["k_yy"] == approx(1 - mu * 300 / found["N_b_y_Rd"])
    stations = {"x": [0, 2, 4], "N": -300, "My": [0, 40, 0]}
    uneven, even = (
        slank.check("HEB 200", stations | {"theta": t}, member).utilisation.max()
        for t in ([600, 20, 20], 600)
    )
    assert uneven == approx(even)


def test_cold_and_hot_rows_share_a_table():
    mixed = slank.check("IPE 300", {"My": 50, "theta": [None, 600, None]}, HELD, STEEL).utilisation[0]
    assert mixed == approx(50e6 / (628.4e3 * FY) / np.array([1, 0.47, 1]), rel=1e-3)


def test_load_factor_and_critical_temperature_are_where_failure_starts():
    section, member = slank.section("HEA 240"), Member(5)
    loads = {"N": np.array([-400.0, 300, 0]), "My": np.array([30.0, 40, 0]), "Mz": np.array([5.0, 10, 0])}
    factor = load_factor(section, loads, member)[0]
    assert factor[2] == math.inf
    for margin, passes in ((0.9999, True), (1.0001, False)):
        scaled = {name: values[:2] * factor[:2] * margin for name, values in loads.items()}
        assert (slank.check(section, scaled, member).passed == passes).all()
    theta = critical_temperature(section, loads, member)[0]
    assert theta[2] == 1200
    for margin, passes in ((-0.1, True), (0.1, False)):
        assert (
            slank.check(section, loads | {"theta": theta + margin * (theta < 1200)}, member).passed[0, :2]
            == passes
        ).all()
    assert np.isnan(critical_temperature(section, {"My": 900}, member)).all()
    assert load_factor("IPE 300", {"My": 100}, HELD, STEEL).item() == approx(628.4e3 * FY / 100e6, rel=1e-3)


def test_a_steel_that_does_not_fit_the_product_is_flagged():
    def flagged(section, steel):
        return any(
            "WARNING" in note for note in slank.check(section, {"N": 1}, HELD, Settings(steel)).assumptions
        )

    assert [flagged("IPE 200", "S355"), flagged(BOX, "S355J2H"), flagged(BOX, 355)] == [False] * 3
    assert [flagged("IPE 200", "S355J2H"), flagged(BOX, "S355"), flagged(BOX, "S355MH")] == [True] * 3


def every_family(rng):
    listed = [samples.pick(rng, *slank.sections(family)) for family in slank.families()]
    listed += [
        BAR,
        ROD,
        WeldedBox(500, 5, 300, 8, 4),
        DoubleAngle(Angle(100, 75, 8), 10),
        samples.hat(rng),
        samples.unequal(rng),
    ]
    listed += [Tee(250, 200, 8, 12, a=4, process="welded"), Channel(200, 80, 4, 4, 4, process="cold-formed")]
    return listed + [section.turned() for section in listed[::3]]


@pytest.mark.parametrize("seed", range(8))
def test_properties_of_every_family(seed):
    rng = np.random.default_rng(seed)
    sections, member = every_family(rng), samples.member(rng)
    settings = dataclasses.replace(samples.settings(rng), elastic=seed % 4 == 3)
    for section in sections:
        loads = samples.loads(rng, section, 70) | {"T": rng.choice([0, 1e-5], 70) * section.Wel_z}
        loads |= {"theta": rng.uniform(20, 900, 70)} if seed % 4 == 2 else {}
        alone = slank.check(section, loads, member, settings)
        assert (alone.utilisation >= 0).all(), section
        company = slank.check([sections[0], section, sections[-1]], loads, member, settings)
        np.testing.assert_allclose(
            company.utilisation[1], alone.utilisation[0], rtol=1e-12, err_msg=str(section)
        )
        assert slank.explain(section, samples.row(loads, 0), member, settings).utilisation == approx(
            alone.utilisation[0, 0]
        )
        # No resistance of any shape reaches these, whichever way it is turned.
        size = max(section.kernel_input()[key] for key in ("h", "b_top", "b_bot"))
        beyond = {"N": 0.8 * section.A, "Vy": 0.8 * section.A, "Vz": 0.8 * section.A}
        beyond |= dict.fromkeys(("My", "Mz", "T"), 0.8e-3 * section.A * size)
        for force, value in beyond.items():
            assert not slank.check(
                section, loads | {force: value * rng.choice([-1, 1], 70)}, member, settings
            ).passed.any()


@pytest.mark.parametrize("name", ["IPE 300", "UPN 200", "RHS 200x100x5 HF", "WI 500x6-250x12-150x10"])
def test_a_turned_section_is_the_upright_one_with_the_axes_exchanged(name):
    section, rng = slank.section(name), np.random.default_rng(0)
    loads = samples.loads(rng, section, 100)
    upright = slank.check(section, loads, Member(4, Lcr_z=2)).utilisation
    # One of the two senses of rotation has to give the same numbers.
    turned = [
        slank.check(
            section.turned(),
            {
                "N": loads["N"],
                "My": -way * loads["Mz"],
                "Mz": way * loads["My"],
                "Vy": loads["Vz"],
                "Vz": loads["Vy"],
            },
            Member(4, Lcr_y=2),
        ).utilisation
        for way in (1, -1)
    ]
    assert any(np.allclose(found, upright, rtol=1e-9) for found in turned)


def test_one_selection_may_mix_families():
    sections, loads, member = (
        slank.sections("HEA", "UPN", "CHS", "SHS"),
        {"N": [-500, 200], "My": [10, 25]},
        Member(4),
    )
    passing = slank.check(sections, loads, member).passed.all(axis=1)
    assert slank.select(sections, loads, member).area == min(
        s.A for s, ok in zip(sections, passing, strict=True) if ok
    )


def test_fire_steps_cite_the_fire_part():
    def clause(row):
        lines = slank.explain("HEB 200", row, Member(4)).groups.values()
        return next(line.clause for group in lines for line in group if line.symbol == "chi_z")

    assert (clause({"N": -300}), clause({"N": -300, "theta": 500})) == ("(6.49)", "1-2 (4.6)")
