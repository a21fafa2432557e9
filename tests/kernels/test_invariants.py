"""What must hold for any input, on seeded random sections, members and loads."""

import dataclasses
import math

import numpy as np
import pytest
import samples
from numpy.testing import assert_allclose, assert_array_equal

import slank

seeds = pytest.mark.parametrize("seed", range(8))
row_kinds = pytest.mark.parametrize("drawn", [False, True], ids=["plain", "diagram"])
interactions = pytest.mark.parametrize("interaction", ["A", "B"])


def with_diagrams(rng, loads):
    table, size = dict(loads), len(loads["N"])
    for name in ("My", "Mz"):
        peak = table.pop(name)
        table |= {f"{name}_{at}": peak * rng.choice([-1, -0.4, 0, 0.5, 1], size) for at in ("1", "mid", "2")}
        table[f"{name}_shape"] = rng.choice(["udl", "point"], size)
    return table


def job(seed, drawn, rows=70, each=3):
    rng = np.random.default_rng(seed)
    sections = [family(rng) for _ in range(each) for family in samples.FAMILIES]
    loads, member = samples.loads(rng, sections[seed % 4], rows), samples.member(rng)
    if drawn:
        loads = with_diagrams(rng, loads)
        if seed % 2:
            member = slank.Member(member.length, restraints=[member.length * rng.uniform(0.2, 0.8)])
    return sections, loads, member, samples.settings(rng)


def take(loads, rows):
    return {name: values[rows] for name, values in loads.items()}


def assert_same(found, whole, part):
    assert_array_equal(found.utilisation, whole.utilisation[part])
    assert_array_equal(found.section_class, whole.section_class[part])


@seeds
@row_kinds
def test_no_result_is_nan_or_negative(seed, drawn):
    sections, loads, member, settings = job(seed, drawn)
    for scale in (0, 1e-9, 1, 1e6):
        scaled = {name: values if "shape" in name else scale * values for name, values in loads.items()}
        result = slank.check(sections, scaled, member, settings)
        assert (result.utilisation >= 0).all()
        assert np.isin(result.section_class, (1, 2, 3, 4)).all()
        if scale < 1:  # a NaN inside would show as inf
            assert np.isfinite(result.utilisation).all()


@seeds
@pytest.mark.parametrize("force", samples.FORCES)
def test_a_force_beyond_the_gross_plastic_resistance_never_passes(seed, force):
    sections, loads, member, settings = job(seed, False)
    rng = np.random.default_rng(seed)
    excess = rng.choice([-1, 1], 70) * rng.choice([1.001, 1.5, 30], 70) * (1.2 if force == "Vz" else 1)
    for section in sections:
        limit = samples.plastic_resistances(section, settings.grade.fy[0])[force]
        assert not slank.check(section, loads | {force: excess * limit}, member, settings).passed.any()


@seeds
def test_a_row_that_fails_also_fails_when_scaled_up(seed):
    """Within a class, that is: tension can lift the class, and k of (8.1) goes by it."""
    sections, loads, member, settings = job(seed, False, rows=30)
    factors = np.geomspace(0.05, 50, 60)
    swept = {name: np.outer(values, factors).ravel() for name, values in loads.items()}
    result = slank.check(sections, swept, member, settings)
    passed, classes = (values.reshape(-1, len(factors)) for values in (result.passed, result.section_class))
    assert not (passed[:, 1:] & ~passed[:, :-1] & (np.diff(classes) == 0)).any()


def upside_down(section):
    if isinstance(section, slank.RolledI):
        return section
    return slank.WeldedI(
        section.h, section.tw, section.b_bot, section.tf_bot, section.b, section.tf, section.a
    )


def negated(loads, *prefixes):
    return {
        name: -values if name.startswith(prefixes) and "shape" not in name else values
        for name, values in loads.items()
    }


def assert_mirrored(first, second, drawn):
    if not drawn:  # the two signs of a diagram may tie, each with a class of its own
        assert_array_equal(first.section_class, second.section_class)
    ours, mirrored = np.minimum(first.utilisation, 1e3), np.minimum(second.utilisation, 1e3)
    slender = first.section_class == 4
    assert_allclose(ours[~slender], mirrored[~slender], rtol=1e-7)
    assert_allclose(ours[slender], mirrored[slender], rtol=2e-4)


@seeds
@row_kinds
def test_turning_section_and_load_upside_down_changes_nothing(seed, drawn):
    sections, loads, member, settings = job(seed, drawn)
    sections = [section for section in sections if not isinstance(section, slank.Hat)]
    above, below = [("top", "bottom"), ("bottom", "top"), ("shear_centre",) * 2, (80, -80)][seed // 2]
    upright = slank.check(sections, loads, dataclasses.replace(member, load_at=above), settings)
    turned = [upside_down(section) for section in sections]
    member = dataclasses.replace(member, load_at=below)
    assert_mirrored(upright, slank.check(turned, negated(loads, "My", "Vz"), member, settings), drawn)


@seeds
@row_kinds
def test_mirroring_left_and_right_changes_nothing(seed, drawn):
    sections, loads, member, settings = job(seed, drawn)
    mirrored = slank.check(sections, negated(loads, "Mz", "Vy"), member, settings)
    assert_mirrored(slank.check(sections, loads, member, settings), mirrored, drawn)


def test_uniform_compression_does_not_bend_a_doubly_symmetric_section():
    sections = [slank.WeldedI(300, 12, b, 6) for b in range(300, 601, 10)]
    for section in sections:
        found = slank.explain(section, {"N": -1200}, samples.HELD)
        assert found.utilisation == pytest.approx(1200e3 / (found["A_eff"] * 355), rel=2e-4), section.name


@seeds
@row_kinds
def test_row_order_and_block_boundaries_change_nothing(seed, drawn):
    sections, loads, member, settings = job(seed, drawn, rows=200, each=1)
    whole = slank.check(sections, loads, member, settings)
    order = np.random.default_rng(seed).permutation(200)
    for rows in (order, order[:1], order[:63], order[:64], order[:65], order[:129]):
        assert_same(slank.check(sections, take(loads, rows), member, settings), whole, np.s_[:, rows])


@row_kinds
def test_batch_boundaries_change_nothing(drawn):
    sections, loads, member, settings = job(3, drawn, rows=67, each=1)
    rows = np.arange(17_000 if drawn else 70_000) % 67
    whole = slank.check(sections, loads, member, settings)
    assert_same(slank.check(sections, take(loads, rows), member, settings), whole, np.s_[:, rows])


def test_sorting_the_loads_of_slender_sections_changes_nothing():
    sections = [slank.WeldedI(h, 5, 350, 10) for h in range(800, 1700, 100)]
    loads, member = samples.loads(np.random.default_rng(0), sections[0], 1500), slank.Member(5)
    whole = slank.check(sections, loads, member)
    for i, section in enumerate(sections):
        assert_same(slank.check(section, loads, member), whole, np.s_[i : i + 1])


@seeds
@row_kinds
@pytest.mark.parametrize("rows", [2, 70])
def test_a_section_does_not_depend_on_its_company(seed, drawn, rows):
    sections, loads, member, settings = job(seed, drawn, rows, each=17)
    whole = slank.check(sections, loads, member, settings)
    assert_same(slank.check(sections[::-1], loads, member, settings), whole, np.s_[::-1])
    for i in (0, 1, 2, 3, 63, 64, 65, 66):
        assert_same(slank.check(sections[i], loads, member, settings), whole, np.s_[i : i + 1])


@seeds
@row_kinds
def test_explain_agrees_with_check(seed, drawn):
    sections, loads, member, settings = job(seed, drawn, rows=5, each=1)
    whole = slank.check(sections, loads, member, settings)
    for i, j in np.ndindex(whole.utilisation.shape):
        found = slank.explain(sections[i], samples.row(loads, j), member, settings)
        assert found["utilisation"] == pytest.approx(whole.utilisation[i, j], rel=1e-12)
        assert max(found.checks.values(), default=0) == pytest.approx(whole.utilisation[i, j], rel=1e-12)
        assert (found.governing, found["section_class"]) == (whole.governing[i, j], whole.section_class[i, j])
        assert found.passed == whole.passed[i, j]


@seeds
@row_kinds
def test_screen_agrees_with_check(seed, drawn):
    arguments = job(seed, drawn)
    whole, frame = slank.check(*arguments), slank.screen(*arguments)
    worst = (np.arange(len(frame)), whole.utilisation.argmax(axis=1))
    assert_array_equal(frame["case"], worst[1])
    for name in ("utilisation", "passed", "governing", "section_class"):
        assert_array_equal(frame[name], getattr(whole, name)[worst])


@interactions
@pytest.mark.parametrize("member", [samples.HELD, slank.Member(2)], ids=["held", "free"])
def test_a_diagram_fails_if_one_of_its_stations_does(member, interaction):
    """In class 4 the peak of My may cancel the shift moment N e_N, which the support then bears alone."""
    rng, settings = np.random.default_rng(0), slank.Settings(interaction=interaction)
    for family in samples.FAMILIES * 25:
        section = family(rng)
        limits = samples.plastic_resistances(section, 355)
        N, M = -limits["N"] * rng.uniform(0.1, 0.7, 128), limits["My"] * rng.uniform(-0.2, 0.2, 128)
        passed = slank.check(section, {"N": N, "My_1": M, "My_2": 0, "Vz": 0}, member, settings).passed
        for share in (0, 0.25, 0.5, 1):
            station = slank.check(section, {"N": N, "My": share * M}, samples.HELD, settings)
            assert not (passed & ~station.passed).any(), section.name


@interactions
def test_a_trace_of_moment_does_not_lend_its_C_m_to_the_shift_moment(interaction):
    section, settings = slank.WeldedI(280, 7, 490, 8, 450, 30, 3), slank.Settings(interaction=interaction)
    loads = {"N": -3000, "My_1": [0, 0.01], "My_2": [0, -0.01]}
    found = slank.check(section, loads, slank.Member(8, Lcr_z=0, Lcr_T=0, L_LT=0), settings).utilisation[0]
    assert found[1] >= 0.999 * found[0]


def factors(diagram, interaction, axis="My", **member):
    """A stocky beam-column under a diagram (end, middle, end, shape)."""
    row = {"N": -500} | {
        f"{axis}_{part}": v for part, v in zip(("1", "mid", "2", "shape"), diagram, strict=True)
    }
    return slank.explain("HEB 300", row, slank.Member(8, **member), slank.Settings(interaction=interaction))


def linear(psi):
    return (100, 50 * (1 + psi), 100 * psi, "linear")


PSI = (1, 0.5, 0, -0.5, -1)


@pytest.mark.parametrize(
    ("diagram", "k_c"),
    [
        *((linear(psi), 1 / (1.33 - 0.33 * psi)) for psi in PSI),
        ((0, 100, 0, "udl"), 0.94),
        ((-100, 50, -100, "udl"), 0.90),
        ((0, 50, -100, "udl"), 0.91),
        ((0, 100, 0, "point"), 0.86),
        ((-100, 100, -100, "point"), 0.77),
        ((-120, 100, 0, "point"), 0.82),
    ],
    ids=str,
)
def test_table_6_6(diagram, k_c):
    assert factors(diagram, "A")["k_c"] == pytest.approx(k_c)


@pytest.mark.parametrize(
    ("diagram", "constant", "slope", "tolerance"),
    [
        *((linear(psi), 0.79 + 0.21 * psi, 0.36 * (psi - 0.33), 1e-9) for psi in PSI),
        ((0, 100, 0, "udl"), 1, 0.03, 0.005),  # the table rounds to two places
        ((0, 100, 0, "point"), 1, -0.18, 0.005),
        ((-100, 50, -100, "udl"), 1, math.pi**2 * 12 / 384 - 1, 0.002),
        ((-100, 100, -100, "point"), 1, math.pi**2 * 8 / 192 - 1, 0.004),
    ],
    ids=str,
)
@pytest.mark.parametrize("axis", "yz")
def test_table_a2(diagram, constant, slope, tolerance, axis):
    found = factors(diagram, "A", f"M{axis}", L_LT=0)
    ratio = 500 / found[f"N_cr_{axis}"]
    assert (found[f"C_m{axis}"] - constant) / ratio == pytest.approx(slope, abs=tolerance)


@pytest.mark.parametrize(
    ("diagram", "C_m"),
    [
        *((linear(psi), max(0.6 + 0.4 * psi, 0.4)) for psi in PSI),
        ((100, 90, 20, "udl"), 0.2 + 0.8 * 0.9),
        ((100, 10, 100, "point"), 0.4),
        ((-100, 50, -100, "udl"), 0.1 + 0.8 * 0.5),
        ((-100, 80, -50, "point"), 0.8 * 0.8),
        ((-100, 60, 50, "udl"), 0.1 * 1.5 + 0.8 * 0.6),
        ((-100, 60, 50, "point"), 0.2 * 0.5 + 0.8 * 0.6),
        ((0, 100, 0, "udl"), 0.95),
        ((0, 100, 0, "point"), 0.90),
        ((50, 100, -20, "udl"), 0.95 + 0.05 * 0.5),
        ((-50, 100, -20, "point"), 0.90 - 0.10 * 0.5),
        ((-50, 100, 40, "udl"), 0.95 - 0.05 * 0.5 * (1 - 1.6)),
        ((-50, 100, 10, "point"), 0.90 - 0.10 * 0.5 * (1 - 0.4)),
    ],
    ids=str,
)
def test_table_b3(diagram, C_m):
    about_y = factors(diagram, "B")
    assert (about_y["C_my"], about_y["C_mLT"], factors(diagram, "B", "Mz")["C_mz"]) == pytest.approx(
        (C_m,) * 3
    )


@pytest.mark.parametrize(
    ("diagram", "C_my", "C_mLT", "k_c"),
    [
        ((0, 100, 0, "point"), 0.9, 0.6, 1 / 1.33),
        (linear(0), 0.6, 0.8, 1 / 1.165),
        (linear(-1), 0.4, 0.6, 1 / 1.33),
    ],
    ids=str,
)
def test_a_restraint_at_midspan_gives_each_half_its_own_diagram(diagram, C_my, C_mLT, k_c):
    found = factors(diagram, "B", restraints=[4])
    assert (found["C_my"], found["C_mLT"], found["k_c"], found["L_LT"]) == pytest.approx(
        (C_my, C_mLT, k_c, 4000)
    )


def test_restraints_that_are_not_located_give_uniform_moment():
    shorter = {"L_LT": 4, "Lcr_z": 4, "Lcr_T": 4}
    found = factors(linear(-1), "B", **shorter)
    assert (found["C_my"], found["C_mLT"], found["k_c"]) == pytest.approx((0.4, 1, 1))
    assert found["M_cr"] == found["M_cr_0"]
    assert factors(linear(-1), "B", "Mz", **shorter)["C_mz"] == 1


def test_a_sway_mode_has_C_m_of_at_least_0_9():
    assert factors(linear(-1), "B", sway=True)["C_my"] == pytest.approx(0.9)
