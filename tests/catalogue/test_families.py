"""What the families hand to the kernels, and turning and overriding."""

import math
import pickle
import sys

import numpy as np
import pytest
import shapely

import slank
from slank.catalogue.angles import Angle, DoubleAngle
from slank.catalogue.boxes import RHS
from slank.catalogue.flanged import Channel, TaperedI, Tee
from slank.catalogue.polygon import Polygon
from slank.catalogue.shapes import GEOMETRY, geometry
from slank.kernels import fields

NAMES = [
    *("IPE 300", "WI 600x6-250x12-150x10 a4", "Hat 265x6-212x30-462x15 a5", "IPN 200", "UPN 200", "UPE 200"),
    *("WU 300x8-100x12 a4", "CFU 200x60x4 r6", "T 80", "WT 200x8-150x12 a4", "L 100x100x10", "L 200x100x10"),
    *("WL 80x100x8 a4", "CFL 80x50x4 r6", "RB 30", "FB 100x20", "CHS 168.3x5 HF", "RHS 200x100x8 HF"),
    *("SHS 100x100x8 CF", "WB 400x8-200x20 a5"),
]
STATED = {"section_class": 3, "t_max": 10, "Av_y": 500, "Av_z": 500, "It": 5e4, "Iw": 0}
SQUARE = [(0, 0), (100, 0), (100, 100), (0, 100)]


def row_of(section):
    return dict(zip(GEOMETRY, geometry([slank.section(section)])[0], strict=True))


def shape_of(section):
    outer, *holes = slank.section(section).outline()
    return shapely.Polygon(outer, holes).simplify(1e-6)


def corners_of(row):
    return np.array([(row[f"corner.{i}.y"], row[f"corner.{i}.z"]) for i in range(int(row["corners"]))])


def turn(row, which, y, z):
    cos, sin = row[f"{which}.cos"], row[f"{which}.sin"]
    return (cos * y + sin * z, cos * z - sin * y) if cos or sin else (y, z)


def test_every_catalogue_row_is_sound():
    listed = [section for section in slank.sections() if not isinstance(section, slank.RolledI)]
    table = geometry(listed)
    column = {name: table[:, at] for name, at in GEOMETRY.items()}
    assert np.isfinite(table).all()
    for name in ("A", "Iy", "Iz", "It", "Wel_y", "Wel_z", "Av_y", "Av_z", "Wt_el", "t_max", "corners"):
        assert (column[name] > 0).all(), name
    for name in ("A", "Wpl_y", "Wpl_z"):
        for part in ("flanges", "webs"):
            assert ((column[f"{part}.{name}"] >= 0) & (column[f"{part}.{name}"] < column[name])).all()
    for less, more in (("Wel_y", "Wpl_y"), ("Wel_z", "Wpl_z"), ("Wt_el", "Wt_pl"), ("Av_z", "A")):
        assert (column[less] <= column[more]).all(), less
    square = [section.name[:3] in ("SHS", "CHS") for section in listed]
    assert (column["Iy"] == column["Iz"])[square].all()


@pytest.mark.parametrize("name", NAMES)
def test_the_outline_is_centred_and_has_the_area(name):
    shape = shape_of(name)
    assert shape.is_valid
    assert shape.exterior.is_ccw
    assert shape.area == pytest.approx(slank.section(name).A, rel=1e-3)
    assert shape.centroid.coords[0] == pytest.approx((0, 0), abs=1e-3)


@pytest.mark.parametrize("name", NAMES)
def test_the_corners_bound_the_outline_closely(name):
    row, angles = row_of(name), np.radians(np.arange(360))
    ways = np.array([np.cos(angles), np.sin(angles)])
    bound = (corners_of(row) @ ways).max(axis=0) + row["corner_radius"]
    reach = (slank.section(name).outline()[0] @ ways).max(axis=0)
    assert (bound >= reach * (1 - 1e-3)).all()
    assert (bound <= reach * 1.03).all()


@pytest.mark.parametrize("name", NAMES)
def test_plates_lie_in_the_steel(name):
    row, shape = row_of(name), shape_of(name)
    for plate in (f"{group}.{i}." for group in ("internal", "outstand") for i in range(fields.PLATES)):
        y, z, dy, dz, c = (row[plate + key] for key in ("y1", "z1", "dy", "dz", "c"))
        for share in (0.2, 0.5, 0.9) if c else ():
            assert shape.contains(shapely.Point(y + share * c * dy, z + share * c * dz)), plate


@pytest.mark.parametrize(
    ("name", "plate", "c"),
    [
        ("UPE 200", "internal.0", 152),
        ("UPE 200", "outstand.1", 61),
        ("WT 200x8-150x12", "outstand.2", 188),
        ("L 200x100x10", "outstand.0", 200),
        ("RHS 200x100x8 CF", "internal.0", 176),
        ("RHS 200x100x8 r8 HF", "internal.2", 84),
        ("WB 400x8-200x20 a5", "internal.2", 184),
    ],
)
def test_flat_widths(name, plate, c):
    assert row_of(name)[f"{plate}.c"] == pytest.approx(c)


@pytest.mark.parametrize("name", ["IPN 200", "UPN 200", "WU 300x8-100x12 a4"])
def test_flow_into_an_open_web_is_that_of_the_area_below(name):
    row = row_of(name)
    below = shapely.clip_by_rect(shape_of(name), -1e3, -1e3, 1e3, row["internal.0.z1"])
    expected = below.area * np.array(below.centroid.coords[0])
    assert (row["flow.0.S_y"], row["flow.0.S_z"]) == pytest.approx(expected, rel=1e-3, abs=1)


def test_flow_round_a_box_starts_on_the_axis_of_the_shear():
    row = row_of("WB 400x8-200x20")
    assert (row["flow.0.S_z"], row["flow.0.S_y"]) == pytest.approx((-100 * 20 * 190, -180 * 8 * 96))
    assert (row["flow.2.S_z"], row["flow.2.S_y"]) == pytest.approx((-92 * 20 * 190, -200 * 8 * 96))


def test_the_process_of_a_hollow_section_sets_its_area_and_kind():
    hot, cold = slank.section("SHS 100x100x8 HF"), slank.section("SHS 100x100x8 CF")
    assert (round(hot.A), hot.product_standard, row_of(hot)["kind"]) == (2875, "EN 10210", fields.HOT_HOLLOW)
    assert (round(cold.A), cold.product_standard) == (2724, "EN 10219")
    assert row_of(cold)["kind"] == fields.COLD_HOLLOW


@pytest.mark.parametrize("turned", [False, True])
def test_moments_along_the_legs_give_the_stresses_of_unsymmetric_bending(turned):
    angle = slank.section("WL 100x50x10")
    y_c, z_c = (1000 * 5 + 400 * 30) / 1400, (1000 * 50 + 400 * 5) / 1400
    Iy = 10 * 100**3 / 3 + 40 * 10**3 / 3 - 1400 * z_c**2
    Iz = 10 * 50**3 / 3 + 90 * 10**3 / 3 - 1400 * y_c**2
    Iyz = 1000 * 5 * 50 + 400 * 30 * 5 - 1400 * y_c * z_c
    assert (angle.Iy, angle.Iz, angle.z_centroid) == pytest.approx((Iy, Iz, z_c))
    assert (angle.y_s, angle.z_s) == pytest.approx((5 - y_c, 5 - z_c))
    points = np.array([(0, 0), (50, 0), (50, 10), (10, 10), (10, 100), (0, 100)]) - (y_c, z_c)
    if turned:
        angle, points, Iy, Iz, Iyz = angle.turned(), points[:, ::-1] * (-1, 1), Iz, Iy, -Iyz
    My, Mz = 3e6, 1e6
    expected = points @ np.linalg.solve([[Iz, Iyz], [Iyz, Iy]], [Mz, -My])
    row = row_of(angle)
    Mu, Mv = turn(row, "moment_turn", My, Mz)
    assert angle.outline()[0] @ (Mv / row["Iz"], -Mu / row["Iy"]) == pytest.approx(expected)


def test_forces_along_the_principal_axes_turn_only_the_shears():
    row = row_of("L 100x100x10 principal")
    assert turn(row, "moment_turn", 1, 2) == (1, 2)
    assert turn(row, "shear_turn", math.sqrt(2), 0) == pytest.approx((1, 1))
    assert (row["z_s"], row["z_j"], row["no_ltb_rule"]) == (0, 0, 0)


def test_shapes_without_a_rule_for_lateral_torsional_buckling_say_so():
    assert row_of("L 200x100x10")["no_ltb_rule"] == row_of("WU 100x8-300x8")["no_ltb_rule_z"] == 1


def test_a_double_angle_is_twice_one_angle():
    one = slank.section("L 200x100x10")
    pair = DoubleAngle(one, gap=12)
    for name in ("A", "Iy", "Iz", "Wel_y", "Wel_z", "Wpl_y", "Wpl_z", "It", "Iw", "Av_y", "Av_z"):
        assert getattr(pair, name) == pytest.approx(2 * getattr(one, name)), name
    assert (pair.b, pair.z_s) == pytest.approx((212, -one.z_s))
    assert np.ptp(np.concatenate(pair.outline()), axis=0) == pytest.approx((212, 200))
    assert pair.z_j > 0


@pytest.mark.parametrize("name", [*NAMES, "2L 100x100x10 gap10"])
def test_turning(name):
    upright = slank.section(name)
    turned = pickle.loads(pickle.dumps(upright.turned()))
    assert turned == upright.turned() == slank.section(f"{name} turned") != upright
    assert (turned.Iy, turned.Wpl_z, turned.Av_z) == (upright.Iz, upright.Wpl_y, upright.Av_y)
    assert turned.z_top - turned.z_bottom == pytest.approx(
        max(upright.kernel_input()[key] for key in ("b_top", "b_bot")), rel=1e-3
    )
    changed = {key for key, value in row_of(turned).items() if value != row_of(upright)[key]}
    assert {key.split(".")[0] for key in changed} == {"moment_turn", "shear_turn"}


def test_overrides_reach_the_kernels_and_count_in_equality():
    plain = slank.section("IPE 300")
    given = plain.with_properties(It=1e5, Av_z=2000, Iy=plain.Iy / 2 * 1.5)
    row = row_of(pickle.loads(pickle.dumps(given)))
    assert (row["It"], row["Av_z"], row["A_w"]) == (1e5, 2000, 0)
    assert row["Wel_y"] == pytest.approx(0.75 * plain.Wel_y)
    assert plain.It > 1.9e5
    assert len({plain, given, given.named("IPE 300"), plain.named("IPE 300")}) == 3
    assert slank.section(given.name).It == 1e5


def test_overrides_of_a_turned_section_are_in_its_turned_axes():
    turned = slank.section("IPE 300").turned().with_properties(Iy=6e6)
    assert turned.Iy == row_of(turned)["Iz"] == 6e6


def test_a_lower_elastic_modulus_raises_the_stress_at_the_corners():
    plain = slank.section("HEA 300")
    assert row_of(plain.with_properties(Wel_y=plain.Wel_y / 1.25))["corner.0.weakness"] == pytest.approx(0.25)


@pytest.mark.parametrize(
    "given",
    [{"A": 53.8}, {"Iy": 8356}, {"It": 0}, {"It": math.nan}, {"It": "1"}, {"Ix": 1}, {"Av_z": 1e4}],
)
def test_impossible_overrides_are_refused(given):
    with pytest.raises(slank.InputError, match=next(iter(given))):
        slank.section("IPE 300").with_properties(**given)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Channel(200, 80, 6, 11, a=4),
        lambda: Channel(200, 80, 4, 5, 6, process="cold-formed"),
        lambda: Channel(200, 80, 6, 11, 13, 30),
        lambda: TaperedI(200, 300, 6, 8, 5),
        lambda: Tee(10, 100, 8, 10),
        lambda: Angle(50, 50, 30),
        lambda: RHS(100, 100, 8),
        lambda: RHS(40, 20, 6, "cold-formed"),
        lambda: DoubleAngle(Angle(50, 50, 5).turned()),
        lambda: Angle(50, 50, 5).with_properties(Iy=1e5),
        lambda: Angle(50, 50, 5).turned().turned(),
    ],
)
def test_impossible_sections_are_refused(make):
    with pytest.raises(slank.InputError):
        make()


def test_a_polygon_with_a_hole():
    hole = [(10, 10), (90, 10), (90, 90), (10, 90)]
    box = Polygon([*SQUARE[::-1], (0, 100)], [hole], shear_centre=(50, 50.1), **STATED | {"It": 7.3e6})
    row = row_of(pickle.loads(pickle.dumps(box)))
    assert (box.A, box.Iy, box.Wpl_z) == pytest.approx((3600, (100**4 - 80**4) / 12, (100**3 - 80**3) / 4))
    assert (row["symmetric"], row["given_class"], row["z_s"], row["no_ltb_rule"]) == (1, 3, 0, 0)
    assert box.with_properties(It=1e6).It == 1e6
    assert box.product_standard is None
    assert len({box, box.turned(), Polygon(SQUARE, [hole], shear_centre=(50, 50), **STATED)}) == 3


def test_a_polygon_agrees_with_the_family_of_its_shape():
    points = [(0, 0), (50, 0), (50, 10), (10, 10), (10, 100), (0, 100)]
    polygon, angle = row_of(Polygon(points, shear_centre=(5, 5), **STATED)), row_of("WL 100x50x10")
    for name in ("Iy", "Iz", "Wpl_y", "y_s", "z_s", "z_j", "moment_turn.sin", "no_ltb_rule", "symmetric"):
        assert polygon[name] == pytest.approx(angle[name]), name


@pytest.mark.parametrize(
    ("points", "holes", "changes", "problem"),
    [
        (SQUARE, [], {"section_class": None}, "state section_class"),
        (SQUARE, [], {"section_class": 4}, "section_class"),
        (SQUARE, [], {"Av_z": 2e4}, "exceeds the area"),
        (SQUARE, [], {"shear_centre": (0, 0)}, "axis of symmetry"),
        ([(0, 0), (100, 0), (0, 100), (60, 100)], [], {}, "crosses"),
        ([(0, 0), (1, math.nan), (0, 1)], [], {}, "finite"),
        ("square", [], {}, "list of"),
        (SQUARE, [[(200, 0), (210, 0), (210, 10)]], {}, "outside"),
        (SQUARE, [[(0, 50), (20, 40), (20, 60)]], {}, "touches"),
        (SQUARE, [[(9, 9), (90, 9), (90, 90)], [(70, 20), (80, 20), (80, 30)]], {}, "another hole"),
    ],
)
def test_bad_polygons_are_refused(points, holes, changes, problem):
    with pytest.raises(slank.InputError, match=problem):
        Polygon(points, holes, **STATED | {"shear_centre": (50, 50)} | changes)


def test_without_sectionproperties_a_polygon_asks_for_its_constants(monkeypatch):
    monkeypatch.setitem(sys.modules, "sectionproperties.analysis.section", None)
    with pytest.raises(slank.InputError, match="give It, Iw and shear_centre"):
        Polygon(SQUARE, **STATED)
