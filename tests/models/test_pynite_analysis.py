"""Results that PyNite returns without an error, but that must not pass."""

import numpy as np
import pytest
from scipy.optimize import brentq
from test_pynite import HEA, HELD, IPE, frame, span

import slank

PLANE = (False, False, True)
HELD_SIDEWAYS = {"defaults": {"restraint_spacing": 1.5}}


def portal(P, H, at=None, release=False, heights=()):
    """6 x 6 m on pinned feet, with P on each column. `heights` are those of further nodes."""
    nodes = {"A": (0, 0, 0), "B": (0, 6, 0), "C": (6, 6, 0), "D": (6, 0, 0)}
    nodes |= {f"{x} {y}": (x, y, 0) for x in (0, 6) for y in heights}
    supports = dict.fromkeys("AD", (*HELD[:5], release)) | dict.fromkeys("BC", PLANE)
    model = frame(nodes, ["AB HEA200", "BC", "DC HEA200"], supports)
    for name in ("AB", "DC"):
        model.add_member_pt_load(name, "FY", -P, at) if at else model.add_node_load(name[1], "FY", -P)
        model.def_releases(name, Rzi=release)
    model.add_node_load("B", "FX", H)
    model.analyze_PDelta()
    return model


def reasons(model):
    return slank.read_model(model).members.set_index("member")["not_verified"].dropna().to_dict()


def peak(model):
    return slank.read_model(model).loads["My"].abs().max()


@pytest.mark.parametrize("H", [0, 5])
def test_a_frame_above_its_critical_load_is_not_verified(H):
    """The sway mode of the portal has kL tan(kL) = 6 I_beam / I_column."""
    kL = brentq(lambda x: x * np.tan(x) - 6 * IPE[2] / HEA[2], 1, 1.57)
    critical = kL**2 * 210e-6 * HEA[2] / 36
    assert reasons(portal(0.97 * critical, H)) == {}
    for share in (1.03, 1.5):
        found = slank.screen_model(slank.read_model(portal(share * critical, H)), **HELD_SIDEWAYS)
        assert not found["passed"].any()
        assert found["governing"].str.contains("above its critical load in 'Combo 1'").all()


def test_redesign_does_not_pass_a_frame_that_ends_above_its_critical_load():
    result = slank.redesign(portal(700, 7), [slank.section("HEA 200")], **HELD_SIDEWAYS)
    assert result.results["governing"].str.contains("critical load").all()
    assert not result.passed


def test_a_mode_that_the_member_table_holds_is_no_instability():
    """1,100 kN is above the IPE's 348 kN about z, and the 980 kN of twist without warping."""
    model = span({"C": (0, 3, 0)}, end=(0, 6, 0))
    model.add_node_load("B", "FY", -1100)
    model.add_member_dist_load("AB", "FX", 1, 1)
    model.analyze_PDelta()
    assert reasons(model) == {}
    model.add_member_dist_load("AB", "FZ", 1, 1)
    model.analyze_PDelta()
    assert "critical load" in reasons(model)["AB"]


@pytest.mark.parametrize(
    ("options", "node", "cause"),
    [({"P": 500, "at": 3}, 3, "an axial load"), ({"P": 420, "release": True}, 1.5, "a release")],
)
def test_an_inexact_second_order_member_needs_a_node(options, node, cause):
    coarse, mended, fine = (portal(H=3, heights=own, **options) for own in ([], [node], np.arange(1, 12) / 2))
    assert peak(coarse) < 0.8 * peak(fine)
    assert {name: cause in text for name, text in reasons(coarse).items()} == {"AB": True, "DC": True}
    assert reasons(mended) == {}
    assert peak(mended) == pytest.approx(peak(fine), rel=0.02)


@pytest.mark.parametrize("options", [{"P": 40, "at": 3}, {"P": 80, "release": True}])
def test_what_is_accepted_is_close_to_a_fine_model(options):
    coarse, fine = (portal(H=3, heights=own, **options) for own in ([], np.arange(1, 12) / 2))
    assert reasons(coarse) == {}
    assert peak(coarse) == pytest.approx(peak(fine), rel=0.02)


def test_a_shear_release_keeps_the_end_moment():
    model = portal(200, 20)
    model.def_releases("BC", Dyj=True)
    model.add_member_dist_load("BC", "FY", -3, -3)
    model.analyze_PDelta()
    (part,) = model.members["BC"].sub_members.values()
    moments = slank.read_model(model).loads.query("member == 'BC'")["My"]
    assert moments.iloc[-1] == pytest.approx(part.f()[11, 0])


def test_a_slack_member_with_a_load_is_not_verified():
    nodes = {"A": (0, 0, 0), "B": (6, 0, 0), "C": (12, 0, 0)}
    model = frame(nodes, ["AB", "BC HEA200"], {"A": HELD, "B": (False, *HELD[1:]), "C": HELD})
    model.members["AB"].tension_only = True
    model.add_node_load("B", "FX", -10)
    model.add_member_self_weight("FY", -1)
    model.analyze()
    assert reasons(model) == {}
    model.add_member_dist_load("AB", "FY", -80, -80)
    model.analyze()
    assert reasons(model) == {"AB": "it is slack in 'Combo 1', where PyNite drops the loads along it"}


@pytest.mark.parametrize("parts", [1, 6])
def test_the_deflection_of_a_strut_is_of_second_order_or_named(parts):
    model = span({f"n{k}": (6 * k / parts, 0, 0) for k in range(1, parts)})
    euler = np.pi**2 * 210e-6 * IPE[2] / 36
    model.add_node_load("B", "FX", -0.25 * euler)
    model.add_member_dist_load("AB", "FY", -10, -10)
    model.add_load_combo("service", {"Case 1": 1}, ["SLS"])
    model.analyze_PDelta()
    found = slank.screen_model(slank.read_model(model), defaults={"deflection_limit": 300})
    named = any("compression adds to the deflection of AB" in note for note in found.attrs["assumptions"])
    first_order = 5 / 384 * 10 * 6000**4 / (210e3 * IPE[2]) / 20
    assert named == (parts == 1)
    assert found["utilisation"][0] == pytest.approx(first_order / (1 if named else 0.75), rel=0.01)
