"""Section properties against published tables and finite-element meshes."""

import math

import pytest
from sectionproperties.analysis import Section
from sectionproperties.pre.geometry import Geometry
from shapely import Polygon

import slank

TABULATED = ("A", "Iy", "Iz", "Wel_y", "Wel_z", "Wpl_y", "Wpl_z", "It", "Iw")
# In mm, mostly to three figures.
CATALOGUE = {
    "HD 260x54.1": (6900, 7.98e7, 2.79e7, 6.54e5, 2.14e5, 7.14e5, 3.28e5, 3.01e5, 3.83e11),
    "HD 400x1299": (1.655e5, 7.55e9, 2.54e9, 2.52e7, 1.07e7, 3.32e7, 1.67e7, 9.44e8, 1.331e14),
    "HE 600x337": (42900, 2.83e9, 2.29e8, 8.96e6, 1.48e6, 1.04e7, 2.31e6, 2.44e7, 1.96e13),
    "HE 1000x584": (74400, 1.246e10, 3.34e8, 2.36e7, 2.13e6, 2.8e7, 3.48e6, 7.15e7, 8.12e13),
    "HEA 100": (2120, 3.49e6, 1.34e6, 72800, 26760, 83000, 41100, 52800, 2.58e9),
    "HEA 1000": (34700, 5.54e9, 1.4e8, 1.12e7, 9.34e5, 1.28e7, 1.47e6, 8.35e6, 3.21e13),
    "HEAA 160": (3040, 1.28e7, 4.79e6, 1.73e5, 60000, 1.9e5, 91400, 64300, 2.38e10),
    "HEAA 1000": (28200, 4.06e9, 9.5e7, 8.38e6, 6.33e5, 9.78e6, 1.02e6, 3.87e6, 2.13e13),
    "HEB 100": (2600, 4.5e6, 1.67e6, 89900, 33450, 1.04e5, 51400, 93300, 3.38e9),
    "HEB 1000": (40000, 6.45e9, 1.63e8, 1.29e7, 1.08e6, 1.49e7, 1.72e6, 1.27e7, 3.76e13),
    "HEC 100": (3930, 7.59e6, 2.74e6, 1.38e5, 53000, 1.66e5, 82100, 2.91e5, 6.16e9),
    "HEC 320": (23700, 4.87e8, 1.44e8, 2.86e6, 9.47e5, 3.27e6, 1.44e6, 6.88e6, 3.45e12),
    "HEM 100": (5320, 1.14e7, 3.99e6, 1.9e5, 75310, 2.36e5, 1.16e5, 6.72e5, 9.93e9),
    "HEM 1000": (44400, 7.22e9, 1.85e8, 1.43e7, 1.22e6, 1.66e7, 1.94e6, 1.71e7, 4.3e13),
    "HL 920x344": (43700, 6.45e9, 3.9e8, 1.39e7, 1.87e6, 1.57e7, 2.88e6, 1.16e7, 7.81e13),
    "HL 1100x607": (77300, 1.624e10, 6.35e8, 2.85e7, 3.1e6, 3.3e7, 4.89e6, 5.79e7, 1.861e14),
    "IPE 120": (1320, 3.18e6, 2.77e5, 53000, 8646, 60700, 13600, 16900, 8.9e8),
    "IPE 360": (7270, 1.63e8, 1.04e7, 9.04e5, 1.23e5, 1.02e6, 1.91e5, 3.74e5, 3.14e11),
    "IPE 750x220": (28100, 2.78e9, 9.44e7, 7.14e6, 7.1e5, 8.2e6, 1.11e6, 6.07e6, 1.32e13),
    "IPE A 270": (3920, 4.92e7, 3.58e6, 3.68e5, 53000, 4.13e5, 82300, 1.04e5, 5.95e10),
    "IPE A 600": (13700, 8.29e8, 3.12e7, 2.78e6, 2.83e5, 3.14e6, 4.42e5, 1.22e6, 2.61e12),
    "IPE AA 80": (630, 6.41e5, 68500, 16400, None, 18900, 4700, 3800, None),
    "IPE AA 240": (3170, 3.15e7, 2.31e6, 2.67e5, None, 2.98e5, 60000, 76100, 3.01e10),
    "IPE O 240": (4370, 4.37e7, 3.29e6, 3.61e5, 54000, 4.1e5, 84400, 1.71e5, 4.37e10),
    "IPE O 600": (19700, 1.18e9, 4.52e7, 3.88e6, 4.04e5, 4.47e6, 6.4e5, 3.16e6, 3.86e12),
    "IPE V 400": (10700, 3.01e8, 1.77e7, 1.48e6, 1.94e5, 1.68e6, 3.04e5, 9.96e5, 6.73e11),
    "IPE V 600": (23400, 1.42e9, 5.57e7, 4.58e6, 4.88e5, 5.32e6, 7.8e5, 5.06e6, 4.85e12),
    "UB 127x76x13": (1650, 4.73e6, 5.57e5, 74600, 14700, 84200, 22600, 28500, 2e9),
    "UB 690x360x289": (36700, 3.26e9, 2.56e8, 9.14e6, 1.44e6, 1.03e7, 2.22e6, 1.12e7, 2.96e13),
    "UB 1100x400x607": (77700, 1.624e10, 6.35e8, 2.85e7, 3.1e6, 3.3e7, 4.89e6, 5.79e7, 1.853e14),
    "UC 152x152x23": (2920, 1.25e7, 4e6, 1.64e5, 52600, 1.82e5, 80100, 46300, 2.1e10),
    "UC 356x406x1299": (1.655e5, 7.55e9, 2.54e9, 2.52e7, 1.07e7, 3.32e7, 1.67e7, 9.45e8, 1.331e14),
}
MESHED = ("A", "z_centroid", "Iy", "Iz", "Wpl_y", "It", "Iw", "z_shear_centre", "z_j")
# Meshes of hats without welds, by (h, tw, b_top, t_top, b_bot, t_bot). z_j is without its sign.
HATS = {
    (265, 6, 212, 30, 462, 15): (
        15930,
        123.79,
        2.0628e8,
        1.7510e8,
        1.7477e6,
        1.0514e8,
        7.285e11,
        88.28,
        13.2,
    ),
    (215, 6, 200, 25, 450, 15): (13850, 92.30, 1.1522e8, 1.5034e8, 1.1693e6, 7.1489e7, 3.000e11, 67.87, 3.5),
    (420, 8, 300, 35, 560, 20): (
        27540,
        200.47,
        9.0120e8,
        4.9596e8,
        4.7812e6,
        4.5470e8,
        5.919e12,
        159.18,
        24.9,
    ),
    (320, 5, 200, 16, 440, 12): (
        11400,
        130.83,
        2.1034e8,
        1.2362e8,
        1.4004e6,
        9.7177e7,
        7.272e11,
        93.11,
        43.9,
    ),
}


@pytest.mark.parametrize("name", CATALOGUE)
def test_catalogue(name):
    for symbol, printed in zip(TABULATED, CATALOGUE[name], strict=True):
        if printed is not None:
            assert getattr(slank.section(name), symbol) == pytest.approx(printed, rel=0.01), symbol


def test_every_family_of_rolled_i_is_sampled():
    for family in slank.families():
        names = {section.name for section in slank.sections(family) if isinstance(section, slank.RolledI)}
        assert not names or names & CATALOGUE.keys(), family


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("HEA 100", 756),
        ("HEA 1000", 18456),
        ("HEB 100", 904),
        ("HEB 1000", 21249),
        ("HEM 100", 1804),
        ("HEM 1000", 23501),
        ("IPE 120", 631),
        ("IPE 360", 3514),
    ],
)
def test_shear_area(name, printed):
    assert slank.section(name).Av_z == pytest.approx(printed, rel=0.002)


@pytest.mark.parametrize("dimensions", HATS, ids=str)
def test_hat(dimensions):
    hat, mesh = slank.Hat(*dimensions), dict(zip(MESHED, HATS[dimensions], strict=True))
    for symbol in MESHED[:5]:
        assert getattr(hat, symbol) == pytest.approx(mesh[symbol], rel=1e-4), symbol
    # Thin-walled theory from here on.
    assert hat.It == pytest.approx(mesh["It"], rel=0.05)
    assert hat.Iw == pytest.approx(mesh["Iw"], rel=0.05)
    assert hat.z_shear_centre == pytest.approx(mesh["z_shear_centre"], rel=0.03)
    assert abs(hat.z_j) == pytest.approx(mesh["z_j"], abs=3)


def meshed(s):
    """A welded I with its underside at 0."""
    leg, web, low, high = math.sqrt(2) * s.a, s.tw / 2, s.tf_bot, s.h - s.tf
    right = [(s.b_bot / 2, 0), (s.b_bot / 2, low), (web + leg, low), (web, low + leg)]
    right += [(web, high - leg), (web + leg, high), (s.b / 2, high), (s.b / 2, s.h)]
    outline = list(dict.fromkeys(right + [(-y, z) for y, z in reversed(right)]))
    mesh = Section(Geometry(Polygon(outline)).create_mesh(mesh_sizes=s.A / 150))
    mesh.calculate_geometric_properties()
    mesh.calculate_warping_properties()
    mesh.calculate_plastic_properties()
    return mesh


@pytest.mark.parametrize(
    "section",
    [
        slank.WeldedI(400, 8, 200, 14),
        slank.WeldedI(300, 10, 200, 10, 120, 10),
        slank.WeldedI(500, 8, 160, 12, 300, 25, a=4),
        slank.WeldedI(350, 6, 300, 30, 150, 10, a=4),
    ],
    ids=str,
)
def test_welded_i(section):
    mesh = meshed(section)
    exact = (mesh.get_area(), mesh.get_c()[1], *mesh.get_ic()[:2], *mesh.get_s())
    ours = (section.A, section.z_centroid, section.Iy, section.Iz, section.Wpl_y, section.Wpl_z)
    assert ours == pytest.approx(exact, rel=2e-4)
    assert (section.Wel_y, section.Wel_z) == pytest.approx((min(mesh.get_z()[:2]), min(mesh.get_z()[2:])))
    # The welds are left out of I_T, which is on the safe side.
    assert (0.9 if section.a else 0.97) < section.It / mesh.get_j() < 1.01
    assert section.Iw == pytest.approx(mesh.get_gamma(), rel=0.015)
    assert section.z_shear_centre == pytest.approx(mesh.get_sc()[1], abs=1)
    assert section.z_j == pytest.approx(mesh.get_beta()[0] / 2, abs=1)
