"""Properties of the families beyond the parallel-flange I and the hat, against tables and meshes."""

import math

import numpy as np
import pytest
import shapely
from sectionproperties.analysis import Section as Mesh
from sectionproperties.pre import Geometry

import slank
from slank.catalogue.polygon import Polygon
from slank.catalogue.shapes import GEOMETRY, geometry

SYMBOLS = ("A", "Iy", "Iz", "Wel_y", "Wel_z", "Wpl_y", "Wpl_z", "It", "Iu", "Iv")
_ = None
# Steel tables' figures, mostly to three digits.
PRINTED = {
    "IPN 120": (1417, 3.269e6, 2.142e5, _, _, 63500, 12360),
    "IPN 500": (17910, 6.861e8, 2.476e7, _, _, 3.234e6, 4.565e5),
    "PFC 300x90x41": (5270, 7.22e7, 4.04e6, 481e3, 63100, 568e3, 114e3, 288e3),
    "UPE 200": (2900, 1.91e7, 1.87e6, 191e3, _, 220e3, _, 88900),
    "UPN 200": (3220, 1.91e7, 1.48e6, 191e3, _, 228e3, 51800, 119e3),
    "UPN 350": (7730, 1.28e8, 5.70e6, 734e3, 75000, _, 143e3),
    "L 100x100x10": (1920, 1.77e6, 1.77e6, 24600, 24600, _, _, _, 2.80e6, 7.30e5),
    "L 75x50x6": (719, 405e3, 144e3, 8010, 3810, _, _, _, 466e3, 83600),
    "L 200x100x10": (2920, 1.22e7, 2.10e6, 93200, 26300, _, _, _, 1.29e7, 1.35e6),
    "T 100": (2090,),
    "RHS 40x20x3 CF": (301, 52100, 16800, _, _, 3500, 2120, 45700),
    "RHS 200x100x8 CF": (4320, 2.09e7, 7.05e6, 209e3, 141e3, 267e3, 165e3, 1.81e7),
    "RHS 200x100x8 HF": (4480, 2.23e7, 7.39e6, 223e3, 148e3, 282e3, 172e3, 1.80e7),
    "SHS 260x260x16 CF": (14500, 1.374e8, 1.374e8, _, _, 1.289e6, 1.289e6, 2.399e8),
    "CHS 48.3x3 CF": (427, 110e3, 110e3, 4550, 4550, 6170, 6170, 220e3),
    "CHS 168.3x5 HF": (2570, 8.56e6, 8.56e6, 102e3, 102e3, 133e3, 133e3, 1.71e7),
}
# I_w over the mesh's. Tees, angles and tubes have next to none, so a wide band means little there.
MESHED = {
    "IPN 300": (0.99, 1.02),
    "UPN 200": (0.95, 1.0),
    "UPN 380": (0.95, 1.0),
    "UPE 80": (0.94, 1.0),
    "WU 300x14-100x8": (0.98, 1.0),
    "CFU 200x60x4 r6": (0.99, 1.01),
    "T 60": (0.9, 1.1),
    "WT 200x8-150x12": (0.97, 1.03),
    "L 45x45x3": (0.85, 1.1),
    "L 200x100x10": (0.9, 1.1),
    "WL 100x80x8": (0.97, 1.03),
    "CFL 80x50x4 r6": (0.97, 1.03),
    "RHS 200x100x8 HF": (0.8, 1.0),
    "WB 400x8-200x20": (0.9, 1.0),
    "FB 100x20": (0.99, 1.01),
}


def mesh_of(section, elements=250):
    """Of the outline in the kernels' axes."""
    outer, *holes = section.outline()
    shape = shapely.Polygon(outer, holes).simplify(1e-6)
    mesh = Mesh(Geometry(shape).create_mesh(shape.area / elements))
    mesh.calculate_geometric_properties()
    return mesh


@pytest.mark.parametrize("name", PRINTED)
def test_tables(name):
    for symbol, printed in zip(SYMBOLS, PRINTED[name], strict=False):
        if printed:
            assert getattr(slank.section(name), symbol) == pytest.approx(printed, rel=0.011), symbol


@pytest.mark.parametrize("name", MESHED)
def test_meshes(name):
    section = slank.section(name)
    row, mesh = dict(zip(GEOMETRY, geometry([section])[0], strict=True)), mesh_of(section)
    mesh.calculate_warping_properties()
    Iy, Iz, Iyz = mesh.get_ic()
    assert (row["A"], row["Iy"], row["Iz"]) == pytest.approx((mesh.get_area(), Iy, Iz), rel=1e-6)
    assert (*mesh.get_c(), Iyz / Iy) == pytest.approx((0, 0, 0), abs=1e-6)
    moduli = mesh.get_z()
    assert (row["Wel_y"], row["Wel_z"]) == pytest.approx((min(moduli[:2]), min(moduli[2:])), rel=1e-3)
    assert 0.96 < row["It"] / mesh.get_j() < 1.015
    low, high = MESHED[name]
    assert low < row["Iw"] / mesh.get_gamma() < high
    expected = (*mesh.get_sc_t(), mesh.get_beta()[0] / 2)
    assert (row["y_s"], row["z_s"], row["z_j"]) == pytest.approx(expected, abs=0.025 * section.h)
    if not row["no_ltb_rule"]:  # an axis of symmetry keeps the neutral axis from tilting
        mesh.calculate_plastic_properties()
        assert (row["Wpl_y"], row["Wpl_z"]) == pytest.approx(mesh.get_s(), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "A"),
    [
        ("WU 300x8-100x12 a4", 2 * 100 * 12 + 276 * 8 + 2 * 4**2),
        ("WT 200x8-150x12 a4", 150 * 12 + 188 * 8 + 2 * 4**2),
        ("WL 100x80x8 a5", 172 * 8 + 5**2),
        ("CFU 200x60x4 r6", 4 * (180 + 2 * 50 + math.pi * 8)),
        ("CFL 80x50x4 r6", 4 * (70 + 40 + math.pi * 4)),
        ("WB 400x8-200x20 a6", 400 * 200 - 360 * 184),
        ("RB 30", math.pi * 15**2),
    ],
)
def test_areas_by_hand(name, A):
    assert slank.section(name).A == pytest.approx(A, rel=1e-5)


def test_plastic_moduli_of_an_unequal_angle_leave_no_moment_about_the_other_axis():
    """Against the best stress field that a linear programme finds over small cells."""
    from scipy.optimize import linprog

    angle = slank.section("WL 100x50x10")
    y, z = (grid.ravel() for grid in np.meshgrid(np.arange(0.5, 50), np.arange(0.5, 100)))
    cells = (y + 1j * z)[(y < 10) | (z < 10)]
    cells = (cells - cells.mean()) * np.exp(-1j * math.radians(angle.alpha))
    for W, lever, other in ((angle.Wpl_u, cells.imag, cells.real), (angle.Wpl_v, cells.real, cells.imag)):
        best = linprog(-lever, A_eq=[np.ones(len(cells)), other], b_eq=[0, 0], bounds=(-1, 1))
        assert W == pytest.approx(-best.fun, rel=2e-3)


def test_a_polygon_takes_its_torsion_constants_from_a_mesh():
    """An equilateral triangle has I_T = sqrt(3) a^4 / 80 and I_w = sqrt(3) a^6 / 40320."""
    points = [(500, 200), (600, 200), (550, 200 + 50 * math.sqrt(3))]
    triangle = Polygon(points, section_class=1, t_max=58, Av_y=2000, Av_z=2000)
    assert triangle.It == pytest.approx(math.sqrt(3) * 100**4 / 80, rel=1e-3)
    assert triangle.Iw == pytest.approx(math.sqrt(3) * 100**6 / 40320, rel=1e-2)
    assert triangle.z_s == pytest.approx(0, abs=0.05)
