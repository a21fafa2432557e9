"""A deflection_limit among the loads sets that row's limit."""

import math

import numpy as np
import pandas as pd
import pytest

import slank

SPAN, MOMENT = 6.0, 45.0
MEMBER = slank.Member(SPAN, L_LT=0)
# 5 M L^2 / (48 E I) over L, with the catalogue's I_y of an IPE 300.
SAG = 5 * MOMENT * 1e6 * 6000 / (48 * 210_000 * 8356e4)


def rows(limits, **more):
    return pd.DataFrame({"My_mid": MOMENT, "limit_state": "SLS", "deflection_limit": limits, **more})


@pytest.mark.parametrize(("own", "third"), [(None, 0), (300, 300)])
def test_each_row_has_its_limit(own, third):
    member = slank.Member(SPAN, L_LT=0, deflection_limit=own)
    result = slank.check("IPE 300", rows([1000, "L/200", None]), member)
    assert result.utilisation[0] == pytest.approx([1000 * SAG, 200 * SAG, third * SAG], rel=2e-3)
    assert "deflection" not in result.not_checked
    assert any("are not checked" in note for note in result.assumptions) == (own is None)


@pytest.mark.parametrize("envelope", [False, True])
def test_a_diagram_takes_its_strictest_limit(envelope):
    x = np.linspace(0, SPAN, 7)
    loads = {"x": x, "My": 4 * MOMENT * x * (SPAN - x) / SPAN**2, "limit_state": "SLS"}
    loads |= {"envelope": "max"} if envelope else {}
    result = slank.check("IPE 300", loads | {"deflection_limit": [1000, 200, *[math.nan] * 5]}, MEMBER)
    # An envelope has no diagram: M L^2 / 8 in place of 5 M L^2 / 48.
    assert result.utilisation.max() == pytest.approx(1000 * SAG * (1.2 if envelope else 1), rel=3e-3)


def test_openings_take_it_too():
    openings = [slank.Opening(x=1.5, h_o=150, a_o=150, shape="circular")]
    of_member = slank.Member(SPAN, L_LT=0, openings=openings, deflection_limit=1000)
    expected = slank.check("IPE 300", rows([None]), of_member).utilisation[0, 0]
    found = slank.check("IPE 300", rows([1000]), slank.Member(SPAN, L_LT=0, openings=openings))
    assert found.utilisation[0, 0] == expected > 1000 * SAG


def test_searches_meet_it():
    # L/1000 needs I_y = 13,393 cm4 and L/200 needs 2,679: an IPE 360 and an IPE 220.
    loose = slank.Member(SPAN, L_LT=0, deflection_limit=200)
    assert slank.select("IPE", rows([1000]), loose).section.name == "IPE 360"
    varied = slank.study("IPE", rows([1000]), MEMBER, vary={"deflection_limit": [200]})
    assert varied["section"][0] == "IPE 220"
    space = slank.WeldedISpace(h=range(200, 500, 20), b=[120, 160], tw=[6], tf=[8, 10])
    # With 120 x 8 flanges, depths of 440 and 220 mm give only 12,800 and 2,580 cm4.
    for own, of_member, depth in ((1000, 200, 460), (200, 1000, 240)):
        found = slank.minimise(space, rows([own]), slank.Member(SPAN, L_LT=0, deflection_limit=of_member))
        assert found.section.name.startswith(f"WI {depth}x6-120x8")


def test_from_a_file_to_a_model_and_its_report(tmp_path):
    (path := tmp_path / "f.csv").write_text(
        "member,limit_state,My_mid,deflection_limit\nB1,ULS,60,L/1000\nB1,SLS,45,L/1000\nB1,SLS,50,\n"
    )
    members = pd.DataFrame({"member": ["B1"], "section": ["IPE 300"], "length": [SPAN], "L_LT": [0]})
    found = slank.screen_model(members, path)
    assert found["utilisation"][0] == pytest.approx(1000 * SAG, rel=2e-3)
    assert (
        "Ignored in the loads: the deflection_limit of rows that are not SLS." in found.attrs["assumptions"]
    )
    assert not slank.write_report(tmp_path / "r.html", "explain", "IPE 300", path, MEMBER)
    assert "Deflection" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        ({"My": 1, "deflection_limit": 300}, "needs limit_state = 'SLS'"),
        (rows([1 / 300]), "is outside 10"),
        (rows(["20 mm"]), "is not a number"),
    ],
)
def test_refusals(loads, message):
    with pytest.raises(slank.InputError, match=message):
        slank.check("IPE 300", loads, MEMBER)
