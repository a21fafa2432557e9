"""The principles of docs/rules.md, on random beams whose loads are known."""

from dataclasses import replace

import numpy as np
import pytest
from random_beams import ENDS, random_section
from true_beams import TrueBeam, random_beam

import slank

SEEDS = range(300)


def utilisation(section, loads, member, settings=None):
    return slank.check(section, loads, member, settings, workers=1).utilisation.max()


def wide_section(rng):
    """A welded I with I_z near I_y."""
    h = rng.uniform(250, 400)
    return slank.WeldedI(h, rng.uniform(4, 8), h * rng.uniform(1.6, 1.85), rng.uniform(10, 25))


def loaded(seed, *, other_ends=True):
    """A section, and a beam and member that use most of it."""
    rng = np.random.default_rng(seed)
    section = wide_section(rng) if seed % 5 == 0 else random_section(rng)
    if isinstance(section, slank.WeldedI) and min(section.b, section.b_bot) < 95:  # no room for stiffeners
        b, b_bot = max(section.b, 95), max(section.b_bot, 95)
        section = slank.WeldedI(section.h, section.tw, b, section.tf, b_bot, section.tf_bot)
    beam = random_beam(rng, round(section.h * rng.uniform(6, 30), -2) / 1e3)
    options = {"load_at": str(rng.choice(["top", "top", "shear_centre", "bottom"]))}
    if other_ends and rng.random() < 0.3:
        options |= {"k_w": 0.5} if beam.cantilever else ENDS[rng.integers(5)]
    member = beam.member(**options)
    beam = beam.scaled(0.7 / utilisation(section, beam.stations(), member))
    if rng.random() < 0.3:
        beam = replace(beam, N=-0.15 / utilisation(section, {"N": -1}, member))
    return rng, section, beam, member


def poorer(beam):
    """Descriptions that still hold the beam's extreme moments and its largest shear."""
    full = beam.stations()
    M, V = full["My"], np.abs(full["Vz"]).max()
    yield "envelope", full | {"envelope": True}
    yield "envelope without stations", {"My": [M.min(), M.max()], "Vz": V, "N": beam.N, "envelope": True}
    yield "no shears", {name: values for name, values in full.items() if name != "Vz"}
    yield "plain rows", {"My": [M.min(), M.max()], "Vz": V, "N": beam.N}
    yield "half of the stations", full | {"x": full["x"] / 2}


def test_a_poorer_description_is_no_kinder():
    kinder = []
    for seed in SEEDS:
        _, section, beam, member = loaded(seed)
        full = utilisation(section, beam.stations(), member)
        for name, loads in poorer(beam):
            if (ratio := utilisation(section, loads, member) / full) < 0.98:
                kinder.append((seed, name, round(ratio, 3)))
    assert kinder == []


def test_restraints_without_positions_are_no_kinder_than_with_them():
    kinder = []
    for seed in SEEDS:
        rng, section, beam, member = loaded(seed, other_ends=False)
        if not beam.cantilever:
            bay = beam.length / rng.integers(2, 5)
            located = utilisation(section, beam.stations(), replace(member, restraint_spacing=bay))
            vague = replace(member, L_LT=bay, Lcr_z=bay, Lcr_T=bay)
            if (ratio := utilisation(section, beam.stations(), vague) / located) < 0.98:
                kinder.append((seed, round(ratio, 3)))
    assert kinder == []


@pytest.mark.parametrize(
    ("dropped", "note"),
    [
        (lambda full: {"My": np.abs(full["My"]).max()}, "no Vz are not checked in shear"),
        (
            lambda full: {name: full[name][5:-5] for name in ("x", "My", "Vz")},
            "beyond the stations are not known",
        ),
        (lambda full: {name: full[name][::8] for name in ("x", "My")}, "take it from the slope of My"),
        (lambda full: {name: full[name][::8] for name in ("x", "My", "Vz")}, "point load needs a station"),
    ],
)
def test_a_description_that_loses_forces_says_so(dropped, note):
    full = TrueBeam(6, 10, {2.2: 30}).stations()
    assert note in " ".join(slank.check("IPE 300", dropped(full), slank.Member(6)).assumptions)


def stiffer(rng, beam, member):
    """Pairs of a member and one with more restraint."""
    if beam.cantilever:
        yield "warping", member, replace(member, k_w=0.5)
    else:
        for name in ("k_z", "k_w"):
            yield name, member, replace(member, **{name: 0.7})
            yield name, replace(member, **{name: 0.7}), replace(member, **{name: 0.5})
        yield "restraint", member, replace(member, restraints=[beam.length * rng.uniform(0.3, 0.7)])
        yield (
            "restraints",
            replace(member, restraint_spacing=beam.length / 2),
            replace(member, restraint_spacing=beam.length / 4),
        )
    for name in ("Lcr_y", "Lcr_z", "Lcr_T"):
        yield name, member, replace(member, **{name: member.buckling_lengths[name] * rng.uniform(0.5, 1)})
    yield "held", member, replace(member, L_LT=0)


def test_more_restraint_never_raises_the_utilisation():
    raised = []
    for seed in SEEDS[:150]:
        rng, section, beam, member = loaded(seed, other_ends=False)
        for name, before, after in stiffer(rng, beam, member):
            ratio = utilisation(section, beam.stations(), after) / utilisation(
                section, beam.stations(), before
            )
            if ratio > 1.02:  # M_cr's accuracy
                raised.append((seed, name, round(ratio, 3)))
    assert raised == []


def steps_of_the_standard(section, loads, member):
    """The class, the curves and f_y, and the limits that count only when broken."""
    found = slank.explain(section, loads, member)
    classes = slank.check(section, loads, member, workers=1).section_class.tolist()
    broken = found.checks.keys() & {"flange_induced_z", "shear_buckling_bending_z", "shear_buckling_z"}
    return classes, broken, [found.get(name) for name in ("f_y", "alpha_y", "alpha_z", "alpha_LT")]


def test_a_small_step_in_a_dimension_or_a_length_is_a_small_step_in_utilisation():
    jumps = []
    for seed in SEEDS:
        rng, section, beam, member = loaded(seed)
        if type(section) is slank.RolledI:
            continue
        loads = [beam.stations(), *(loads for _, loads in poorer(beam))][rng.integers(6)]
        before, sizes = utilisation(section, loads, member), section.dimensions
        nudged = [
            (name, type(section)(**sizes | {name: 1.01 * value}), loads, member)
            for name, value in sizes.items()
        ]
        longer = loads | ({"x": 1.01 * loads["x"]} if "x" in loads else {})
        nudged.append(("length", section, longer, replace(member, length=1.01 * member.length)))
        for name in ("Lcr_y", "Lcr_z", "Lcr_T"):
            nudged.append(
                (name, section, loads, replace(member, **{name: 0.99 * member.buckling_lengths[name]}))
            )
        for name, *after in nudged:
            step = abs(utilisation(*after) / before - 1)
            if step > 0.05 and steps_of_the_standard(*after) == steps_of_the_standard(section, loads, member):
                jumps.append((seed, name, round(step, 3)))
    assert jumps == []


@pytest.mark.parametrize("loads", [slank.LineLoad(15), {"My": 150, "N": -300}, {"My": 150, "Vz": 60}])
def test_nothing_jumps_where_z_becomes_the_stronger_axis(loads):
    sections = [slank.WeldedI(300, 4, b, 10) for b in np.arange(490, 541, 2.0)]
    assert sections[0].Iz < sections[0].Iy < sections[-1].Iy < sections[-1].Iz
    found = slank.check(sections, loads, slank.Member(10)).utilisation[:, 0]
    assert np.abs(np.diff(np.log(found))).max() < 0.01


def test_the_bound_for_an_unknown_load_lies_below_finite_elements():
    ratios = []
    for seed in SEEDS:
        _, section, beam, member = loaded(seed)
        full = replace(beam, N=0.0).stations()
        peaks = [M for M in (full["My"].min(), full["My"].max()) if abs(M) > 1e-6]
        rows = [{"My": M, "Vz": np.abs(full["Vz"]).max()} for M in peaks]
        bound = min(slank.explain(section, row, member)["M_cr"] / abs(row["My"]) for row in rows)
        ratios.append(bound / next(beam.critical_factors(section, member))[2])
    assert max(ratios) <= 1.02, f"seed {np.argmax(ratios)}"
    assert np.median(ratios) > 0.4
