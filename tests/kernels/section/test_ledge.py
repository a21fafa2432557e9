"""A load on the ledge of a hat, against hand calculations."""

import dataclasses

import numpy as np
import pytest
import samples

import slank

L = 6.0  # m
HAT = slank.Hat(300, 6, 200, 20, 400, 12)
HELD = {"Lcr_y": 0, "Lcr_z": 0, "Lcr_T": 0, "L_LT": 0}


def on_ledge(loads, load=120, lever=60, section=HAT):
    member = slank.Member(L, **HELD, ledge=slank.Ledge(load, lever))
    return slank.explain(section, loads, member, slank.Settings(steel=355))


def test_ledge_bending_and_shear():
    checks = on_ledge({"My": 1}).checks
    assert checks["ledge_bending"] == pytest.approx(120 * 60 / (355 * 12**2 / 4))
    assert checks["ledge_shear"] == pytest.approx(120 / (12 * 355 / 3**0.5))
    assert not on_ledge({"My": 1}, load=220).passed


def test_a_ledge_load_weakens_the_bottom_flange_along_the_beam():
    left = (1 - 0.75 * (120 * 60 / (355 * 12**2 / 4)) ** 2) ** 0.5
    z = np.arange(0.005, 300, 0.01)
    strips = 0.01 * np.select([z < 12, z < 280], [400 * left, 12], 200)
    neutral = z[np.searchsorted(strips.cumsum(), strips.sum() / 2)]
    assert on_ledge({"N": 1000}).checks["axial"] == pytest.approx(1e6 / (355 * strips.sum()), rel=1e-4)
    assert on_ledge({"My": 300}).checks["bending_y"] == pytest.approx(
        300e6 / (355 * strips @ abs(z - neutral)), rel=1e-4
    )


def test_a_ledge_load_weakens_the_bottom_flange_in_compression_and_in_class_4():
    left = (1 - 0.75 * (120 * 60 / (355 * 12**2 / 4)) ** 2) ** 0.5
    lost = (1 - left) * 400 * 12
    assert on_ledge({"N": -1000}).checks["axial"] >= 1e6 / (355 * (HAT.A - lost)) * (1 - 1e-9)
    slender = slank.Hat(900, 4, 200, 40, 400, 12)
    found = on_ledge({"My": 1000}, section=slender)
    assert found["section_class"] == 4
    assert found.utilisation >= 1000e6 * -slender.z_bottom / slender.Iy / (355 * left) * 0.98


def test_a_ledge_load_never_helps():
    rng = np.random.default_rng(0)
    for _ in range(60):
        hat, member = samples.hat(rng), samples.member(rng)
        loads = samples.loads(rng, hat, 64)
        loaded = dataclasses.replace(member, ledge=slank.Ledge(rng.uniform(20, 400), 15))
        bare = slank.check(hat, loads, member)
        assert (slank.check(hat, loads, loaded).passed <= bare.passed).all()


def test_a_load_beyond_the_outstand_is_not_verified():
    assert on_ledge({"My": 1}, load=1, lever=101).governing.startswith("not verified")


def test_without_a_ledge_load_the_result_says_so():
    space = slank.HatSpace(300, 6, 200, 20, (8, 12, 15, 20), 100)
    bare = slank.minimise(space, {"My": 100}, slank.Member(L))
    loaded = slank.minimise(space, {"My": 100}, slank.Member(L, ledge=slank.Ledge(250, 60)))
    assert any("no ledge load" in note for note in bare.not_checked)
    assert not any("no ledge load" in note for note in loaded.not_checked)
    assert [design.section.dimensions["t_bot"] for design in (bare, loaded)] == [8, 15]  # 13.0 mm is needed
