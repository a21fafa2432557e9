"""Beams under actions against PyNiteFEA and the textbook's coefficients."""

import numpy as np
import pytest
import random_actions

import slank
from slank import Action, Member, Settings
from slank.inputs.beams.beam import Beam


def beam_of(member, *actions):
    return Beam("", actions, member, Settings())


@pytest.mark.parametrize("seed", range(60))
def test_random_beams_agree_with_pynite(seed):
    rng = np.random.default_rng(seed)
    member = random_actions.member(rng)
    action = random_actions.action(rng, "Q", "B", member.length)
    beam = beam_of(member, action)
    model, theirs = random_actions.pynite(member, action.stretches(member.length), action.point_loads)
    ours, x = beam.response._make(values[:-1].sum(axis=0) for values in beam.response), beam.x
    within = np.clip(x, 1e-9, member.length - 1e-9)
    expected = {
        "M": [-theirs.moment("Mz", at) for at in within],
        "sag": [-theirs.deflection("dy", at) for at in within],
        "V_after": [*(theirs.shear("Fy", at + 1e-8) for at in x[:-1]), 0.0],
    }
    for name, values in expected.items():
        assert getattr(ours, name) == pytest.approx(values, abs=1e-5 * np.abs(values).max())
    lifts = [node.RxnFY["Combo 1"] for node in model.nodes.values()]
    assert ours.reaction[[beam.node(end) for end in member.span_ends]] == pytest.approx(lifts, abs=1e-4)


@pytest.mark.parametrize(
    ("spans", "all_loaded", "worst", "first_two"),
    [
        (2, (-0.1250, 0.0703), (-0.1250, 0.0957), -0.1250),
        (3, (-0.1000, 0.0800), (-0.1167, 0.1013), -0.1167),
        (4, (-0.1071, 0.0772), (-0.1205, 0.0996), -0.1161),
        (5, (-0.1053, 0.0779), (-0.1196, 0.1001), -0.1160),
    ],
)
def test_equal_spans(spans, all_loaded, worst, first_two):
    """In units of q L^2. The stations of a span miss its peak by up to 0.0003, which the checks find."""
    beam = beam_of(Member(spans, supports=list(range(spans + 1))), Action("Q", "B", 1 / 1.5))
    M = {case.name.partition("Q")[2]: case.factors @ beam.response.M[:-1] for case in beam.cases}
    assert len(M) == 2**spans - 1
    for (support, span), found in ((all_loaded, M[""]), (worst, np.array(list(M.values())))):
        assert found.min() == pytest.approx(support, abs=6e-5)
        assert span - 4e-4 <= found.max() <= span + 6e-5
    assert M.get(" (spans 1, 2)", M[""])[beam.node(1)] == pytest.approx(first_two, abs=6e-5)


def test_many_spans_take_the_worst_patterns():
    supports = np.cumsum([0, 5, 7, 4, 6, 6, 8, 3, 5, 7, 6]).tolist()
    beam = beam_of(Member(supports[-1], supports=supports), Action("Q", "B", 1 / 1.5))
    by_span = beam.response.M[
        :-1, [beam.node(x) for x in (*supports, *np.convolve(supports, [0.5, 0.5], "valid"))]
    ]
    found = np.array([case.factors for case in beam.cases]) @ by_span
    assert len(found) < 30
    assert found.max(axis=0) == pytest.approx(1.5 * by_span.clip(0).sum(axis=0))
    assert found.min(axis=0) == pytest.approx(1.5 * by_span.clip(None, 0).sum(axis=0))


def test_three_spans_of_ipe_400():
    """M = -36.0 and +28.8 kNm, and 1.837 mm in bending at 0.45 L, with E I = 48,573 kNm2."""
    beam = beam_of(Member(18, supports=[0, 6, 12, 18]), Action("G", "permanent", 10))
    assert (beam.response.M[0].min(), beam.response.M[0].max()) == pytest.approx((-36, 28.8))
    assert 1e3 * beam.response.sag[0, beam.node(2.7)] / 48_573 == pytest.approx(1.837, abs=5e-4)


def test_shear_deformation_of_a_propped_span():
    """By virtual work on two equal spans: at midspan (1/8 + 2 x 3/32 x 1/8) q L^2 / (G A_v)."""
    beam = beam_of(Member(12, supports=[0, 6, 12]), Action("G", "permanent", 10))
    assert beam.response.shear_sag[0, beam.node(3)] == pytest.approx((1 / 8 + 3 / 128) * 360)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"supports": [3]}, "two positions or more"),
        ({"supports": [0, 7]}, "beyond length"),
        ({"supports": [0, 3, 3, 6]}, "two supports are at 3 m"),
        ({"supports": [0, 5.999]}, "within 10 mm of an end"),
        ({"supports": [0, 6], "support": "cantilever"}, "cantilever"),
        ({"supports": [0, 5], "support": "fixed"}, "overhang"),
    ],
)
def test_bad_supports(options, message):
    with pytest.raises(slank.InputError, match=message):
        Member(6, **options)
