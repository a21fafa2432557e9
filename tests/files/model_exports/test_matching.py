"""Names and dimensions as programs export them. A and I are those of published section tables."""

import math

import pytest

from slank.files.model_exports.matching import match_section, match_steel
from slank.files.model_exports.structure import Material, Profile


def matched(name, A, Iy, Iz, shape="", axes="legs", **sizes):
    return match_section(Profile(name, shape, sizes, A * 1e2, Iy * 1e4, Iz * 1e4), axes)


@pytest.mark.parametrize(
    ("name", "properties", "expected"),
    [
        ("HE200A", (53.8, 3690, 1340), "HEA 200"),
        ("IPE 200 | -- | British Steel", (28.5, 1943, 142), "IPE 200"),
        ("UKB305X165X40", (51.3, 8500, 764), "UB 305x165x40"),
        ("HFLeq75x75x7", (10.1, 52.4, 52.4), "L 75x75x7"),
        ("U200", (32.2, 1910, 148), "UPN 200"),
        ("SHS100/100/5.0", (18.7, 279, 279), "SHS 100x100x5 HF"),
        ("SHS100/100/5.0", (18.4, 271, 271), "SHS 100x100x5 CF"),
        ("QRO 100x5", (18.7, 279, 279), "SHS 100x100x5 HF"),
        # Sharp corners: 100^2 - 84^2 and (100^4 - 84^4) / 12. They do not show that it is hot-finished.
        ("TUBO100X100X8", (29.44, 418.4, 418.4), "SHS 100x100x8 CF"),
        ("CHS114.3/5.0", (17.2, 257, 257), "CHS 114.3x5 CF"),
        ("CHS 114.3x5 | EN 10210-2", (17.2, 257, 257), "CHS 114.3x5 HF"),
        ("RD20", (3.14, 0.785, 0.785), "RB 20"),
    ],
)
def test_names(name, properties, expected):
    assert matched(name, *properties).section.name == expected


@pytest.mark.parametrize(
    "properties", [(23.5, 1591, 117), (28.5, 142, 1943), (28.5, 1943, 150), (0.285, 1943, 142)]
)
def test_a_name_that_disagrees_with_its_properties_is_refused(properties):
    found = matched("IPE200", *properties, "I", h=200, b=100, tw=5.6, tf=8.5, r=12)
    assert found.section is None
    assert "'IPE200' is exported with" in found.how


def test_an_angle_follows_the_programs_axes():
    assert matched("L75x75x7", 10.1, 83.1, 21.7, axes="principal").section.axes == "principal"
    assert matched("L75x75x7", 10.1, 52.4, 52.4, axes="principal").section.axes == "principal"
    assert matched("L75x75x7", 10.1, 83.1, 21.7, axes=None).section.axes == "principal"
    assert matched("L75x75x7", 10.1, 52.4, 52.4, axes=None).section.axes == "legs"


@pytest.mark.parametrize(
    ("shape", "sizes", "properties", "expected"),
    [
        ("I", {"h": 300, "b": 150, "tw": 7.1, "tf": 10.7}, (53.81, 8356, 604), "RI 300x7.1-150x10.7 r15"),
        ("I", {"h": 400, "b": 200, "tw": 10, "tf": 20}, (116, 32_795, 2670), "WI 400x10-200x20"),
        ("box", {"h": 450, "b": 200, "tw": 10, "tf": 10}, (126, 32_614, 9102), "WB 450x10-200x10"),
        ("box", {"h": 100, "b": 100, "tw": 8, "tf": 8}, (27.2, 366, 366), "SHS 100x100x8 CF"),
        ("pipe", {"h": 300, "tw": 10}, (91.1, 9589, 9589), "CHS 300x10 CF"),
        ("bar", {"h": 100, "b": 20}, (20, 166.7, 6.667), "FB 100x20"),
        ("I", {"h": 400, "b": 200, "tw": 10}, (116, 32_795, 2670), None),
        ("I", {"h": 400, "b": 200, "tw": 10, "tf": 20}, (100, 32_795, 2670), None),
    ],
)
def test_dimensions(shape, sizes, properties, expected):
    section = matched("mine", *properties, shape, **sizes).section
    assert (section and section.name) == expected


@pytest.mark.parametrize(
    ("name", "fy", "expected"),
    [
        ("S 235", math.nan, "S235"),
        ("S355J2 | EN 10025-2", 355, "S355J2"),
        ("Steel S275", 275, "S275"),
        ("S355", 335, 335),
        ("Q345", 345, 345),
        ("A992Fy50", 344.738, 344),
        ("AS3679.1-300", 300, 300),
        ("1.4301", math.nan, None),
        ("S960Q", 960, None),
    ],
)
def test_steels(name, fy, expected):
    assert match_steel(Material(name, True, fy)) == expected
